//! From a publisher's file to the one that the benchmarks read.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

/// The publisher's format, and what is made of it.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Conversion {
    Text,
    Binary,
    /// Lines of an id, two ends and a length, to an edge list.
    Cedge,
    /// DIMACS arcs, to the shortest edge between each two vertices.
    Edges,
    /// The same without lengths.
    Hops,
    /// DIMACS arcs, to directed edges.
    Arcs,
    /// Lines of latitude and longitude, and then lines of weights, to points.
    Points,
    /// The three formats of problems with opening costs, to their costs, sites or clients.
    OrLibrary,
    UflLib,
    Holmberg,
}

impl Conversion {
    /// The content of `file`, before any compression.
    pub(crate) fn apply(self, original: &[u8], file: &str) -> Result<Vec<u8>> {
        let text = || str::from_utf8(original).context("it is not text");
        let converted = match self {
            Self::Text | Self::Binary => return Ok(original.to_vec()),
            Self::Cedge => cedge(text()?),
            Self::Edges | Self::Hops => edges(text()?, self == Self::Edges),
            Self::Arcs => arcs(text()?),
            Self::Points => points(text()?),
            Self::OrLibrary => Opening::or_library(text()?)?.write(file),
            Self::UflLib => Opening::ufl_lib(text()?)?.write(file),
            Self::Holmberg => Opening::holmberg(text()?)?.write(file),
        };
        Ok(converted?.into_bytes())
    }
}

/// The words of each line that has any.
fn lines(text: &str) -> impl Iterator<Item = Vec<&str>> {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>()).filter(|it| !it.is_empty())
}

fn cedge(text: &str) -> Result<String> {
    let mut csv = String::from("source,target,length\n");
    for line in lines(text) {
        let [_, source, target, length] = line[..] else { bail!("{line:?} is not an edge") };
        writeln!(csv, "{source},{target},{length}")?;
    }
    Ok(csv)
}

fn dimacs(text: &str) -> impl Iterator<Item = Result<[u64; 3]>> {
    lines(text).filter(|line| line[0] == "a").map(|line| {
        let [_, source, target, length] = line[..] else { bail!("{line:?} is not an arc") };
        Ok([source.parse()?, target.parse()?, length.parse()?])
    })
}

fn edges(text: &str, with_lengths: bool) -> Result<String> {
    let mut shortest = BTreeMap::new();
    for arc in dimacs(text) {
        let [source, target, length] = arc?;
        let known = shortest.entry((source.min(target), source.max(target))).or_insert(length);
        *known = length.min(*known);
    }
    let mut csv =
        String::from(if with_lengths { "source,target,length\n" } else { "source,target\n" });
    for ((source, target), length) in shortest.into_iter().filter(|((a, b), _)| a != b) {
        match with_lengths {
            true => writeln!(csv, "{source},{target},{length}")?,
            false => writeln!(csv, "{source},{target}")?,
        }
    }
    Ok(csv)
}

fn arcs(text: &str) -> Result<String> {
    let mut csv = String::from("source,target,length,directed\n");
    for arc in dimacs(text) {
        let [source, target, length] = arc?;
        writeln!(csv, "{source},{target},{length},1")?;
    }
    Ok(csv)
}

fn points(text: &str) -> Result<String> {
    let numbers = |line: Vec<&str>| line.iter().map(|word| word.parse().ok()).collect();
    let (places, weights): (Vec<Vec<f64>>, _) =
        lines(text).filter_map(numbers).partition(|line: &Vec<f64>| line.len() == 2);
    ensure!(
        places.len() == weights.len(),
        "{} points have {} weights",
        places.len(),
        weights.len()
    );
    let mut csv = String::from("id,lon,lat,weight\n");
    for (id, (place, weight)) in (1..).zip(places.iter().zip(weights)) {
        writeln!(csv, "{id},{},{},{}", place[1], place[0], weight[0])?;
    }
    Ok(csv)
}

/// A problem with opening costs. Without capacities it has no demands either.
#[derive(Default)]
struct Opening {
    opening_costs: Vec<f64>,
    capacities: Vec<f64>,
    demands: Vec<f64>,
    /// A row per client.
    costs: Vec<Vec<f64>>,
}

/// The numbers of a file, whatever its lines.
struct Numbers<'a>(std::str::SplitWhitespace<'a>);

impl Numbers<'_> {
    fn next(&mut self) -> Result<f64> {
        let word = self.0.next().context("it ends early")?;
        word.parse().with_context(|| format!("{word:?} is not a number"))
    }

    fn take(&mut self, count: usize) -> Result<Vec<f64>> {
        (0..count).map(|_| self.next()).collect()
    }

    fn skip(&mut self) {
        self.0.next();
    }

    /// The numbers of sites and of clients.
    fn sizes(&mut self) -> Result<(usize, usize)> {
        Ok((self.next()? as usize, self.next()? as usize))
    }
}

impl Opening {
    /// The capacities and demands are left out, as in the published optima.
    fn or_library(text: &str) -> Result<Self> {
        let (mut numbers, mut problem) = (Numbers(text.split_whitespace()), Self::default());
        let (sites, clients) = numbers.sizes()?;
        for _ in 0..sites {
            numbers.skip();
            problem.opening_costs.push(numbers.next()?);
        }
        for _ in 0..clients {
            numbers.skip();
            problem.costs.push(numbers.take(sites)?);
        }
        Ok(problem)
    }

    /// The file's name, the sizes and a 0, then a line per site: its number, opening cost and costs.
    fn ufl_lib(text: &str) -> Result<Self> {
        let (_, text) = text.trim_start().split_once('\n').context("it ends early")?;
        let (mut numbers, mut problem) = (Numbers(text.split_whitespace()), Self::default());
        let (sites, clients) = numbers.sizes()?;
        numbers.skip();
        for _ in 0..sites {
            numbers.skip();
            problem.opening_costs.push(numbers.next()?);
            problem.add_column(numbers.take(clients)?);
        }
        Ok(problem)
    }

    fn holmberg(text: &str) -> Result<Self> {
        let (mut numbers, mut problem) = (Numbers(text.split_whitespace()), Self::default());
        let (sites, clients) = numbers.sizes()?;
        for _ in 0..sites {
            problem.capacities.push(numbers.next()?);
            problem.opening_costs.push(numbers.next()?);
        }
        problem.demands = numbers.take(clients)?;
        for _ in 0..sites {
            problem.add_column(numbers.take(clients)?);
        }
        Ok(problem)
    }

    fn add_column(&mut self, column: Vec<f64>) {
        self.costs.resize(column.len(), Vec::new());
        self.costs.iter_mut().zip(column).for_each(|(row, cost)| row.push(cost));
    }

    fn write(&self, file: &str) -> Result<String> {
        let table = |titles: &str, letter: char, rows: Vec<Vec<f64>>| {
            let line = |(id, row): (usize, Vec<f64>)| {
                row.iter().fold(format!("\n{letter}{id}"), |line, cell| line + &format!(",{cell}"))
            };
            titles.to_owned() + &(1..).zip(rows).map(line).collect::<String>() + "\n"
        };
        let sites = self.opening_costs.iter();
        Ok(match file.rsplit('/').next() {
            Some("costs.csv.gz") => {
                let ids: String = (1..=sites.len()).map(|id| format!(",s{id}")).collect();
                table(&format!("client{ids}"), 'c', self.costs.clone())
            }
            Some("sites.csv") if self.capacities.is_empty() => {
                table("id,opening_cost", 's', sites.map(|&cost| vec![cost]).collect())
            }
            Some("sites.csv") => {
                let rows =
                    sites.zip(&self.capacities).map(|(&cost, &capacity)| vec![cost, capacity]);
                table("id,opening_cost,capacity", 's', rows.collect())
            }
            Some("clients.csv") => table(
                "id,weight,demand",
                'c',
                self.demands.iter().map(|&it| vec![1.0, it]).collect(),
            ),
            _ => bail!("a problem with opening costs has no {file}"),
        })
    }
}

#[test]
fn each_format_is_converted_and_a_short_file_is_refused() {
    use Conversion::{Arcs, Cedge, Edges, Holmberg, Hops, OrLibrary, Points, UflLib};
    let dimacs = "c roads\np sp 3 4\na 2 3 7\na 2 1 5\na 1 2 4\na 3 3 0\n";
    let or_library = " 2 1\n capacity 7500.\n 9 0.\n 146\n 6739.72500\n 3.\n";
    let ufl_lib = "FILE: tiny\n2 3 0\n1 10 1 2 3\n2 20 4 5 6\n";
    let holmberg = "2 1\n258 366\n128 314\n 49.\n 260.\n 580.\n";
    for (conversion, original, file, lines) in [
        (Cedge, "0 0 1 0.0020\r\n", "", "source,target,length 0,1,0.0020"),
        (Edges, dimacs, "", "source,target,length 1,2,4 2,3,7"),
        (Hops, dimacs, "", "source,target 1,2 2,3"),
        (Arcs, "p sp 2 1\na 1 0 5\n", "", "source,target,length,directed 1,0,5,1"),
        (
            Points,
            "DIMENSION : 1\n40.50 -074.25\nDEMAND\n2\nEOF",
            "",
            "id,lon,lat,weight 1,-74.25,40.5,2",
        ),
        (OrLibrary, or_library, "costs.csv.gz", "client,s1,s2 c1,6739.725,3"),
        (OrLibrary, or_library, "a/sites.csv", "id,opening_cost s1,7500 s2,0"),
        (UflLib, ufl_lib, "costs.csv.gz", "client,s1,s2 c1,1,4 c2,2,5 c3,3,6"),
        (Holmberg, holmberg, "sites.csv", "id,opening_cost,capacity s1,366,258 s2,314,128"),
        (Holmberg, holmberg, "clients.csv", "id,weight,demand c1,1,49"),
    ] {
        let converted = conversion.apply(original.as_bytes(), file).unwrap();
        assert_eq!(String::from_utf8(converted).unwrap(), lines.replace(' ', "\n") + "\n");
    }
    let error = Holmberg.apply(&holmberg.as_bytes()[..20], "sites.csv").unwrap_err();
    assert_eq!(error.to_string(), "it ends early");
}
