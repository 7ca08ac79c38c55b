//! A problem carried over to the core of its space, where searches are far shorter.

use flp_graph::{Core, CoreRequest, Space, Vertex};
use flp_model::{Instance, Spec};

use crate::{Error, Problem};

/// A core has this many vertices per site, and at least so many in all.
const PER_SITE: usize = 80;
const LEAST_SIZE: usize = 4000;

/// A core is sought only if it could be so many times smaller than the space. Beyond the second
/// figure it would be quick to search in any case, and a lattice would miss too many walls.
const LEAST_SHRINKING: usize = 2;
const MOST_SHRINKING: usize = 50;

pub(crate) struct Reduction {
    pub(crate) core: Core,
    pub(crate) problem: Problem,
}

impl Reduction {
    /// The very same problem, if it has few clients and few places.
    pub(crate) fn exact(space: &dyn Space, instance: &Instance<'_>) -> Result<Option<Self>, Error> {
        let few = space.vertex_count() / (2 * LEAST_SHRINKING);
        let Some(candidates) = instance.candidates().filter(|_| size_for(space, 0).is_some())
        else {
            return Ok(None);
        };
        let mut kept = [instance.existing(), candidates].concat();
        kept.extend(instance.clients().take(few));
        if kept.len() >= few {
            return Ok(None);
        }
        let request = CoreRequest::new(kept.len(), instance.weights(), &kept);
        Self::of(space.core(&request.exact_distances(true))?, instance)
    }

    /// A problem whose best `site_count` sites are nearly the best, and which has the `given` places.
    pub(crate) fn rough(
        space: &dyn Space,
        instance: &Instance<'_>,
        site_count: usize,
        given: &[Vertex],
    ) -> Result<Option<Self>, Error> {
        let Some(size) = size_for(space, site_count) else { return Ok(None) };
        let (spec, candidates) = (instance.spec(), instance.candidates().unwrap_or_default());
        let special = spec.site_capacities.iter().chain(&spec.site_opening_costs).map(|it| it.0);
        let mut kept = [given, instance.existing()].concat();
        kept.extend(special.chain(candidates.iter().step_by(candidates.len() / size + 1).copied()));
        let has_few_clients = instance.clients().nth(size).is_none();
        kept.extend(instance.clients().take(if has_few_clients { size } else { 0 }));
        // The errors of a lattice average out over many clients, and polishing mends the rest only
        // where sites can move in small steps.
        let has_gaps = has_few_clients || instance.candidate_count() < space.vertex_count() / 2;
        let request = CoreRequest::new(size, instance.weights(), &kept).exact_distances(has_gaps);
        Self::of(space.core(&request)?, instance)
    }

    fn of(core: Option<Core>, instance: &Instance<'_>) -> Result<Option<Self>, Error> {
        let Some(core) = core else { return Ok(None) };
        let whole = instance.spec();
        let inside =
            |vertices: &[Vertex]| vertices.iter().filter_map(|&it| core.vertex(it)).collect();
        let with_values = |pairs: &[(Vertex, f64)]| {
            pairs.iter().filter_map(|&(site, value)| Some((core.vertex(site)?, value))).collect()
        };
        let mut spec = Spec::new(whole.site_count);
        (spec.objective, spec.capacity, spec.opening_cost) =
            (whole.objective, whole.capacity, whole.opening_cost);
        spec.weights = Some(core.gather(instance.weights())?);
        spec.demands = whole.demands.as_deref().map(|it| core.gather(it)).transpose()?;
        spec.candidates = instance.candidates().map(inside);
        spec.existing = inside(instance.existing());
        spec.site_capacities = with_values(&whole.site_capacities);
        spec.site_opening_costs = with_values(&whole.site_opening_costs);
        // Gathered demands may be too large for any site.
        let is_valid = spec.check(core.vertices().len()).is_ok();
        Ok(is_valid.then_some(Self { core, problem: spec.into() }))
    }

    /// The numbers in the core of those of `sites` that it has.
    pub(crate) fn inside(&self, sites: &[Vertex]) -> Vec<Vertex> {
        sites.iter().filter_map(|&site| self.core.vertex(site)).collect()
    }

    /// The vertices of the whole space that `sites` of the core are.
    pub(crate) fn outside(&self, sites: &[Vertex]) -> Vec<Vertex> {
        sites.iter().map(|site| self.core.vertices()[site.index()]).collect()
    }
}

/// How large a core is good enough for so many sites; `None` if the space is hardly larger.
pub(crate) fn size_for(space: &dyn Space, site_count: usize) -> Option<usize> {
    let count = space.vertex_count();
    let size = PER_SITE.saturating_mul(site_count).max(LEAST_SIZE).max(count / MOST_SHRINKING);
    (size <= count / LEAST_SHRINKING).then_some(size)
}
