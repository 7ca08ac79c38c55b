//! Draws five sites on a map: `cargo run -p flp-report --example draw -- sites.png`.

use flp_plan::{Costs, Options, Problem};
use flp_report::{Outputs, Report, Style};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rooms = Costs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/rooms.map"))?;
    let plan = Problem::new(&rooms).k(5).solve(&Options::default())?;
    if let Some(path) = std::env::args_os().nth(1) {
        Outputs::default().picture(path).write(&plan)?;
    }
    Ok(plan.write(&mut std::io::stdout(), Style::Summary)?)
}
