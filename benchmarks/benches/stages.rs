//! Each stage of a solve, on a generated maze: `cargo bench -p flp-benchmarks`.

use anyhow::Result;
use criterion::Criterion;
use flp_anya::{AnyAngle, Anya};
use flp_clustering::KMeans;
use flp_graph::{Grid, GridRule, Space, Vertex};
use flp_graph_io::generate;
use flp_lsh::{Index, Lsh, Scan};
use flp_solver::{Method, Options, Problem, embed, solve};
use petgraph::algo::dijkstra;

fn main() -> Result<()> {
    let maze = Grid::new(&generate::maze(512, 512, 32, 0)?, GridRule::Corners).largest_component();
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    trees(&mut criterion, &maze)?;
    neighbours(&mut criterion, &maze)?;
    solves(&mut criterion, &maze);
    criterion.final_summary();
    Ok(())
}

fn trees(criterion: &mut Criterion, maze: &Grid) -> Result<()> {
    let (graph, any_angle) = (maze.to_graph()?, AnyAngle::new(maze)?);
    let petgraph = graph.to_petgraph();
    criterion.bench_function("tree/petgraph", |bencher| {
        bencher.iter(|| dijkstra(&petgraph, 0.into(), None, |edge| *edge.weight()));
    });
    let spaces: [(_, &dyn Space); 3] = [("graph", &graph), ("grid", maze), ("anya", &any_angle)];
    for (name, space) in spaces {
        let (mut search, mut distances) = (space.search(), Vec::new());
        criterion.bench_function(&format!("tree/{name}"), |bencher| {
            bencher.iter(|| search.tree(Vertex::new(0), &mut distances).unwrap());
        });
    }

    let corner = |number: usize| maze.position(Vertex::new(number as u32)).unwrap();
    let (start, goal, mut anya) =
        (corner(0), corner(maze.vertex_count() - 1), Anya::new(maze.map()));
    criterion
        .bench_function("path/anya", |bencher| bencher.iter(|| anya.path(start, goal).unwrap()));
    Ok(())
}

fn neighbours(criterion: &mut Criterion, maze: &Grid) -> Result<()> {
    let points = embed(maze, &Options::default())?.shared_coordinates();
    let clusters = KMeans::new(20).fit(points.view())?;
    let builders: [(_, &dyn Fn() -> Box<dyn Index>); 2] = [
        ("lsh", &|| Box::new(Lsh::new(points.clone(), &flp_lsh::Options::default()).unwrap())),
        ("scan", &|| Box::new(Scan::new(points.clone()).unwrap())),
    ];
    for (name, build) in builders {
        criterion.bench_function(&format!("build/{name}"), |bencher| bencher.iter(build));
        let index = build();
        criterion.bench_function(&format!("20 queries/{name}"), |bencher| {
            bencher.iter(|| index.nearest_each(clusters.centres(), None).unwrap());
        });
    }
    Ok(())
}

fn solves(criterion: &mut Criterion, maze: &Grid) {
    let plain = Problem::new(20);
    let capacitated = plain.clone().capacity((2 * maze.vertex_count()).div_ceil(20) as f64);
    for (name, problem) in [("plain", plain), ("capacitated", capacitated)] {
        for method in [Method::FastMap, Method::Refined] {
            let (options, mut cost) = (Options::default().method(method), None);
            criterion.bench_function(&format!("solve/{name}/{method:?}"), |bencher| {
                bencher.iter(|| cost = Some(solve(maze, &problem, &options).unwrap().cost()));
            });
            if let Some(cost) = cost {
                println!("{:24}cost:   {cost:.1}\n", "");
            }
        }
    }
}
