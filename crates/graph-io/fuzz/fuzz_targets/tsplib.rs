#![no_main]

use flp_graph_io_fuzz::{input, options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    input("points.tsp", bytes, options(bytes));
});
