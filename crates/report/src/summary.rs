//! The result for people.

use std::fmt::Display;
use std::io::{self, Write};

use flp_graph::Space;
use flp_plan::{Comparison, Costs, Distances, Embedding, Objective, Plan, Site, Sweep, Trial};

use crate::sources;
use crate::table::{self, Column};
use crate::text::{
    cost_meaning, counted, covered_share, length, method_name, other_label, other_vertex, percent,
    printable, rounded, stated_position, worst_served,
};

pub(crate) fn write_plan(out: &mut dyn Write, plan: &Plan, with_sources: bool) -> io::Result<()> {
    write_question(out, plan, with_sources)?;
    write_field(out, "status", plan.status().name())?;
    write_field(out, "cost", rounded(plan.cost()))?;
    if plan.problem().has_opening_costs() {
        let opening = plan.sites().iter().filter_map(|site| site.opening_cost).sum();
        let sites = counted(plan.sites().iter().filter(|site| !site.existing).count(), "new site");
        write_field(out, "of that", format_args!("{} to open {sites}", rounded(opening)))?;
    }
    if let Some((bound, gap)) = plan.lower_bound().zip(gap(plan)) {
        write_field(out, "lower bound", rounded(bound))?;
        write_field(out, "gap", gap)?;
    }
    if let Some((covered, radius)) = plan.covered_weight().zip(plan.radius()) {
        let total = plan.total_weight();
        let ([weight, all], radius) = ([covered, total].map(rounded), length(radius, plan));
        let mut text = format!("{weight} of {all} ({}) within {radius}", percent(covered / total));
        if let Some(bound) = plan.lower_bound().filter(|_| plan.objective() == Objective::Cover) {
            text += &format!("; no plan covers more than {}", rounded(total - bound));
        }
        write_field(out, "covered", text)?;
    }
    if let Some(client) = worst_served(plan) {
        write_field(out, "worst served", printable(&client.id()))?;
    }
    writeln!(out)?;
    write_sites(out, plan)
}

pub(crate) fn write_sweep(
    out: &mut dyn Write,
    sweep: &Sweep,
    with_sources: bool,
) -> io::Result<()> {
    let plans = sweep.plans();
    plans.iter().take(1).try_for_each(|plan| write_question(out, plan, with_sources))?;
    writeln!(out)?;
    let saving = |plan: &Plan| {
        let before = plans.iter().find(|other| other.sites().len() + 1 == plan.sites().len())?;
        Some(rounded(before.cost() - plan.cost()))
    };
    let columns: [Column<'_, Plan>; 7] = [
        ("K", &|plan| Some(plan.sites().len().to_string())),
        ("cost", &|plan| Some(rounded(plan.cost()))),
        ("saving", &saving),
        ("covered", &|plan| covered_share(plan).map(percent)),
        ("lower bound", &|plan| plan.lower_bound().map(rounded)),
        ("gap", &gap),
        ("status", &|plan| Some(plan.status().name().to_owned())),
    ];
    table::write(out, plans, &[], &columns)
}

pub(crate) fn write_comparison(
    out: &mut dyn Write,
    comparison: &Comparison,
    with_sources: bool,
) -> io::Result<()> {
    let trials = comparison.trials();
    let first = trials.iter().find_map(Trial::plan);
    first.map_or(Ok(()), |plan| write_problem(out, plan, with_sources))?;
    let words: [Column<'_, Trial>; 2] = [
        ("method", &|trial| Some(trial.method().name().to_owned())),
        ("status", &|trial| Some(trial.status().to_owned())),
    ];
    let numbers: [Column<'_, Trial>; 4] = [
        ("cost", &|trial| Some(rounded(trial.plan()?.cost()))),
        ("excess", &|trial| Some(format!("{:.3}%", trial.excess()?))),
        ("lower bound", &|trial| trial.plan()?.lower_bound().map(rounded)),
        ("seconds", &|trial| trial.plan().map(|_| format!("{:.3}", trial.time().as_secs_f64()))),
    ];
    table::write(out, trials, &words, &numbers)?;
    let mut reasons =
        trials.iter().filter_map(|it| Some((it.method().name(), it.reason()?))).peekable();
    if reasons.peek().is_some() {
        writeln!(out)?;
    }
    reasons.try_for_each(|reason| write_source(out, reason))
}

fn write_question(out: &mut dyn Write, plan: &Plan, with_sources: bool) -> io::Result<()> {
    write_problem(out, plan, with_sources)?;
    write_field(out, "method", method_name(plan))
}

fn write_problem(out: &mut dyn Write, plan: &Plan, with_sources: bool) -> io::Result<()> {
    write_size(out, plan.costs())?;
    if with_sources {
        sources::of_plan(plan).into_iter().try_for_each(|field| write_source(out, field))?;
        writeln!(out)?;
    }
    if plan.objective() != Objective::Median || plan.problem().has_opening_costs() {
        let (name, meaning) = (plan.objective().name(), cost_meaning(plan));
        write_field(out, "objective", format_args!("{name}: the cost is the {meaning}"))?;
    }
    Ok(())
}

/// Rounded up, since it is a guarantee.
fn gap(plan: &Plan) -> Option<String> {
    let percent = (plan.gap()? * 1e5 - 1e-4).ceil().max(0.0) / 1e3 + 0.0;
    Some(if percent.is_finite() { format!("{percent}%") } else { "unknown".to_owned() })
}

pub(crate) fn write_costs(
    out: &mut dyn Write,
    costs: &Costs,
    with_sources: bool,
) -> io::Result<()> {
    let input = costs.input();
    write_size(out, costs)?;
    if let Some(map) = input.grid().map(|grid| grid.map()) {
        write_field(out, "cells", format_args!("{} x {}", map.width(), map.height()))?;
    }
    if with_sources {
        write_source(out, sources::distances(costs))?;
    }
    write_source(out, sources::coordinates(costs))?;
    input.stated_k().map_or(Ok(()), |k| write_field(out, "stated K", k))
}

pub(crate) fn write_embedding(
    out: &mut dyn Write,
    embedding: &Embedding,
    with_sources: bool,
) -> io::Result<()> {
    write_costs(out, embedding.costs(), with_sources)?;
    let error = embedding.mean_error().map(|error| format!(", error {:.1}%", 100.0 * error));
    write_field(
        out,
        "embedding",
        counted(embedding.dims(), "dimension") + &error.unwrap_or_default(),
    )
}

pub(crate) fn write_distances(out: &mut dyn Write, distances: &Distances) -> io::Result<()> {
    distances.pairs().zip(distances.values()).try_for_each(|([source, target], distance)| {
        let distance = distance.map_or("no path".to_owned(), |distance| distance.to_string());
        writeln!(out, "{}\t{}\t{distance}", printable(&source), printable(&target))
    })
}

fn write_source(out: &mut dyn Write, (name, text): sources::Field) -> io::Result<()> {
    write_field(out, name, printable(&text))
}

fn write_field(out: &mut dyn Write, name: &str, value: impl Display) -> io::Result<()> {
    writeln!(out, "{name:<13}{value}")
}

fn write_size(out: &mut dyn Write, costs: &Costs) -> io::Result<()> {
    let input = costs.input();
    if let Some(table) = input.costs() {
        let counts = [table.client_count(), table.site_count(), table.pair_count()];
        let counts = counts.iter().zip(["client", "site", "pair"]);
        let counts: Vec<_> = counts.map(|(&count, noun)| counted(count, noun)).collect();
        return write_field(out, costs.kind(), counts.join(", "));
    }
    let mut size = match input.vertex_count() {
        1 => "1 vertex".to_owned(),
        vertices => format!("{vertices} vertices"),
    };
    if input.dropped_vertices() > 0 {
        size += &format!(" ({} more dropped)", input.dropped_vertices());
    }
    if input.points().is_none() {
        size += &format!(", {}", counted(input.edge_count(), "edge"));
    }
    write_field(out, costs.kind(), size)
}

/// `None` also for a vertex of a layer of lines, which has its position as its name.
fn position(site: &Site, plan: &Plan) -> Option<String> {
    let position = stated_position(site, plan)?;
    let is_near =
        |(text, value): (&str, f64)| text.parse().is_ok_and(|it: f64| (it - value).abs() < 1e-5);
    let is_name = site.id.contains(',') && site.id.split(',').zip(position).all(is_near);
    (!is_name || plan.costs().input().graph().is_none())
        .then(|| position.map(coordinate).join(", "))
}

/// Six decimals of a degree are about 10 cm.
fn coordinate(value: f64) -> String {
    match (1.0..1e9).contains(&value.abs()) {
        true => ((value * 1e6).round() / 1e6).to_string(),
        false => rounded(value),
    }
}

fn write_sites(out: &mut dyn Write, plan: &Plan) -> io::Result<()> {
    let words: [Column<'_, Site>; 6] = [
        ("site", &|site| Some(printable(&site.id))),
        ("name", &|site| site.name.as_deref().filter(|&name| name != site.id).map(printable)),
        ("label", &|site| other_label(site).map(printable)),
        ("vertex", &|site| other_vertex(site, plan).map(|name| printable(&name))),
        ("position", &|site| position(site, plan)),
        ("", &|site| site.existing.then(|| "existing".to_owned())),
    ];
    let numbers: [Column<'_, Site>; 6] = [
        ("clients", &|site| Some(site.clients.to_string())),
        ("load", &|site| Some(rounded(site.load))),
        ("capacity", &|site| site.capacity.map(rounded)),
        ("opening cost", &|site| site.opening_cost.map(rounded)),
        ("mean distance", &|site| site.mean_distance.map(rounded)),
        ("largest distance", &|site| site.max_distance.map(rounded)),
    ];
    table::write(out, plan.sites(), &words, &numbers)
}
