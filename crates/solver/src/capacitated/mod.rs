//! The best assignment to given sites under capacities, without a clients × sites table.
//!
//! At the right prices every client can go where cost plus price is least, so a flow over short
//! menus of nearly cheapest sites finds the optimum. Prices are found on growing samples of the
//! clients. The flow over all of them is proven optimal by new menus that hold nothing cheaper.

mod menus;

use flp_clustering::{Effort, Flow, Transport};
use flp_graph::{Space, Vertex};

use crate::{Error, Instance, Solution};
use menus::{Market, Menus};

/// The smallest sample has about this many clients per site, and each next one so many times more.
const SAMPLED_PER_SITE: usize = 100;
const SAMPLE_GROWTH: usize = 12;

/// Menus grow by this factor after each flow that they were too short for.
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
    let (menus, sites) = if market.offers_everything(clients.len()) {
        let menus = market.full_menus(&clients)?;
        let packed = market
            .transport(&clients, &menus, &capacities, false)?
            .assign(&prices, Effort::Thorough);
        (menus, packed.map_err(packing_error)?.sites().to_vec())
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
    for (position, (client, slot)) in clients.iter().zip(sites).enumerate() {
        let offer = menus
            .of(position)
            .iter()
            .find(|offer| offer.slot == slot)
            .ok_or(Error::Unassigned { client: *client })?;
        (solution.owners[client.index()], solution.distances[client.index()]) =
            (slot, offer.distance);
    }
    Ok(())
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
        loop {
            let menus = self.menus(&sample, prices, width)?;
            let flow = self
                .transport(&sample, &menus, &capacities, true)?
                .flow(&with_overflow(prices))
                .map_err(packing_error)?;
            *prices = flow.prices()[..capacities.len()].to_vec();
            if !overflows(&flow) {
                return Ok(());
            }
            width *= WIDENING;
        }
    }

    /// Each client's slot, and menus that hold it.
    fn assign_all(
        &self,
        clients: &[Vertex],
        capacities: &[f64],
        mut prices: Vec<f64>,
    ) -> Result<(Menus, Vec<u32>), Error> {
        let mut width = self.first_width(clients.len());
        let mut menus = self.menus(clients, &prices, width)?;
        loop {
            let flow = self
                .transport(clients, &menus, capacities, true)?
                .flow(&with_overflow(&prices))
                .map_err(packing_error)?;
            prices = flow.prices()[..capacities.len()].to_vec();
            if menus.are_complete() {
                break;
            }
            let least: Vec<f64> = self.least_costs(clients, &menus, &prices).collect();
            drop(menus);
            menus = self.menus(clients, &prices, width)?;
            let rounding = |before: f64| 1e-11 * before;
            let undercut = self
                .least_costs(clients, &menus, &prices)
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
                .transport(clients, &menus, capacities, false)?
                .assign(&prices, Effort::Thorough)
            {
                Ok(packed) => return Ok((menus, packed.sites().to_vec())),
                Err(error) if menus.are_complete() => return Err(packing_error(error)),
                Err(_) if widenings_left == 0 => return Err(Error::NoPackingFound),
                Err(_) => (width, widenings_left) = (width * 4.0, widenings_left - 1),
            }
            menus = self.menus(clients, &prices, width)?;
        }
    }

    /// The more clients a site has, the better the sample before has priced it.
    fn first_width(&self, client_count: usize) -> f64 {
        (5.0 * (self.sites.len() as f64 / client_count as f64).sqrt()).clamp(0.02, 0.5)
    }

    fn least_costs<'a>(
        &'a self,
        clients: &'a [Vertex],
        menus: &'a Menus,
        prices: &'a [f64],
    ) -> impl Iterator<Item = f64> + 'a {
        clients.iter().enumerate().map(move |(position, &client)| {
            menus
                .of(position)
                .iter()
                .map(|&offer| self.priced(client, offer, prices))
                .fold(f64::INFINITY, f64::min)
        })
    }

    /// With `overflow`, one more site of any size stands for those that the menus leave out.
    fn transport(
        &self,
        clients: &[Vertex],
        menus: &Menus,
        capacities: &[f64],
        overflow: bool,
    ) -> Result<Transport, Error> {
        let extra_site = overflow.then_some(f64::INFINITY);
        let mut transport =
            Transport::new(capacities.iter().copied().chain(extra_site).collect::<Vec<_>>())?;
        for (position, client) in clients.iter().enumerate() {
            let weight = self.instance.weights()[client.index()];
            let offers = menus.of(position).iter().filter(|offer| offer.distance.is_finite());
            let offers = offers.map(|offer| (offer.slot as usize, weight * offer.distance));
            let ceiling =
                menus.ceilings.get(position).filter(|ceiling| overflow && ceiling.is_finite());
            let others = ceiling.map(|&ceiling| (capacities.len(), ceiling));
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
    fn short_menus_give_the_cost_of_full_ones() {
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
            let menus = market.full_menus(&clients).unwrap();
            let flow = market
                .transport(&clients, &menus, &[capacity; 24], false)
                .unwrap()
                .flow(&[])
                .unwrap();
            assert!((solution.cost() / flow.cost() - 1.0).abs() < 1e-10);
            assert!(solution.loads().iter().all(|&load| load <= capacity));
        }
    }
}
