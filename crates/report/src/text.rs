//! Numbers and names as people read them.

use std::borrow::Cow;

use flp_graph_io::Coordinates;
use flp_plan::{Method, Plan, Site};

pub(crate) fn method_name(plan: &Plan) -> &'static str {
    plan.method().map_or("evaluate", Method::name)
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
