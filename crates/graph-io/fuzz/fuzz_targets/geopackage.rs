#![no_main]

use flp_graph_io_fuzz::{input, options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for layer in ["input.homes", "input.roads"] {
        input("layer.gpkg", bytes, options(bytes).layer(layer.parse().unwrap()));
    }
});
