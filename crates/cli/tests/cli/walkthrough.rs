//! The commands of the manual's examples, and what it says that they print.

use crate::support::Desk;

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

fn run_page(name: &str, desk: &Desk) {
    let page = format!("{}/../../docs/{name}", env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(page).unwrap().replace("\r\n", "\n");
    let (mut printed, mut commands) = (String::new(), 0);
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", script) => {
                let script = script.replace("\\\n", " ");
                for line in script.lines().filter_map(|line| line.strip_prefix("flp ")) {
                    let run = desk.run(line);
                    (printed, commands) = (run.stderr.clone() + run.text(), commands + 1);
                }
            }
            (_, shown) => {
                for part in shown.split(['\n', '…']) {
                    assert!(printed.contains(part), "no {part:?} in\n{printed}");
                }
            }
        }
    }
    assert_eq!(commands, page.matches("\nflp ").count());
}
