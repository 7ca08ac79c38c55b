//! From a problem in the user's ids to the solver's, and back.

use flp_graph_io::{ListKind, VertexList};

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::list::List;
use crate::options::{Method, Options};
use crate::plan::Plan;
use crate::problem::Problem;

impl Problem {
    /// Chooses the sites, and assigns the clients to them.
    pub fn solve(&self, options: &Options) -> Result<Plan> {
        let no_k = "the input does not state the number of sites: add -k <K>";
        let site_count = self.site_count.ok_or_else(|| Error::new(ErrorKind::Usage, no_k))?;
        let (space, problem) = (self.costs.space()?, self.numbered(site_count));
        let solver = &options.solver;
        let solved = match (options.method, &self.embedding) {
            (Method::Exact, _) => flp_baselines::exact(space, &problem, solver),
            (Method::Pam, _) => flp_baselines::pam(space, &problem, solver),
            (Method::Ilp, _) => flp_baselines::ilp(space, &problem, solver),
            (_, Some(saved)) => saved.prepared.solve(space, &problem, solver).map_err(Into::into),
            (_, None) => flp_solver::solve(space, &problem, solver).map_err(Into::into),
        };
        let solution = solved.map_err(|error| self.explain(error))?;
        let mut problem = self.clone();
        problem.warnings.extend(self.idle_option(options).map(Warning::new));
        if solver.bound && solution.lower_bound().is_none() {
            let why = "no lower bound was proven: the input is too large, or the time too short";
            problem.warnings.push(Warning::new(why));
        }
        Ok(Plan::new(problem, Some(options.method), solution))
    }

    /// Assigns the clients to `sites`, which may have capacities, and gives the true cost. The
    /// problem's number of sites, candidates and existing sites play no part.
    pub fn evaluate(&self, sites: impl Into<List>) -> Result<Plan> {
        let mut problem = self.clone();
        problem.existing = None;
        problem.candidates = problem.read(sites.into(), ListKind::Sites)?;
        let sites: Vec<_> = problem.site_lists().flat_map(VertexList::vertices).collect();
        let problem = problem.k(sites.len());
        let solution =
            flp_solver::evaluate(self.costs.space()?, &problem.numbered(sites.len()), &sites)
                .map_err(|error| problem.explain(error.into()))?;
        Ok(Plan::new(problem, None, solution))
    }

    fn idle_option(&self, options: &Options) -> Option<String> {
        let (saved, method) = (self.embedding.as_ref()?.dims(), options.method);
        if !matches!(method, Method::Refined | Method::FastMap) {
            return Some(format!("--method {} does not use --embedding", method.name()));
        }
        let differs = options.dims? != saved;
        differs.then(|| format!("--dims has no effect: the embedding has {saved}"))
    }

    fn numbered(&self, site_count: usize) -> flp_solver::Problem {
        let mut problem = match self.client_list() {
            None => flp_solver::Problem::new(site_count),
            Some(agents) if self.is_meeting() && agents.rows().all(|row| row.weight == 1.0) => {
                flp_solver::Problem::meeting(agents.rows().map(|row| row.vertex))
            }
            Some(clients) => flp_solver::Problem::new(site_count).weights(clients.weights()),
        };
        if let Some(demands) = self.client_list().and_then(VertexList::demands) {
            problem = problem.demands(demands);
        }
        if let Some(capacity) = self.capacity {
            problem = problem.capacity(capacity);
        }
        if let Some(candidates) = &self.candidates {
            problem = problem.candidates(candidates.vertices());
        }
        if let Some(existing) = &self.existing {
            problem = problem.existing(existing.vertices());
        }
        problem.site_capacities(self.site_capacities())
    }

    /// The solver's error, with the user's name for a vertex in place of its number.
    fn explain(&self, error: flp_baselines::Error) -> Error {
        use flp_baselines::Error::Solver;
        use flp_solver::Error::*;
        let unsolved = |message| Error::in_file(ErrorKind::Unsolved, self.costs.path(), message);
        let (vertex, list) = match error {
            Solver(BadAmount { vertex: client, .. })
            | Solver(Unreachable { client } | ClientTooLarge { client, .. }) => {
                (client, &self.clients)
            }
            Solver(TwoCapacities { site } | RepeatedSite { site } | Overloaded { site, .. }) => {
                (site, &self.candidates)
            }
            _ => return unsolved(error.to_string()),
        };
        let name = self.costs.name(vertex);
        let rows = list.iter().flat_map(|list| list.rows()).filter(|row| row.vertex == vertex);
        let ids: Vec<_> = rows.map(|row| row.id).collect();
        let whose = match ids[..] {
            [id] if id != name => format!(" (the row \"{id}\")"),
            [first, _, ..] => format!(" (where {} rows add up, \"{first}\" first)", ids.len()),
            _ => String::new(),
        };
        let named = format!("vertex \"{name}\"{whose}");
        unsolved(error.to_string().replacen(&format!("vertex {vertex}"), &named, 1))
    }
}
