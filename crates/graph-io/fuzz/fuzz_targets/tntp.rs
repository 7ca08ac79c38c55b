#![no_main]

use flp_graph_io::Source;
use flp_graph_io_fuzz::{input, options};

const NETWORK: &[u8] = include_bytes!("../../../../fixtures/cases/tntp/tiny_net.tntp");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    input("net.tntp", bytes, options(bytes));
    input("net.tntp", NETWORK, options(bytes).nodes(Source::memory("node.tntp", bytes)));
});
