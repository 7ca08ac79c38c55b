//! What a Rust user does, in their own ids.

use flp_plan::{
    Costs, Embedding, ErrorKind, GridRule, List, Method, Metric, Options, Plan, Problem, Reading,
    Row, Source, Status,
};

/// mill ─2─ ford ─3─ inn ─4─ "farm, old"
const ROAD: &str = "source,target,length\nmill,ford,2\nford,inn,3\ninn,\"farm, old\",4\n";

fn read(name: &str, text: &str, reading: Reading) -> Costs {
    Costs::read_with(Source::memory(name, text), reading).unwrap()
}

fn road() -> Costs {
    read("road.csv", ROAD, Reading::default())
}

fn assignment(plan: &Plan) -> Vec<String> {
    let site = |index: usize| &plan.sites()[index].id;
    plan.clients()
        .map(|it| format!("{}>{}:{}", it.id(), site(it.site.unwrap()), it.distance))
        .collect()
}

#[test]
fn lists_in_memory_keep_their_ids_under_every_method() {
    let clients = List::from_iter([("farm, old", 1.234), ("mill", 5.0)]);
    let problem = Problem::new(&road()).k(1).weights(clients).unwrap();
    let problem = problem.candidates(List::from_iter(["inn", "ford"])).unwrap();
    for method in [Method::Refined, Method::Exact, Method::Pam, Method::Ilp] {
        let plan = problem.solve(&Options::default().method(method)).unwrap();
        assert_eq!(assignment(&plan), ["farm, old>ford:7", "mill>ford:2"]);
        assert_eq!((plan.cost(), plan.method()), (10.0 + 7.0 * 1.234, Some(method)));
    }
}

#[test]
fn a_plan_outlives_its_problem_and_crosses_threads() {
    let options = Options::default().method(Method::Exact);
    let solve = move || Problem::new(&road()).k(2).solve(&options).unwrap();
    let plan = std::thread::spawn(solve).join().unwrap();
    assert_eq!((plan.cost(), plan.status()), (5.0, Status::Optimal));
    let statistics = |at: usize| (plan.sites()[at].clients, plan.sites()[at].max_distance);
    assert_eq!([statistics(0), statistics(1)], [(3, Some(3.0)), (1, Some(0.0))]);
}

#[test]
fn rows_in_memory_stay_between_the_points() {
    let costs = read("points.csv", "id,x,y\na,0,0\nb,10,0\n", Reading::default());
    let clients = List::from_iter([Row::new("Ann").at(3.0, 8.0).weight(2.0)]);
    let problem = Problem::new(&costs).weights(clients).unwrap();
    let plan = problem.evaluate(List::from_iter([Row::new("Lot").at(0.0, 4.0)])).unwrap();
    assert_eq!((assignment(&plan), plan.cost()), (vec!["Ann>Lot:5".to_owned()], 10.0));
    assert_eq!((plan.sites()[0].vertex, plan.warnings()), (None, &[][..]));
}

#[test]
fn evaluation_honours_each_site_s_capacity() {
    let sites = List::from_iter([Row::new("mill").capacity(3.0), Row::new("inn").capacity(1.0)]);
    let plan = Problem::new(&road()).evaluate(sites).unwrap();
    assert_eq!((plan.cost(), plan.method()), (11.0, None));
    assert_eq!(plan.sites().iter().map(|site| site.load).collect::<Vec<_>>(), [3.0, 1.0]);
}

#[test]
fn errors_have_a_kind_and_the_user_s_names() {
    let problem = Problem::new(&road());
    assert_eq!(problem.solve(&Options::default()).unwrap_err().kind(), ErrorKind::Usage);
    for (row, part) in [(("barn", 1.0), "\"barn\""), (("inn", f64::NAN), "NaN")] {
        let error = problem.clone().weights(List::from_iter([row])).err().unwrap();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(part), "{error}");
    }
    let heavy = problem.k(2).capacity(4.0).weights(List::from_iter([("inn", 5.0)])).unwrap();
    let error = heavy.solve(&Options::default()).unwrap_err();
    assert!(error.kind() == ErrorKind::Unsolved && error.to_string().contains("\"inn\""));
}

#[test]
fn a_plan_has_the_warnings_of_every_step() {
    let costs = read("road.csv", &format!("{ROAD}isle,rock,1\n"), Reading::default());
    let clients = List::from_iter([("mill", 1.0), ("isle", 7.0)]);
    let plan = Problem::new(&costs).k(1).weights(clients).unwrap().solve(&Options::default());
    let warnings: Vec<_> = plan.unwrap().warnings().iter().map(ToString::to_string).collect();
    assert!(warnings[0].contains("2 vertices") && warnings[1].contains("weight of 7"));
}

#[test]
fn distances_follow_the_metric() {
    assert_eq!(road().distance("mill", "farm, old"), Ok(Some(9.0)));
    let ring = "type octile\nheight 3\nwidth 3\nmap\n...\n.@.\n...\n";
    let across = |reading| read("ring.map", ring, reading).distance("0,0", "2,2").unwrap();
    assert_eq!(across(Reading::default().grid(GridRule::Four)), Some(4.0));
    assert_eq!(across(Reading::default().metric(Metric::AnyAngle)), Some(5f64.sqrt() + 1.0));
}

#[test]
fn an_embedding_is_saved_and_serves_only_its_own_costs() {
    let (costs, options) = (road(), Options::default().method(Method::FastMap));
    let mut file = tempfile::NamedTempFile::new().unwrap();
    Embedding::new(&costs, &options).unwrap().write_to(&mut file).unwrap();
    let meeting = Problem::meeting(&costs, List::from_iter(["mill", "ford", "inn"])).unwrap();
    let saved = Embedding::read(&costs, file.path()).unwrap();
    assert_eq!(meeting.embedding(&saved).solve(&options).unwrap().sites()[0].id, "ford");

    let other = read("road.csv", &ROAD.replace('3', "8"), Reading::default());
    assert!(Embedding::read(&other, file.path()).is_err());
    assert!(Problem::new(&other).k(1).embedding(&saved).solve(&options).is_err());
}
