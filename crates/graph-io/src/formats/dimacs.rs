//! The `.gr` and `.co` files of the 9th DIMACS Implementation Challenge.

use flp_graph::Vertex;

use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, error};
use crate::georeference::System;
use crate::limits::check_count;
use crate::names::Names;
use crate::network::Network;
use crate::text::{Words, for_each_line};
use crate::{Position, limits};

pub(super) fn parse_graph(text: &str) -> Result<Network> {
    const HEADER: &str = "p sp VERTICES ARCS";
    let mut network = Network::default();
    let mut size = None;
    for_each_line(text, |line| match size {
        _ if is_comment(line) => Ok(()),
        None => {
            let mut words = Words::new(line, HEADER);
            words.keyword("p")?;
            words.keyword("sp")?;
            size = Some(Size::read(&mut words)?);
            words.end()
        }
        Some(size) => {
            let mut words = Words::new(line, "a FROM TO LENGTH");
            words.keyword("a")?;
            let (from, to) = (size.vertex(&mut words)?, size.vertex(&mut words)?);
            network.add_edge(from, to, words.amount("length")?, Direction::Forward);
            words.end()
        }
    })?;
    let size = size.ok_or_else(|| error!(Invalid, "there is no line \"{HEADER}\""))?;
    network.names = size.names(network.edge_count())?;
    Ok(network)
}

pub(super) fn parse_coordinates(
    text: &str,
    network: &mut Network,
    context: &mut Context<'_>,
) -> Result<()> {
    let (mut stated, mut found) = (None, 0);
    for_each_line(text, |line| match stated {
        _ if is_comment(line) => Ok(()),
        None => {
            let mut words = Words::new(line, "p aux sp co VERTICES");
            ["p", "aux", "sp", "co"].iter().try_for_each(|keyword| words.keyword(keyword))?;
            stated = Some(words.whole("number of vertices")?);
            words.end()
        }
        Some(_) => {
            let mut words = Words::new(line, "v ID X Y");
            words.keyword("v")?;
            let id = words.word()?;
            found += 1;
            network.place_node(id, Position { x: words.coordinate()?, y: words.coordinate()? })?;
            words.end()
        }
    })?;
    check_count("vertices", stated.unwrap_or(0), found)?;

    network.system = System::of(None, context);
    // The format names no unit. The Challenge's road networks are in millionths of a degree.
    let degrees = |at: Position| Position { x: at.x / 1e6, y: at.y / 1e6 };
    let known = || network.positions.iter().filter_map(|at| at.known()).map(degrees);
    if network.system.crs.as_ref().is_none_or(|_| network.system.degrees)
        && known().all(Position::fits_degrees)
        && known().any(|at| at.x.abs().max(at.y.abs()) > 10.0)
    {
        network.positions.iter_mut().for_each(|at| *at = degrees(*at));
        network.system.degrees = true;
    }
    let mut known = network.positions.iter().filter_map(|at| at.known());
    known.try_for_each(
        |at| if network.system.degrees { at.check_degrees().map(drop) } else { Ok(()) },
    )
}

fn is_comment(line: &str) -> bool {
    line.starts_with(['c', 'C', '#'])
}

/// What a header says of a graph whose vertices are 1 to n. Nothing is allocated on its word.
#[derive(Clone, Copy)]
pub(super) struct Size {
    vertices: u64,
    edges: u64,
}

impl Size {
    pub(super) fn read(words: &mut Words<'_>) -> Result<Self> {
        let (vertices, edges) =
            (words.whole("number of vertices")?, words.whole("number of edges")?);
        limits::check("vertices", vertices, limits::VERTICES)?;
        let plausible = edges.saturating_mul(2).saturating_add(limits::ISOLATED_VERTICES);
        limits::check(&format!("vertices for {edges} edges"), vertices, plausible)?;
        Ok(Self { vertices, edges })
    }

    pub(super) fn vertex(self, words: &mut Words<'_>) -> Result<Vertex> {
        match words.whole("vertex")? {
            id if (1..=self.vertices).contains(&id) => Ok(Vertex::new(id as u32 - 1)),
            id => Err(error!(
                Invalid,
                "there is no vertex {id}: the header allows 1 to {}", self.vertices
            )),
        }
    }

    /// The vertices' names, once the edges that were found bear the header out.
    pub(super) fn names(self, edges_found: usize) -> Result<Names> {
        check_count("edges", self.edges, edges_found)?;
        Names::from_one(self.vertices as usize)
    }
}
