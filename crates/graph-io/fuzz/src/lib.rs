//! What the fuzz targets share. A reader may refuse its input, but must not panic, hang, or
//! return something that cannot be used.

use std::io::{Cursor, Read, Write};

use flp_graph::{Space, Vertex};
use flp_graph_io::{Input, ListKind, ReadOptions, Source, read, read_with};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

/// Reads a file, and uses what comes of it.
pub fn input(name: &str, bytes: &[u8], options: ReadOptions) -> Option<Input> {
    let input = read_with(Source::memory(name, bytes), &options).ok()?;
    let mut distances = Vec::new();
    input.search().tree(Vertex::new(0), &mut distances).unwrap();
    assert!(distances.iter().all(|&distance| distance >= 0.0));
    for vertex in Vertex::all(input.vertex_count()).take(20) {
        input.vertex(&input.name(vertex).unwrap()).unwrap();
        let at = input.position(vertex);
        for at in at.into_iter().chain(at.and_then(|at| input.to_wgs84(at))) {
            assert!(at.x.is_finite() && at.y.is_finite());
        }
    }
    let _ = input.own_clients();
    Some(input)
}

/// Reads a file as an input, and as a list against itself or else against a fixed input.
pub fn input_and_list(name: &str, bytes: &[u8], options: ReadOptions) {
    let fixed = || read(Source::memory("p.csv", "id,lon,lat\n001,-1.55,53.8\na,0,0\n")).unwrap();
    let input = input(name, bytes, options).unwrap_or_else(fixed);
    if let Ok(list) = input.read_list(Source::memory(name, bytes), ListKind::Agents) {
        assert!(list.rows().all(|row| row.weight >= 0.0 && row.snap_distance >= 0.0));
    }
}

/// Options that vary with the input, so that any sample file serves as a seed.
pub fn options(bytes: &[u8]) -> ReadOptions {
    let options = ReadOptions::default().directed(bytes.len() % 2 == 1);
    options.layer(["homes", "roads"][bytes.len() / 2 % 2].parse().unwrap())
}

/// An archive with one entry replaced. Damage to the archive itself rarely passes its checksums.
pub fn with_entry(archive: &[u8], ending: &str, content: &[u8]) -> Vec<u8> {
    let mut archive = ZipArchive::new(Cursor::new(archive)).unwrap();
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for index in 0..archive.len() {
        let (mut entry, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        entry.read_to_end(&mut bytes).unwrap();
        writer.start_file(&name, stored).unwrap();
        writer.write_all(if name.ends_with(ending) { content } else { &bytes }).unwrap();
    }
    writer.finish().unwrap().into_inner()
}
