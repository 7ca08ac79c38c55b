//! A Lagrangian bound that knows the capacities, and reduced-cost fixing by it.
//!
//! Each client offers a payment in place of the rule that it is served once. A place then takes
//! the clients that pay more than they cost, as a knapsack that may split one, and the K places
//! that gain most open. At the best payments this is the bound of the ILP's own relaxation, which
//! it reaches long before the simplex method does.

use rayon::prelude::*;

use super::model::{Model, Pair, Place};
use crate::Stop;

/// The steps between two fixings.
const STEPS_PER_LEG: usize = 100;
const MAX_LEGS: usize = 40;

/// Removes what no solution up to the model's ceiling uses, and returns a lower bound.
pub(super) fn tighten(model: &mut Model, stop: Stop<'_>) -> f64 {
    let mut ascent = Ascent::new(model);
    let mut gaps = Vec::new();
    while gaps.len() < MAX_LEGS && !stop() {
        for _ in (0..STEPS_PER_LEG).take_while(|_| !stop()) {
            ascent.step(model);
        }
        fix(model, &ascent.payments);
        let gap = model.ceiling - ascent.bound;
        let stalled = matches!(gaps[..], [.., earlier, _, _] if gap > 0.98 * earlier);
        if stalled || model.rules_out(ascent.bound, model.ceiling) {
            break;
        }
        gaps.push(gap);
        ascent.blend = (ascent.blend * 0.8).max(0.01);
    }
    model.round_up(ascent.bound).clamp(0.0, model.ceiling)
}

/// The volume algorithm: steps from the best payments along an average of the subgradients.
struct Ascent {
    payments: Vec<f64>,
    bound: f64,
    direction: Vec<f64>,
    /// Per client, the size of its steps, so that light and heavy clients settle together.
    scales: Vec<f64>,
    /// The share of the gap that a step would close if the bound were linear.
    stride: f64,
    /// The weight of a new subgradient in the average.
    blend: f64,
}

impl Ascent {
    /// Starts from what the clients cost in the model's start, with the lowest raised.
    fn new(model: &Model) -> Self {
        let mut payments = vec![0.0; model.clients.len()];
        for place in &model.places {
            for pair in &place.pairs {
                let site = model
                    .start
                    .as_ref()
                    .and_then(|start| start.site_of(model.clients[pair.client]));
                if site == Some(place.vertex) {
                    payments[pair.client] = pair.cost;
                }
            }
        }
        let mean = model.ceiling / payments.len() as f64;
        let scales = payments.iter().map(|payment| (payment + mean) / mean).collect();
        payments.iter_mut().for_each(|payment| *payment = payment.max(mean));
        let relaxed = Relaxed::new(model, &payments);
        let direction = relaxed.subgradient(model, &payments);
        Self { payments, bound: relaxed.bound, direction, scales, stride: 0.1, blend: 0.1 }
    }

    fn step(&mut self, model: &Model) {
        let moves =
            || self.direction.iter().zip(&self.scales).map(|(direction, scale)| direction * scale);
        let slope: f64 =
            moves().zip(&self.direction).map(|(step, direction)| step * direction).sum();
        let length = self.stride * (model.ceiling - self.bound) / slope.max(1e-6);
        let trial: Vec<f64> = self
            .payments
            .iter()
            .zip(moves())
            .map(|(from, step)| (from + length * step).max(0.0))
            .collect();
        let relaxed = Relaxed::new(model, &trial);
        let subgradient = relaxed.subgradient(model, &trial);
        let still_rising =
            moves().zip(&subgradient).map(|(step, slope)| step * slope).sum::<f64>() >= 0.0;
        for (direction, new) in self.direction.iter_mut().zip(subgradient) {
            *direction += self.blend * (new - *direction);
        }
        if relaxed.bound > self.bound {
            (self.payments, self.bound) = (trial, relaxed.bound);
            self.stride = (self.stride * if still_rising { 1.1 } else { 1.0 }).min(2.0);
        } else {
            self.stride = (self.stride * 0.97).max(1e-4);
        }
    }
}

/// The answer to the relaxed problem for one set of payments.
struct Relaxed {
    bound: f64,
    /// Per place.
    knapsacks: Vec<Knapsack>,
    /// The places that must open, and then the others by falling gain. The first K open.
    ranking: Vec<usize>,
}

impl Relaxed {
    fn new(model: &Model, payments: &[f64]) -> Self {
        let places = model.places.par_iter().with_min_len((1 << 15) / model.clients.len() + 1);
        let knapsacks: Vec<Knapsack> = places
            .map_init(Vec::new, |items, place| Knapsack::fill(model, place, payments, items))
            .collect();
        let mut ranking: Vec<usize> = (0..knapsacks.len()).collect();
        ranking.sort_by(|&a, &b| {
            let forced = model.places[b].must_open.cmp(&model.places[a].must_open);
            forced.then(knapsacks[b].gain.total_cmp(&knapsacks[a].gain))
        });
        let paid: f64 = payments.iter().sum();
        let gained: f64 =
            ranking.iter().take(model.site_count).map(|&place| knapsacks[place].gain).sum();
        let rounding = (paid + gained) * payments.len() as f64 * f64::EPSILON;
        Self { bound: paid - gained - rounding, knapsacks, ranking }
    }

    /// Per client, 1 less the number of times that it is served.
    fn subgradient(&self, model: &Model, payments: &[f64]) -> Vec<f64> {
        let (mut subgradient, mut items) = (vec![1.0; payments.len()], Vec::new());
        for &place in self.ranking.iter().take(model.site_count) {
            Knapsack::fill(model, &model.places[place], payments, &mut items);
            items.iter().for_each(|item| subgradient[item.client] -= item.share);
        }
        subgradient
    }
}

/// What a place makes of the payments.
#[derive(Clone, Copy)]
struct Knapsack {
    gain: f64,
    /// What one more unit of capacity would add to the gain.
    price: f64,
}

struct Item {
    client: usize,
    gain: f64,
    /// The gain per unit of demand.
    rate: f64,
    share: f64,
}

impl Knapsack {
    /// Leaves in `items` the clients that the place takes, and how much of each.
    fn fill(model: &Model, place: &Place, payments: &[f64], items: &mut Vec<Item>) -> Self {
        items.clear();
        for &Pair { client, cost } in
            place.pairs.iter().filter(|pair| pair.cost < payments[pair.client])
        {
            let gain = payments[client] - cost;
            items.push(Item { client, gain, rate: gain / model.demands[client], share: 1.0 });
        }
        let (mut room, mut price) = (place.capacity, 0.0);
        if items.iter().map(|item| model.demands[item.client]).sum::<f64>() > room {
            items.sort_unstable_by(|a, b| b.rate.total_cmp(&a.rate));
            for (at, item) in items.iter_mut().enumerate() {
                let demand = model.demands[item.client];
                if demand > room {
                    (item.share, price) = (room / demand, item.rate);
                    items.truncate(at + 1);
                    break;
                }
                room -= demand;
            }
        }
        Self { gain: items.iter().map(|item| item.gain * item.share).sum(), price }
    }
}

/// Settles each variable whose other value would lift the bound above the ceiling.
fn fix(model: &mut Model, payments: &[f64]) {
    let Relaxed { bound, knapsacks, ranking } = Relaxed::new(model, payments);
    let slack = model.ceiling * (1.0 + 1e-9) - bound;
    let (open, closed) = ranking.split_at(model.site_count.min(ranking.len()));
    let weakest = open.last().filter(|&&place| !model.places[place].must_open);
    let weakest_open = weakest.map_or(f64::INFINITY, |&place| knapsacks[place].gain);
    let strongest_closed = closed.first().map_or(f64::NEG_INFINITY, |&place| knapsacks[place].gain);

    let mut knapsacks = knapsacks.into_iter();
    model.places.retain_mut(|place| {
        let Knapsack { gain, price } = knapsacks.next().expect("each place has a knapsack");
        let opening = if place.must_open { 0.0 } else { (weakest_open - gain).max(0.0) };
        place.must_open |= gain - strongest_closed > slack;
        place.pairs.retain(|pair| {
            let serving = pair.cost + price * model.demands[pair.client] - payments[pair.client];
            opening + serving.max(0.0) <= slack
        });
        opening <= slack
    });
}
