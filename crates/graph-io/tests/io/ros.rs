use flp_graph::{GridRule, Space, Vertex};
use flp_graph_io::ErrorKind::{Invalid, Io, TooLarge, Unsupported};
use flp_graph_io::{Coordinates, Error, Input, ListKind, ReadOptions, Source, read};
use png::{BitDepth, ColorType};

use crate::support::*;

const YAML: &str = "image: m.pgm # a comment\nresolution: 0.5\norigin: [10, 20, 0]\nnegate: 0\n\
                    occupied_thresh: 0.65\nfree_thresh: 0.196\n";

/// Free, free, unknown; free, occupied, occupied.
const PGM: &[u8] = b"P5\n# by hand\n3 2\n255\n\xfe\xfe\xcd\xfe\0\0";

fn map(yaml: &str, image: &[u8], options: ReadOptions) -> Result<Input, Error> {
    parse_with("m.yaml", yaml, options.image(Source::memory("m.pgm", image)))
}

fn free_cells(yaml: &str, image: &[u8]) -> String {
    let input = map(yaml, image, ReadOptions::default().whole_input(true)).unwrap();
    Vertex::all(input.vertex_count())
        .map(|vertex| input.name(vertex).unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

pub(crate) fn png(size: [u32; 2], colour: ColorType, depth: BitDepth, samples: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size[0], size[1]);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    let mut writer = encoder.write_header().unwrap();
    // Samples that do not fill the size go in as they are, under a header that overstates them.
    writer
        .write_image_data(samples)
        .or_else(|_| writer.write_chunk(png::chunk::IDAT, samples))
        .unwrap();
    drop(writer);
    bytes
}

#[test]
fn positions_and_costs_are_metres() {
    let at = |yaml: &str, options| {
        let input = map(yaml, PGM, options).unwrap();
        let at = input.position(input.vertex("1,0").unwrap()).unwrap();
        let row = format!("x,y\n{},{}\n", at.x + 0.1, at.y - 0.1);
        assert_eq!(placements(&input, &list(&input, ListKind::Sites, row).unwrap()), ["0@1,0"]);
        [at.x, at.y].map(|metres| (metres * 1e6).round() / 1e6)
    };
    assert_eq!(at(YAML, ReadOptions::default()), [10.75, 20.75]);
    assert_eq!(at(YAML, ReadOptions::default().grid(GridRule::Corners)), [10.5, 21.0]);
    assert_eq!(
        at(&YAML.replace("20, 0]", "20, 1.5707963268]"), ReadOptions::default()),
        [9.25, 20.75]
    );

    let input = read(fixture("warehouse.yaml")).unwrap();
    assert_eq!(
        (input.coordinates(), distance(&input, "3,3", "13,3")),
        (Some(Coordinates::MapMetres), 5.0)
    );
    assert_eq!(input.map_position(0.0, 40.0).map(|at| [at.x, at.y]), Some([-15.0, -10.0]));
}

#[test]
fn thresholds_negate_and_mode_decide_what_is_free() {
    assert_eq!(free_cells(YAML, PGM), "0,0 1,0 0,1");
    assert_eq!(free_cells(&YAML.replace("0.196", "0.25"), PGM), "0,0 1,0 2,0 0,1");
    assert_eq!(
        free_cells(&YAML.replace("0.196", "0.25").replace("0.65", "0.1"), PGM),
        "0,0 1,0 0,1"
    );
    assert_eq!(free_cells(&YAML.replace("negate: 0", "negate: true"), PGM), "1,1 2,1");
    assert_eq!(free_cells(&format!("mode: raw\n{YAML}"), PGM), "1,1 2,1");
    assert_eq!(
        free_cells(&YAML.replace("[10, 20, 0]", "\n  - 10\n  - 20\n  - 0"), PGM),
        "0,0 1,0 0,1"
    );
}

#[test]
fn every_kind_of_image() {
    let rgba = [255, 255, 255, 255, 255, 255, 0, 255, 255, 255, 255, 0];
    for image in [
        b"P2 3 1 15\n15 0 12\n".to_vec(),
        b"P5 3 1 1000\n\x03\xe8\x00\xff\x03\x00".to_vec(),
        png([3, 1], ColorType::Grayscale, BitDepth::One, &[0b1000_0000]),
        png([3, 1], ColorType::Grayscale, BitDepth::Sixteen, &[255, 0, 0, 255, 9, 9]),
        png([3, 1], ColorType::Rgba, BitDepth::Eight, &rgba),
    ] {
        assert_eq!(free_cells(YAML, &image), "0,0");
    }
}

#[test]
fn faults_are_named() {
    let with = |from, to, image| map(&YAML.replace(from, to), image, ReadOptions::default());
    assert_refused(with("0.5", "-1", PGM), Invalid, &["m.yaml, line 2", "-1"]);
    assert_refused(with("0.196", "nan", PGM), Invalid, &["line 6", "free_thresh"]);
    assert_refused(with(", 0]", "]", PGM), Invalid, &["line 3", "needs 3"]);
    assert_refused(with("negate", "invert", PGM), Invalid, &["negate"]);
    assert_refused(with("", "", &PGM[..PGM.len() - 1]), Invalid, &["m.pgm", "truncated"]);
    assert_refused(with("", "", b"BM"), Unsupported, &["PGM", "PNG"]);
    assert_refused(parse("m.yaml", YAML), Io, &["m.yaml, line 1", "m.pgm"]);

    assert_refused(with("", "", b"P5 99999 99999 255\n"), TooLarge, &["cells"]);
    assert_refused(with("", "", b"P5 30000 30000 255\n"), Invalid, &["truncated"]);
    let claim = png([30_000, 30_000], ColorType::Grayscale, BitDepth::Eight, &[0]);
    assert_refused(with("", "", &claim), TooLarge, &["expand"]);
}
