use std::fs;
use std::path::Path;

use flp_graph_io::generate::{self, Waxman, WaxmanModel};
use tempfile::TempDir;

use super::cells::Cell;
use super::instances::{Instance, Row};
use super::journal::{FILE_NAME, Run, Step};
use super::layout::Column;
use super::*;
use crate::case::{Case, Method, Metric, Task};

const SETTINGS: Settings = Settings {
    small_seeds: 2,
    large_seeds: 1,
    meeting_seeds: 3,
    refined_seeds: 1,
    exact_limit: 60.0,
    ilp_limit: Some(0.1),
    refined_limit: 60.0,
    most_edges: None,
    clock: Clock::Wall,
};
const MEDIAN: Case = Case { task: Task::Median, size: 10 };
const FM: Method = Method::FastMap(Metric::Graph);

fn tiny() -> Gathered {
    let waxman = Waxman::new(WaxmanModel::DistanceIndependent).alpha(1.0).generate(40, 1).unwrap();
    let map = Instance::map(None, "tiny-map", &generate::maze(7, 7, 3, 1).unwrap()).unwrap();
    Gathered { instances: vec![map, Instance::network(None, "tiny-net", &waxman)], missing: vec![] }
}

fn open(folder: &Path, settings: Settings) -> Journal {
    Journal::open(folder, Provenance::default(), settings, Saved::Resume).unwrap()
}

#[test]
fn every_table_is_written_with_a_figure_in_every_cell() {
    let folder = TempDir::new().unwrap();
    let mut journal = open(folder.path(), SETTINGS);
    fill(&mut journal, &tiny(), &(1..=9).collect::<Vec<_>>(), Part::value_variants()).unwrap();
    write(journal.results(), folder.path()).unwrap();
    for number in 1..=9 {
        let [markdown, csv] = ["md", "csv"].map(|kind| {
            fs::read_to_string(folder.path().join(format!("table{number}.{kind}"))).unwrap()
        });
        assert!(markdown.starts_with(&format!("# Table {number}")));
        assert_eq!(csv.contains("tiny-net"), number == 1 || number % 2 == 0);
        assert!(
            csv.contains("tiny-map") && !csv.contains("not run") && !csv.contains("no bound"),
            "{csv}"
        );
    }
    let saved = Results::read(folder.path()).unwrap();
    assert_eq!(
        report::render(&saved),
        fs::read_to_string(folder.path().join("report.md")).unwrap()
    );
}

#[test]
fn an_interrupted_run_keeps_its_measurements_and_reaches_the_same_costs() {
    let folder = TempDir::new().unwrap();
    let run = || {
        let mut journal = open(folder.path(), SETTINGS);
        let kept = journal.results().runs.clone();
        fill(&mut journal, &tiny(), &[3], Part::value_variants()).unwrap();
        [kept, journal.results().runs.clone()]
    };
    let [_, whole] = run();
    let path = folder.path().join(FILE_NAME);
    let bytes = fs::read(&path).unwrap();
    fs::write(&path, &bytes[..bytes.len() / 2]).unwrap();

    let [kept, resumed] = run();
    assert!(!kept.is_empty() && kept.len() < whole.len());
    assert!(kept.iter().all(|(key, run)| resumed[key] == *run));
    assert!(whole.iter().all(|(key, run)| resumed[key].cost == run.cost));
    assert_eq!(Results::read(folder.path()).unwrap().runs, resumed);
}

#[test]
fn runs_of_other_settings_or_builds_are_set_aside() {
    let other_build = Provenance { build: "other".into(), ..Provenance::default() };
    for (provenance, settings, saved) in [
        (Provenance::default(), Settings::QUICK, Saved::Resume),
        (other_build, SETTINGS, Saved::Resume),
        (Provenance::default(), SETTINGS, Saved::Discard),
    ] {
        let folder = TempDir::new().unwrap();
        let mut first = open(folder.path(), SETTINGS);
        first.append(Entry::Run("earlier".into(), Run::default())).unwrap();
        assert!(
            Journal::open(folder.path(), Provenance::default(), SETTINGS, Saved::Discard).is_err()
        );
        drop(first);
        let journal = Journal::open(folder.path(), provenance, settings, saved).unwrap();
        assert!(journal.results().runs.is_empty());
        assert!(
            fs::read_to_string(folder.path().join("runs.jsonl.old")).unwrap().contains("earlier")
        );
    }
}

#[test]
fn kept_runs_are_made_again_only_if_a_shorter_limit_stopped_them() {
    let (folder, tiny) = (TempDir::new().unwrap(), tiny());
    let key = |size| {
        Step::Solve(Metric::Graph, Case { size, ..MEDIAN }, Method::Exact)
            .key(&tiny.instances[0].row, 0)
    };
    let mut first = open(folder.path(), SETTINGS);
    let finished = Run { limit: Some(1.0), ..Run::of(0.5) };
    first.append(Entry::Run(key(10), finished.clone())).unwrap();
    first.append(Entry::Run(key(20), Run { hit_limit: true, ..finished.clone() })).unwrap();
    drop(first);

    let later =
        Provenance { commit: "later".into(), build: "other".into(), ..Provenance::default() };
    let other_clock = Settings { clock: Clock::Processor, ..SETTINGS };
    assert!(Journal::open(folder.path(), later.clone(), other_clock, Saved::Keep).is_err());
    let mut journal = Journal::open(folder.path(), later, SETTINGS, Saved::Keep).unwrap();
    fill(&mut journal, &tiny, &[4], &[Part::Exact]).unwrap();
    let results = Results::read(folder.path()).unwrap();
    assert_eq!(results.runs[&key(10)], finished);
    assert!(results.runs[&key(20)].cost.is_some() && !results.runs[&key(20)].hit_limit);
    let report = report::render(&results);
    assert!(
        report.contains(": 1 runs of Exact.")
            && report.contains("Commit later, : 3 runs of Exact.")
    );
}

/// Table 4 for the paper's first map: FM's costs by seed, and an exact run that found 100.
fn results(costs: [f64; 3], bound: f64) -> Results {
    let mut results = Results::new(Provenance::default(), Settings { small_seeds: 3, ..SETTINGS });
    let row =
        Row { number: Some(1), name: "orz102d".into(), is_map: true, vertices: 738, edges: 2633 };
    let mut add = |method, seed, run| {
        results.runs.insert(Step::Solve(Metric::Graph, MEDIAN, method).key(&row, seed), run)
    };
    for (seed, cost) in (0..).zip(costs) {
        add(FM, seed, Run { cost: Some(cost), ..Run::default() });
    }
    add(Method::Exact, 0, Run { cost: Some(100.0), lower_bound: Some(bound), ..Run::default() });
    add(Method::Ilp, 0, Run { seconds: 2.0, hit_limit: true, ..Run::default() });
    results.rows.push(row);
    results.finished.insert(4);
    results
}

#[test]
fn a_cell_says_what_it_is_measured_against() {
    let cell = |bound, column| {
        let results = results([140.0, 100.0, 104.0], bound);
        results.cell(&results.rows[0], column)
    };
    let gap = Column::Suboptimality(Metric::Graph, MEDIAN, FM);
    assert_eq!(cell(100.0, gap).markdown(), "4.00");
    assert_eq!(cell(80.0, gap).markdown(), "≤30.00");
    assert_eq!(cell(0.0, gap), Cell::NoBound);
    assert_eq!(cell(100.0, Column::Against(Metric::Graph, MEDIAN)), Cell::Optimum);
    assert_eq!(cell(99.99, Column::Against(Metric::Graph, MEDIAN)), Cell::Bound);
    let time = |method| cell(100.0, Column::Time(Step::Solve(Metric::Graph, MEDIAN, method))).csv();
    assert_eq!([time(Method::Ilp), time(Method::Pam)], ["limit (2.0)", "not run"]);
}

#[test]
fn the_verdicts_follow_the_figures() {
    // The paper prints 3.70% for this cell.
    for (cost, verdict) in
        [(104.0, "| agrees "), (101.0, "ours is better"), (110.0, "ours is worse")]
    {
        let report = report::render(&results([cost; 3], 100.0));
        assert!(report.contains(verdict), "{report}");
        assert_eq!(report.contains("1 of 1 agree"), cost == 104.0);
        assert!(report.contains("orz102d has 2633 against 2632"));
        assert!(report.contains("**Tables not run:** 2, 3, 5, 6, 7, 8, 9."));
    }
}
