use flp_graph::{Searches, Space, Vertex};
use flp_model::{Instance, Objective};

use crate::{Error, Options};

/// What every step of one call needs.
pub(crate) struct Context<'a> {
    pub(crate) space: &'a dyn Space,
    pub(crate) from_sites: Searches<'a>,
    /// `None` if those serve as well.
    from_clients: Option<Searches<'a>>,
    pub(crate) instance: &'a Instance<'a>,
    pub(crate) weights: &'a [f64],
    pub(crate) demands: &'a [f64],
    pub(crate) options: &'a Options<'a>,
    /// Per vertex, whether a site that is free to move may go there.
    pub(crate) may_open: Vec<bool>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        space: &'a dyn Space,
        instance: &'a Instance<'a>,
        options: &'a Options<'a>,
    ) -> Result<Self, Error> {
        let (weights, demands, expected) =
            (instance.weights(), instance.demands(), space.vertex_count());
        if weights.len() != expected {
            return Err(Error::WrongCount { what: "weight", expected, found: weights.len() });
        }
        let objective = instance.objective();
        if !matches!(objective, Objective::Median | Objective::Cover { .. }) {
            return Err(Error::NoSum { objective: objective.name() });
        }
        let mut may_open = vec![instance.candidates().is_none(); expected];
        instance.candidates().into_iter().flatten().for_each(|site| may_open[site.index()] = true);
        instance.existing().iter().for_each(|site| may_open[site.index()] = false);
        let from_sites = Searches::new(space);
        let from_clients = (!space.is_symmetric()).then(|| Searches::reverse(space));
        Ok(Self { space, from_sites, from_clients, instance, weights, demands, options, may_open })
    }

    /// Checks `start`, and puts the existing sites first.
    pub(crate) fn arrange(&self, start: &[Vertex]) -> Result<Vec<Vertex>, Error> {
        let (existing, mut sorted) = (self.instance.existing(), start.to_vec());
        sorted.sort_unstable();
        sorted.last().ok_or(Error::NoSites)?.index_in(self.vertex_count())?;
        if let Some(&site) = existing.iter().find(|site| sorted.binary_search(site).is_err()) {
            return Err(Error::MissingSite(site));
        }
        let is_new = |site: &&Vertex| existing.binary_search(site).is_err();
        let repeated = sorted.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| &pair[0]);
        match repeated.or(start.iter().filter(is_new).find(|site| !self.may_open[site.index()])) {
            Some(&site) => Err(Error::BadSite(site)),
            None => Ok(existing.iter().chain(start.iter().filter(is_new)).copied().collect()),
        }
    }

    /// Checks that each vertex has one of `sites` in `owners`, and a distance.
    pub(crate) fn check_assignment(
        &self,
        sites: &[Vertex],
        owners: &[u32],
        distances: &[f64],
    ) -> Result<(), Error> {
        let owned = owners.iter().take_while(|&&owner| (owner as usize) < sites.len()).count();
        let (expected, counts) = (
            self.vertex_count(),
            [("site", owned), ("site", owners.len()), ("distance", distances.len())],
        );
        match counts.into_iter().find(|&(_, found)| found != expected) {
            Some((what, found)) => Err(Error::WrongCount { what, expected, found }),
            None => Ok(()),
        }
    }

    /// Searches that give a client's distance from each site.
    pub(crate) fn client_searches(&self) -> &Searches<'a> {
        self.from_clients.as_ref().unwrap_or(&self.from_sites)
    }

    /// How far a site covers, if the objective is coverage.
    pub(crate) fn cover_reach(&self) -> Option<f64> {
        let objective = self.instance.objective();
        objective.lets_clients_go().then(|| objective.reach())
    }

    pub(crate) fn is_client(&self, vertex: usize) -> bool {
        self.weights[vertex] > 0.0 || self.demands[vertex] > 0.0
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.may_open.len()
    }

    pub(crate) fn stopped(&self) -> bool {
        self.options.stop.is_some_and(|stop| stop())
    }
}
