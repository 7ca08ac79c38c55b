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

/// Options as they are typed, such as `["column weight=people", "crs EPSG:4326"]`.
pub(crate) fn options(flags: &[&str]) -> ReadOptions {
    flags.iter().fold(ReadOptions::default(), |options, flag| {
        match flag.split_once(' ').unwrap_or((flag, "")) {
            ("column", value) => options.column(value.parse().unwrap()),
            ("layer", value) => options.layer(value.parse().unwrap()),
            ("crs", value) => options.crs(value.parse().unwrap()),
            ("format", value) => options.format(value.parse().unwrap()),
            ("network", value) => options.network(value.parse().unwrap()),
            ("unknown", value) => options.unknown(value.parse().unwrap()),
            ("join", value) => options.join(value.parse().unwrap()),
            ("cost", value) => options.cost(value),
            ("directed", _) => options.directed(true),
            ("whole", _) => options.whole_input(true),
            ("first-release", _) => options.first_release(true),
            _ => panic!("{flag}"),
        }
    })
}

/// The best single site for these clients, or for every vertex, and its cost.
#[cfg(feature = "default")]
pub(crate) fn best_site(input: &Input, clients: Option<&VertexList>) -> (String, f64) {
    let weights = clients.map_or_else(|| vec![1.0; input.vertex_count()], VertexList::weights);
    let (mut search, mut distances) = (input.search(), Vec::new());
    let costs = flp_graph::Vertex::all(input.vertex_count()).map(|site| {
        search.tree(site, &mut distances).unwrap();
        let served = weights.iter().zip(&distances).filter(|(weight, _)| **weight > 0.0);
        (
            input.name(site).unwrap().into_owned(),
            served.map(|(weight, it)| weight * it).sum::<f64>(),
        )
    });
    costs.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

/// A zip archive of these files, stored or deflated.
#[cfg(feature = "default")]
pub(crate) fn zipped(files: &[(String, Vec<u8>)], method: zip::CompressionMethod) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer
            .start_file(name, zip::write::SimpleFileOptions::default().compression_method(method))
            .unwrap();
        std::io::Write::write_all(&mut writer, bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[cfg(feature = "default")]
pub(crate) fn unzipped(name: &str) -> Vec<(String, Vec<u8>)> {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(fixture(name)).unwrap()).unwrap();
    let count = archive.len();
    let unpack = |index| {
        let (mut entry, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        std::io::Read::read_to_end(&mut entry, &mut bytes).unwrap();
        (String::from_utf8_lossy(entry.name_raw()).into_owned(), bytes)
    };
    (0..count).map(unpack).collect()
}
