#![no_main]

use flp_graph_io::Source;
use flp_graph_io_fuzz::{input, options};

const MAP: &[u8] = include_bytes!("../../../../fixtures/warehouse.yaml");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    input("map.yaml", MAP, options(bytes).image(Source::memory("map.bmp", bytes)));
});
