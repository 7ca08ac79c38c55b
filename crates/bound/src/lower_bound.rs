use flp_graph::{Space, Vertex};
use flp_model::{Instance, Objective};

use crate::residual::Residual;
use crate::root::{Budget, Root, find_root};
use crate::single::best_single;
use crate::{Error, Progress, Stop, TOLERANCE};

/// Proves a cost that no solution beats, in a fixed amount of work and about 1 GB at most.
///
/// `start` is a good solution, with or without the existing sites: the better it is, the sooner
/// the bound is tight. Sites that it lacks are chosen arbitrarily. It must serve every client
/// that has to be served.
/// Capacities, which can only add to the cost, are ignored.
///
/// The bound is weaker where clients × candidates / K passes about 3·10⁸. It is `None` if such an
/// input is not [metric](Space::is_metric), if it has several million clients, or if `stop` comes
/// before the first bound.
pub fn bound(
    space: &dyn Space,
    instance: &Instance<'_>,
    start: &[Vertex],
    stop: Stop<'_>,
) -> Result<Option<LowerBound>, Error> {
    bound_of(Residual::new(space, instance, start, stop)?, &|_| {})
}

pub(crate) fn bound_of(
    mut problem: Residual<'_>,
    progress: Progress<'_>,
) -> Result<Option<LowerBound>, Error> {
    let budget = Budget::FULL;
    if problem.is_trivial() {
        let cost = problem.start_cost;
        return Ok(Some(LowerBound::plain(&problem, cost - problem.rounding(cost))?));
    }
    if problem.is_single() {
        let single = best_single(&problem, budget.visits as usize / problem.space.vertex_count())?;
        let safe = |cost| cost - problem.rounding(cost);
        let mut bound = LowerBound::plain(&problem, safe(single.bound()))?;
        let floors = problem.candidates.iter().zip(&single.floors);
        bound.sites = floors
            .map(|(&vertex, &floor)| Forced { vertex, open: safe(floor), closed: 0.0 })
            .collect();
        return Ok((single.bound() > 0.0 || single.cost == 0.0).then_some(bound));
    }
    problem.sort_clients()?;
    find_root(&problem, budget, progress)?
        .map(|root| LowerBound::from_root(&problem, &root))
        .transpose()
}

/// A cost that no solution beats, and the proof of it.
#[derive(Clone, Debug, PartialEq)]
pub struct LowerBound {
    value: f64,
    objective: Objective,
    /// What the existing sites cost, which the figures below leave out.
    settled: f64,
    /// The bound that `sites` and `clients` add to. It may be negative.
    base: f64,
    /// They say nothing about solutions that cost more than this.
    valid_up_to: f64,
    /// These three are in order of vertex.
    existing: Vec<Vertex>,
    sites: Vec<Forced>,
    clients: Vec<Multiplier>,
}

/// The bounds with a site forced open and forced closed.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Forced {
    vertex: Vertex,
    open: f64,
    closed: f64,
}

/// What the bound already charges a client.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Multiplier {
    vertex: Vertex,
    weight: f64,
    multiplier: f64,
}

impl LowerBound {
    /// The bound.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// What holds in every solution that costs at most `cost`, even one that sends clients past
    /// their nearest site, as capacities do.
    pub fn fixing(&self, cost: f64) -> Fixing<'_> {
        let cost = cost - self.settled;
        let limit = if cost <= self.valid_up_to { cost * (1.0 + TOLERANCE) } else { f64::INFINITY };
        Fixing { bound: self, limit }
    }

    fn plain(problem: &Residual<'_>, value: f64) -> Result<Self, Error> {
        let unforced = |&vertex| Forced { vertex, open: value, closed: value };
        Ok(Self {
            value: problem.settled + problem.check(problem.round_up(value))?,
            objective: problem.objective,
            settled: problem.settled,
            base: value,
            valid_up_to: f64::INFINITY,
            existing: problem.existing.clone(),
            sites: problem.candidates.iter().map(unforced).collect(),
            clients: Vec::new(),
        })
    }

    fn from_root(problem: &Residual<'_>, root: &Root) -> Result<Self, Error> {
        let (base, choice) = (root.relaxed.bound, &root.relaxed.choice);
        let mut bound = Self::plain(problem, base)?;
        if root.sites.len() < problem.candidates.len() || problem.openings.is_free {
            bound.valid_up_to = problem.start_cost;
        }
        if !root.grouped {
            let forced = root.sites.iter().enumerate().map(|(index, site)| Forced {
                vertex: site.vertex,
                open: base + choice.loss_if_open(index),
                closed: base + choice.loss_if_closed(index),
            });
            bound.sites = forced.collect();
        }
        let multipliers = problem.clients.iter().zip(&root.ascent.multipliers);
        bound.clients.extend(multipliers.map(|(client, &multiplier)| Multiplier {
            vertex: client.vertex,
            weight: client.weight,
            multiplier,
        }));
        bound.clients.sort_unstable_by_key(|it| it.vertex);
        Ok(bound)
    }

    fn forced(&self, site: Vertex) -> Forced {
        let (open, closed) = match self.sites.binary_search_by_key(&site, |forced| forced.vertex) {
            Ok(index) => return self.sites[index],
            Err(_) if self.existing.binary_search(&site).is_ok() => (self.base, f64::INFINITY),
            Err(_) => (f64::INFINITY, self.base),
        };
        Forced { vertex: site, open, closed }
    }
}

/// Reduced-cost fixing: choices that no solution up to a given cost makes. An ILP may leave them
/// out. Each question takes O(log n).
#[derive(Clone, Copy, Debug)]
pub struct Fixing<'a> {
    bound: &'a LowerBound,
    limit: f64,
}

impl Fixing<'_> {
    /// False if no such solution has a site here.
    pub fn can_open(&self, site: Vertex) -> bool {
        self.bound.forced(site).open <= self.limit
    }

    /// True if every such solution has a site here.
    pub fn must_open(&self, site: Vertex) -> bool {
        self.bound.forced(site).closed > self.limit
    }

    /// False if no such solution serves `client` from `site`, which is `distance` away.
    pub fn can_serve(&self, client: Vertex, site: Vertex, distance: f64) -> bool {
        let clients = &self.bound.clients;
        let found = clients.binary_search_by_key(&client, |it| it.vertex);
        let extra = found.map_or(0.0, |index| {
            self.bound.objective.cost(clients[index].weight, distance) - clients[index].multiplier
        });
        self.bound.forced(site).open + extra.max(0.0) <= self.limit
    }
}
