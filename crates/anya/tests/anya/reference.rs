//! Random maps, and slow, obvious any-angle distances on them.

use flp_anya::{Map, Point};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A map with up to `blocked` of its cells blocked, in single cells or in small rectangles.
pub(crate) fn random_map(seed: u64, side: u32, blocked: f64) -> (Map, impl Rng) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (width, height) = (rng.gen_range(1..=side), rng.gen_range(1..=side));
    let (share, block) = (rng.gen_range(0.0..=blocked), [1, 1, 4][seed as usize % 3]);
    let mut free = vec![true; (width * height) as usize];
    let mut left = (share * free.len() as f64) as i32;
    while left > 0 {
        let (x, y) = (rng.gen_range(0..width), rng.gen_range(0..height));
        let columns = x..width.min(x + rng.gen_range(1..=block));
        for y in y..height.min(y + rng.gen_range(1..=block)) {
            for x in columns.clone() {
                left -= i32::from(std::mem::take(&mut free[(y * width + x) as usize]));
            }
        }
    }
    let size = [1.0, 0.05, 1.0, 300.0][seed as usize % 4];
    (Map::new(width, height, free).unwrap().with_cell_size(size).unwrap(), rng)
}

pub(crate) fn endpoints(map: &Map) -> Vec<Point> {
    points(map).filter(|point| map.is_free(point.x, point.y)).collect()
}

fn points(map: &Map) -> impl Iterator<Item = Point> {
    (0..=map.height()).flat_map(|y| (0..=map.width()).map(move |x| Point { x, y }))
}

fn around(map: &Map, x: i64, y: i64) -> [bool; 4] {
    [(x - 1, y - 1), (x, y - 1), (x - 1, y), (x, y)].map(|(x, y)| map.is_free(x as u32, y as u32))
}

pub(crate) fn is_turn(map: &Map, point: Point) -> bool {
    around(map, point.x.into(), point.y.into()).into_iter().filter(|&free| free).count() == 3
}

/// The length of the segment between two points, if a path may follow it.
pub(crate) fn segment(map: &Map, from: Point, to: Point) -> Option<f64> {
    let (x, y) = (i64::from(from.x), i64::from(from.y));
    let (dx, dy) = (i64::from(to.x) - x, i64::from(to.y) - y);
    let free = |x: i64, y: i64| map.is_free(x as u32, y as u32);
    // Walks from one crossing of a grid line to the next, in units of 1 / `whole` of the way.
    let (per_column, per_row) = (2 * dy.abs().max(1), 2 * dx.abs().max(1));
    let whole = if from == to { 0 } else { per_column * per_row / 2 };
    let mut time = 0;
    while time < whole {
        let at = |time: i64| (x * whole + dx * time, y * whole + dy * time);
        let (ahead_x, ahead_y) = at(time + 1);
        let (column, row) = (ahead_x / whole, ahead_y / whole);
        let beside = (dx == 0 && free(column - 1, row)) || (dy == 0 && free(column, row - 1));
        if !free(column, row) && !beside {
            return None;
        }
        let next = ((time / per_column + 1) * per_column).min((time / per_row + 1) * per_row);
        for moment in [time, next] {
            let (x, y) = at(moment);
            if x % whole == 0 && y % whole == 0 {
                let [a, b, c, d] = around(map, x / whole, y / whole);
                let through_own_cell = (column, row) == (x / whole, y / whole);
                if a == d && b == c && a != b && !through_own_cell {
                    return None;
                }
            }
        }
        time = next;
    }
    Some((dx as f64).hypot(dy as f64) * map.cell_size())
}

/// The distances from `start` to each of `ends`, by Dijkstra's algorithm on the visibility graph.
pub(crate) fn distances(map: &Map, start: Point, ends: &[Point]) -> Vec<f64> {
    let turns = points(map).filter(|&point| is_turn(map, point));
    let mut open: Vec<_> = turns.map(|turn| (turn, f64::INFINITY)).chain([(start, 0.0)]).collect();
    let mut ends: Vec<_> = ends.iter().map(|&end| (end, f64::INFINITY)).collect();
    while let Some(nearest) = (0..open.len()).min_by(|&a, &b| open[a].1.total_cmp(&open[b].1)) {
        let (from, distance) = open.swap_remove(nearest);
        for (to, best) in open.iter_mut().chain(&mut ends).filter(|(_, best)| distance < *best) {
            *best = best.min(distance + segment(map, from, *to).unwrap_or(f64::INFINITY));
        }
    }
    ends.into_iter().map(|(_, distance)| distance).collect()
}

pub(crate) fn close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-11 * a.min(b)
}
