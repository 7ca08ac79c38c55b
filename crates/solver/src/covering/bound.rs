//! Lower bounds from the witnesses, with every place.

use flp_graph::Vertex;
use flp_model::reach_of;

use super::{Covering, LEAST_GAIN, Witnesses};
use crate::Error;

/// Witnesses join the bound, the latest first, until they list about so many pairs.
const MOST_PAIRS: usize = 12_000_000;
const BATCH: usize = 64;

/// Up to so many clients are all witnesses.
const FEW_CLIENTS: usize = 1000;

/// The search for the greatest impossible radius ends within this share of the cost.
const RADIUS_PRECISION: f64 = 1e-3;

impl Covering<'_> {
    /// A cost that no solution beats.
    pub(crate) fn lower_bound(&mut self) -> Result<f64, Error> {
        if self.is_proven {
            return Ok(self.cost());
        }
        let (witnesses, existing) = (self.with_every_place()?, self.instance.existing().len());
        let least_count = |reach: f64, enough: usize| match witnesses.set_cover(reach) {
            Some(cover) => cover.lower_bound(enough, self.stop),
            None => Ok(usize::MAX),
        };
        if !self.is_centre() {
            let least = least_count(self.instance.objective().reach(), self.sites.len())?;
            return Ok(existing as f64 + least as f64);
        }

        let count = self.instance.site_count() - existing;
        let (mut low, mut high) = (witnesses.floor(), self.radius);
        let mut trial = high * (1.0 - LEAST_GAIN);
        while low <= trial && !(self.stop)() {
            let (below, above) = witnesses.distances_around(reach_of(trial));
            match least_count(reach_of(trial), count + 1)? > count {
                true => low = above,
                false => high = below.min(trial),
            }
            if high - low <= RADIUS_PRECISION * self.radius {
                break;
            }
            trial = low.midpoint(high);
        }
        Ok(low)
    }

    fn with_every_place(&self) -> Result<Witnesses, Error> {
        let mut clients: Vec<Vertex> = self.witnesses.clients().rev().collect();
        let weights = self.instance.weights();
        let weighted = self.instance.clients().filter(|client| weights[client.index()] > 0.0);
        if self.instance.clients().nth(FEW_CLIENTS).is_none() {
            clients.extend(weighted);
        }
        let reach = reach_of(self.instance.objective().radius().unwrap_or(self.radius));
        let mut witnesses = Witnesses::new(weights.len(), self.instance.places(), reach);
        for batch in clients.chunks(BATCH) {
            if witnesses.pairs() > MOST_PAIRS || (self.stop)() {
                break;
            }
            witnesses.add(&self.surveyor, batch)?;
        }
        Ok(witnesses)
    }
}
