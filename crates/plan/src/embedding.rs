use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use flp_fastmap::Transform;
use flp_solver::Prepared;
use ndarray::Array2;

use crate::costs::Costs;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::options::Options;
use crate::wording::reword;

/// How many searches measure an embedding's error.
const ERROR_SAMPLES: usize = 8;

/// The FastMap embedding of some [`Costs`], which any number of problems on them can
/// [reuse](crate::Problem::embedding).
#[derive(Clone)]
pub struct Embedding {
    costs: Costs,
    pub(crate) prepared: Arc<Prepared>,
    mean_error: Option<f64>,
    pub(crate) warning: Option<Warning>,
}

impl Embedding {
    /// The embedding that a solve with these options would make.
    pub fn new(costs: &Costs, options: &Options) -> Result<Self> {
        let (space, options) = (costs.space()?, &options.solver);
        let name = |vertex| format!("vertex \"{}\"", costs.name(vertex));
        let embedding = flp_solver::embed(space, options)
            .map_err(|error| costs.error(reword(&error.into(), name)))?;
        let accuracy = embedding.accuracy(space, ERROR_SAMPLES, options.seed);
        let mean_error = Some(accuracy.map_err(|error| costs.error(error))?.mean_error());
        Ok(Self { mean_error, ..Self::of(costs, embedding) })
    }

    /// Reads a saved embedding, and refuses one that was made for other costs. One that version
    /// 0.1.0 made of these files serves even where their reader has since been corrected.
    pub fn read(costs: &Costs, path: impl AsRef<Path>) -> Result<Self> {
        let (space, path) = (costs.space()?, path.as_ref());
        let read = || {
            let saved = flp_fastmap::Embedding::read_from(File::open(path)?)?;
            let Err(foreign) = saved.check_fits(space) else { return Ok(Self::of(costs, saved)) };
            let fits = |old: &Costs| old.space().is_ok_and(|old| saved.check_fits(old).is_ok());
            let old = costs.of_first_release().filter(fits).ok_or(foreign)?;
            let carried = saved.carried_to(space, &costs.input().counterparts(old.input()))?;
            let warning = Warning::new(format_args!(
                "{}: this embedding is of the input as version 0.1.0 read it. It still gives the \
                 start, and costs are those of the corrected input; embed again for a closer fit",
                path.display()
            ));
            Ok(Self { warning: Some(warning), ..Self::of(costs, carried) })
        };
        read().map_err(|error: flp_fastmap::Error| Error::in_file(ErrorKind::Input, path, error))
    }

    fn of(costs: &Costs, embedding: flp_fastmap::Embedding) -> Self {
        let prepared = Arc::new(Prepared::from_embedding(embedding));
        Self { costs: costs.clone(), prepared, mean_error: None, warning: None }
    }

    /// Writes the file that [`read`](Self::read) takes.
    pub fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.prepared.embedding().write_to(out) {
            Err(flp_fastmap::Error::Io(error)) => Err(error),
            written => written.map_err(io::Error::other),
        }
    }

    /// What is embedded.
    pub fn costs(&self) -> &Costs {
        &self.costs
    }

    /// A point for each vertex. The square of the straight line between two estimates their
    /// distance.
    pub fn coordinates(&self) -> Array2<f64> {
        let embedding = self.prepared.embedding();
        let scale = embedding.scale() * self.costs.legs();
        let scale =
            if embedding.transform() == Transform::SquareRoot { scale.sqrt() } else { scale };
        embedding.coordinates().mapv(|value| f64::from(value) * scale)
    }

    /// The number of dimensions.
    pub fn dims(&self) -> usize {
        self.prepared.embedding().dims()
    }

    /// On a sample, the mean error of its distances over the mean distance; `None` if it was read.
    pub fn mean_error(&self) -> Option<f64> {
        self.mean_error
    }
}
