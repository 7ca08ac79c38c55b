//! From the first sites to a solution, by the chosen method.

use flp_graph::{Space, Vertex};

use crate::best_tree::BestTree;
use crate::evaluate::{assign, nearest};
use crate::{Error, Instance, Method, Options, Solution, Stage, Status, Stop};

pub(crate) struct Run<'a> {
    space: &'a dyn Space,
    instance: &'a Instance<'a>,
    options: &'a Options,
    stop: Stop<'a>,
}

impl<'a> Run<'a> {
    /// Fails before any work if the input is too large for the method.
    pub(crate) fn new(
        space: &'a dyn Space,
        instance: &'a Instance<'a>,
        options: &'a Options,
        stop: Stop<'a>,
    ) -> Result<Self, Error> {
        if options.method == Method::Exact {
            flp_bound::check_size(instance)?;
        }
        Ok(Self { space, instance, options, stop })
    }

    pub(crate) fn finish(&self, start: Vec<Vertex>) -> Result<Solution, Error> {
        let method = self.options.method;
        let mut best = match method {
            Method::FastMap => self.score(&start)?,
            _ if start.len() == 1
                && self.space.is_symmetric()
                && !self.instance.is_capacitated() =>
            {
                let space = &BestTree::new(self.space, self.instance);
                Run { space, ..*self }.refine_once(&start)?
            }
            _ => self.refine_once(&start)?,
        };
        if best.cost == 0.0 {
            best = best.with_lower_bound(0.0);
        } else if method == Method::Exact {
            best = self.prove(best)?;
        } else if self.options.bound {
            best = self.bound(best)?;
        }

        if method == Method::Refined && self.options.time_limit.is_some() {
            for round in 1.. {
                if (self.stop)() || best.status() == Status::Optimal {
                    break;
                }
                let sites = self.refine(&best.sites, round)?;
                best = self.better_of(best, &sites)?;
            }
        }
        best.with_cut_short((self.stop)()).checked()
    }

    fn bound(&self, best: Solution) -> Result<Solution, Error> {
        self.options.report(Stage::Bounding);
        Ok(match flp_bound::bound(self.space, self.instance, &best.sites, self.stop)? {
            Some(bound) => best.with_lower_bound(bound.value()),
            None => best,
        })
    }

    fn prove(&self, best: Solution) -> Result<Solution, Error> {
        self.options.report(Stage::Proving);
        let outcome = flp_bound::prove(self.space, self.instance, &best.sites, self.stop)?;
        Ok(self.better_of(best, outcome.sites())?.with_lower_bound(outcome.lower_bound()))
    }

    /// The refined answer, which costs no more than `start` would.
    fn refine_once(&self, start: &[Vertex]) -> Result<Solution, Error> {
        let refined = self.refine(start, 0)?;
        if !self.instance.is_capacitated() {
            return self.score(&refined);
        }
        // With capacities, refinement judges by an estimate, and may even miss that nothing fits.
        let best = match self.score(&refined) {
            Err(error) if error.is_infeasible() => return self.score(start),
            scored => self.better_of(scored?, start)?,
        };
        if self.instance.has_site_capacities() {
            return self.better_of(best, &self.instance.roomiest_sites(start));
        }
        Ok(best)
    }

    fn refine(&self, start: &[Vertex], round: u32) -> Result<Vec<Vertex>, Error> {
        self.options.report(Stage::Refining);
        let seed = self.options.seed.wrapping_add(u64::from(round) << 32);
        let options =
            flp_refine::Options::default().seed(seed).extra_effort(round).stop_if(self.stop);
        Ok(flp_refine::improve(self.space, self.instance, start, &options)?)
    }

    /// The solution with these sites or, if the clients cannot be packed into them, with the
    /// roomiest there are.
    fn score(&self, sites: &[Vertex]) -> Result<Solution, Error> {
        self.options.report(Stage::Assigning);
        match assign(self.space, self.instance, sites) {
            Err(error) if error.is_infeasible() && self.instance.has_site_capacities() => {
                assign(self.space, self.instance, &self.instance.roomiest_sites(sites))
            }
            assigned => assigned,
        }
    }

    /// `best`, unless `sites` are feasible and cheaper. Its lower bound is kept.
    fn better_of(&self, best: Solution, sites: &[Vertex]) -> Result<Solution, Error> {
        let found = nearest(self.space, self.instance, sites).and_then(|relaxed| {
            let is_new = relaxed.cost < best.cost && relaxed.sites != best.sites;
            is_new.then(|| relaxed.respect_capacities(self.space, self.instance)).transpose()
        });
        match found {
            Ok(Some(found)) if found.cost < best.cost => Ok(match best.lower_bound {
                Some(bound) => found.with_lower_bound(bound),
                None => found,
            }),
            Err(error) if !error.is_infeasible() => Err(error),
            _ => Ok(best),
        }
    }
}
