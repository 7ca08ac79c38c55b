//! The commands of the manual's examples, and what it says that they print.

use crate::support::{Desk, cost};

#[test]
fn the_walkthrough_runs_as_written() {
    let desk = Desk::with_folder("walkthrough");
    run_page("walkthrough.md", &desk);
    assert!(desk.read("tracts.csv").contains("\n0101.01,"));
}

#[test]
fn each_question_runs_as_written() {
    run_page("questions.md", &Desk::new());
}

#[test]
fn the_references_commands_run_as_written() {
    run_page("cli.md", &Desk::new());
    run_page("exact.md", &Desk::new());
}

#[test]
fn the_readmes_commands_run_as_written() {
    let (desk, page) = (Desk::new(), page("../README.md").replace("\\\n", " "));
    let command = page.lines().find_map(|it| it.strip_prefix("cargo run --release -p flp-cli -- "));
    assert!(cost(&desk.json(&command.unwrap().replace("fixtures/", ""))) > 0.0);
    assert!(desk.path("town.png").exists());

    let questions: Vec<_> = page.lines().filter_map(|row| row.split_once("? | `flp ")).collect();
    assert!(!questions.is_empty());
    for (_, command) in questions {
        desk.run(command.trim_end_matches("` |")).text();
    }
}

#[test]
fn the_references_name_only_options_that_exist() {
    let desk = Desk::new();
    let commands = ["info", "solve", "sweep", "compare", "meet", "evaluate", "distance", "embed"];
    let help = commands.map(|command| desk.run(&format!("{command} --help")).text().to_owned());
    let help = help.concat();
    let known = options(&help);
    for name in ["cli.md", "exact.md", "formats.md"] {
        let page = page(name);
        let lines = page.lines().filter(|line| !line.contains("cargo "));
        let named: Vec<_> = lines.flat_map(options).collect();
        assert!(!named.is_empty());
        for option in named {
            assert!(known.contains(&option), "{name} has {option}");
        }
    }
}

#[test]
fn the_sample_of_each_format_is_read() {
    let (desk, page) = (Desk::new(), page("formats.md"));
    for (start, command) in [
        ("source,target", "solve sample -k 1 --cost seconds"),
        ("client,site,cost", "solve sample -k 1"),
        ("client,North", "solve sample -k 1 --format matrix"),
        ("type octile", "solve sample -k 1"),
        ("id,lon,lat", "solve village.geojson -k 1 --weights sample"),
    ] {
        let mut samples = blocks(&page).map(|(_, sample)| sample);
        desk.write("sample", samples.find(|sample| sample.starts_with(start)).unwrap());
        assert!(cost(&desk.json(command)) > 0.0, "{start}");
    }
}

fn page(name: &str) -> String {
    let path = format!("{}/../../docs/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

fn options(text: &str) -> Vec<&str> {
    let words = text.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
    words.filter(|word| word.starts_with("--") && !word.ends_with('-')).collect()
}

fn run_page(name: &str, desk: &Desk) {
    let page = page(name);
    let (mut printed, mut commands) = (String::new(), 0);
    for block in blocks(&page) {
        match block {
            ("sh" | "yaml", script) => {
                let script = script.replace("\\\n", " ").replace("      - run: ", "");
                for line in script.lines().filter_map(|line| line.strip_prefix("flp ")) {
                    let run = desk.run(line);
                    (printed, commands) = (run.stderr.clone() + run.text(), commands + 1);
                }
            }
            ("json", shown) if name == "cli.md" => {
                let shown: serde_json::Value = serde_json::from_str(shown).unwrap();
                assert_eq!(desk.path_graph(5, 1.0).json("solve path.csv -k 1"), shown);
            }
            (_, shown) => {
                for part in shown.split(['\n', '…']) {
                    assert!(printed.contains(part), "no {part:?} in\n{printed}");
                }
            }
        }
    }
    assert_eq!(commands, page.matches("\nflp ").count() + page.matches("run: flp ").count());
}
