//! Runs a method on a problem.

use flp_graph::{Space, Twins};
use flp_graph_io::ListKind;
use flp_solver::Solution;

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::explain::explain;
use crate::list::List;
use crate::options::{Method, Options};
use crate::placement::Placement;
use crate::plan::Plan;
use crate::problem::Problem;

type Solved = Result<Solution, flp_baselines::Error>;

impl Problem {
    /// Chooses the sites, and assigns the clients to them.
    pub fn solve(&self, options: &Options) -> Result<Plan> {
        let no_k = "the input does not state the number of sites: add -k <K>";
        let site_count = self.site_count.ok_or_else(|| Error::new(ErrorKind::Usage, no_k))?;
        let (own_space, solver) = (self.costs.space()?, &options.solver);
        let (mut placement, solution) =
            self.clone().run(site_count, |space, problem, placement| {
                match (options.method, &self.embedding) {
                    (Method::Exact, _) => {
                        flp_solver::exact(space, problem, solver, flp_baselines::prove)
                    }
                    (Method::Pam, _) => flp_baselines::pam(space, problem, solver),
                    (Method::Ilp, _) => flp_baselines::ilp(space, problem, solver),
                    (_, None) => Ok(flp_solver::solve(space, problem, solver)?),
                    (_, Some(saved)) => {
                        let nearest = placement.nearest();
                        Ok(saved
                            .prepared
                            .solve_near(own_space, &nearest, space, problem, solver)?)
                    }
                }
            })?;
        let warnings = &mut placement.problem.warnings;
        warnings.extend(self.idle_option(options).map(Warning::new));
        if solver.bound && solution.lower_bound().is_none() {
            let why = "no lower bound was proven: the input is too large, or the time too short";
            warnings.push(Warning::new(why));
        }
        Ok(Plan::new(placement, Some(options.method), solution))
    }

    /// Assigns the clients to `sites`, which may have capacities, and gives the true cost. The
    /// problem's number of sites, candidates and existing sites play no part.
    pub fn evaluate(&self, sites: impl Into<List>) -> Result<Plan> {
        let mut problem = self.clone();
        let sites = problem.read(sites.into(), ListKind::Sites)?;
        let site_count = sites.rows().len();
        (problem.candidates, problem.existing) = (Some(sites), None);
        let (placement, solution) =
            problem.k(site_count).run(site_count, |space, problem, placement| {
                let sites: Vec<_> = placement.sites().map(|site| site.vertex).collect();
                Ok(flp_solver::evaluate(space, problem, &sites)?)
            })?;
        Ok(Plan::new(placement, None, solution))
    }

    /// Calls `method` with a space in which every row has its vertex.
    fn run(
        self,
        site_count: usize,
        method: impl FnOnce(&dyn Space, &flp_solver::Problem, &Placement) -> Solved,
    ) -> Result<(Placement, Solution)> {
        let costs = self.costs.clone();
        let (placement, spec) =
            Placement::new(self.complete()?, site_count).map_err(|it| costs.error(it))?;
        let points = placement.points().map_err(|error| costs.error(error))?;
        let space = match &points {
            Some(points) => points,
            None => costs.space()?,
        };
        let space = Twins::new(space, placement.originals()).map_err(|error| costs.error(error))?;
        let solution = method(&space, &spec.into(), &placement);
        let solution = solution.map_err(|error| explain(error, &placement))?;
        Ok((placement, solution))
    }

    fn idle_option(&self, options: &Options) -> Option<String> {
        let (saved, method) = (self.embedding.as_ref()?.dims(), options.method);
        if !matches!(method, Method::Refined | Method::FastMap) {
            return Some(format!("--method {} does not use --embedding", method.name()));
        }
        let differs = options.dims? != saved;
        differs.then(|| format!("--dims has no effect: the embedding has {saved}"))
    }
}
