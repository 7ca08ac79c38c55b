//! The blocks of an OpenStreetMap PBF file.
//!
//! `osmpbf` decodes them. It neither notices every truncation nor bounds a block's expansion, so
//! the envelope around the blocks is checked here first.

use std::io::{self, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use flate2::bufread::ZlibDecoder;
use osmpbf::{BlobDecode, BlobReader, PrimitiveBlock};
use protobuf::Message;
use protobuf::UnknownValueRef::{LengthDelimited, Varint};
use protobuf::well_known_types::empty::Empty;
use rayon::prelude::*;

use crate::error::{Result, error, quoted};
use crate::limits;

/// Each block with its header, still compressed.
pub(super) struct Blocks<'a>(Vec<&'a [u8]>);

impl<'a> Blocks<'a> {
    pub(super) fn find(file: &'a [u8]) -> Result<Self> {
        let (mut blocks, mut rest, mut unpacked) = (Vec::new(), file, 0);
        while !rest.is_empty() {
            let offset = file.len() - rest.len();
            let (block, blob) = next_block(rest).ok_or_else(|| {
                error!(
                    Invalid,
                    "the block at byte {offset} is cut short or is not OpenStreetMap PBF"
                )
            })?;
            unpacked += unpacked_size(blob)?;
            limits::check_expansion((offset + block.len()) as u64, unpacked)?;
            blocks.push(block);
            rest = &rest[block.len()..];
        }
        Ok(Self(blocks))
    }

    /// Keeps the blocks for which [`map`](Self::map) gave `true`.
    pub(super) fn retain(&mut self, keep: &[bool]) {
        let mut keep = keep.iter();
        self.0.retain(|_| keep.next() == Some(&true));
    }

    /// What `read` makes of each block, in file order; the default for a block without data.
    pub(super) fn map<T: Default + Send>(
        &self,
        read: impl Fn(&PrimitiveBlock) -> T + Sync,
    ) -> Result<Vec<T>> {
        let one = |block: &[u8]| {
            let Some(blob) = BlobReader::new(block).next() else { return Ok(T::default()) };
            match blob.map_err(damaged)?.decode().map_err(damaged)? {
                BlobDecode::OsmData(data) => Ok(read(&data)),
                BlobDecode::OsmHeader(header) => {
                    check_features(header.required_features()).map(|()| T::default())
                }
                BlobDecode::Unknown(_) => Ok(T::default()),
            }
        };
        // With overflow checks on, `osmpbf` panics while it sums the deltas of a damaged block.
        let guarded = |block: &&[u8]| {
            catch_unwind(AssertUnwindSafe(|| one(block)))
                .unwrap_or_else(|_| Err(damaged("a number overflows")))
        };
        self.0.par_iter().map(guarded).collect::<Vec<_>>().into_iter().collect()
    }
}

/// The first block of `bytes`, and its part after the header.
fn next_block(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    const DATA_SIZE: u32 = 3;
    let (length, rest) = bytes.split_first_chunk()?;
    let (header, rest) = rest.split_at_checked(u32::from_be_bytes(*length) as usize)?;
    let fields = Empty::parse_from_bytes(header).ok()?;
    let Varint(size) = fields.unknown_fields().get(DATA_SIZE)? else { return None };
    let blob = rest.get(..usize::try_from(size).ok()?)?;
    Some((&bytes[..length.len() + header.len() + blob.len()], blob))
}

fn unpacked_size(blob: &[u8]) -> Result<u64> {
    const RAW: u32 = 1;
    const ZLIB_DATA: u32 = 3;
    let fields = Empty::parse_from_bytes(blob).map_err(damaged)?;
    match [ZLIB_DATA, RAW].map(|field| fields.unknown_fields().get(field)) {
        [Some(LengthDelimited(packed)), _] => {
            let limit = limits::block_bytes(packed.len() as u64);
            let size = io::copy(&mut ZlibDecoder::new(packed).take(limit + 1), &mut io::sink())
                .map_err(damaged)?;
            limits::check(&format!("bytes from a block of {}", packed.len()), size, limit)?;
            Ok(size)
        }
        [_, Some(_)] => Ok(blob.len() as u64),
        _ => Err(error!(Unsupported, "a block is compressed with something other than zlib")),
    }
}

fn check_features(required: &[String]) -> Result<()> {
    match required
        .iter()
        .find(|name| !matches!(name.as_str(), "OsmSchema-V0.6" | "DenseNodes" | "LocationsOnWays"))
    {
        Some(name) => {
            Err(error!(Unsupported, "the extract needs {}: use a plain snapshot", quoted(name)))
        }
        None => Ok(()),
    }
}

fn damaged(cause: impl std::fmt::Display) -> crate::Error {
    error!(Invalid, "a block is damaged ({cause}): copy the file again")
}
