//! Chooses three depots among the lots of a town, beside one that is open already.

use flp_plan::{Costs, List, Options, Problem, ReadOptions, Row};

fn main() -> Result<(), flp_plan::Error> {
    let fixture = |name| format!("{}/../../fixtures/{name}", env!("CARGO_MANIFEST_DIR"));
    let reading = ReadOptions::default().nodes(fixture("town-nodes.csv")).cost("seconds");
    let town = Costs::read_with(fixture("town.csv"), reading)?;
    let old_depot = Row::new("Old depot").lon_lat(5.1982, 47.6015).capacity(600.0);
    let plan = Problem::new(&town)
        .k(4)
        .weights(fixture("town-customers.csv"))?
        .candidates(fixture("town-candidates.csv"))?
        .existing(List::from_iter([old_depot]))?
        .solve(&Options::default())?;

    plan.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    for site in plan.sites() {
        println!("{} serves {} customers", site.name.as_ref().unwrap_or(&site.id), site.clients);
    }
    Ok(())
}
