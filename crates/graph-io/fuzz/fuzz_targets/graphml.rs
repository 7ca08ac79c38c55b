#![no_main]

use flp_graph_io_fuzz::{input, options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let column = ["id=name", "weight=street_count", "lon="][bytes.len() % 3];
    input("graph.graphml", bytes, options(bytes).column(column.parse().unwrap()));
});
