#![no_main]

use flp_graph_io_fuzz::{input, options, with_entry};

const WORKBOOK: &[u8] = include_bytes!("../../../../fixtures/hamlet/4326.xlsx");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
    let parts = [
        ("<sst", "sharedStrings.xml"),
        ("<workbook", "workbook.xml"),
        ("<styleSheet", "styles.xml"),
        ("<Relationships", "workbook.xml.rels"),
    ];
    let part = parts.iter().find(|part| head.contains(part.0)).map_or("sheet2.xml", |part| part.1);
    let workbook =
        if head.starts_with("PK") { bytes.to_vec() } else { with_entry(WORKBOOK, part, bytes) };
    input("book.xlsx", &workbook, options(bytes).layer("input.homes".parse().unwrap()));
});
