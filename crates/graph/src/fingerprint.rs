//! The hash behind [`Space::fingerprint`](crate::Space::fingerprint). Saved embeddings depend on
//! every detail of it, and of what each space feeds it.

use std::hash::Hasher;

use twox_hash::XxHash64;

use crate::vertex::Vertex;

/// XXH64, with seed 0, of `kind` and then of each word in little-endian order.
pub(crate) fn fingerprint(kind: &str, words: impl IntoIterator<Item = u64>) -> u64 {
    let mut hasher = XxHash64::with_seed(0);
    hasher.write(kind.as_bytes());
    words.into_iter().for_each(|word| hasher.write(&word.to_le_bytes()));
    hasher.finish()
}

pub(crate) fn fingerprint_of_links(
    kind: &str,
    vertex_count: usize,
    links: impl Iterator<Item = (Vertex, Vertex, f64)>,
) -> u64 {
    let words =
        links.flat_map(|(a, b, length)| [u64::from(a.0) << 32 | u64::from(b.0), length.to_bits()]);
    fingerprint(kind, std::iter::once(vertex_count as u64).chain(words))
}
