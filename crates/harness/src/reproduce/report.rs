//! The report: our figures beside the paper's.

use std::collections::{BTreeMap, BTreeSet};

use super::findings::Findings;
use super::instances::Row;
use super::journal::{Results, Sitting, Step};
use super::layout::{Column, SIZES, TABLE_COUNT, Table};
use super::paper::{CITATION, Paper};
use super::provenance::Provenance;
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
- **k-means** is linfa's (`--kmeans linfa`), where the paper has scikit-learn's and \
k-means-constrained. linfa has no weights, so it gets copies of the vertices by weight. Nor has it \
capacities: where its clusters break one, our minimum-cost flow iterations go on from its centres.
- **Refined** is flp's default method, which the paper does not have. It is given the embedding of \
the same seed, and clusters with our own kernel. Its time includes the final assignment.
- **Optima.** The paper takes them from its ILP. Ours come from brute force for meetings, and \
otherwise from a Lagrangian bound with branch and bound, or from the ILP. An optimum without \
capacities is a bound on the one with them, and equals it if its loads fit.
- **Any-angle tables.** The paper runs its ILP and PAM on graph distances there. We run them on \
any-angle distances, so our optima are true any-angle optima.
- **The ILP** is the paper's formulation 2, stated through good_lp. The paper's had no help. Ours \
starts from the refined answer, and lacks the variables that Lagrangian reduced costs rule out of any \
answer as good, with each site held open in turn (probing). On maps that leaves the solver little to \
do. Its time includes that answer, the distances and the fixing. It is not the time of the whole \
formulation on Gurobi. Without capacities, HiGHS gets the assignment variables as continuous ones.
- **The ILP with a capacity** is first solved without it. If that optimum's loads fit, it is the \
optimum, and the cell has the run of Table 4 or 5 plus the time of that check.
";

pub(super) fn render(results: &Results) -> String {
    let paper = Paper::new();
    let finished: Vec<Table> =
        Table::all().filter(|table| results.finished.contains(&table.number)).collect();
    let mut parts = vec![format!(
        "# The paper's tables, reproduced\n\n`cargo xtask reproduce` wrote this page. \
         The paper's figures are quoted from {CITATION}.\n"
    )];
    parts.push(conditions(results));
    let findings = Findings { results, paper: &paper, tables: &finished };
    parts.extend(findings.agreement());
    if !finished.is_empty() {
        parts.extend([findings.proofs(), findings.refined()]);
    }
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
            "Costs, and the refined method (also in [table{number}.csv](table{number}.csv)):\n"
        ));
        parts.push(tables::ours(results, &rows, &table.added_columns()));
    }
    parts.join("\n")
}

fn conditions(results: &Results) -> String {
    let minutes =
        results.runs.values().filter(|run| !run.is_shared).fold(0.0, |sum, run| sum + run.seconds)
            / 60.0;
    let provenance = results.provenance();
    let mut lines = vec![format!("- Machine: {}.", provenance.machine)];
    for Sitting { provenance, keys } in results.sittings.iter().filter(|it| !it.keys.is_empty()) {
        let Provenance { commit, compiler, ilp_solver, .. } = provenance;
        let names: BTreeSet<&str> = keys.iter().map(|key| Step::name_in(key)).collect();
        let names = names.into_iter().map(|name| match name {
            "ILP" => format!("ILP (good_lp on {ilp_solver})"),
            name => name.into(),
        });
        let names = names.collect::<Vec<_>>().join(", ");
        lines.push(format!("- Commit {commit}, {compiler}: {} runs of {names}.", keys.len()));
    }
    lines.extend(results.settings.describe().map(|line| format!("- {line}")));
    lines.extend(["ILP", "Exact", "Refined"].map(|name| limits(results, name)));
    lines.push(format!("- The timed runs took {minutes:.1} minutes in all."));
    let absent = (2..=TABLE_COUNT).filter(|number| !results.finished.contains(number));
    let absent: Vec<String> = absent.map(|number| number.to_string()).collect();
    if !absent.is_empty() {
        lines.push(format!("- **Tables not run:** {}.", absent.join(", ")));
    }
    lines.extend(tables::missing_maps(results).map(|missing| format!("- **{missing}**")));
    lines.extend(results.missing.iter().map(|map| format!("  - {}: {}", map.name, map.reason)));
    lines.join("\n") + "\n"
}

/// The time limits that the runs of a method had.
fn limits(results: &Results, name: &str) -> String {
    let mut counts = BTreeMap::new();
    for (_, run) in results.runs.iter().filter(|(key, _)| Step::name_in(key) == name) {
        *counts.entry(run.limit.unwrap_or(0.0).to_bits()).or_insert(0) += 1;
    }
    let describe = |(limit, count)| format!("{} s for {count} runs", f64::from_bits(limit));
    let limits: Vec<String> = counts.into_iter().rev().map(describe).collect();
    match limits.is_empty() {
        true => format!("- {name}: not run."),
        false => format!("- {name}: a time limit of {}.", limits.join(", and ")),
    }
}
