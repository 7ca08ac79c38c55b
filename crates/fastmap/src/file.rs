//! The file format, whose layout the README gives.

use std::hash::Hasher;
use std::io::{ErrorKind, Read, Write};

use twox_hash::XxHash64;

use crate::{Embedding, Error, MAX_COORDINATE, Options, Transform, VERSION};

const MAGIC: [u8; 8] = *b"\x89FLPEMB\n";
/// The end of the magic and the version, which every version starts with.
const PREFIX: usize = 12;
/// The end of the header's fields, where their checksum starts.
const FIELDS: usize = 64;
const HEADER: usize = FIELDS + 8;
/// The coordinates that are read or written at a time.
const CHUNK: usize = 1 << 14;

impl Embedding {
    /// Writes the embedding in the newest format and flushes. The writer needs no buffer.
    pub fn write_to(&self, mut writer: impl Write) -> Result<(), Error> {
        let mut checksum = XxHash64::with_seed(0);
        let mut write = |bytes: &[u8]| {
            checksum.write(bytes);
            writer.write_all(bytes)
        };
        write(&self.header())?;
        let coordinates = self.coordinates();
        let mut bytes = Vec::new();
        for values in coordinates.as_slice().unwrap_or_default().chunks(CHUNK) {
            bytes.clear();
            bytes.extend(values.iter().map(|value| value.to_le_bytes()));
            write(bytes.as_flattened())?;
        }
        writer.write_all(&checksum.finish().to_le_bytes())?;
        Ok(writer.flush()?)
    }

    /// Reads a whole file that this or an earlier release wrote; the reader needs no buffer.
    /// Memory follows the bytes that arrive, not what the header claims.
    ///
    /// Call [`check_fits`](Self::check_fits) before using the result with a space.
    pub fn read_from(mut reader: impl Read) -> Result<Self, Error> {
        let bytes = read_header(&mut reader)?;
        let header = Header::parse(&bytes[PREFIX..])?;
        let mut checksum = XxHash64::with_seed(0);
        checksum.write(&bytes);
        let rows = read_rows(&mut reader, &header, &mut checksum)?;
        let mut stated = [0; 8];
        fill(&mut reader, &mut stated)?;
        require(stated == checksum.finish().to_le_bytes(), "the checksum does not match")?;
        require(reader.take(1).read_to_end(&mut Vec::new())? == 0, "bytes follow its end")?;
        let sane = rows.iter().fold(true, |sane, value| sane & (value.abs() <= MAX_COORDINATE));
        require(sane, "a coordinate is out of range")?;
        Self::new(rows, header.vertices, header.scale, header.options, header.fingerprint)
    }

    fn header(&self) -> Vec<u8> {
        let options = self.options();
        let transform = match options.transform {
            Transform::SquareRoot => 0,
            Transform::Identity => 1,
        };
        let first = [VERSION, transform, options.dims as u32, options.pivot_hops];
        let wide =
            [options.epsilon.to_bits(), options.seed, self.fingerprint, self.scale().to_bits()];
        let shape = [self.vertex_count() as u32, self.dims() as u32];
        let mut bytes = MAGIC.to_vec();
        bytes.extend(first.into_iter().flat_map(u32::to_le_bytes));
        bytes.extend(wide.into_iter().flat_map(u64::to_le_bytes));
        bytes.extend(shape.into_iter().flat_map(u32::to_le_bytes));
        bytes.extend(XxHash64::oneshot(0, &bytes).to_le_bytes());
        bytes
    }
}

/// The bytes of an intact header of this version.
fn read_header(reader: &mut impl Read) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    reader.take(HEADER as u64).read_to_end(&mut bytes)?;
    if bytes.is_empty() || !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
        return Err(Error::NotAnEmbedding);
    }
    let version = Fields(bytes.get(MAGIC.len()..).unwrap_or_default()).narrow()?;
    // A header that is intact but for its version is a damaged one of ours, not a newer one.
    bytes[MAGIC.len()..PREFIX].copy_from_slice(&VERSION.to_le_bytes());
    let whole = bytes.len() == HEADER;
    let intact = whole && bytes[FIELDS..] == XxHash64::oneshot(0, &bytes[..FIELDS]).to_le_bytes();
    if version > VERSION && !intact {
        return Err(Error::Newer { version });
    }
    if !whole {
        return Err(Error::Truncated);
    }
    require(intact && version == VERSION, "the header's checksum does not match")?;
    Ok(bytes)
}

fn read_rows(
    reader: &mut impl Read,
    &Header { vertices, dims, .. }: &Header,
    checksum: &mut XxHash64,
) -> Result<Vec<f32>, Error> {
    let total = vertices.saturating_mul(dims);
    let mut rows = Vec::new();
    let mut buffer = vec![[0; 4]; CHUNK];
    while rows.len() < total {
        let missing = total - rows.len();
        let values = &mut buffer[..missing.min(CHUNK)];
        fill(reader, values.as_flattened_mut())?;
        checksum.write(values.as_flattened());
        if rows.capacity() - rows.len() < values.len() {
            rows.try_reserve_exact(rows.len().max(CHUNK).min(missing))
                .map_err(|_| Error::OutOfMemory { vertices, dims })?;
        }
        rows.extend(values.iter().copied().map(f32::from_le_bytes));
    }
    Ok(rows)
}

struct Header {
    options: Options,
    fingerprint: u64,
    scale: f64,
    vertices: usize,
    dims: usize,
}

impl Header {
    fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let mut fields = Fields(bytes);
        let options = Options {
            transform: match fields.narrow()? {
                0 => Transform::SquareRoot,
                1 => Transform::Identity,
                _ => return Err(Error::Damaged { reason: "the transform is unknown" }),
            },
            dims: fields.narrow()? as usize,
            pivot_hops: fields.narrow()?,
            epsilon: f64::from_bits(fields.wide()?),
            seed: fields.wide()?,
        };
        let (fingerprint, scale) = (fields.wide()?, f64::from_bits(fields.wide()?));
        let (vertices, dims) = (fields.narrow()? as usize, fields.narrow()? as usize);
        require(options.check().is_ok(), "an option is out of range")?;
        require(scale.is_finite() && scale > 0.0, "the scale is out of range")?;
        require(vertices > 0 && (1..=options.dims).contains(&dims), "its size is out of range")?;
        Ok(Self { options, fingerprint, scale, vertices, dims })
    }
}

struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn narrow(&mut self) -> Result<u32, Error> {
        self.next().map(u32::from_le_bytes)
    }

    fn wide(&mut self) -> Result<u64, Error> {
        self.next().map(u64::from_le_bytes)
    }

    fn next<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        fill(&mut self.0, &mut bytes).map(|()| bytes)
    }
}

fn fill(reader: &mut impl Read, bytes: &mut [u8]) -> Result<(), Error> {
    reader.read_exact(bytes).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => Error::Truncated,
        _ => Error::Io(error),
    })
}

fn require(holds: bool, reason: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Damaged { reason }) }
}
