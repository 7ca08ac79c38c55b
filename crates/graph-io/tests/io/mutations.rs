//! Every reader, on seeded damage to a sound file: it returns an error or something usable.

use flp_graph::{Space, Vertex};
use flp_graph_io::{
    Error, Input, ListKind, ReadOptions, Source, read, read_capacitated, read_with,
};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::*;

const ROUNDS: u64 = 1500;

const TOKENS: &[&[u8]] = &[
    b"\n",
    b"\r",
    b",",
    b";",
    b"\t",
    b" ",
    b"\"",
    b"#",
    b"-",
    b".",
    b"0",
    b"NaN",
    b"1e308",
    b"1e99",
    b"1e-320",
    b"4294967296",
    b"18446744073709551615",
    b"\xc3\xa9",
    b"\xff",
    b"\xef\xbb\xbf",
    b"<",
    b"&",
    b"[",
    b"{",
    b"null",
    b"\xff\xff\xff\xff\xff\xff\xff\xff\x7f",
];

fn mutate(original: &[u8], rng: &mut impl Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.gen_range(1..4) {
        // Headers deserve more than their share.
        let reach = if rng.gen_bool(0.25) { bytes.len().min(60) } else { bytes.len() };
        let start = rng.gen_range(0..=reach);
        let span = bytes.len().min(start + rng.gen_range(1..20));
        let number = bytes[start..].iter().take_while(|byte| b"0123456789.".contains(byte)).count();
        let (end, new) = match rng.gen_range(0..12) {
            0 => (bytes.len(), Vec::new()),
            1 | 2 => (span, Vec::new()),
            3 | 4 => (start, bytes[start..span].to_vec()),
            5..=7 => (span.min(start + 1), vec![rng.r#gen()]),
            _ => (start + number, TOKENS.choose(rng).unwrap().to_vec()),
        };
        bytes.splice(start..end, new);
    }
    bytes
}

pub(crate) fn survives(name: &str, original: &[u8], reader: impl Fn(Source) -> Result<(), Error>) {
    survives_bytes(name, original, |bytes| reader(Source::memory(name, bytes)));
}

pub(crate) fn survives_bytes(
    name: &str,
    original: &[u8],
    reader: impl Fn(&[u8]) -> Result<(), Error>,
) {
    reader(original).unwrap();
    let mut refusals = 0;
    for seed in 0..ROUNDS {
        let damaged = mutate(original, &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| reader(&damaged)));
        if let Err(error) = outcome.unwrap_or_else(|_| panic!("{name} with seed {seed}")) {
            assert!(error.file().is_some(), "{name} with seed {seed}: {error}");
            refusals += 1;
        }
    }
    assert!(refusals > ROUNDS / 10, "{name}: the damage is too mild");
}

fn fixture_survives(name: &str, reader: impl Fn(Source) -> Result<(), Error>) {
    survives(name, &std::fs::read(fixture(name)).unwrap(), reader);
}

fn check(input: Input) {
    let mut distances = Vec::new();
    input.search().tree(Vertex::new(0), &mut distances).unwrap();
    assert!(distances.iter().all(|distance| distance.is_finite() && *distance >= 0.0));
    for vertex in Vertex::all(input.vertex_count()).take(40) {
        assert_eq!(input.vertex(&input.name(vertex).unwrap()), Ok(vertex));
        assert!(input.position(vertex).is_none_or(|at| at.x.is_finite() && at.y.is_finite()));
    }
}

fn as_input(source: Source) -> Result<(), Error> {
    read(source).map(check)
}

fn as_list(input: &Input) -> impl Fn(Source) -> Result<(), Error> {
    |source| {
        let list = input.read_list(source, ListKind::Agents)?;
        assert!(list.weights().iter().all(|weight| weight.is_finite() && *weight >= 0.0));
        assert!(list.rows().all(|row| row.snap_distance.is_finite()));
        Ok(())
    }
}

#[test]
fn text_formats() {
    for name in ["maze.map", "village.gr", "village-pmed.txt", "points.tsp"] {
        fixture_survives(name, as_input);
    }
    let edges = "Roads\nfrom;to;length;oneway\na;\"é;b\";1,5;yes\n\"é;b\";7;1.234,5;no\n7;a;2;\n";
    survives("e.csv", edges.as_bytes(), as_input);
    survives("e.csv.gz", &gzip(edges), as_input);
    survives(
        "e.txt",
        &edges.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
        as_input,
    );
    survives("p.csv", b"id,lon,lat\na,5.2,47.6\nb,-5.25,47\nc,0,0\n", as_input);
    survives("c.txt", b"1\n1 713\n2 1 120\n1 0 0 3\n2 3 4 14\n", |source| {
        read_capacitated(source).map(drop)
    });
}

#[test]
fn nodes() {
    let graph = Source::memory("g.gr", std::fs::read(fixture("village.gr")).unwrap());
    let as_nodes =
        |source| read_with(graph.clone(), &ReadOptions::default().nodes(source)).map(check);
    fixture_survives("village.co", as_nodes);
    survives("n.csv", b"id,lon,lat\n1,5.2,47.6\n2,5.3,47.7\n", as_nodes);
}

#[test]
fn lists_and_pairs() {
    let (village, map) = (village(ReadOptions::default()), read(fixture("rooms.map")).unwrap());
    survives("w.csv", b"id,weight,demand\n1,2.5,1\n9,4,2\n", as_list(&village));
    survives("w.csv", b"id,lon,lat,weight\na,5.2,47.6,1\nb,5.203,47.601,2\n", as_list(&village));
    survives("w.csv", b"x,y\n3,4\n5.5,1\n", as_list(&map));
    fixture_survives("rooms.map.scen", as_list(&map));
    fixture_survives("rooms.map.scen", |source| map.read_pairs(source).map(drop));
    survives("q.csv", b"u,v\n\"3,4\",\"5,1\"\n", |source| map.read_pairs(source).map(drop));
}

#[cfg(feature = "graphml")]
#[test]
fn graphml() {
    fixture_survives("village.graphml", as_input);
}

#[cfg(feature = "geojson")]
#[test]
fn geojson() {
    fixture_survives("village.geojson", as_input);
    fixture_survives("village-customers.geojson", as_input);
    fixture_survives("village-customers.geojson", as_list(&village(ReadOptions::default())));
}

#[cfg(feature = "osm")]
#[test]
fn osm() {
    fixture_survives("village.osm.pbf", as_input);
    fixture_survives("village-uncompressed.osm.pbf", as_input);
}

#[cfg(feature = "ros")]
#[test]
fn ros() {
    let with = |yaml, image| read_with(yaml, &ReadOptions::default().image(image)).map(check);
    let pgm = b"P5\n# a map\n3 2\n255\n\xfe\xfe\xcd\xfe\0\0";
    fixture_survives("warehouse.yaml", |yaml| with(yaml, Source::memory("m.pgm", pgm)));
    let png =
        crate::ros::png([3, 1], png::ColorType::Grayscale, png::BitDepth::Eight, &[255, 255, 0]);
    for image in [&pgm[..], b"P2 3 1 999\n999 999 0\n", &png] {
        survives("image", image, |image| with(fixture("warehouse.yaml").into(), image));
    }
}
