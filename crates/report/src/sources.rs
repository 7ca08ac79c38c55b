//! The part of the summary that says what was read, and from where.

use std::path::Path;

use flp_graph_io::{Coordinates, Reading, Role, VertexList};
use flp_plan::{Costs, Direction, Metric, Objective, Plan};

use crate::text::{counted, rounded};

/// A title and its text.
pub(crate) type Field = (&'static str, String);

pub(crate) fn of_plan(plan: &Plan) -> Vec<Field> {
    let (problem, costs) = (plan.problem(), plan.costs());
    let (clients, mut fields) = (problem.client_list(), vec![distances(costs)]);
    if costs.input().coordinates().is_some() {
        fields.push(coordinates(costs));
    }
    let everyone = || {
        let each = match costs.input().grid() {
            Some(_) => "free cell",
            None if costs.input().points().is_some() => "point",
            None if costs.input().costs().is_some() => "client of the table",
            None => "vertex",
        };
        format!("every {each}, with weight 1; --weights lists others")
    };
    let title = if problem.is_meeting() { "agents" } else { "clients" };
    fields.push((title, clients.map_or_else(everyone, rows)));
    // Each of weight and demand stands in for the other.
    let [weights, demands] = [Role::Weight, Role::Demand].map(|role| column(clients?, role));
    let weights = weights.or(demands.clone());
    fields.extend(clients.map(|_| ("weights", weights.clone().unwrap_or("1 each".to_owned()))));

    let (candidates, existing) = (problem.candidate_list(), problem.existing_list());
    let title = if plan.method().is_some() { "candidates" } else { "sites" };
    fields.extend(candidates.map(|list| (title, rows(list))));
    fields.extend(existing.map(|list| ("existing", rows(list))));
    let listed = candidates.into_iter().chain(existing);
    let own = listed.filter_map(|list| column(list, Role::Capacity));
    let capacities = own_or_common(own, problem.common_capacity());
    if demands.is_some() || !capacities.is_empty() {
        fields.push(("demands", demands.unwrap_or("the weights".to_owned())));
    }
    if !capacities.is_empty() {
        fields.push(("capacities", capacities));
    }
    if problem.has_opening_costs() {
        let own = candidates.and_then(|list| column(list, Role::OpeningCost));
        fields
            .push(("opening cost", own_or_common(own.into_iter(), problem.common_opening_cost())));
    }
    let length = costs.input().unit().unwrap_or("the input's own");
    let unit = match plan.objective() {
        Objective::Cover => "weight".to_owned(),
        Objective::Fewest => "sites".to_owned(),
        Objective::Median if weights.is_some() => format!("{length}, times weight"),
        _ => length.to_owned(),
    };
    fields.push(("cost unit", unit));
    fields
}

pub(crate) fn distances(costs: &Costs) -> Field {
    let input = costs.input();
    let origin = match costs.metric() {
        Metric::AnyAngle => "paths at any angle",
        _ => input.cost_origin(),
    };
    let unit = input.unit().map(|unit| format!(", in {unit}")).unwrap_or_default();
    let direction = match costs.direction() {
        Direction::ToSite => ", to the site",
        Direction::FromSite => ", from the site",
        Direction::RoundTrip => ", there and back",
        _ => "",
    };
    let file = input.readings().first().map_or_else(|| name(costs.path()), file);
    ("distances", format!("{file}, {origin}{unit}{direction}"))
}

pub(crate) fn coordinates(costs: &Costs) -> Field {
    let input = costs.input();
    let stated = input.readings().iter().rev().find_map(Reading::crs);
    let text = match (input.coordinates(), stated) {
        (None, _) => "none".to_owned(),
        (Some(Coordinates::LonLat), None) => "longitude and latitude".to_owned(),
        (Some(Coordinates::LonLat), Some(crs)) => format!("longitude and latitude, from {crs}"),
        (Some(Coordinates::MapCells), _) => "column and row".to_owned(),
        (Some(Coordinates::MapMetres), _) => "metres".to_owned(),
        _ => stated.unwrap_or("x and y").to_owned(),
    };
    ("coordinates", text)
}

/// The columns that give sites a value of their `own`, and the value of the others.
fn own_or_common(own: impl Iterator<Item = String>, common: Option<f64>) -> String {
    let mut parts: Vec<_> = own.collect();
    let otherwise = if parts.is_empty() { "" } else { "otherwise " };
    parts.extend(common.map(|value| format!("{otherwise}{}", rounded(value))));
    parts.join("; ")
}

fn rows(list: &VertexList) -> String {
    let crs = list.reading().crs().map(|crs| format!(", in {crs}")).unwrap_or_default();
    format!("{}, {}{crs}", file(list.reading()), counted(list.rows().len(), "row"))
}

fn column(list: &VertexList, role: Role) -> Option<String> {
    Some(format!("{}, column \"{}\"", file(list.reading()), list.reading().column(role)?))
}

fn file(reading: &Reading) -> String {
    let layer = reading.layer().map(|layer| format!(" ({layer})")).unwrap_or_default();
    name(reading.file()) + &layer
}

pub(crate) fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
