//! Which of a problem's settings go with its objective.

use flp_graph_io::Role;

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::objective::Objective;
use crate::problem::Problem;

impl Problem {
    /// Whether opening a site adds to the cost.
    pub fn has_opening_costs(&self) -> bool {
        self.objective == Objective::Median
            && (self.opening_cost.is_some() || self.opening_cost_title().is_some())
    }

    fn opening_cost_title(&self) -> Option<&str> {
        self.candidate_list()?.reading().column(Role::OpeningCost)
    }

    /// The number of sites to choose; `None` if it is to be found.
    pub(crate) fn count_to_choose(&self) -> Result<Option<usize>> {
        let usage = |message| Err(Error::new(ErrorKind::Usage, message));
        match (self.objective, self.site_count) {
            (Objective::Fewest, Some(_)) => usage(
                "--objective fewest finds the number of sites: leave -k out, or ask how much K \
                 sites cover with --objective cover",
            ),
            (Objective::Fewest, None) => Ok(None),
            (_, None) if self.has_opening_costs() => Ok(None),
            (_, count) => match count.or(self.costs.input().stated_k()) {
                None => usage("the input does not state the number of sites: add -k <K>"),
                count => Ok(count),
            },
        }
    }

    /// Fails if a setting is missing, or has no meaning with the objective.
    pub(crate) fn check_objective(&mut self) -> Result<()> {
        let (name, usage) = (self.objective.name(), |text| Err(Error::new(ErrorKind::Usage, text)));
        for (option, value) in [("--radius", self.radius), ("--opening-cost", self.opening_cost)] {
            if let Some(value) = value.filter(|it| !(0.0..=flp_graph::MAX_LENGTH).contains(it)) {
                return usage(format!("{option} is {value}: use a number from 0 to 1e100"));
            }
        }
        if matches!(self.objective, Objective::Cover | Objective::Fewest) && self.radius.is_none() {
            return usage(format!(
                "--objective {name} needs to know what covers: add --radius <R>"
            ));
        }
        if self.objective == Objective::Median {
            return Ok(());
        }
        let why =
            format!("they add to a sum of distances, and the cost of --objective {name} is none");
        if self.opening_cost.is_some() {
            return usage(format!(
                "opening costs have no meaning here: {why}; leave --opening-cost out"
            ));
        }
        let listed = self.candidate_list().zip(self.opening_cost_title()).map(|(list, title)| {
            let file = list.reading().file().display();
            Warning::new(format_args!(
                "{file}: the opening costs in \"{title}\" are not counted: {why}"
            ))
        });
        self.warnings.extend(listed);
        Ok(())
    }

    /// What a cost of the solver's is multiplied by. It sees one leg of a trip.
    pub(crate) fn cost_scale(&self) -> f64 {
        match self.objective {
            Objective::Median | Objective::Centre => self.costs.legs(),
            Objective::Cover | Objective::Fewest => 1.0,
        }
    }
}
