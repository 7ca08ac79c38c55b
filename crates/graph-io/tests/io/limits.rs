use flp_graph_io::ErrorKind::{Invalid, TooLarge};
use flp_graph_io::{Source, read_capacitated};

use crate::support::*;

#[test]
fn a_header_is_not_believed() {
    let tsplib = |count| {
        format!("DIMENSION: {count}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n")
    };
    let map = |side| format!("type octile\nheight {side}\nwidth {side}\nmap\n.\n");
    for (name, text, kind) in [
        ("g.gr", "p sp 4000000000 1\na 1 2 1\n".to_owned(), TooLarge),
        ("g.gr", "p sp 900000000 1\na 1 2 1\n".to_owned(), TooLarge),
        ("g.gr", "p sp 900000000 4000000000\na 1 900000000 1\n".to_owned(), Invalid),
        ("p.txt", "4000000000 1 1\n1 2 1\n".to_owned(), TooLarge),
        ("t.tsp", tsplib(4_000_000_000_u64), TooLarge),
        ("t.tsp", tsplib(900_000_000), Invalid),
        ("m.map", map(4_000_000_000_u64), TooLarge),
        ("m.map", map(30_000), Invalid),
    ] {
        assert_refused(parse(name, text), kind, &[name]);
    }
    let claim = Source::memory("c.txt", "4000000000\n1 1\n4000000000 1 1\n");
    assert_refused(read_capacitated(claim), Invalid, &["truncated"]);
}

#[test]
fn a_huge_id_claims_no_memory() {
    assert_refused(
        parse("g.gr", "p sp 2 1\na 1 4294967298 1\n"),
        Invalid,
        &["line 2", "4294967298"],
    );
    assert_refused(
        parse("p.txt", format!("2 1 1\n1 {} 1\n", "9".repeat(30))),
        TooLarge,
        &["line 2"],
    );
    assert_refused(
        parse("e.csv", format!("u,v\n1,{}\n", "9".repeat(2000))),
        TooLarge,
        &["line 2", "id"],
    );
    assert_eq!(size(&parse("e.csv", "u,v\n1,4000000000000\n").unwrap()), [2, 1, 0]);
}

#[test]
fn endless_decompression_is_stopped() {
    let sixty_gigabytes = [gzip("u,v\n"), gzip(vec![b'\n'; 1 << 22]).repeat(15_000)].concat();
    assert_refused(parse("e.csv.gz", sixty_gigabytes), TooLarge, &["e.csv.gz", "expand"]);
}

#[test]
fn an_endless_row_is_refused() {
    let text = format!("u,v\n1,2\n3,4{}", ",".repeat(16 << 20));
    assert_refused(parse("e.csv", text), TooLarge, &["line 3", "longer"]);
}

#[test]
fn too_large_a_matrix_is_refused_before_its_rows_are_read() {
    let sites: String = (0..16_000).map(|site| format!(",{site}")).collect();
    let text = format!("client{sites}\n{}", "a,1\n".repeat(16_000));
    assert_refused(parse("m.csv", text), TooLarge, &["256000000 cells"]);
}

#[test]
fn deep_nesting_is_refused() {
    for (enabled, feature, name, start, level) in [
        (cfg!(feature = "graphml"), "graphml", "g.graphml", "<graphml>", "<a>"),
        (cfg!(feature = "geojson"), "geojson", "g.geojson", "{\"a\":", "["),
        (cfg!(feature = "ros"), "ros", "m.yaml", "origin:\n", "- "),
    ] {
        let read = parse(name, start.to_owned() + &level.repeat(100_000));
        match enabled {
            true => assert_refused(read, TooLarge, &["nesting"]),
            false => assert_refused(read, flp_graph_io::ErrorKind::Unsupported, &[feature]),
        }
    }
}
