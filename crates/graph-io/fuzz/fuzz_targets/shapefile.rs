#![no_main]

use flp_graph_io_fuzz::{input, options, with_entry};

const ARCHIVE: &[u8] = include_bytes!("../../../../fixtures/hamlet/27700.zip");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let archive = match bytes {
        [b'P', b'K', ..] => bytes.to_vec(),
        [0, 0, 0x27, 0x0a, ..] if bytes.len() < 170 => with_entry(ARCHIVE, ".shx", bytes),
        [0, 0, 0x27, 0x0a, ..] => with_entry(ARCHIVE, ".shp", bytes),
        _ if bytes.len() < 32 => with_entry(ARCHIVE, ".cpg", bytes),
        _ => with_entry(ARCHIVE, ".dbf", bytes),
    };
    input("layer.zip", &archive, options(bytes).layer("input.homes".parse().unwrap()));
    input("layer.zip", &archive, options(bytes).layer("input.roads".parse().unwrap()));
    input("layer.shp", bytes, options(bytes));
});
