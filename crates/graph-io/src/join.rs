//! Joins lines that cross or nearly meet, but share no coordinate.

use flp_graph::Vertex;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, RTreeObject};

use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, counted};
use crate::geometry::shape::wrapped;
use crate::georeference::Georeference;
use crate::network::Network;
use crate::position::point_set;
use crate::{Position, limits};

/// The metres in a degree of a great circle.
const DEGREE: f64 = 111_195.08;

/// The digits of a new vertex's coordinates in its name: about a centimetre on a map, or if another
/// place has that name, all that are not noise.
const SHORT_NAME: i32 = 9;
const LONG_NAME: i32 = 12;

/// The edges that one line of a feature became, in order.
pub(crate) struct Line {
    pub(crate) edges: std::ops::Range<usize>,
    pub(crate) ends: [Vertex; 2],
    /// Lines at different levels pass over each other.
    pub(crate) level: i32,
}

type Index = RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>;

/// Splits the edges where another line crosses them or ends within `reach`, and bridges the gaps.
pub(crate) fn join(
    network: &mut Network,
    lines: &[Line],
    reach: f64,
    context: &mut Context<'_>,
) -> Result<()> {
    let georeference = network.settle(context)?;
    let mut line_of = vec![None; network.edge_count()];
    lines.iter().for_each(|line| line_of[line.edges.clone()].fill(Some(line)));
    let budget = limits::pairs_among(line_of.len());
    let mut joiner = Joiner {
        network,
        georeference,
        splits: Vec::new(),
        added: Vec::new(),
        compared: 0,
        budget,
    };
    let boxes = (0..line_of.len()).filter(|&edge| line_of[edge].is_some()).map(|edge| {
        let [a, b] = joiner.ends(edge).map(|at| joiner.unwrapped(at));
        GeomWithData::new(Rectangle::from_corners(a, b), edge)
    });
    let index = Index::bulk_load(boxes.collect());

    let mut crossings = 0;
    for segment in &index {
        let level = |edge: usize| line_of[edge].map(|line| line.level);
        let others = joiner.near(&index, segment.envelope())?.into_iter();
        for other in others.filter(|&it| it > segment.data && level(it) == level(segment.data)) {
            crossings += usize::from(joiner.cross(segment.data, other)?);
        }
    }
    let mut gaps = Vec::new();
    for line in lines {
        for (end, own_edge) in
            [(line.ends[0], line.edges.start), (line.ends[1], line.edges.end - 1)]
        {
            let near = joiner.near(&index, joiner.around(end, reach))?;
            let same_line = |a: usize, b: usize| {
                line_of[a].map(|it| it.edges.start) == line_of[b].map(|it| it.edges.start)
            };
            // A line may come near twice, and is joined once for each time.
            for stretch in near.chunk_by(|&a, &b| a + 1 == b && same_line(a, b)) {
                gaps.extend(joiner.reach(end, stretch, reach)?.map(|foot| (end, foot, own_edge)));
            }
        }
    }
    let ends = joiner.finish(gaps)?;
    context.warn(format_args!(
        "joined {} to a line nearby, and lines at {}",
        counted(ends, "end", "ends"),
        counted(crossings, "crossing", "crossings")
    ));
    Ok(())
}

/// A place with so many digits in its larger coordinate, and as many decimals in the other.
fn rounded(at: Position, digits: i32) -> Position {
    let whole_digits = at.x.abs().max(at.y.abs()).max(f64::MIN_POSITIVE).log10().floor() as i32 + 1;
    let decimals = (digits - whole_digits).max(0) as usize;
    let [x, y] = [at.x, at.y].map(|it| format!("{it:.decimals$}").parse().unwrap_or(it) + 0.0);
    Position::new(x, y)
}

struct Joiner<'a> {
    network: &'a mut Network,
    georeference: Georeference,
    /// An edge, a share of the way along it, and the vertex to put there.
    splits: Vec<(usize, f64, Vertex)>,
    /// The new vertices, and where their names put them. They move there once all is measured.
    added: Vec<(Vertex, Position)>,
    compared: u64,
    budget: u64,
}

impl Joiner<'_> {
    fn at(&self, vertex: Vertex) -> Position {
        self.network.positions[vertex.index()]
    }

    fn vertices(&self, edge: usize) -> [Vertex; 2] {
        [self.network.edges[edge].0, self.network.edges[edge].1]
    }

    fn ends(&self, edge: usize) -> [Position; 2] {
        self.vertices(edge).map(|vertex| self.at(vertex))
    }

    /// Coordinates that run on across the antimeridian.
    fn unwrapped(&self, at: Position) -> [f64; 2] {
        let first = self.network.positions[0].x;
        [if self.network.system.degrees { first + wrapped(at.x - first) } else { at.x }, at.y]
    }

    /// The length of one unit of each coordinate at a place.
    fn scale(&self, at: Position) -> [f64; 2] {
        match self.network.system.degrees {
            true => [DEGREE * at.y.to_radians().cos(), DEGREE],
            false => [1.0, 1.0],
        }
    }

    /// The way from `origin` to a place, on a plane that is true at `origin`.
    fn offset(&self, origin: Position, at: Position) -> [f64; 2] {
        let (from, to, scale) = (self.unwrapped(origin), self.unwrapped(at), self.scale(origin));
        [0, 1].map(|axis| (to[axis] - from[axis]) * scale[axis])
    }

    /// The distance below which two places differ only by the rounding of their coordinates.
    fn rounding(&self, at: Position) -> f64 {
        1e-12 * self.scale(at)[1] * at.x.abs().max(at.y.abs()).max(1.0)
    }

    fn around(&self, vertex: Vertex, reach: f64) -> AABB<[f64; 2]> {
        let at = self.at(vertex);
        let (centre, scale, reach) =
            (self.unwrapped(at), self.scale(at), reach + self.rounding(at));
        let corner = |sign: f64| [0, 1].map(|axis| centre[axis] + sign * reach / scale[axis]);
        AABB::from_corners(corner(-1.0), corner(1.0))
    }

    /// The edges whose boxes meet this one, in order.
    fn near(&mut self, index: &Index, area: AABB<[f64; 2]>) -> Result<Vec<usize>> {
        let mut edges: Vec<_> =
            index.locate_in_envelope_intersecting(area).map(|it| it.data).collect();
        self.compared += edges.len() as u64;
        limits::check("pairs of segments to compare", self.compared, self.budget)
            .map_err(|error| error.with_note("give `--join` a smaller distance"))?;
        edges.sort_unstable();
        Ok(edges)
    }

    /// Joins two edges if they cross.
    fn cross(&mut self, first: usize, second: usize) -> Result<bool> {
        if self.vertices(first).iter().any(|vertex| self.vertices(second).contains(vertex)) {
            return Ok(false);
        }
        let ([a, b], [c, d]) = (self.ends(first), self.ends(second));
        let [b, c, d] = [b, c, d].map(|at| self.offset(a, at));
        let cross = |u: [f64; 2], v: [f64; 2]| u[0] * v[1] - u[1] * v[0];
        let along = [d[0] - c[0], d[1] - c[1]];
        let shares = [cross(c, along), cross(c, b)].map(|area| area / cross(b, along));
        if !shares.iter().all(|share| (0.0..=1.0).contains(share)) {
            return Ok(false);
        }
        let vertex = match self.end_at(second, shares[1]) {
            Some(vertex) => vertex,
            None => self.vertex_at(first, shares[0])?,
        };
        self.splits.extend([(first, shares[0], vertex), (second, shares[1], vertex)]);
        // An end that only touches the other line is counted with the ends.
        Ok(self.end_at(first, shares[0]).or(self.end_at(second, shares[1])).is_none())
    }

    /// The vertex on a stretch of line that `end` is to be joined to. That is `end` itself if it
    /// lies on the line.
    fn reach(&mut self, end: Vertex, stretch: &[usize], reach: f64) -> Result<Option<Vertex>> {
        let origin = self.at(end);
        let feet = stretch.iter().map(|&edge| {
            let [a, b] = self.ends(edge).map(|at| self.offset(origin, at));
            let along = [b[0] - a[0], b[1] - a[1]];
            let share =
                -(a[0] * along[0] + a[1] * along[1]) / (along[0].powi(2) + along[1].powi(2));
            let share = if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) };
            ((a[0] + share * along[0]).hypot(a[1] + share * along[1]), edge, share)
        });
        let is_joined = stretch.iter().any(|&edge| self.vertices(edge).contains(&end));
        let nearest = feet.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| !is_joined);
        let Some((gap, edge, share)) =
            nearest.filter(|foot| foot.0 <= reach + self.rounding(origin))
        else {
            return Ok(None);
        };
        let is_on_line = gap <= self.rounding(origin) && self.end_at(edge, share).is_none();
        let foot = if is_on_line { end } else { self.vertex_at(edge, share)? };
        self.splits.push((edge, share, foot));
        Ok(Some(foot))
    }

    /// The end of an edge that lies at this share of the way, if one does.
    fn end_at(&self, edge: usize, share: f64) -> Option<Vertex> {
        let [a, b] = self.ends(edge);
        let [east, north] = self.offset(a, b);
        let is_near = share.min(1.0 - share) * east.hypot(north) <= self.rounding(a);
        is_near.then(|| self.vertices(edge)[usize::from(share > 0.5)])
    }

    /// The vertex at a share of the way along an edge, which is added if there is none.
    fn vertex_at(&mut self, edge: usize, share: f64) -> Result<Vertex> {
        if let Some(end) = self.end_at(edge, share) {
            return Ok(end);
        }
        let [a, b] = self.ends(edge).map(|at| self.unwrapped(at));
        let [x, y] = [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]));
        let at = Position::new(if self.network.system.degrees { wrapped(x) } else { x }, y);
        let in_file = self.georeference.as_in_file(at);
        let is_here = |other| {
            let [east, north] = self.offset(at, other);
            east.hypot(north) <= self.rounding(at)
        };
        let name = |at: Position| format!("{},{}", at.x, at.y);
        let short = rounded(in_file, SHORT_NAME);
        let namesake = self.network.names.find(&name(short)).map(|it| self.at(it));
        let named = if namesake.is_none_or(is_here) { short } else { rounded(in_file, LONG_NAME) };
        let vertex = self.network.names.intern(&name(named))?;
        if self.network.position(vertex).is_none() {
            self.network.place(vertex, at)?;
            self.added.push((vertex, self.georeference.adopt(named)));
        }
        Ok(vertex)
    }

    /// Splits the edges, adds one across each gap, and counts the ends that were joined. A gap is
    /// an end, its foot and the last edge of its line.
    fn finish(self, mut gaps: Vec<(Vertex, Vertex, usize)>) -> Result<usize> {
        let Self { network, mut splits, added, .. } = self;
        let points = point_set(network.positions.iter().copied(), network.system.degrees)?;
        gaps.sort_unstable_by_key(|&(end, foot, edge)| (end.min(foot), end.max(foot), edge));
        gaps.dedup_by_key(|&mut (end, foot, _)| (end.min(foot), end.max(foot)));
        for &(end, foot, edge) in &gaps {
            // The gap costs as much per metre as the line that it prolongs.
            let (from, to, cost) = network.edges[edge];
            let rate = Some(cost / points.distance(from, to)?).filter(|rate| rate.is_finite());
            network.add_edge(
                end,
                foot,
                rate.unwrap_or(1.0) * points.distance(end, foot)?,
                Direction::Both,
            );
        }
        splits.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
        for cuts in splits.chunk_by(|a, b| a.0 == b.0) {
            let edge = cuts[0].0;
            let ((mut from, to, cost), mut done) = (network.edges[edge], 0.0);
            for &(_, share, vertex) in cuts {
                network.add_edge(from, vertex, (share - done) * cost, network.directions[edge]);
                (from, done) = (vertex, share);
            }
            network.edges[edge] = (from, to, (1.0 - done) * cost);
        }
        added.into_iter().for_each(|(vertex, at)| network.positions[vertex.index()] = at);
        Ok(gaps.len())
    }
}
