//! Runs a method on a problem.

use flp_graph::{Space, Twins};
use flp_graph_io::ListKind;
use flp_solver::Solution;

use crate::error::{Result, Warning};
use crate::explain::explain;
use crate::list::List;
use crate::objective::Objective;
use crate::options::{Method, Options};
use crate::placement::Placement;
use crate::plan::Plan;
use crate::problem::Problem;

type Solved = Result<Solution, flp_baselines::Error>;

impl Problem {
    /// Chooses the sites, and assigns the clients to them.
    pub fn solve(&self, options: &Options) -> Result<Plan> {
        self.clone().run(self.count_to_choose()?, |space, problem, placement| {
            let solution = self.choose(space, problem, &placement, options);
            let solution = solution.map_err(|error| explain(error, &placement))?;
            Ok(self.plan(placement, options, solution))
        })
    }

    /// Runs the method in a space in which every row has its vertex.
    pub(crate) fn choose(
        &self,
        space: &dyn Space,
        problem: &flp_solver::Problem,
        placement: &Placement,
        options: &Options,
    ) -> Solved {
        let solver = &options.solver;
        match (options.method, self.embedding.as_ref().zip(self.costs.space().ok())) {
            (Method::Exact, _) => flp_solver::exact(space, problem, solver, flp_baselines::prove),
            (Method::Pam, _) => flp_baselines::pam(space, problem, solver),
            (Method::Ilp, _) => flp_baselines::ilp(space, problem, solver),
            (_, None) => Ok(flp_solver::solve(space, problem, solver)?),
            (_, Some((saved, embedded))) => Ok(saved.prepared.solve_near(
                embedded,
                &placement.nearest(),
                space,
                problem,
                solver,
            )?),
        }
    }

    pub(crate) fn plan(
        &self,
        mut placement: Placement,
        options: &Options,
        solution: Solution,
    ) -> Plan {
        let warnings = &mut placement.problem.warnings;
        warnings.extend(self.idle_option(options).map(Warning::new));
        if options.method == Method::FastMap
            && (self.objective != Objective::Median || self.has_opening_costs())
        {
            warnings.push(Warning::new(
                "--method fastmap places sites by weighted distance alone; the objective and the \
                 opening costs only score them",
            ));
        }
        if options.solver.bound && solution.lower_bound().is_none() {
            let why = "no lower bound was proven: the input is too large, or the time too short";
            warnings.push(Warning::new(why));
        }
        Plan::new(placement, Some(options.method), solution)
    }

    /// Assigns the clients to `sites`, which may have capacities and opening costs, and gives the true cost. The
    /// problem's number of sites, candidates and existing sites play no part.
    pub fn evaluate(&self, sites: impl Into<List>) -> Result<Plan> {
        let mut problem = self.clone();
        let sites = problem.read(sites.into(), ListKind::Sites)?;
        let site_count = sites.rows().len();
        (problem.candidates, problem.existing) = (Some(sites), None);
        problem.k(site_count).run(Some(site_count), |space, problem, placement| {
            let sites: Vec<_> = placement.sites().map(|site| site.vertex).collect();
            let solution = flp_solver::evaluate(space, problem, &sites);
            let solution = solution.map_err(|error| explain(error.into(), &placement))?;
            Ok(Plan::new(placement, None, solution))
        })
    }

    /// Calls `work` with a space in which every row has its vertex.
    pub(crate) fn run<T>(
        self,
        site_count: Option<usize>,
        work: impl FnOnce(&dyn Space, &flp_solver::Problem, Placement) -> Result<T>,
    ) -> Result<T> {
        let costs = self.costs.clone();
        let (placement, spec) =
            Placement::new(self.complete()?, site_count).map_err(|it| costs.error(it))?;
        let points = placement.points().map_err(|error| costs.error(error))?;
        let space = match &points {
            Some(points) => points,
            None => costs.space()?,
        };
        let originals = placement.originals().to_vec();
        let space = Twins::new(space, &originals).map_err(|error| costs.error(error))?;
        work(&space, &spec.into(), placement)
    }

    fn idle_option(&self, options: &Options) -> Option<String> {
        let (saved, method) = (self.embedding.as_ref()?.dims(), options.method);
        if !matches!(method, Method::Refined | Method::FastMap) {
            return Some(format!("--method {} does not use --embedding", method.name()));
        }
        if method == Method::Refined
            && matches!(self.objective, Objective::Centre | Objective::Fewest)
        {
            return Some(format!("--objective {} does not use --embedding", self.objective.name()));
        }
        let differs = options.dims? != saved;
        differs.then(|| format!("--dims has no effect: the embedding has {saved}"))
    }
}
