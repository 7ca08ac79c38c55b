//! The best assignment under capacities for the objectives that have a radius, or seek one. The
//! radius keeps the lists short, so one flow over all of them does.

use flp_clustering::{Effort, Transport};
use flp_graph::{Reach, Space, Vertex};
use flp_model::{Objective, Table};

use super::candidates::Market;
use super::{adopt, packing_error, reassign};
use crate::evaluate::{assign, farthest};
use crate::{Error, Instance, Solution};

/// Of the assignments that cover equally much, the shorter are preferred by this share of the least
/// weight per client.
const TIE_BREAK: f64 = 1e-7;

/// Moves the clients of a nearest-site `solution` to sites that have room.
pub(crate) fn reassign_within_radius(
    space: &dyn Space,
    instance: &Instance<'_>,
    solution: &mut Solution,
) -> Result<(), Error> {
    let demands = instance.demands();
    let clients: Vec<_> = instance.clients().filter(|at| demands[at.index()] > 0.0).collect();
    let packing = Packing { space, instance, sites: solution.sites.clone(), clients };
    match instance.objective() {
        Objective::Centre => packing.least_radius(solution),
        Objective::Cover { .. } => packing.cover_most(solution),
        objective => packing.serve_all(&packing.lists(objective)?, f64::INFINITY, solution),
    }
}

struct Packing<'a> {
    space: &'a dyn Space,
    instance: &'a Instance<'a>,
    sites: Vec<Vertex>,
    /// Those that have demand. The others stay at their nearest site.
    clients: Vec<Vertex>,
}

impl Packing<'_> {
    fn weight(&self, position: usize) -> f64 {
        self.instance.weights()[self.clients[position].index()]
    }

    /// The distances of the pairs that `objective` allows.
    fn lists(&self, objective: Objective) -> Result<Table<'static>, Error> {
        let Self { space, instance, ref sites, ref clients } = *self;
        let market = Market { space, instance, sites, weight_per_demand: None, unit_cost: 1.0 };
        let some_go_anywhere =
            !objective.lets_clients_go() && (0..clients.len()).any(|at| self.weight(at) == 0.0);
        let reach = Reach::radius(if some_go_anywhere { f64::INFINITY } else { objective.reach() });
        let is_allowed = |_, client: Vertex, distance| {
            objective.cost(instance.weights()[client.index()], distance).is_finite()
        };
        let columns = market.columns(clients, |_| reach, is_allowed)?;
        Ok(Table::new(columns, vec![f64::INFINITY; clients.len()]))
    }

    /// Each client's slot. `options` turns a client's position and distances into its costs.
    fn pack<I: Iterator<Item = (usize, f64)>>(
        &self,
        mut options: impl FnMut(usize) -> I,
    ) -> Result<Vec<u32>, Error> {
        let capacities = self.sites.iter().map(|&site| self.instance.capacity(site));
        let mut transport = Transport::new(capacities.chain([f64::INFINITY]).collect::<Vec<_>>())?;
        for (position, client) in self.clients.iter().enumerate() {
            match transport.add_client(self.instance.demands()[client.index()], options(position)) {
                Err(flp_clustering::Error::NoOptions { .. }) => return Err(Error::NoPacking),
                added => added?,
            }
        }
        Ok(transport.assign(&[], Effort::Thorough).map_err(packing_error)?.sites().to_vec())
    }

    /// The shortest assignment in which no client of positive weight goes farther than `reach`.
    fn serve_all(
        &self,
        lists: &Table<'_>,
        reach: f64,
        solution: &mut Solution,
    ) -> Result<(), Error> {
        let by_client = lists.by_client();
        let sites = self.pack(|at| {
            let weight = self.weight(at);
            let near = by_client.of(at).filter(move |it| it.1 <= reach || weight == 0.0);
            near.map(move |(slot, distance)| (slot, weight * distance))
        })?;
        adopt(solution, &self.clients, lists, &sites);
        Ok(())
    }

    /// Bisects among the distances, down from the largest in the shortest assignment.
    fn least_radius(&self, solution: &mut Solution) -> Result<(), Error> {
        let least = solution.cost;
        reassign(self.space, self.instance, solution)?;
        let most = farthest(self.instance, &solution.distances);
        let lists = self.lists(Objective::Fewest { radius: most })?;
        let distances = lists.columns.iter().flat_map(|column| column.entries()).map(|it| it.1);
        let mut radii: Vec<f64> =
            distances.chain([least]).filter(|it| (least..most).contains(it)).collect();
        while !radii.is_empty() {
            let middle = radii.len() / 2;
            let radius = *radii.select_nth_unstable_by(middle, f64::total_cmp).1;
            match self.serve_all(&lists, radius, solution) {
                Ok(()) => {
                    let reached = farthest(self.instance, &solution.distances);
                    radii.retain(|&other| other < reached.min(radius));
                }
                Err(error) if error.is_infeasible() => radii.retain(|&other| other > radius),
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Covers the most weight. The other clients get the nearest sites with room if all of them fit,
    /// and otherwise none.
    fn cover_most(&self, solution: &mut Solution) -> Result<(), Error> {
        let (objective, nowhere) = (self.instance.objective(), self.sites.len());
        let lists = self.lists(objective)?;
        let by_client = lists.by_client();
        let weights = (0..self.clients.len()).map(|at| self.weight(at));
        let lightest = weights.filter(|&weight| weight > 0.0).reduce(f64::min).unwrap_or(0.0);
        let per_length = TIE_BREAK * lightest / objective.reach().max(1e-100);
        let sites = self.pack(|at| {
            let near = by_client.of(at).map(move |(slot, far)| (slot, per_length * far));
            near.chain([(nowhere, self.weight(at))])
        })?;
        adopt(solution, &self.clients, &lists, &sites);

        let mut rest = self.instance.spec().clone();
        let mut demands = vec![0.0; solution.distances.len()];
        let left_over = self.clients.iter().zip(&sites).filter(|it| *it.1 as usize == nowhere);
        for at in left_over.map(|(client, _)| client.index()) {
            let nearest = std::mem::replace(&mut solution.distances[at], f64::INFINITY);
            demands[at] = if nearest.is_finite() { self.instance.demands()[at] } else { 0.0 };
        }
        solution.total(self.instance)?;
        let room =
            |(&site, load): (&Vertex, &f64)| (site, (self.instance.capacity(site) - load).max(0.0));
        rest.site_capacities = self.sites.iter().zip(&solution.loads).map(room).collect();
        (rest.objective, rest.agents, rest.demands) = (Objective::Median, None, None);
        rest.weights = Some(demands);
        let rest = rest.check_for_any_sites(solution.distances.len())?;
        match assign(self.space, &rest, &self.sites) {
            Ok(found) => rest.clients().map(Vertex::index).for_each(|at| {
                (solution.owners[at], solution.distances[at]) =
                    (found.owners[at], found.distances[at]);
            }),
            Err(error) if !error.is_infeasible() => return Err(error),
            Err(_) => {}
        }
        Ok(())
    }
}
