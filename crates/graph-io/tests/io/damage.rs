//! The readers of layers, costs and the other newer formats, on seeded damage and on every cut.

use flp_graph::{Space, Vertex};
use flp_graph_io::{Error, ReadOptions, Source, read_with};
use zip::CompressionMethod::Stored;

use crate::mutations::survives;
use crate::support::*;

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name)).unwrap()
}

fn usable(source: impl Into<Source>, options: &ReadOptions) -> Result<(), Error> {
    let (input, mut distances) = (read_with(source, options)?, Vec::new());
    input.search().tree(Vertex::new(0), &mut distances).unwrap();
    assert!(distances.iter().all(|&distance| distance >= 0.0));
    Ok(())
}

#[test]
fn files() {
    for (name, flags) in [
        ("cases/cost-table/od.csv", &["format table"][..]),
        ("cases/cost-matrix/minutes.csv", &[]),
        ("cases/pgrouting/ways.csv", &["directed"]),
        ("cases/osm-xml/map.osm", &["cost time"]),
        ("cases/tntp/tiny_net.tntp", &["directed"]),
        ("cases/polygons/tracts.geojson", &[]),
        ("hamlet/roads-27700.csv", &["join 5", "crs EPSG:27700"]),
        ("hamlet/27700.gpkg", &["layer roads"]),
        ("hamlet/27700.zip", &["layer roads"]),
        ("hamlet/4326.xlsx", &["layer homes"]),
        ("hamlet/homes-4326.xls", &[]),
    ] {
        survives(name, &bytes(name), |source| usable(source, &options(flags)));
    }
    let shapes = "id,wkt\na,\"SRID=27700;POLYGON ((0 0,4 0,4 4,0 0),(2 1,3 1,3 2,2 1))\"\n\
                  b,0101000020346C0000000000000000F03F0000000000000040\n";
    survives("p.csv", shapes.as_bytes(), |source| usable(source, &options(&[])));
    survives("node.tntp", b"Node\tX\tY\t;\n1\t0\t0\t;\n2\t3\t4\t;\n", |nodes| {
        usable(fixture("cases/tntp/tiny_net.tntp"), &options(&[]).nodes(nodes))
    });
    let matrix = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 9 2\n";
    survives("t.tsp", matrix.as_bytes(), |source| usable(source, &options(&[])));
    survives("m.bmp", &bytes("cases/ros-rules/m.bmp"), |image| {
        usable(fixture("cases/ros-rules/bmp.yaml"), &options(&[]).image(image))
    });
}

/// An archive's checksums would catch damage before the reader of its entries saw any.
#[test]
fn entries_of_archives() {
    for (archive, entry) in [
        ("hamlet/27700.zip", "roads.shp"),
        ("hamlet/27700.zip", "roads.shx"),
        ("hamlet/27700.zip", "roads.dbf"),
        ("hamlet/4326.xlsx", "sheet1.xml"),
    ] {
        let files = unzipped(archive);
        let index = files.iter().position(|file| file.0.ends_with(entry)).unwrap();
        let repacked = |content: &[u8]| {
            let mut files = files.clone();
            files[index].1 = content.to_vec();
            usable(Source::memory(archive, zipped(&files, Stored)), &options(&["layer roads"]))
        };
        crate::mutations::survives_bytes(entry, &files[index].1, repacked);
        // A dBase table ends with a mark that may be left off, and XML with its closing tags.
        let needed = files[index].1.len() - if entry.ends_with("xml") { 150 } else { 1 };
        for end in (0..needed).step_by(3) {
            assert!(repacked(&files[index].1[..end]).is_err(), "{entry} cut at {end}");
        }
    }
}

#[test]
fn a_cut_file_is_refused() {
    for name in
        ["hamlet/4326.gpkg", "hamlet/4326.zip", "hamlet/4326.xlsx", "cases/gis-files/pts.shp"]
    {
        let whole = bytes(name);
        for end in (0..whole.len()).step_by(7) {
            assert!(
                parse_with(name, &whole[..end], options(&["layer homes"])).is_err(),
                "{name} cut at {end}"
            );
        }
    }
    let extract = bytes("cases/osm-xml/map.osm");
    for end in 0..extract.trim_ascii_end().len() {
        assert!(parse("map.osm", &extract[..end]).is_err(), "map.osm cut at {end}");
    }
    let image = bytes("cases/ros-rules/m.bmp");
    for end in 0..image.len() {
        let options = options(&[]).image(Source::memory("m.bmp", &image[..end]));
        assert!(usable(fixture("cases/ros-rules/bmp.yaml"), &options).is_err(), "cut at {end}");
    }
}
