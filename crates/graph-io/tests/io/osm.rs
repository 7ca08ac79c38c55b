//! Nodes 1 to 9 are the village's streets. The other ways are a footway 5-8, a private road 6-10,
//! a motorway ramp 1-11, a cycleway 1-12, a road 7-13 for pedestrians only, a road that leaves
//! the extract, and a building.

use flp_graph::Space;
use flp_graph_io::ErrorKind::{Invalid, TooLarge};
use flp_graph_io::{OsmNetwork, ReadOptions, read, read_with};

use crate::support::*;

#[test]
fn cars_and_walkers_have_their_own_networks() {
    let drive = read(fixture("village.osm.pbf")).unwrap();
    let walk =
        read_with(fixture("village.osm.pbf"), &ReadOptions::default().network(OsmNetwork::Walk))
            .unwrap();
    assert_eq!([size(&drive), size(&walk)], [[10, 12, 0], [10, 13, 0]]);
    assert!(drive.vertex("11").is_ok() && walk.vertex("13").is_ok());
    assert_near(distance(&drive, "1", "4"), 166.793, 0.001);
    assert_near(distance(&walk, "5", "8"), 166.96, 0.01);
    assert!(warns(drive.warnings(), "1 edge is one-way") && !warns(walk.warnings(), "one-way"));
    assert!(warns(drive.warnings(), "skipped 1 road segment"));
    assert_eq!(
        read(fixture("village-uncompressed.osm.pbf")).unwrap().fingerprint(),
        drive.fingerprint()
    );
}

#[test]
fn a_cut_extract_is_refused() {
    let whole = std::fs::read(fixture("village.osm.pbf")).unwrap();
    for end in 0..whole.len() {
        assert_refused(parse("v.osm.pbf", &whole[..end]), Invalid, &["v.osm.pbf"]);
    }
}

#[test]
fn a_block_may_not_expand_without_bound() {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, &vec![0; 2 << 20]).unwrap();
    let packed = encoder.finish().unwrap();
    let varint = |length: usize| [length as u8 | 0x80, (length >> 7) as u8];
    let blob = [&[0x1a][..], &varint(packed.len()), &packed].concat();
    let file = [&b"\0\0\0\x0c\x0a\x07OSMData\x18"[..], &varint(blob.len()), &blob].concat();
    assert_refused(parse("bomb.pbf", file), TooLarge, &["block"]);
}
