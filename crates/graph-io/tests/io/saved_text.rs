//! Text as spreadsheets, editors and people save it.

use flp_graph_io::ErrorKind::{Ambiguous, Invalid, Unsupported};
use flp_graph_io::{DecimalMark, Input, ListKind, ReadOptions};

use crate::support::*;

const CLEAN: &str = "source,target,length\n007,Café,1234.5\nCafé,b,2\n";

#[track_caller]
fn assert_clean(bytes: impl AsRef<[u8]>) -> Input {
    let input = parse("e.csv", bytes).unwrap();
    assert_eq!((size(&input), distance(&input, "007", "b")), ([3, 2, 0], 1236.5));
    assert_eq!(distance(&input, "Café", "b"), 2.0);
    input
}

fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

#[test]
fn every_unicode_encoding() {
    assert_clean(CLEAN.replacen('é', "e\u{301}", 1));
    for text in [CLEAN.to_owned(), format!("\u{feff}{CLEAN}")] {
        assert_clean(&text);
        assert_clean(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_clean(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    assert_clean(
        format!("\u{feff}{CLEAN}")
            .chars()
            .flat_map(|c| (c as u32).to_le_bytes())
            .collect::<Vec<_>>(),
    );
}

#[test]
fn a_code_page_is_not_guessed_silently() {
    assert!(warns(assert_clean(windows_1252(CLEAN)).warnings(), "line 2 is not UTF-8"));
    let mixed = [CLEAN.as_bytes(), b"# caf\xe9\n"].concat();
    assert!(warns(assert_clean(mixed).warnings(), "line 4"));

    let polish = ReadOptions::default().encoding("windows-1250".parse().unwrap());
    let input = parse_with("e.csv", b"u,v\n\xa3\xf3d\x9f,b\n", polish).unwrap();
    assert_eq!((distance(&input, "Łódź", "b"), input.warnings()), (1.0, &[][..]));
    assert!(list(&input, ListKind::Sites, "id\nŁódź\n").is_ok());
}

#[test]
fn every_layout() {
    for text in [
        "Source;Target;Length (m)\r\n007;Café;1234,5\r\nCafé;b;2\r\n;;\r\n",
        "sep=;\nsource;target;length\n007;Café;1.234,5\nCafé;b;2",
        "source;target;length\n007;Café;1234.5\nCafé;b;2\n",
        "source\ttarget\tlength\r007\tCafé\t1 234,5\rCafé\tb\t2\r",
        "source|target|length\n007|Café|1234.5\nCafé|b|2\n\x1a",
        "# source  target length\n# a note\n  007  Café   1234.5\n  Café b 2\n",
        "Roads from north to south,,\n,,\n SOURCE , TARGET , LENGTH \n 007 , \"Café\" , 1234.5 \n\nCafé,b,2\n",
        ",source,target,\"length\n(m)\",note\n0,=\"007\",Café,\"1,234.5\",\"two\nlines\"\n1,Café,b,2\n",
        "source,target,length,note\n007,Café,1234.5,5\" pipe\n\u{feff}source,target,length,note\nCafé,b,2,\n",
    ] {
        assert_eq!(assert_clean(text).warnings(), [], "{text}");
    }
}

#[test]
fn an_ambiguous_number_needs_evidence_or_the_option() {
    let length = |text: &str, mark| {
        let options = ReadOptions::default();
        let options = if let Some(mark) = mark { options.decimal(mark) } else { options };
        parse_with("e.csv", text, options).map(|input| distance(&input, "a", "b"))
    };
    for text in
        ["u;v;length\na;b;1.234\n", "u,v,length\na,b,\"1,234\"\n", "u\tv\tlength\na\tb\t1,234\n"]
    {
        assert_refused(length(text, None), Ambiguous, &["line 2", "234", "decimal"]);
    }
    assert_eq!(length("u;v;length\na;b;1.234\n", Some(DecimalMark::Comma)), Ok(1234.0));
    assert_eq!(length("u;v;length\na;b;1.234\n", Some(DecimalMark::Point)), Ok(1.234));
    assert_eq!(length("u;v;length\na;b;1.234\nb;c;0,5\n", None), Ok(1234.0));
    assert_eq!(length("u;v;length\na;b;1,234\n", None), Ok(1.234));
    assert_eq!(length("u,v,length\n\"a\",b,1.234\n", Some(DecimalMark::Comma)), Ok(1.234));
    assert_refused(length("u;v;length\na;b;1,5\nb;c;2.5\n", None), Ambiguous, &["line 3", "2.5"]);

    let places = parse("p.csv", "lon;lat\n11.575;48.137\n").unwrap();
    assert_eq!(places.position(places.vertex("0").unwrap()).unwrap().y, 48.137);
}

#[test]
fn what_could_be_misread_is_refused() {
    assert_refused(parse("e.csv", "u,v,length\na,b,1,5\n"), Invalid, &["line 2", "decimal comma"]);
    assert_refused(
        parse("e.csv", "u,v,name\na,b,\"High\nb,c,Low\n"),
        Invalid,
        &["line 2", "quote"],
    );
    assert_refused(
        parse("e.csv", "u,v,name\na,b,\"High\nb,c,\"Low\nc,d,\n"),
        Invalid,
        &["line 2", "quote"],
    );
    assert_refused(parse("e.csv", "u,v,length,Length\na,b,1,2\n"), Ambiguous, &["two columns"]);
    assert_refused(parse("e.csv", "1,2,5\n2,3,5\n"), Invalid, &["line 1", "header", "source"]);
    assert_refused(parse("e.txt", "1 2 5\n2 3 5\n"), Invalid, &["OR-Library", "needs a header"]);
    assert_refused(parse("e.csv", b"PK\x03\x04"), Unsupported, &["save the sheet as CSV"]);
    assert_refused(parse("e.csv", b"\xff\xfeu\x00,"), Invalid, &["UTF-16"]);
}

#[test]
fn what_looks_like_a_slip_gets_a_warning() {
    assert!(warns(parse("e.csv", "u,v\n1,2.0\n2,3.0\n").unwrap().warnings(), "\"2.0\""));
    assert!(warns(parse("p.csv", "id,x,y\na,1,2\nTotal,1,2\n").unwrap().warnings(), "\"Total\""));
    assert!(warns(parse("p.csv", "x,y,weight\n1,2,3\n").unwrap().warnings(), "weight column"));
}

#[test]
fn messages_cannot_steer_a_terminal() {
    let error = parse("e.csv", format!("u,v,length\na,b,\x1b[2J{}\n", "x".repeat(9999)))
        .unwrap_err()
        .to_string();
    assert!(!error.contains('\x1b') && error.len() < 300, "{error}");
}
