use flp_graph::Space;

use crate::evaluate::assign;
use crate::memory::Memory;
use crate::sampling::add_sites;
use crate::solve::solve_after;
use crate::{Error, Options, Problem, Solution};

/// One problem for a rising number of sites. Each answer reuses the searches of those
/// before. Unless sites cost something to open, none costs more than the one before.
///
/// ```
/// use flp_graph::{Grid, GridRule, Map};
/// use flp_solver::{Options, Problem, Sweep};
///
/// let street = Grid::new(&Map::from_rows(&["........."])?, GridRule::Octile);
/// let mut sweep = Sweep::new(&street, &Problem::new(3));
/// let mut cost = |k| sweep.solve(k, &Options::default()).map(|solution| solution.cost());
/// assert_eq!([cost(1)?, cost(2)?, cost(3)?], [20.0, 10.0, 6.0]);
/// # Ok::<(), flp_solver::Error>(())
/// ```
pub struct Sweep<'a> {
    space: &'a dyn Space,
    problem: Problem,
    memory: Memory,
    last: Option<Solution>,
}

impl<'a> Sweep<'a> {
    /// The problem's number of sites is the most that will be asked for.
    pub fn new(space: &'a dyn Space, problem: &Problem) -> Self {
        let memory = Memory::up_to(problem.0.site_count.unwrap_or(1));
        Self { space, problem: problem.clone(), memory, last: None }
    }

    /// [`solve`](crate::solve) for `site_count` sites.
    pub fn solve(&mut self, site_count: usize, options: &Options) -> Result<Solution, Error> {
        self.turn_to(site_count);
        let earlier = self.last.as_ref().map(Solution::sites);
        let found = solve_after(self.space, &self.problem, options, earlier, &mut self.memory)?;
        self.keep(found)
    }

    /// The answer of another `method` for `site_count` sites. That reuses nothing.
    pub fn solve_by<E: From<Error>>(
        &mut self,
        site_count: usize,
        method: impl FnOnce(&Problem) -> Result<Solution, E>,
    ) -> Result<Solution, E> {
        self.turn_to(site_count);
        let found = method(&self.problem)?;
        Ok(self.keep(found)?)
    }

    fn turn_to(&mut self, site_count: usize) {
        if self.last.as_ref().is_some_and(|last| last.sites.len() > site_count) {
            *self = Self::new(self.space, &self.problem);
        }
        self.problem.0.site_count = Some(site_count);
    }

    /// `found`, or if that costs more, the last answer with further sites.
    fn keep(&mut self, mut found: Solution) -> Result<Solution, Error> {
        let instance = &self.problem.check(self.space)?;
        let last = self.last.take().filter(|last| last.cost < found.cost);
        if let Some(last) = last.filter(|_| !instance.has_opening_costs()) {
            let mut sites =
                add_sites(self.space, instance, &last.sites, found.sites.len(), 0, &|| false)?;
            sites.sort_unstable();
            let better = match assign(self.space, instance, &sites) {
                Ok(better) if better.cost <= last.cost => better,
                Err(error) if !error.is_infeasible() => return Err(error),
                // Packing is heuristic, but the last assignment still holds.
                _ => {
                    let slot =
                        |&old: &u32| sites.partition_point(|&it| it < last.sites[old as usize]);
                    let owners = last.owners.iter().map(|old| slot(old) as u32).collect();
                    let mut same = Solution { sites, owners, lower_bound: None, ..last };
                    same.total(instance)?;
                    same
                }
            };
            let better = better.with_cut_short(found.cut_short);
            found =
                found.lower_bound.into_iter().fold(better, Solution::with_lower_bound).checked()?;
        }
        Ok(self.last.insert(found).clone())
    }
}
