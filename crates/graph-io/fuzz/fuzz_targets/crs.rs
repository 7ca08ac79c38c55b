#![no_main]

use flp_graph_io::{Crs, ListKind, Source};
use flp_graph_io_fuzz::{input, options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(crs) = String::from_utf8_lossy(bytes).parse::<Crs>() else { return };
    for points in ["x,y\n5,50\n6,51\n", "x,y\n500000,5000000\n-1e9,0\n"] {
        if let Some(input) = input("p.csv", points.as_bytes(), options(bytes).crs(crs.clone())) {
            let _ = input.read_list(Source::memory("l.csv", "lon,lat\n5,50\n"), ListKind::Sites);
        }
    }
});
