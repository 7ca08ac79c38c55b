use std::ops::ControlFlow;
use std::sync::OnceLock;

use flp_fastmap::Embedding;
use flp_graph::{Space, Vertex};
use flp_lsh::{Index, Lsh};

use crate::pipeline::{centroid, choose};
use crate::symmetric::Symmetric;
use crate::{Error, Instance, Options, Problem, Stage, Stop};

/// A space's embedding and its LSH index: the paper's preprocessing, done once for many queries.
/// Threads may share it.
///
/// ```
/// use flp_graph::{Grid, GridRule, Map};
/// use flp_solver::{Options, Prepared};
///
/// let grid = Grid::new(&Map::from_rows(&["....."])?, GridRule::Octile);
/// let prepared = Prepared::new(&grid, &Options::default())?;
/// let agents = [0, 2, 4].map(|x| grid.vertex(x, 0).unwrap());
/// assert_eq!(prepared.meeting_point(&agents)?, agents[1]);
/// # Ok::<(), flp_solver::Error>(())
/// ```
pub struct Prepared {
    embedding: Embedding,
    lsh: OnceLock<Result<Lsh, flp_lsh::Error>>,
}

impl Prepared {
    /// Embeds `space` and indexes the result.
    pub fn new(space: &dyn Space, options: &Options) -> Result<Self, Error> {
        let prepared = Self::from_embedding(embed(space, options)?);
        prepared.lsh()?;
        Ok(prepared)
    }

    /// Takes an embedding that was made or saved before; [`Embedding::check_fits`] tells whether
    /// it belongs to a space. The index is built by the first query that needs it.
    pub fn from_embedding(embedding: Embedding) -> Self {
        Self { embedding, lsh: OnceLock::new() }
    }

    /// The embedding.
    pub fn embedding(&self) -> &Embedding {
        &self.embedding
    }

    /// The paper's meeting query: the vertex nearest to the agents' centroid.
    pub fn meeting_point(&self, agents: &[Vertex]) -> Result<Vertex, Error> {
        agents.iter().max().ok_or(Error::NoAgents)?.index_in(self.embedding.vertex_count())?;
        let centre =
            centroid(self.embedding.coordinates(), agents.iter().map(|&agent| (agent, 1.0)));
        Ok(Vertex::new(self.lsh()?.nearest(&centre, None)?.row() as u32))
    }

    /// The sites of [`Method::FastMap`](crate::Method::FastMap), without touching the space.
    pub fn sites(&self, problem: &Problem, options: &Options) -> Result<Vec<Vertex>, Error> {
        let instance = problem.instance(self.embedding.vertex_count(), flp_model::Spec::check)?;
        if instance.is_count_free() {
            return Err(Error::NoCountToCluster);
        }
        self.choose(&instance, options, &options.stopwatch())
    }

    pub(crate) fn choose(
        &self,
        instance: &Instance<'_>,
        options: &Options,
        stop: Stop<'_>,
    ) -> Result<Vec<Vertex>, Error> {
        choose(self.embedding.shared_coordinates(), || self.lsh(), instance, options, stop)
    }

    fn lsh(&self) -> Result<&Lsh, Error> {
        // Not `get_or_init`: a rayon thread that waits inside it could steal a task that asks too.
        if self.lsh.get().is_none() {
            let built = Lsh::new(self.embedding.shared_coordinates(), &flp_lsh::Options::default());
            self.lsh.get_or_init(|| built);
        }
        match self.lsh.wait() {
            Ok(lsh) => Ok(lsh),
            Err(error) => Err(error.clone().into()),
        }
    }
}

/// The embedding that [`solve`](crate::solve) would make with these options. That of a directed
/// space is of the mean of the two ways.
pub fn embed(space: &dyn Space, options: &Options) -> Result<Embedding, Error> {
    embed_until(space, options, &options.stopwatch())
}

pub(crate) fn embed_until(
    space: &dyn Space,
    options: &Options,
    stop: Stop<'_>,
) -> Result<Embedding, Error> {
    if space.is_bipartite() {
        return Err(Error::NoEmbedding);
    }
    let space = if space.is_symmetric() { space } else { &Symmetric(space) };
    options.report(Stage::Embedding);
    let settings = flp_fastmap::Options::default().dims(options.dims).seed(options.seed);
    let go_on = |_| if stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    Ok(flp_fastmap::embed_with_progress(space, &settings, go_on)?)
}
