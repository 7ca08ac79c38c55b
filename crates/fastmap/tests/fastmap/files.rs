use flp_fastmap::{Embedding, Error, Options, Transform, embed};
use flp_graph::{Graph, Grid, GridRule, Map, Matrix, PointSet, Space, Vertex};
use ndarray::array;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use twox_hash::XxHash64;

/// An embedding of `room(GridRule::Octile)`. Never replace it: every release must open it.
const VERSION_1: &[u8] = include_bytes!("version-1.flpe");

fn room(rule: GridRule) -> Grid {
    Grid::new(&Map::from_rows(&["......", ".@@@@.", "....@."]).unwrap(), rule)
}

/// The fixture with `bytes` at `offset`, and with checksums that hide the change.
fn resealed(offset: usize, bytes: &[u8]) -> Vec<u8> {
    let mut file = VERSION_1.to_vec();
    file[offset..offset + bytes.len()].copy_from_slice(bytes);
    for end in [64, file.len() - 8] {
        let checksum = XxHash64::oneshot(0, &file[..end]);
        file[end..end + 8].copy_from_slice(&checksum.to_le_bytes());
    }
    file
}

fn refusal(file: &[u8]) -> Error {
    Embedding::read_from(file).unwrap_err()
}

#[test]
fn the_version_1_fixture_opens_whole_and_fits_its_space() {
    let embedding = Embedding::read_from(VERSION_1).unwrap();
    embedding.check_fits(&room(GridRule::Octile)).unwrap();
    let options = Options::default().dims(3).epsilon(1e-3).pivot_hops(5).seed(7);
    assert_eq!(embedding.options(), &options.transform(Transform::SquareRoot));
    assert_eq!((embedding.vertex_count(), embedding.dims(), embedding.scale()), (13, 3, 12.0));
    let coordinates = embedding.coordinates();
    let bytes: Vec<_> = coordinates.iter().flat_map(|value| value.to_le_bytes()).collect();
    assert_eq!(bytes, VERSION_1[72..VERSION_1.len() - 8]);
    // The two ends of the corridor.
    assert!((embedding.estimate(Vertex::new(11), Vertex::new(12)).unwrap() - 12.0).abs() < 1e-4);
}

#[test]
fn fingerprints_never_change() {
    let [a, b, c] = [0, 1, 2].map(Vertex::new);
    let points = array![[0.0, 1.0], [2.5, -3.0]];
    let fingerprints = [
        Graph::from_edges(3, [(a, b, 2.0), (b, c, 0.5)]).unwrap().fingerprint(),
        room(GridRule::Octile).fingerprint(),
        room(GridRule::Corners).fingerprint(),
        room(GridRule::Four).fingerprint(),
        PointSet::euclidean(points.clone()).unwrap().fingerprint(),
        PointSet::geographic(points).unwrap().fingerprint(),
        Matrix::new(array![[0.0, 4.0], [4.0, 0.0]]).unwrap().fingerprint(),
    ];
    let pinned: [u64; 7] = [
        0x1224b9850b726d4f,
        0xf6fe1069467ede9d,
        0xe716d16d7046f23e,
        0x83a21b30530fbd38,
        0x34f98c0c30e87fd3,
        0x9b8d3f48f76642e8,
        0xe998f98d23289fbc,
    ];
    assert_eq!(fingerprints, pinned);
}

#[test]
fn what_is_written_is_read() {
    let map = Map::new(90, 90, vec![true; 8100]).unwrap();
    for transform in [Transform::SquareRoot, Transform::Identity] {
        let options = Options::default().transform(transform).seed(u64::MAX);
        let embedding = embed(&Grid::new(&map, GridRule::Four), &options).unwrap();
        let mut file = Vec::new();
        embedding.write_to(&mut file).unwrap();
        assert_eq!(Embedding::read_from(&file[..]).unwrap(), embedding);
        assert!(matches!(embedding.write_to(&mut file[..100]), Err(Error::Io(_))));
    }
}

#[test]
fn foreign_and_newer_files_are_refused() {
    assert!(matches!(refusal(b""), Error::NotAnEmbedding));
    assert!(matches!(refusal(b"type octile\nheight 3\n"), Error::NotAnEmbedding));
    assert!(matches!(refusal(&resealed(8, &[2])), Error::Newer { version: 2 }));
    assert!(matches!(refusal(&resealed(8, &[2])[..12]), Error::Newer { version: 2 }));

    let embedding = Embedding::read_from(VERSION_1).unwrap();
    let other_rule = embedding.check_fits(&room(GridRule::Four));
    assert!(matches!(other_rule, Err(Error::OtherSpace { .. })));
    let other_size = embedding.check_fits(&Graph::from_edges(2, []).unwrap());
    assert!(matches!(other_size, Err(Error::OtherSize { embedded: 13, found: 2 })));
}

#[test]
fn every_cut_and_every_flipped_bit_is_noticed() {
    for length in 1..VERSION_1.len() {
        assert!(matches!(refusal(&VERSION_1[..length]), Error::Truncated), "{length} bytes");
    }
    for bit in 64..8 * VERSION_1.len() {
        let mut file = VERSION_1.to_vec();
        file[bit / 8] ^= 1 << (bit % 8);
        assert!(matches!(refusal(&file), Error::Damaged { .. }), "bit {bit}");
    }
    assert!(matches!(refusal(&[VERSION_1, b"\n"].concat()), Error::Damaged { .. }));
}

#[test]
fn a_header_that_claims_billions_of_vertices_allocates_nothing() {
    assert!(matches!(refusal(&resealed(56, &u32::MAX.to_le_bytes())), Error::Truncated));
}

#[test]
fn mutations_behind_valid_checksums_are_refused_or_usable() {
    let mut random = Random::seed_from_u64(0);
    let mut refused = 0;
    for _ in 0..20_000 {
        let word = [0, 1, u32::MAX, 0x7ff0_0000, random.r#gen()][random.gen_range(0..5)];
        let file = resealed(random.gen_range(0..VERSION_1.len() - 4), &word.to_le_bytes());
        match Embedding::read_from(&file[..]) {
            Ok(embedding) => {
                assert!(embedding.scale() > 0.0 && embedding.scale().is_finite());
                assert!(embedding.coordinates().iter().all(|value| value.is_finite()));
                let mut again = Vec::new();
                embedding.write_to(&mut again).unwrap();
                assert_eq!(again, file);
            }
            Err(_) => refused += 1,
        }
    }
    assert!((1000..19_000).contains(&refused));
}
