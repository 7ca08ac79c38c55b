use flp_graph::{MAX_LENGTH, Vertex};

use crate::Error;

/// Whom the sites serve, and where they may go.
#[derive(Clone, Copy)]
pub struct Model<'a> {
    pub(crate) weights: &'a [f64],
    candidates: Option<&'a [Vertex]>,
    existing: &'a [Vertex],
    pub(crate) capacities: Option<Capacities<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Capacities<'a> {
    demands: &'a [f64],
    capacity: &'a (dyn Fn(Vertex) -> f64 + Sync),
}

impl Capacities<'_> {
    /// A capacity that is negative or not a number counts as 0.
    pub(crate) fn of(&self, site: Vertex) -> f64 {
        (self.capacity)(site).max(0.0)
    }

    /// Whether `sites` have room for `times` the total demand.
    pub(crate) fn hold(&self, times: f64, sites: &[Vertex]) -> bool {
        sites.iter().map(|&site| self.of(site)).sum::<f64>()
            >= times * self.demands.iter().sum::<f64>()
    }
}

impl<'a> Model<'a> {
    /// Each vertex's distance to its site counts `weights[vertex]` times.
    pub fn new(weights: &'a [f64]) -> Self {
        Self { weights, candidates: None, existing: &[], capacities: None }
    }

    /// Lets new sites open only at these vertices.
    #[must_use]
    pub fn candidates(self, candidates: &'a [Vertex]) -> Self {
        Self { candidates: Some(candidates), ..self }
    }

    /// Keeps these sites, which must be in the start, where they are.
    #[must_use]
    pub fn existing(self, existing: &'a [Vertex]) -> Self {
        Self { existing, ..self }
    }

    /// A site at a vertex serves at most `capacity(vertex)` of the `demands`, of which there is one
    /// per vertex. The sites of the start must have room for all of them.
    #[must_use]
    pub fn capacities(
        self,
        demands: &'a [f64],
        capacity: &'a (dyn Fn(Vertex) -> f64 + Sync),
    ) -> Self {
        Self { capacities: Some(Capacities { demands, capacity }), ..self }
    }

    pub(crate) fn demand(&self, vertex: usize) -> f64 {
        self.capacities.map_or(0.0, |capacities| capacities.demands[vertex])
    }

    pub(crate) fn is_client(&self, vertex: usize) -> bool {
        self.weights[vertex] > 0.0 || self.demand(vertex) > 0.0
    }

    /// The clients in order, if there are some but no more than `most`.
    pub(crate) fn clients_up_to(&self, most: usize) -> Option<Vec<Vertex>> {
        let clients = Vertex::all(self.weights.len()).filter(|v| self.weights[v.index()] > 0.0);
        let clients: Vec<_> = clients.take(most + 1).collect();
        (1..=most).contains(&clients.len()).then_some(clients)
    }

    /// Checks the model and the start, and returns where a site that is free to move may go.
    pub(crate) fn check(&self, vertex_count: usize, start: &[Vertex]) -> Result<Vec<bool>, Error> {
        check_amounts("weight", self.weights, vertex_count)?;
        if let Some(capacities) = &self.capacities {
            check_amounts("demand", capacities.demands, vertex_count)?;
        }
        if start.is_empty() {
            return Err(Error::NoSites);
        }
        let mut may_open = vec![self.candidates.is_none(); vertex_count];
        for candidate in self.candidates.unwrap_or_default() {
            may_open[candidate.index_in(vertex_count)?] = true;
        }
        let mut sites = start.to_vec();
        sites.sort_unstable();
        for site in self.existing {
            sites.binary_search(site).map_err(|_| Error::MissingSite(*site))?;
            may_open[site.index_in(vertex_count)?] = true;
        }
        for (at, &site) in sites.iter().enumerate() {
            if !may_open[site.index_in(vertex_count)?] || sites.get(at + 1) == Some(&site) {
                return Err(Error::BadSite(site));
            }
        }
        self.existing.iter().for_each(|site| may_open[site.index()] = false);
        Ok(may_open)
    }
}

fn check_amounts(what: &'static str, amounts: &[f64], expected: usize) -> Result<(), Error> {
    if amounts.len() != expected {
        return Err(Error::WrongCount { what, expected, found: amounts.len() });
    }
    match Vertex::all(expected).zip(amounts).find(|(_, value)| !(0.0..=MAX_LENGTH).contains(*value))
    {
        Some((vertex, &value)) => Err(Error::BadAmount { what, vertex, value }),
        None => Ok(()),
    }
}
