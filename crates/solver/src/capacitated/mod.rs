//! The best assignment to given sites under capacities, without a clients × sites table.
//!
//! At the right prices every client can go where cost plus price is least, so a flow over short
//! candidate lists of nearly cheapest sites finds the optimum. Prices are found on growing samples of the
//! clients. The flow over all of them is proven optimal by new lists that hold nothing cheaper.

mod candidates;
mod radius;

use flp_clustering::{Effort, Flow, Transport};
use flp_graph::{Space, Vertex};
use flp_model::Table;

use crate::{Error, Instance, Solution};
use candidates::{FULL_WIDTH, Market, are_complete};
pub(crate) use radius::reassign_within_radius;

/// The smallest sample has about this many clients per site, and each next one so many times more.
const SAMPLED_PER_SITE: usize = 100;
const SAMPLE_GROWTH: usize = 12;

/// Lists grow by this factor after each flow that they were too short for.
const WIDENING: f64 = 1.6;

/// Moves the clients of a nearest-site `solution` to the cheapest sites that have room.
pub(crate) fn reassign(
    space: &dyn Space,
    instance: &Instance<'_>,
    solution: &mut Solution,
) -> Result<(), Error> {
    let (weights, demands) = (instance.weights(), instance.demands());
    let clients: Vec<Vertex> =
        instance.clients().filter(|client| demands[client.index()] > 0.0).collect();
    let ratio = |client: &Vertex| weights[client.index()] / demands[client.index()];
    let common_ratio = clients
        .first()
        .map(ratio)
        .filter(|&first| first.is_normal() && clients.iter().all(|client| ratio(client) == first));
    let unit_cost = if solution.cost > 0.0 { solution.cost / instance.total_demand() } else { 1.0 };
    let market = Market {
        space,
        instance,
        sites: &solution.sites,
        weight_per_demand: common_ratio,
        unit_cost,
    };
    let capacities = usable_capacities(instance, &clients, &solution.sites)?;

    let mut prices = vec![0.0; capacities.len()];
    let (lists, sites) = if market.offers_everything(clients.len()) {
        let lists = market.candidate_lists(&clients, &prices, FULL_WIDTH)?;
        let packed = market
            .transport(&clients, &lists, &capacities, false)?
            .assign(&prices, Effort::Thorough);
        (lists, packed.map_err(packing_error)?.sites().to_vec())
    } else {
        let strides = std::iter::successors(
            Some(clients.len() / (SAMPLED_PER_SITE * capacities.len())),
            |stride| Some(stride / SAMPLE_GROWTH),
        );
        for stride in strides.take_while(|&stride| stride > 2) {
            market.price_sample(&clients, stride, &capacities, &mut prices)?;
        }
        market.assign_all(&clients, &capacities, prices)?
    };
    adopt(solution, &clients, &lists, &sites);
    Ok(())
}

/// Sends each of `clients` to its slot among `sites`, at its distance in `lists`.
fn adopt(solution: &mut Solution, clients: &[Vertex], lists: &Table<'_>, sites: &[u32]) {
    for (slot, column) in (0..).zip(&lists.columns) {
        for (position, distance) in
            column.entries().filter(|&(position, _)| sites[position] == slot)
        {
            let at = clients[position].index();
            (solution.owners[at], solution.distances[at]) = (slot, distance);
        }
    }
}

/// Per site, its capacity; rounded down to whole clients if all have the same demand.
fn usable_capacities(
    instance: &Instance<'_>,
    clients: &[Vertex],
    sites: &[Vertex],
) -> Result<Vec<f64>, Error> {
    let demand = |client: &Vertex| instance.demands()[client.index()];
    let capacities = sites.iter().map(|&site| instance.capacity(site).min(instance.total_demand()));
    let Some(each) = clients
        .first()
        .map(demand)
        .filter(|&first| clients.iter().all(|client| demand(client) == first))
    else {
        return Ok(capacities.collect());
    };
    let places = capacities.map(|capacity| (capacity / each * (1.0 + 1e-10)).floor());
    if places.clone().sum::<f64>() < clients.len() as f64 {
        return Err(Error::NoPacking);
    }
    Ok(places.map(|places| places * each).collect())
}

impl Market<'_> {
    /// Brings `prices` to those that suit one client in every `stride`.
    fn price_sample(
        &self,
        clients: &[Vertex],
        stride: usize,
        capacities: &[f64],
        prices: &mut Vec<f64>,
    ) -> Result<(), Error> {
        // A golden-ratio offset within each run keeps the sample off a map's columns.
        let pick = |(run, members): (usize, &[Vertex])| {
            members[((run as f64 * 0.618_033_988_75).fract() * members.len() as f64) as usize]
        };
        let sample: Vec<Vertex> = clients.chunks(stride).enumerate().map(pick).collect();
        let demand: f64 = sample.iter().map(|client| self.instance.demands()[client.index()]).sum();
        let (share, one_client) =
            (demand / self.instance.total_demand(), demand / sample.len() as f64);
        let capacities: Vec<f64> =
            capacities.iter().map(|capacity| capacity * share + one_client).collect();

        let mut width = self.first_width(sample.len());
        while width < FULL_WIDTH {
            let lists = self.candidate_lists(&sample, prices, width)?;
            let transport = self.transport(&sample, &lists, &capacities, true)?;
            // Where pairs are missing, a sample may not fit although all the clients do.
            let Ok(flow) = transport.flow(&with_overflow(prices)) else { break };
            *prices = flow.prices()[..capacities.len()].to_vec();
            if !overflows(&flow) {
                break;
            }
            width *= WIDENING;
        }
        Ok(())
    }

    /// Each client's slot, and lists that hold it.
    fn assign_all(
        &self,
        clients: &[Vertex],
        capacities: &[f64],
        mut prices: Vec<f64>,
    ) -> Result<(Table<'static>, Vec<u32>), Error> {
        let mut width = self.first_width(clients.len());
        let mut lists = self.candidate_lists(clients, &prices, width)?;
        loop {
            let flow = self
                .transport(clients, &lists, capacities, true)?
                .flow(&with_overflow(&prices))
                .map_err(packing_error)?;
            prices = flow.prices()[..capacities.len()].to_vec();
            if are_complete(&lists) {
                break;
            }
            let least = self.least_costs(clients, &lists, &prices);
            drop(lists);
            lists = self.candidate_lists(clients, &prices, width)?;
            let rounding = |before: f64| 1e-11 * before;
            let undercut = self
                .least_costs(clients, &lists, &prices)
                .into_iter()
                .zip(least)
                .any(|(now, before)| now < before - rounding(before));
            if !overflows(&flow) && !undercut {
                break;
            }
            width *= WIDENING;
        }

        // Whole clients of unequal demand may need a longer way round than the flow did.
        let mut widenings_left = 3;
        loop {
            match self
                .transport(clients, &lists, capacities, false)?
                .assign(&prices, Effort::Thorough)
            {
                Ok(packed) => return Ok((lists, packed.sites().to_vec())),
                Err(error) if are_complete(&lists) => return Err(packing_error(error)),
                Err(_) if widenings_left == 0 => return Err(Error::NoPackingFound),
                Err(_) => (width, widenings_left) = (width * 4.0, widenings_left - 1),
            }
            lists = self.candidate_lists(clients, &prices, width)?;
        }
    }

    /// The more clients a site has, the better the sample before has priced it.
    fn first_width(&self, client_count: usize) -> f64 {
        (5.0 * (self.sites.len() as f64 / client_count as f64).sqrt()).clamp(0.02, 0.5)
    }

    fn least_costs(&self, clients: &[Vertex], lists: &Table<'_>, prices: &[f64]) -> Vec<f64> {
        let mut least = vec![f64::INFINITY; clients.len()];
        for (column, &price) in lists.columns.iter().zip(prices) {
            column.entries().for_each(|(position, distance)| {
                least[position] =
                    least[position].min(self.priced(clients[position], distance, price));
            });
        }
        least
    }

    /// With `overflow`, one more site of any size stands for those that the lists leave out.
    fn transport(
        &self,
        clients: &[Vertex],
        lists: &Table<'_>,
        capacities: &[f64],
        overflow: bool,
    ) -> Result<Transport, Error> {
        let extra_site = overflow.then_some(f64::INFINITY);
        let mut transport =
            Transport::new(capacities.iter().copied().chain(extra_site).collect::<Vec<_>>())?;
        let by_client = lists.by_client();
        for (position, client) in clients.iter().enumerate() {
            let weight = self.instance.weights()[client.index()];
            let offers = by_client.of(position).map(|(slot, distance)| (slot, weight * distance));
            let ceiling =
                Some(lists.fallbacks[position]).filter(|cost| overflow && cost.is_finite());
            let others = ceiling.map(|ceiling| (capacities.len(), ceiling));
            transport.add_client(self.instance.demands()[client.index()], offers.chain(others))?;
        }
        Ok(transport)
    }
}

fn with_overflow(prices: &[f64]) -> Vec<f64> {
    [prices, &[0.0]].concat()
}

fn overflows(flow: &Flow) -> bool {
    flow.loads().last().is_some_and(|&load| load > 0.0)
}

fn packing_error(error: flp_clustering::Error) -> Error {
    match error {
        flp_clustering::Error::Overloaded(_) | flp_clustering::Error::NoPacking => Error::NoPacking,
        flp_clustering::Error::PackingNotFound => Error::NoPackingFound,
        other => other.into(),
    }
}

#[cfg(test)]
mod tests {
    use flp_graph::{Grid, GridRule, Map};
    use rand::seq::IteratorRandom;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::{Problem, evaluate};

    #[test]
    fn short_lists_give_the_cost_of_full_ones() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for case in 0..4 {
            let cells = (0..110 * 110).map(|_| random.gen_bool(0.8)).collect();
            let rule = [GridRule::Octile, GridRule::Four][case / 2];
            let grid = Grid::new(&Map::new(110, 110, cells).unwrap(), rule).largest_component();
            let count = grid.vertex_count();
            let sites = Vertex::all(count).choose_multiple(&mut random, 24);
            let weights: Vec<f64> =
                (0..count).map(|_| if case % 2 == 0 { 1.0 } else { random.r#gen() }).collect();
            let capacity = count.div_ceil(24) as f64;
            let problem =
                Problem::new(24).weights(weights).demands(vec![1.0; count]).capacity(capacity);
            let solution = evaluate(&grid, &problem, &sites).unwrap();

            let instance = &problem.check(&grid).unwrap();
            let market = Market {
                space: &grid,
                instance,
                sites: &sites,
                weight_per_demand: None,
                unit_cost: 1.0,
            };
            let clients: Vec<_> = instance.clients().collect();
            assert!(!market.offers_everything(clients.len()));
            let lists = market.candidate_lists(&clients, &[], FULL_WIDTH).unwrap();
            let flow = market
                .transport(&clients, &lists, &[capacity; 24], false)
                .unwrap()
                .flow(&[])
                .unwrap();
            assert!((solution.cost() / flow.cost() - 1.0).abs() < 1e-10);
            assert!(solution.loads().iter().all(|&load| load <= capacity));
        }
    }
}
