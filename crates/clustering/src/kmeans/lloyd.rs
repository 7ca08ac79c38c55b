use super::cloud::Cloud;
use super::constrained::Capacities;
use super::tally::{Run, tally_nearest};
use crate::Error;

const MAX_ITERATIONS: usize = 60;
/// Iterations end when one lowers the inertia by less than this part.
const TOLERANCE: f64 = 1e-4;
/// The same with capacities, where an iteration costs a flow.
const CONSTRAINED_TOLERANCE: f64 = 5e-4;

/// Lloyd's algorithm: assign the points, then move each centre to the mean of its own.
pub(super) struct Lloyd<'a> {
    pub(super) capacities: Option<&'a Capacities>,
    pub(super) stop: &'a (dyn Fn() -> bool + Sync),
}

impl Lloyd<'_> {
    /// A run from these centres. With capacities, it first settles without them.
    pub(super) fn start(&self, sample: &Cloud, centres: Vec<f32>) -> Result<Run, Error> {
        let mut run = Run::new(centres);
        if let Some(capacities) = self.capacities {
            Lloyd { capacities: None, stop: self.stop }.converge(sample, &mut run)?;
            run.centres = capacities.match_to(sample, &run.centres);
        }
        Ok(run)
    }

    pub(super) fn converge(&self, sample: &Cloud, run: &mut Run) -> Result<(), Error> {
        let tolerance = if self.capacities.is_some() { CONSTRAINED_TOLERANCE } else { TOLERANCE };
        let mut previous = f64::INFINITY;
        for _ in (0..MAX_ITERATIONS).take_while(|_| !(self.stop)()) {
            self.step(sample, run)?;
            if run.inertia >= previous * (1.0 - tolerance) {
                break;
            }
            previous = run.inertia;
        }
        Ok(())
    }

    pub(super) fn step(&self, cloud: &Cloud, run: &mut Run) -> Result<(), Error> {
        let tally = match self.capacities {
            Some(capacities) => capacities.tally(cloud, run)?,
            None => tally_nearest(cloud, &run.centres),
        };
        run.inertia = tally.inertia;
        tally.move_centres(cloud, &mut run.centres);
        Ok(())
    }
}
