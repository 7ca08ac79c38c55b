//! Warnings for ids and coordinates that are valid, but probably not what was meant.

use flp_graph::Vertex;
use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;

use crate::Position;
use crate::context::Context;
use crate::error::{counted, quoted};
use crate::georeference::System;
use crate::names::Names;

/// Warns of planar coordinates, about to be measured, that look like longitudes and latitudes.
pub(crate) fn warn_of_degrees(system: &System, positions: &[Position], context: &mut Context<'_>) {
    if system.degrees || system.crs.is_some() {
        return;
    }
    let known = || positions.iter().filter_map(|at| at.known());
    let range = |axis: fn(Position) -> f64| {
        known().map(axis).fold([f64::MAX, f64::MIN], |[low, high], it| [low.min(it), high.max(it)])
    };
    let ([west, east], [south, north]) = (range(|at| at.x), range(|at| at.y));
    // Made-up coordinates start near 0, and a town or a country lies well away from it.
    let from_origin = west.max(-east).max(0.0).hypot(south.max(-north).max(0.0));
    let is_regional = from_origin >= ((east - west).hypot(north - south) / 2.0).max(2.0);
    let spans_the_world = west < -90.0 && east > 90.0;
    if (is_regional || spans_the_world)
        && known().all(|at| at.x.abs() <= 180.0 && at.fits_degrees())
        && known().any(|at| at.x.fract() != 0.0 || at.y.fract() != 0.0)
    {
        context.warn(
            "x and y were measured on a plane, but look like longitude and latitude: if they \
             are, add `--crs EPSG:4326`",
        );
    }
}

/// Warns of positions that lie far from the rest, and among them if swapped.
pub(crate) fn warn_of_swaps(positions: &[Position], names: &Names, context: &mut Context<'_>) {
    const SAMPLE: usize = 1001;
    /// How many times as far out as most positions a suspect lies.
    const OUTLYING: f64 = 20.0;
    let step = positions.len().div_ceil(SAMPLE).max(1);
    let sample: Vec<_> = positions.iter().step_by(step).filter_map(|at| at.known()).collect();
    if sample.len() < 3 {
        return;
    }
    let median = |measure: &dyn Fn(&Position) -> f64| {
        let mut values: Vec<_> = sample.iter().map(measure).collect();
        *values.select_nth_unstable_by(sample.len() / 2, f64::total_cmp).1
    };
    let centre = Position::new(median(&|at| at.x), median(&|at| at.y));
    let out = |at: &Position| (at.x - centre.x).abs().max((at.y - centre.y).abs());
    let usual = median(&out);
    let is_suspect = |at: &Position| out(at) > OUTLYING * usual.max(out(&at.swapped()));
    let mut suspects = Vertex::all(positions.len()).filter(|it| is_suspect(&positions[it.index()]));
    if let Some(first) = suspects.next() {
        context.warn(format_args!(
            "{} far from the rest, and would fit if the two coordinates were swapped; the first \
             is {}",
            counted(1 + suspects.count(), "position lies", "positions lie"),
            quoted(names.get(first).unwrap_or_default())
        ));
    }
}

/// Warns of two ids that differ only as typing does, or as 7 and the 7.0 that pandas writes.
pub(crate) fn warn_of_twins(names: &Names, context: &mut Context<'_>) {
    if names.are_counted() {
        return;
    }
    let is_plain =
        |name: &&str| name.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_lowercase());
    let mut seen = HashMap::new();
    for name in names.iter().filter(|name| !is_plain(name)) {
        let bare = name.strip_suffix(".0").or(name.strip_suffix('.')).unwrap_or(name);
        let folded = if bare.is_ascii() {
            bare.to_ascii_lowercase()
        } else {
            bare.nfkc().flat_map(char::to_lowercase).collect()
        };
        let plain = names.find(&folded).and_then(|it| names.get(it)).filter(is_plain);
        if let Some(twin) = plain.or_else(|| seen.insert(folded, name)) {
            let (name, twin) = (quoted(name), quoted(twin));
            return context
                .warn(format_args!("ids are exact text, so {name} is another place than {twin}"));
        }
    }
}
