#![no_main]

use flp_graph_io::Format;
use flp_graph_io_fuzz::{input_and_list, options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = options(bytes);
    let options = match bytes.len() / 2 % 6 {
        0 => options.format(Format::Table),
        1 => options.format(Format::Matrix),
        2 => options.join(2.0),
        3 => options.column("weight=POP2020".parse().unwrap()),
        _ => options,
    };
    input_and_list("rows.csv", bytes, options);
});
