use std::ops::ControlFlow;

use flp_graph::{Space, Vertex};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::columns::Columns;
use crate::trees::Trees;
use crate::{Embedding, Error, Options};

/// Embeds a connected space, in the time of about 3.5κ trees plus O(nκ²), and in the memory of
/// the result plus a few trees.
pub fn embed(space: &dyn Space, options: &Options) -> Result<Embedding, Error> {
    embed_with_progress(space, options, |_| ControlFlow::Continue(()))
}

/// [`embed`], telling `progress` the number of dimensions after each one. If it breaks, the
/// result has the dimensions so far.
pub fn embed_with_progress(
    space: &dyn Space,
    options: &Options,
    progress: impl FnMut(usize) -> ControlFlow<()> + Send,
) -> Result<Embedding, Error> {
    options.check()?;
    if space.vertex_count() == 0 {
        return Err(Error::Empty);
    }
    let (columns, fingerprint) =
        rayon::join(|| fill_columns(space, options, progress), || space.fingerprint());
    let columns = columns?;
    let scale = columns.scale();
    Embedding::new(columns.into_rows(), space.vertex_count(), scale, options.clone(), fingerprint)
}

fn fill_columns(
    space: &dyn Space,
    options: &Options,
    mut progress: impl FnMut(usize) -> ControlFlow<()>,
) -> Result<Columns, Error> {
    let count = space.vertex_count();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(options.seed);
    let starts: Vec<_> =
        (0..options.dims).map(|_| Vertex::new(random.gen_range(0..count as u32))).collect();
    let mut columns = Columns::new(count, options)?;
    let mut trees = Trees::new(space);
    for (done, &start) in (1..).zip(&starts) {
        trees.expect(starts.get(done).copied());
        let Some([a, b]) = find_pivots(start, options.pivot_hops, &mut trees, &mut columns)? else {
            break;
        };
        let [a, b] = trees.pair(a, b)?;
        if !columns.push(a, b, options.epsilon) || progress(done).is_break() {
            break;
        }
    }
    Ok(columns)
}

/// Hops to the vertex with the largest residual until none beats the previous pivot. A space of
/// one vertex has no pivots.
fn find_pivots(
    start: Vertex,
    hops: u32,
    trees: &mut Trees<'_>,
    columns: &mut Columns,
) -> Result<Option<[Vertex; 2]>, Error> {
    let (mut previous, mut current) = (None, start);
    for _ in 0..hops {
        let tree = trees.get(current)?;
        columns.fit_scale(tree.extent);
        match columns.farthest(tree, previous) {
            Some(next) if Some(next) != previous => (previous, current) = (Some(current), next),
            _ => break,
        }
    }
    Ok(previous.map(|previous| [previous, current]))
}
