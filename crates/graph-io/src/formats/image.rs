//! PGM, PNG and BMP images, as shades of grey.

use std::io::Cursor;

use flp_graph::Map;
use zune_bmp::BmpDecoder;
use zune_bmp::zune_core::bytestream::ZCursor;
use zune_bmp::zune_core::options::DecoderOptions;

use crate::error::{Result, error};
use crate::limits;
use crate::limits::check_count;
use crate::text::number;

pub(super) struct Image {
    width: u32,
    height: u32,
    /// Grey or red, green and blue, and then perhaps alpha.
    channels: usize,
    /// The value of white. Above 255, a sample is two bytes with the high one first.
    white: u32,
    samples: Vec<u8>,
}

#[derive(Clone, Copy)]
pub(super) struct Pixel {
    /// From 0 for black to 1 for white: the mean of the colours.
    pub(super) shade: f64,
    pub(super) opaque: bool,
}

impl Image {
    pub(super) fn decode(bytes: Vec<u8>) -> Result<Self> {
        match bytes[..] {
            [0x89, b'P', b'N', b'G', ..] => Self::png(&bytes),
            [b'P', kind @ (b'2' | b'5'), ..] => Self::pgm(bytes, kind == b'2'),
            _ if zune_bmp::probe_bmp(&bytes) => Self::bmp(&bytes),
            _ => Err(error!(Unsupported, "the image is not PGM, PNG or BMP: convert it to one")),
        }
    }

    fn png(bytes: &[u8]) -> Result<Self> {
        let damaged = |error| error!(Invalid, "the PNG is cut short or damaged: {error}");
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::EXPAND);
        decoder.set_ignore_text_chunk(true);
        decoder.set_ignore_iccp_chunk(true);
        let mut reader = decoder.read_info().map_err(damaged)?;
        let (width, height) = reader.info().size();
        limits::check_cells(width.into(), height.into())?;
        let size = reader.output_buffer_size().unwrap_or(usize::MAX);
        limits::check_expansion(bytes.len() as u64, size as u64)?;
        let mut samples = vec![0; size];
        let frame = reader.next_frame(&mut samples).map_err(damaged)?;
        let white = if frame.bit_depth == png::BitDepth::Sixteen { 0xffff } else { 0xff };
        Ok(Self { width, height, channels: frame.color_type.samples(), white, samples })
    }

    fn bmp(bytes: &[u8]) -> Result<Self> {
        let damaged = |error| {
            error!(Invalid, "the BMP is cut short or damaged: {}", format!("{error:?}").trim())
        };
        let any_size = DecoderOptions::default().set_max_width(1 << 22).set_max_height(1 << 22);
        let mut decoder =
            BmpDecoder::new_with_options(ZCursor::new(bytes), any_size.set_strict_mode(true));
        decoder.decode_headers().map_err(damaged)?;
        let (width, height) = decoder.dimensions().unwrap_or_default();
        limits::check_cells(width as u64, height as u64)?;
        limits::check_expansion(
            bytes.len() as u64,
            decoder.output_buf_size().unwrap_or(usize::MAX) as u64,
        )?;
        // The decoder fills in what a file that was cut short lacks.
        let stated =
            bytes.get(2..).and_then(<[u8]>::first_chunk).map_or(0, |&it| u32::from_le_bytes(it));
        check_count("bytes", u64::from(stated).max(bytes.len() as u64), bytes.len())?;
        let channels = decoder.colorspace().map_or(3, |it| it.num_components()).max(1);
        let samples = decoder.decode().map_err(damaged)?;
        Ok(Self { width: width as u32, height: height as u32, channels, white: 0xff, samples })
    }

    fn pgm(mut bytes: Vec<u8>, is_text: bool) -> Result<Self> {
        let mut rest = &bytes[2..];
        let mut next = |what| {
            next_word(&mut rest).map(|word| number::whole(&String::from_utf8_lossy(word), what))
        };
        let mut header =
            |what| next(what).unwrap_or_else(|| Err(error!(Invalid, "the PGM has no {what}")));
        let (width, height, white) =
            (header("width")?, header("height")?, header("maximum value")?);
        limits::check_cells(width, height)?;
        if !(1..=0xffff).contains(&white) {
            return Err(error!(Invalid, "the PGM's maximum value is {white}: use 1 to 65535"));
        }
        let sample_bytes = if white > 0xff { 2 } else { 1 };
        if is_text {
            let mut samples = Vec::new();
            while let Some(value) = next("pixel") {
                samples.extend(&(value?.min(white) as u16).to_be_bytes()[2 - sample_bytes..]);
            }
            bytes = samples;
        } else {
            // One byte of white space ends the header, and more images may follow this one.
            let start = bytes.len().min(bytes.len() - rest.len() + 1);
            bytes.drain(..start);
            bytes.truncate((width * height) as usize * sample_bytes);
        }
        check_count("pixels", width * height, bytes.len() / sample_bytes)?;
        Ok(Self {
            width: width as u32,
            height: height as u32,
            channels: 1,
            white: white as u32,
            samples: bytes,
        })
    }

    pub(super) fn to_map(&self, mut is_free: impl FnMut(Pixel) -> bool) -> Result<Map> {
        let sample_bytes = if self.white > 0xff { 2 } else { 1 };
        let colours = if self.channels < 3 { 1 } else { 3 };
        let value =
            |sample: &[u8]| sample.iter().fold(0, |value, &byte| value << 8 | u32::from(byte));
        let free = self.samples.chunks_exact(self.channels * sample_bytes).map(|pixel| {
            let (colour, alpha) = pixel.split_at(colours * sample_bytes);
            let sum: u32 = colour.chunks_exact(sample_bytes).map(value).sum();
            let shade = f64::from(sum) / f64::from(self.white * colours as u32);
            is_free(Pixel { shade, opaque: alpha.is_empty() || value(alpha) == self.white })
        });
        Ok(Map::new(self.width, self.height, free.collect())?)
    }
}

/// Takes the next word of a PGM, past white space and comments.
fn next_word<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    *rest = rest.trim_ascii_start();
    while rest.starts_with(b"#") {
        *rest = rest[rest.iter().position(|byte| b"\r\n".contains(byte))?..].trim_ascii_start();
    }
    let word = rest.split(u8::is_ascii_whitespace).next().filter(|word| !word.is_empty())?;
    *rest = &rest[word.len()..];
    Some(word)
}
