//! Embeddings that version 0.1.0 saved.

use crate::support::{Desk, cost};

fn desk_with(case: &str) -> Desk {
    let desk = Desk::with_case(case);
    desk.copy_in(&crate::case::fixture("embeddings"));
    desk
}

#[test]
fn they_serve_rows_between_the_points() {
    let line = "solve clients.csv -k 1 --candidates sites.csv --embedding clients.emb";
    desk_with("sites-off-the-points").optima(line, 26.0, &[]);
}

#[test]
fn they_serve_where_a_reader_was_corrected_and_the_cost_is_the_corrected_one() {
    for (case, input, saved) in [
        ("osm-access", "bollard.osm.pbf", "bollard.emb"),
        ("crs", "3857.geojson", "3857.emb"),
        ("pgrouting", "ways.csv", "ways.emb"),
    ] {
        let desk = desk_with(case);
        let optimum = cost(&desk.json(&format!("solve {input} -k 1 --method exact")));
        let line = format!("solve {input} -k 1 --embedding {saved}");
        desk.optima(&line, optimum, &[]);
        desk.run(&line).says(&[saved, "version 0.1.0"]);
        desk.refuses(&format!("solve town.csv -k 1 --embedding {saved}"), &["another"]);
    }
}
