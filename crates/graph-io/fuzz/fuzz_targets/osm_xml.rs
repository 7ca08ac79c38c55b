#![no_main]

use flp_graph_io::OsmNetwork::{Drive, Walk};
use flp_graph_io_fuzz::{input, options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = options(bytes).network([Drive, Walk][bytes.len() / 2 % 2]);
    input("map.osm", bytes, options.cost(["time", "length"][bytes.len() / 4 % 2]));
});
