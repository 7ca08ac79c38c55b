//! Fewer, wider sites for large inputs. A client reaches a group at the distance to its centre
//! less its spread, so no solution gets dearer when each site is replaced by its group.

use crate::Error;
use crate::pairs::Site;
use crate::residual::{Residual, sample};

/// About `count` groups that hold every candidate, made by splitting the widest again and again.
/// `None` if it was stopped, or some candidate is cut off from the others.
pub(crate) fn group_candidates(
    problem: &Residual<'_>,
    count: usize,
) -> Result<Option<Vec<Site>>, Error> {
    let mut centres = sample(&problem.candidates, count.div_ceil(16));
    while !(problem.stop)() {
        let nearest = problem.nearest(&centres)?;
        let mut rims: Vec<_> = centres.iter().map(|&vertex| Site { vertex, spread: 0.0 }).collect();
        for &vertex in &problem.candidates {
            let spread = nearest.distances[vertex.index()];
            let rim = &mut rims[nearest.owners[vertex.index()] as usize];
            if spread > rim.spread {
                *rim = Site { vertex, spread };
            }
        }
        let groups = centres.iter().zip(&rims).map(|(&vertex, rim)| Site { vertex, ..*rim });
        let groups: Vec<_> = groups.collect();
        rims.retain(|rim| rim.spread > 0.0);
        if centres.len() >= count || rims.is_empty() {
            return Ok(rims.iter().all(|rim| rim.spread.is_finite()).then_some(groups));
        }
        rims.sort_by(|a, b| b.spread.total_cmp(&a.spread));
        let more = centres.len().div_ceil(4).min(count - centres.len());
        centres.extend(rims.iter().take(more).map(|rim| rim.vertex));
    }
    Ok(None)
}
