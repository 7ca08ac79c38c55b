use flp_graph::Vertex;
use rand::Rng;
use rayon::prelude::*;

use crate::Random;

/// About `count` distinct vertices, each with a chance in proportion to its `importance`, or all
/// that have any importance if there are no more than `count` of them.
///
/// One vertex is drawn from each equal slice of the total, which spreads the sample more evenly
/// than independent draws wherever neighbours have close numbers.
pub(crate) fn sample_by(
    vertex_count: usize,
    importance: impl Fn(usize) -> f64 + Sync,
    count: usize,
    random: &mut Random,
) -> Vec<Vertex> {
    let importance: Vec<f32> =
        (0..vertex_count).into_par_iter().map(|vertex| importance(vertex) as f32).collect();
    let vertices = || {
        let all = Vertex::all(importance.len()).zip(importance.iter().map(|&i| f64::from(i)));
        all.filter(|&(_, importance)| importance > 0.0)
    };
    let (eligible, total) = vertices().fold((0, 0.0), |(n, total), (_, i)| (n + 1, total + i));
    if eligible <= count {
        return vertices().map(|(vertex, _)| vertex).collect();
    }
    // A vertex that is more important than a whole slice is still drawn only once.
    let mut slice = total / count as f64;
    for _ in 0..8 {
        let draws = vertices().map(|(_, importance)| importance.min(slice)).sum::<f64>() / slice;
        if draws > 0.9 * count as f64 {
            break;
        }
        slice *= draws / count as f64;
    }

    let mut chosen = Vec::with_capacity(count);
    let (mut passed, mut next) = (0.0, random.r#gen::<f64>());
    for (vertex, importance) in vertices() {
        let certain = importance >= slice;
        passed += if certain { 0.0 } else { importance / slice };
        if certain || passed > next {
            chosen.push(vertex);
        }
        while passed > next {
            next = next.floor() + 1.0 + random.r#gen::<f64>();
        }
    }
    chosen
}
