use flp_model::Table;
use rayon::prelude::*;

use super::landscape::{Landscape, Swap, VACANT, with_vacancies, without_vacancies};
use super::uncapacitated::Uncapacitated;

/// About this many costs are worth handing to another thread.
const TASK_SIZE: usize = 1 << 18;

/// Swaps an `open` column for one of `others`, in turn, until none lowers the cost or `stop` says
/// so, and returns the cost. This is FasterPAM. The first `fixed` columns stay open. If the count
/// `is_free`, it also adds and drops columns.
///
/// The table's fallbacks must be finite, and it must have all the columns that are named.
pub fn descend(
    table: &Table<'_>,
    open: &mut Vec<usize>,
    fixed: usize,
    is_free: bool,
    others: &[usize],
    stop: &(dyn Fn() -> bool + Sync),
) -> f64 {
    if !is_free {
        return swap_all(table, &mut Uncapacitated::new(table, open, fixed), open, others, stop);
    }
    let mut before = f64::INFINITY;
    loop {
        let mut slots = with_vacancies(open);
        let mut landscape = Uncapacitated::new(table, &slots, fixed);
        swap_all(table, &mut landscape, &mut slots, others, stop);
        for slot in 0..slots.len() {
            if landscape.price_drop(slot).change < 0.0 {
                landscape.swap(slot, VACANT);
            }
        }
        let cost = landscape.cost();
        if cost >= before {
            return before;
        }
        (*open, before) = (without_vacancies(landscape.open()), cost);
    }
}

fn swap_all(
    table: &Table<'_>,
    landscape: &mut Uncapacitated<'_>,
    open: &mut [usize],
    others: &[usize],
    stop: &(dyn Fn() -> bool + Sync),
) -> f64 {
    let mut cost = landscape.cost();
    let task = (TASK_SIZE / table.fallbacks.len().max(1)).max(1);
    let (mut next, mut tried) = (0, 0);
    while tried < others.len() && !stop() {
        let first_swap = |(chunk, columns): (usize, &[usize])| {
            let mut regained = landscape.service.regained();
            (chunk * task..).zip(columns).find_map(|(at, &column)| {
                let swap = landscape.service.best_swap(table, column, &mut regained, |_| -0.0);
                (swap.change < 0.0 && !landscape.is_open(column)).then_some((at, swap))
            })
        };
        // Swaps come in runs. Only a long stretch without one is worth sharing among threads.
        let batch = &others[next..others.len().min(next + tried.clamp(task, 64 * task))];
        let found = match batch.len() <= task {
            true => first_swap((0, batch)),
            false => batch.par_chunks(task).enumerate().find_map_first(first_swap),
        };
        let passed = found.map_or(batch.len(), |(at, _)| at + 1);
        (next, tried) = ((next + passed) % others.len(), tried + passed);
        let Some((_, Swap { slot, column, .. })) = found else { continue };
        // A change is a difference of large sums. Swaps that only its rounding favours could go
        // round in a circle, so the cost has the last word.
        landscape.swap(slot, column);
        match landscape.cost() {
            lower if lower < cost => (open[slot], cost, tried) = (column, lower, 1),
            _ => {
                landscape.swap(slot, open[slot]);
                landscape.cost();
            }
        }
    }
    cost
}
