//! Numbers and names as people read them.

use std::borrow::Cow;

use flp_graph_io::Coordinates;
use flp_plan::{Client, Method, Objective, Plan, Site};

pub(crate) fn method_name(plan: &Plan) -> &'static str {
    plan.method().map_or("evaluate", Method::name)
}

/// What the cost is, in words.
pub(crate) fn cost_meaning(plan: &Plan) -> &'static str {
    match plan.objective() {
        Objective::Centre => "largest distance",
        Objective::Cover => "weight not covered",
        Objective::Fewest => "number of sites",
        _ if plan.problem().has_opening_costs() => "weighted distance plus opening costs",
        _ => "weighted distance",
    }
}

/// The client that sets the cost of a centre.
pub(crate) fn worst_served(plan: &Plan) -> Option<Client<'_>> {
    (plan.objective() == Objective::Centre).then(|| plan.worst_served()).flatten()
}

/// A distance, with its unit if that is known.
pub(crate) fn length(distance: f64, plan: &Plan) -> String {
    let unit = plan.costs().input().unit().map(|unit| format!(" {unit}"));
    rounded(distance) + &unit.unwrap_or_default()
}

/// The share of the weight that is covered, if the plan has a radius.
pub(crate) fn covered_share(plan: &Plan) -> Option<f64> {
    plan.covered_weight().map(|covered| covered / plan.total_weight())
}

/// Rounded down to two decimals, so that only all is 100%.
pub(crate) fn percent(share: f64) -> String {
    let most = if share < 1.0 { 9999.0 } else { f64::INFINITY };
    format!("{}%", (share * 1e4 + 1e-6).floor().min(most) / 100.0)
}

/// A site's label, if that is neither its id nor its name.
pub(crate) fn other_label(site: &Site) -> Option<&str> {
    site.label.as_deref().filter(|&label| label != site.id && Some(label) != site.name.as_deref())
}

/// The name of a site's vertex, if that is not its id.
pub(crate) fn other_vertex<'a>(site: &Site, plan: &'a Plan) -> Option<Cow<'a, str>> {
    plan.costs().input().name(site.vertex?).filter(|name| *name != site.id)
}

/// A site's coordinates, except on a map of cells, which has them in the id.
pub(crate) fn stated_position(site: &Site, plan: &Plan) -> Option<[f64; 2]> {
    let in_cells = plan.costs().input().coordinates() == Some(Coordinates::MapCells);
    site.position.filter(|_| !in_cells).map(|at| [at.x, at.y])
}

/// A number to about six significant digits, with its whole part complete and no trailing zeros.
pub(crate) fn rounded(number: f64) -> String {
    let size = number.abs();
    if size == 0.0 {
        return "0".to_owned();
    }
    let decimals = (5.0 - size.log10().floor()).max(0.0) as usize;
    let text = match (1e-4..1e15).contains(&size) {
        true => format!("{number:.decimals$}"),
        false => format!("{number:.5e}"),
    };
    let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    match digits.contains('.') {
        true => format!("{}{exponent}", digits.trim_end_matches('0').trim_end_matches('.')),
        false => text,
    }
}

/// "1 site" or "2 sites".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The user's text without the characters that steer a terminal or that XML forbids.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::rounded;

    #[test]
    fn numbers_keep_six_digits_at_any_size() {
        let numbers = [0.0, 100.0, 2700.68671, 12345678.9, 0.25, 4e-6, 1.234567e20, 999999.7];
        let expected = ["0", "100", "2700.69", "12345679", "0.25", "4e-6", "1.23457e20", "1000000"];
        assert_eq!(numbers.map(rounded), expected);
    }
}
