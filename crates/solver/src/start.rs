//! The sites that a run starts from.

use flp_graph::{Space, Vertex};
use flp_model::{Instance, Objective};

use crate::covering::sites_for_room;
use crate::memory::Memory;
use crate::pipeline::make_room;
use crate::prepared::embed_until;
use crate::sampling::add_sites;
use crate::{Error, Method, Options, Prepared, Stop, sample_sites};

/// Sampled sites serve worse than good ones, so that more of them pay for themselves. This share of
/// them is about right.
const OF_SAMPLED: f64 = 0.85;

/// With fewer clients than this per site, clustering them is no better than sampling.
const CLUSTER_SIZE: usize = 20;

/// With a free count, a start has this many times the sites that just hold the demand.
const SPARE_ROOM: f64 = 1.1;

pub(crate) struct Start {
    pub(crate) sites: Vec<Vertex>,
    pub(crate) origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Clustered,
    Sampled,
    /// Refined on the core of the space. They may be off by `shift` times the mean distance to them.
    Core {
        shift: f64,
    },
}

/// [`start`] from an embedding that is made for it, unless `memory` has one.
pub(crate) fn embed_and_start(
    space: &dyn Space,
    instance: &Instance<'_>,
    options: &Options,
    stop: Stop<'_>,
    memory: &mut Memory,
) -> Result<Start, Error> {
    start(space, instance, options, stop, |instance| {
        let embedding =
            memory.embedding.take().map_or_else(|| embed_until(space, options, stop), Ok)?;
        // The embedding is the largest allocation. A single run drops it before refinement.
        memory.embedding = (memory.most_sites > 0).then(|| embedding.clone());
        Prepared::from_embedding(embedding).choose(instance, options, stop)
    })
}

/// `cluster` is the paper's query, which is asked where it applies.
pub(crate) fn start(
    space: &dyn Space,
    instance: &Instance<'_>,
    options: &Options,
    stop: Stop<'_>,
    cluster: impl FnOnce(&Instance<'_>) -> Result<Vec<Vertex>, Error>,
) -> Result<Start, Error> {
    let clustered = |sites| Start { sites, origin: Origin::Clustered };
    let sampled = |sites| Start { sites, origin: Origin::Sampled };
    let sample = || sample_sites(space, instance, options.seed, stop);
    match (options.method, instance.objective()) {
        (Method::FastMap, _) if instance.is_count_free() => return Err(Error::NoCountToCluster),
        (Method::FastMap, _) => return cluster(instance).map(clustered),
        (_, Objective::Centre | Objective::Fewest { .. }) => return sample().map(sampled),
        _ => {}
    }
    let Some(sites) = instance.is_count_free().then(sample).transpose()? else {
        return match cluster(instance) {
            Err(error) if lacks_embedding(&error) => {
                let mut sites = sample()?;
                make_room(instance, &mut sites);
                Ok(sampled(sites))
            }
            sites => sites.map(clustered),
        };
    };

    let roomy = (SPARE_ROOM * sites_for_room(instance) as f64).ceil() as usize;
    let least = if instance.is_capacitated() { roomy } else { instance.existing().len() };
    let least = least.clamp(1, instance.site_count());
    let mut spec = instance.spec().clone();
    let count = least.max((OF_SAMPLED * sites.len() as f64).round() as usize);
    if instance.clients().nth(CLUSTER_SIZE * count).is_some() {
        spec.site_count = Some(count);
        match cluster(&spec.check(space.vertex_count())?) {
            Err(error) if lacks_embedding(&error) || error.is_infeasible() => {}
            sites => return sites.map(clustered),
        }
    }
    let mut sites = add_sites(space, instance, &sites, least, options.seed, stop)?;
    spec.site_count = Some(sites.len());
    make_room(&spec.check(space.vertex_count())?, &mut sites);
    Ok(sampled(sites))
}

fn lacks_embedding(error: &Error) -> bool {
    matches!(error, Error::NoEmbedding | Error::Embedding(flp_fastmap::Error::Disconnected { .. }))
}
