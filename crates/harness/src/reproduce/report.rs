//! The report: our figures beside the paper's.

use super::findings::Findings;
use super::instances::Row;
use super::journal::{FILE_NAME, Results};
use super::layout::{Column, SIZES, TABLE_COUNT, Table};
use super::paper::{CITATION, Paper};
use super::tables::{self, LEGEND, SIZES_TITLE};

const METHOD: &str = "\
## How this run differs from the paper's

- **Software and machine.** The paper ran Python, Java, R and Gurobi on an Apple M2 Max. Seconds \
cannot be compared with ours; ratios within one run can.
- **Seeds.** The paper prints one figure per cell, and does not give its agents, weights or Waxman \
graphs. We draw our own. Each seed has its own embedding and its own agents; an instance has one \
set of weights.
- **Waxman graphs.** The paper's edge counts are 3% of all pairs. That fits the model in which an \
edge's chance is αβ at any distance, so we use it, and not the distance-dependent one.
- **FM and FMA** are the paper's pipeline and nothing more: FastMap, a centroid or k-means, and LSH. \
Their query time ends when the sites are chosen. Their cost is then measured with true distances \
and, under a capacity, the best assignment to those sites.
- **Refined** is flp's default method, which the paper does not have. It starts from the FM or FMA \
answer of the same seed. Its time includes that query and the final assignment, but no embedding.
- **Optima.** The paper takes them from its ILP. Ours come from brute force for meetings, and \
otherwise from a Lagrangian bound with branch and bound, or from the ILP. An optimum without \
capacities is a bound on the one with them, and equals it if its loads fit.
- **Any-angle tables.** The paper runs its ILP and PAM on graph distances there. We run them on \
any-angle distances, so our optima are true any-angle optima.
- **The ILP** is the paper's formulation 2, less the variables that reduced costs rule out. Its time \
includes finding those reduced costs. It is not the time of the whole formulation on Gurobi.
";

pub(super) fn render(results: &Results) -> String {
    let paper = Paper::new();
    let finished: Vec<Table> =
        Table::all().filter(|table| results.finished.contains(&table.number)).collect();
    let mut parts = vec![format!(
        "# The paper's tables, reproduced\n\n`cargo xtask reproduce` wrote this page from the runs \
         in [{FILE_NAME}]({FILE_NAME}). The paper's figures are quoted from {CITATION}.\n"
    )];
    parts.push(conditions(results));
    parts.extend(Findings { results, paper: &paper, tables: &finished }.sections());
    parts.push(METHOD.into());
    parts.push(format!(
        "## Side by side\n\nA cell reads **ours / the paper's**; `-` is a run that the paper did \
         not make. {LEGEND}\n"
    ));

    let beside = |number: usize, title: &str, rows: &[&Row], columns: &[Column]| {
        let grid = tables::grid(rows, columns, |row, column| {
            let ours = results.cell(row, column).markdown();
            paper
                .text(number, row, column)
                .map_or(ours.clone(), |theirs| format!("{ours} / {theirs}"))
        });
        format!("### {title}\n\n{grid}")
    };
    parts.push(beside(1, SIZES_TITLE, &results.rows.iter().collect::<Vec<_>>(), &SIZES));
    for table in finished {
        let (number, rows) = (table.number, table.rows(&results.rows));
        parts.push(beside(number, &table.title(), &rows, &table.paper_columns()));
        parts.push(format!(
            "Costs, and the refined method (also in [table{number}.md](table{number}.md) and \
             [table{number}.csv](table{number}.csv)):\n"
        ));
        parts.push(tables::ours(results, &rows, &table.added_columns()));
    }
    parts.join("\n")
}

fn conditions(results: &Results) -> String {
    let provenance = &results.provenance;
    let minutes = results.runs.values().fold(0.0, |sum, run| sum + run.seconds) / 60.0;
    let mut lines = vec![
        format!("- Commit: {}.", provenance.commit),
        format!("- Compiler: {}.", provenance.compiler),
        format!("- Machine: {}.", provenance.machine),
        format!("- {}", results.settings.describe()),
        format!("- {} timed runs, {minutes:.1} minutes in all.", results.runs.len()),
    ];
    let absent = (2..=TABLE_COUNT).filter(|number| !results.finished.contains(number));
    let absent: Vec<String> = absent.map(|number| number.to_string()).collect();
    if !absent.is_empty() {
        lines.push(format!("- **Tables not run:** {}.", absent.join(", ")));
    }
    lines.extend(tables::missing_maps(results).map(|missing| format!("- **{missing}**")));
    lines.extend(results.missing.iter().map(|map| format!("  - {}: {}", map.name, map.reason)));
    lines.join("\n") + "\n"
}
