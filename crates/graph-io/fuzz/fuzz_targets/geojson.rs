#![no_main]

use flp_graph_io_fuzz::{input_and_list, options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = if bytes.len() % 3 == 0 { options(bytes).join(20.0) } else { options(bytes) };
    input_and_list("layer.geojson", bytes, options);
});
