use std::path::{Path, PathBuf};

use flp_graph::Space;
use flp_graph_io::{
    Error, ErrorKind, Input, ListKind, ReadOptions, Source, VertexList, Warning, read_with,
};

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(name)
}

pub(crate) fn parse(name: &str, bytes: impl AsRef<[u8]>) -> Result<Input, Error> {
    parse_with(name, bytes, ReadOptions::default())
}

pub(crate) fn parse_with(
    name: &str,
    bytes: impl AsRef<[u8]>,
    options: ReadOptions,
) -> Result<Input, Error> {
    read_with(Source::memory(name, bytes), &options)
}

pub(crate) fn distance(input: &Input, from: &str, to: &str) -> f64 {
    let mut distances = Vec::new();
    input.search().tree(input.vertex(from).unwrap(), &mut distances).unwrap();
    distances[input.vertex(to).unwrap().index()]
}

/// Vertices, edges and dropped vertices.
pub(crate) fn size(input: &Input) -> [usize; 3] {
    [input.vertex_count(), input.edge_count(), input.dropped_vertices()]
}

pub(crate) fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn warns(warnings: &[Warning], words: &str) -> bool {
    warnings.iter().any(|warning| warning.to_string().contains(words))
}

#[track_caller]
pub(crate) fn assert_refused<T>(result: Result<T, Error>, kind: ErrorKind, words: &[&str]) {
    let Err(error) = result else { panic!("expected an error with {words:?}") };
    assert_eq!(error.kind(), kind, "{error}");
    for word in words {
        assert!(error.to_string().contains(word), "{word:?} is not in: {error}");
    }
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected}");
}

pub(crate) fn list(
    input: &Input,
    kind: ListKind,
    text: impl AsRef<[u8]>,
) -> Result<VertexList, Error> {
    input.read_list(Source::memory("list.csv", text), kind)
}

/// Each row's id and the name of its vertex, as `id@name`.
pub(crate) fn placements(input: &Input, list: &VertexList) -> Vec<String> {
    list.rows().map(|row| format!("{}@{}", row.id, input.name(row.vertex).unwrap())).collect()
}

/// A network with longitudes and latitudes, in a format that every build reads.
pub(crate) fn village(options: ReadOptions) -> Input {
    read_with(fixture("village.gr"), &options.nodes(fixture("village.co"))).unwrap()
}
