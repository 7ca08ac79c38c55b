//! Shapefiles, GeoPackages and workbooks.

use flp_graph::Space;
use flp_graph_io::ErrorKind::{Ambiguous, Invalid, TooLarge, Unsupported};
use flp_graph_io::ListKind::Weights;
use flp_graph_io::{Role, read_with};
use zip::CompressionMethod::{Deflated, Stored};

use crate::support::*;

/// The site and cost are NetworkX's, from the coordinates that the hamlet was made with.
#[test]
fn one_hamlet_gives_one_plan_in_every_format_and_system() {
    let files = |layer: &str, code: u32| {
        let own = ["csv", "geojson"].map(|it| format!("{layer}-{code}.{it}"));
        let shared = ["zip", "gpkg", "xlsx"].map(|it| format!("{code}.{it}"));
        own.into_iter().chain(shared).map(move |name| (fixture("hamlet").join(name), code))
    };
    let names_no_system =
        |path: &std::path::Path| path.extension().is_some_and(|it| it == "csv" || it == "xlsx");
    for (roads, code) in files("roads", 4326).chain(files("roads", 27700)) {
        let old_excel = (fixture("hamlet/homes-4326.xls"), 4326);
        for (homes, homes_code) in
            files("homes", 4326).chain(files("homes", 27700)).chain([old_excel])
        {
            let unnamed = if names_no_system(&roads) { code } else { homes_code };
            if (names_no_system(&homes) || homes.ends_with("homes-4326.xls"))
                && unnamed != homes_code
            {
                continue;
            }
            let crs = format!("crs EPSG:{unnamed}");
            let flags =
                [&crs, "layer input.roads", "layer homes", "column weight=POP2020", "directed"];
            let input = read_with(&roads, &options(&flags)).unwrap();
            let clients = input.read_list(&homes, Weights).unwrap();
            let (site, cost) = best_site(&input, Some(&clients));
            let at = input.to_wgs84(input.position(input.vertex(&site).unwrap()).unwrap()).unwrap();
            let is_right = (at.x + 1.545_76).hypot(at.y - 53.801_016) < 1e-4
                && (cost / 104_874.25 - 1.0).abs() < 0.005;
            assert!(is_right, "{roads:?} with {homes:?}: {at:?}, {cost}");
            let ids: Vec<_> = clients.rows().map(|row| row.id).collect();
            assert_eq!((ids[0], ids[7], input.unit()), ("001", "Café", Some("m")), "{homes:?}");
        }
    }
}

#[test]
fn one_of_several_layers_has_to_be_named() {
    for name in ["4326.zip", "4326.gpkg", "4326.xlsx"] {
        let with = |flags| read_with(fixture("hamlet").join(name), &options(flags));
        assert_refused(with(&[]), Ambiguous, &["\"roads\"", "\"homes\"", "--layer input."]);
        assert_refused(with(&["layer input.shops"]), Invalid, &["\"shops\"", "\"homes\""]);
        let homes = with(&["layer HOMES", "column weight=pop2020"]).unwrap();
        let reading = &homes.readings()[0];
        assert_eq!(
            (reading.layer(), reading.column(Role::Weight)),
            (Some("homes"), Some("POP2020"))
        );
        assert_eq!((homes.vertex_count(), homes.check_choices([])), (8, Ok(())));
    }
}

#[test]
fn an_error_names_the_feature_or_row() {
    for (name, place) in
        [("4326.zip", "feature 8"), ("4326.gpkg", "feature 8"), ("4326.xlsx", "row 11")]
    {
        let read =
            read_with(fixture("hamlet").join(name), &options(&["layer homes", "column weight=id"]));
        assert_refused(read, Invalid, &[place, "Café"]);
    }
}

fn homes_with(
    edit: impl Fn(&str, &mut Vec<u8>) -> bool,
) -> Result<flp_graph_io::Input, flp_graph_io::Error> {
    let mut files = unzipped("hamlet/4326.zip");
    files
        .retain_mut(|(name, bytes)| name.contains("homes") && edit(&name[name.len() - 3..], bytes));
    parse("homes.zip", zipped(&files, Stored))
}

#[test]
fn a_shapefile_may_lack_its_companions_but_not_disagree_with_them() {
    assert!(homes_with(|it, _| it != "shx" && it != "cpg").unwrap().vertex("Café").is_ok());
    assert!(warns(homes_with(|it, _| it != "dbf").unwrap().warnings(), "no .dbf"));
    assert!(warns(homes_with(|it, _| it != "prj").unwrap().warnings(), "--crs"));
    let in_table = |edit: fn(&mut Vec<u8>)| {
        homes_with(|it, bytes| {
            if it == "dbf" {
                edit(bytes);
            }
            true
        })
    };
    assert_refused(in_table(|bytes| bytes[4] = 7), Invalid, &["8 shapes and 7 records"]);
    assert_refused(in_table(|bytes| bytes[7] = 0xff), Invalid, &["truncated"]);

    let (whole, without_first) =
        (homes_with(|_, _| true).unwrap(), in_table(|bytes| bytes[97] = b'*').unwrap());
    assert!(without_first.vertex("001").is_err());
    assert_eq!(distance(&without_first, "002", "Café"), distance(&whole, "002", "Café"));
}

fn workbook(rows: &str) -> Vec<u8> {
    let mut files = unzipped("cases/gis-files/pts.xlsx");
    let sheet = files.iter_mut().find(|file| file.0.ends_with("sheet1.xml")).unwrap();
    sheet.1 = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>").into();
    zipped(&files, Deflated)
}

/// A value that starts with an apostrophe is text, as it is when typed.
fn sheet(rows: &[&[&str]]) -> Vec<u8> {
    let cell = |value: &&str| match value.strip_prefix('\'') {
        Some(text) => format!("<c t='inlineStr'><is><t>{text}</t></is></c>"),
        None => format!("<c><v>{value}</v></c>"),
    };
    workbook(
        &rows
            .iter()
            .map(|row| format!("<row>{}</row>", row.iter().map(cell).collect::<String>()))
            .collect::<String>(),
    )
}

#[test]
fn a_number_in_a_workbook_is_in_no_locale() {
    let book = sheet(&[&["'u", "'v", "'length"], &["1", "2.0", "1.234"], &["'2", "3", "'0,5"]]);
    assert_eq!(distance(&parse("e.xlsx", book).unwrap(), "1", "3"), 1.734);
    assert_refused(
        parse("e.xlsx", sheet(&[&["'u", "'v", "'length"], &["1", "2", "'1,234"]])),
        Ambiguous,
        &["row 2"],
    );
    let matrix =
        parse("m.xlsx", sheet(&[&["'town", "1", "2"], &["1", "0", "5"], &["2", "6", "0"]]))
            .unwrap();
    assert_eq!(matrix.costs().unwrap().pair_count(), 4);
}

#[test]
fn a_sheet_of_notes_need_not_be_ruled_out() {
    let mut files = unzipped("hamlet/4326.xlsx");
    let index = files.iter_mut().find(|file| file.0.ends_with("workbook.xml")).unwrap();
    index.1 = String::from_utf8_lossy(&index.1).replace("\"roads\"", "\"Read me\"").into();
    assert_eq!(
        parse("book.xlsx", zipped(&files, Stored)).unwrap().readings()[0].layer(),
        Some("homes")
    );
}

#[test]
fn a_string_that_overruns_its_record_is_refused() {
    let mut book = std::fs::read(fixture("hamlet/homes-4326.xls")).unwrap();
    let last = book.windows(4).position(|it| it == b"Caf\xe9").unwrap();
    // These flags promise six bytes of formatting, and four are left.
    book[last - 1] = 0x0c;
    assert_refused(parse("homes.xls", book), Invalid, &["homes.xls", "damaged"]);
}

#[test]
fn a_far_cell_costs_no_memory() {
    let header = "<row><c t='str'><v>x</v></c><c t='str'><v>y</v></c></row><row><c><v>1</v></c><c><v>2</v></c></row>";
    let book = workbook(&format!("{header}<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>"));
    assert_eq!(parse("p.xlsx", book).unwrap().vertex_count(), 1);
}

#[test]
fn an_archive_may_not_expand_without_bound() {
    for (name, entry) in [("bomb.xlsx", "xl/workbook.xml"), ("bomb.zip", "a.shp")] {
        let small = zipped(&[(entry.to_owned(), vec![0; 1 << 20])], Deflated);
        let directory = small.windows(4).rposition(|it| it == b"PK\x01\x02").unwrap();
        for declared in [u32::MAX - 1, 1000] {
            let mut archive = small.clone();
            archive[directory + 24..][..4].copy_from_slice(&declared.to_le_bytes());
            let error = parse(name, archive).unwrap_err();
            assert!(
                error.kind() == TooLarge || declared == 1000 && error.kind() == Unsupported,
                "{error}"
            );
        }
    }
    let other = zipped(&[("notes.txt".to_owned(), Vec::new())], Stored);
    assert_refused(parse("a.zip", other), Unsupported, &["\"notes.txt\"", "unpack"]);
}

#[test]
fn a_geopackage_runs_none_of_its_own_queries() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("endless.gpkg");
    let script = "CREATE TABLE gpkg_contents (table_name, data_type);
        INSERT INTO gpkg_contents VALUES ('endless', 'attributes');
        CREATE VIEW endless AS WITH RECURSIVE n(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM n)
            SELECT x, x AS y FROM n WHERE x < 0;";
    rusqlite::Connection::open(&path).unwrap().execute_batch(script).unwrap();
    assert_refused(flp_graph_io::read(path), Invalid, &["view", "as a table"]);
}
