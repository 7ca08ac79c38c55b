//! The p-median files of J. E. Beasley's OR-Library.

use flp_graph::PointSet;

use super::dimacs::Size;
use super::points::Points;
use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, error};
use crate::georeference::System;
use crate::limits::check_count;
use crate::network::Network;
use crate::role::Purpose;
use crate::text::{Words, decode, for_each_line};
use crate::{Position, ReadOptions, Source};

pub(super) fn has_integers(line: &str, count: usize) -> bool {
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    line.split_whitespace().map(is_number).eq(std::iter::repeat_n(true, count))
}

pub(super) fn parse(text: &str) -> Result<Network> {
    let mut network = Network::default();
    let (mut size, mut edges) = (None, Vec::new());
    for_each_line(text, |line| {
        let mut words = Words::new(line, size.map_or("VERTICES EDGES K", |_| "FROM TO LENGTH"));
        if let Some(size) = size {
            let (a, b) = (Size::vertex(size, &mut words)?, Size::vertex(size, &mut words)?);
            edges.push((a.min(b), a.max(b), words.amount("length")?));
        } else {
            size = Some(Size::read(&mut words)?);
            network.stated_k = Some(read_k(&mut words)?);
        }
        words.end()
    })?;
    network.names = size.ok_or_else(|| error!(Invalid, "the file is empty"))?.names(edges.len())?;
    // The published optima hold when the last length of a repeated edge counts.
    edges.reverse();
    edges.sort_by_key(|&(a, b, _)| (a, b));
    edges.dedup_by_key(|&mut (a, b, _)| (a, b));
    edges.into_iter().for_each(|(a, b, length)| network.add_edge(a, b, length, Direction::Both));
    Ok(network)
}

fn read_k(words: &mut Words<'_>) -> Result<usize> {
    Ok(usize::try_from(words.whole("number of sites")?).unwrap_or(usize::MAX))
}

/// One problem of OR-Library's `pmedcap1.txt`. Its objective is unweighted, and each client goes
/// whole to one site.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CapacitatedInstance {
    /// The clients, which are also the possible sites.
    pub points: PointSet,
    /// What each client takes of its site's capacity.
    pub demands: Vec<f64>,
    /// The number of sites.
    pub k: usize,
    /// The capacity of every site.
    pub capacity: f64,
    /// The best cost that the file states, under distances rounded down.
    pub published_cost: f64,
}

/// Reads the capacitated p-median problems of a file such as OR-Library's `pmedcap1.txt`.
pub fn read_capacitated(source: impl Into<Source>) -> Result<Vec<CapacitatedInstance>> {
    Context::new(&source.into(), Purpose::Input, &ReadOptions::default()).read(|bytes, context| {
        let text = decode(bytes, context)?;
        let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
        let mut current = 0;
        let instances = parse_instances(&mut |form| {
            let (number, line) = lines.next().ok_or_else(|| {
                error!(Invalid, "the file ends before a line \"{form}\": it may be truncated")
            })?;
            current = number;
            Ok(Words::new(line, form))
        });
        let instances = instances.map_err(|error| error.on_line(current))?;
        check_count("lines", current as u64, lines.last().map_or(current, |(number, _)| number))?;
        Ok(instances)
    })
}

fn parse_instances<'a>(
    next_line: &mut impl FnMut(&'static str) -> Result<Words<'a>>,
) -> Result<Vec<CapacitatedInstance>> {
    let mut words = next_line("PROBLEMS")?;
    let count = words.whole("number of problems")?;
    words.end()?;
    let mut instances = Vec::new();
    for _ in 0..count {
        let mut words = next_line("NUMBER COST")?;
        words.word()?;
        let published_cost = words.amount("cost")?;
        words.end()?;
        let mut words = next_line("CLIENTS K CAPACITY")?;
        let clients = words.whole("number of clients")?;
        let (k, capacity) = (read_k(&mut words)?, words.amount("capacity")?);
        words.end()?;
        let (mut points, mut demands) = (Points::new(0, System::default()), Vec::new());
        for _ in 0..clients {
            let mut words = next_line("ID X Y DEMAND")?;
            let id = words.word()?;
            points.add(
                Some(id),
                Position { x: words.coordinate()?, y: words.coordinate()? },
                None,
            )?;
            demands.push(words.amount("demand")?);
            words.end()?;
        }
        let points = points.to_set()?;
        instances.push(CapacitatedInstance { points, demands, k, capacity, published_cost });
    }
    Ok(instances)
}
