use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::lines::line_at;
use crate::context::Context;
use crate::error::{Result, error};

/// Turns a file into text whose lines end in LF or CRLF.
pub(crate) fn decode(bytes: Vec<u8>, context: &mut Context<'_>) -> Result<String> {
    refuse_archives(&bytes)?;
    let mut text = match marked_encoding(&bytes) {
        _ if bytes.starts_with(&[0xff, 0xfe, 0, 0]) => utf_32(&bytes, u32::from_le_bytes)?,
        _ if bytes.starts_with(&[0, 0, 0xfe, 0xff]) => utf_32(&bytes, u32::from_be_bytes)?,
        Some(encoding) => strictly(encoding, &bytes)?,
        None => String::from_utf8(bytes)
            .or_else(|error| legacy(error.as_bytes(), error.utf8_error().valid_up_to(), context))?,
    };
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.contains('\0') {
        let error =
            error!(Invalid, "there is a zero byte: this is not a text file, or it is damaged");
        return Err(error.on_line(line_at(text.as_bytes(), text.find('\0').unwrap_or(0))));
    }
    // Files that were joined have byte-order marks further in as well.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    if text.match_indices('\r').any(|(at, _)| !text[at + 1..].starts_with(['\n', '\r'])) {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if text.trim().is_empty() {
        return Err(error!(Invalid, "the file is empty"));
    }
    Ok(text)
}

fn refuse_archives(bytes: &[u8]) -> Result<()> {
    let what = match bytes {
        [b'P', b'K', 3, 4, ..] => "a zip archive: unpack it",
        [0x1f, 0x8b, ..] => "compressed twice: unpack it",
        [b'B', b'Z', b'h', _, b'1', ..] | [0xfd, b'7', b'z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            "compressed with something other than gzip: unpack it"
        }
        _ => return Ok(()),
    };
    Err(error!(Unsupported, "this file is {what}"))
}

/// The encoding that a byte-order mark states, or that the zero bytes of UTF-16 betray.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(256)];
    let mostly_zero = |first| {
        4 * head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > head.len()
    };
    match (Encoding::for_bom(bytes), mostly_zero(0), mostly_zero(1)) {
        (Some((encoding, _)), ..) => Some(encoding),
        (None, true, false) => Some(UTF_16BE),
        (None, false, true) => Some(UTF_16LE),
        _ => None,
    }
}

fn legacy(bytes: &[u8], first_odd_byte: usize, context: &mut Context<'_>) -> Result<String> {
    if let Some(encoding) = xml_encoding(bytes).or(context.options.encoding.map(|chosen| chosen.0))
    {
        return strictly(encoding, bytes);
    }
    let line = line_at(bytes, first_odd_byte);
    let chunks = || bytes.utf8_chunks();
    let sound = chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    if sound >= chunks().filter(|chunk| !chunk.invalid().is_empty()).count() {
        context.warn(format_args!(
            "line {line} has a byte that is not UTF-8; it was read as windows-1252"
        ));
        let stray = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
        return Ok(chunks()
            .flat_map(|chunk| [chunk.valid().into(), stray(chunk.invalid())])
            .collect());
    }
    context.warn(format_args!(
        "line {line} is not UTF-8, so the file was read as windows-1252; if names look wrong, \
         set the `encoding` option to its code page"
    ));
    strictly(WINDOWS_1252, bytes)
}

fn xml_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label_no_replacement(rest.split(['"', '\'']).nth(1)?.as_bytes())?;
    // An editor that saves in another encoding leaves the declaration as it was.
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String> {
    match encoding.decode_without_bom_handling(bytes) {
        (text, false) => Ok(text.into_owned()),
        (text, true) => {
            let line = line_at(text.as_bytes(), text.find('\u{fffd}').unwrap_or(0));
            Err(not_valid(encoding.name()).on_line(line))
        }
    }
}

fn utf_32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let chars = bytes.chunks(4).map(|chunk| char::from_u32(unit(chunk.try_into().ok()?)));
    chars.collect::<Option<_>>().ok_or_else(|| not_valid("UTF-32"))
}

fn not_valid(encoding: &str) -> crate::Error {
    error!(Invalid, "the text is not valid {encoding}: save the file again as UTF-8")
}
