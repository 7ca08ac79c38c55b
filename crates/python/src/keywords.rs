//! The keywords of a call, as the options of `flp-plan`.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use flp_plan::{
    Components, Direction, GridRule, MAX_DIMS, Method, Metric, Objective, Options, ReadOptions,
    Reading, Source,
};
use flp_report::{Columns, Outputs};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::builder::Builder;
use crate::columns::Table;
use crate::failure::Fault;
use crate::worker::Worker;

type Choices<T> = &'static [(&'static str, T)];

pub(crate) const OBJECTIVES: Choices<Objective> = &[
    ("median", Objective::Median),
    ("centre", Objective::Centre),
    ("center", Objective::Centre),
    ("cover", Objective::Cover),
    ("fewest", Objective::Fewest),
];
const GRID_RULES: Choices<GridRule> =
    &[("octile", GridRule::Octile), ("corners", GridRule::Corners), ("four", GridRule::Four)];
const METRICS: Choices<Metric> = &[("graph", Metric::Graph), ("any-angle", Metric::AnyAngle)];
const DIRECTIONS: Choices<Direction> = &[
    ("ignore", Direction::Ignore),
    ("to-site", Direction::ToSite),
    ("from-site", Direction::FromSite),
    ("round-trip", Direction::RoundTrip),
];
const COMPONENTS: Choices<Components> =
    &[("largest", Components::Largest), ("all", Components::All)];
/// Whether linfa clusters.
const KMEANS: Choices<bool> = &[("builtin", false), ("linfa", true)];

const MAX_THREADS: usize = 1024;

/// A keyword that is missing or `None` takes its default.
#[derive(FromPyObject)]
pub(crate) struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    /// What `check` makes of a keyword's value. `wanted` says what would do.
    fn checked<T: FromPyObjectOwned<'py>, U>(
        &self,
        key: &str,
        wanted: impl Display,
        check: impl FnOnce(T) -> Option<U>,
    ) -> PyResult<Option<U>> {
        let Some(value) = self.0.get_item(key)?.filter(|value| !value.is_none()) else {
            return Ok(None);
        };
        match value.extract().ok().and_then(check) {
            None => {
                let shown = value.repr()?.to_string();
                Err(Fault::input(format_args!("{key} is {shown:.80}: use {wanted}")).into())
            }
            found => Ok(found),
        }
    }

    pub(crate) fn get<T: FromPyObjectOwned<'py>>(
        &self,
        key: &str,
        wanted: &str,
    ) -> PyResult<Option<T>> {
        self.checked(key, wanted, Some)
    }

    pub(crate) fn amount(&self, key: &str) -> PyResult<Option<f64>> {
        self.checked(key, "a number that is 0 or more", |it: f64| (it >= 0.0).then_some(it))
    }

    pub(crate) fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> PyResult<Option<T>> {
        self.checked(key, one_of(choices), |name: String| find(choices, &name))
    }

    pub(crate) fn path(&self, key: &str) -> PyResult<Option<PathBuf>> {
        self.get(key, "a path")
    }

    pub(crate) fn source(&self, key: &str) -> PyResult<Option<Source>> {
        self.checked(key, "a path or a DataFrame", |table: Table<'_>| Some(table.into()))
    }

    fn count(&self, key: &str, most: usize) -> PyResult<Option<usize>> {
        let wanted = format_args!("a whole number from 1 to {most}");
        self.checked(key, wanted, |it: usize| (1..=most).contains(&it).then_some(it))
    }

    fn parsed<T: FromStr<Err: Display>>(&self, key: &str) -> PyResult<Option<T>> {
        self.get::<String>(key, "a string")?.map(|text| parse(key, &text)).transpose()
    }

    fn all_parsed<T: FromStr<Err: Display>>(&self, key: &str) -> PyResult<Vec<T>> {
        let texts: Option<Vec<String>> = self.get(key, "strings")?;
        texts.iter().flatten().map(|text| parse(key, text)).collect()
    }

    pub(crate) fn reading(&self) -> PyResult<Reading> {
        let options = ReadOptions::default()
            .with(ReadOptions::nodes, self.source("nodes")?)
            .with(ReadOptions::cost, self.get::<String>("cost", "a string")?)
            .with(ReadOptions::column, self.all_parsed("column")?)
            .with(ReadOptions::layer, self.all_parsed("layer")?)
            .with(ReadOptions::crs, self.parsed("crs")?)
            .with(ReadOptions::join, self.amount("join")?)
            .with(ReadOptions::unknown, self.parsed("unknown")?)
            .with(ReadOptions::network, self.parsed("network")?)
            .with(ReadOptions::image, self.path("image")?)
            .with(ReadOptions::format, self.parsed("format")?)
            .with(ReadOptions::encoding, self.parsed("encoding")?)
            .with(ReadOptions::decimal, self.parsed("decimal")?)
            .with(ReadOptions::max_snap, self.amount("max_snap")?);
        Ok(Reading::from(options)
            .grid(self.choice("grid", GRID_RULES)?)
            .with(Reading::metric, self.choice("metric", METRICS)?)
            .with(Reading::direction, self.choice("direction", DIRECTIONS)?)
            .with(Reading::components, self.choice("components", COMPONENTS)?))
    }

    pub(crate) fn options(&self) -> PyResult<Options> {
        let seconds = |seconds| Duration::try_from_secs_f64(seconds).ok();
        Ok(Options::default()
            .with(Options::method, self.choice("method", &methods())?)
            .with(Options::seed, self.get("seed", "a whole number that is 0 or more")?)
            .with(Options::bound, self.get("bound", "True or False")?)
            .with(Options::lsh, self.get("lsh", "True or False")?)
            .with(Options::linfa, self.choice("kmeans", KMEANS)?)
            .dims(self.count("dims", MAX_DIMS)?)
            .time_limit(self.checked("time_limit", "a number of seconds", seconds)?))
    }

    pub(crate) fn outputs(&self) -> PyResult<Outputs> {
        let flag = |key| self.get(key, "True or False").map(|flag| flag == Some(true));
        let columns = Columns::default().site_name(flag("name_column")?);
        Ok(Outputs::default()
            .columns(columns.snap_distance(flag("snap_column")?))
            .with(Outputs::assignment, self.path("assignment")?)
            .with(Outputs::geojson, self.path("geojson")?)
            .with(Outputs::picture, self.path("plot")?))
    }

    pub(crate) fn worker(&self) -> PyResult<Worker<'py>> {
        let callable = |value: Bound<'py, PyAny>| value.is_callable().then_some(value);
        Ok(Worker {
            threads: self.count("threads", MAX_THREADS)?.unwrap_or(0),
            progress: self.checked("progress", "a function of the stage's name", callable)?,
        })
    }
}

pub(crate) fn method(name: &str) -> Result<Method, Fault> {
    let methods = methods();
    let unknown = || Fault::input(format_args!("'{name}' is no method: use {}", one_of(&methods)));
    find(&methods, name).ok_or_else(unknown)
}

fn methods() -> Vec<(&'static str, Method)> {
    Method::ALL.iter().map(|&method| (method.name(), method)).collect()
}

/// `to_site` is as good as `to-site`.
fn find<T: Copy>(choices: &[(&str, T)], name: &str) -> Option<T> {
    choices.iter().find(|choice| choice.0 == name.replace('_', "-")).map(|choice| choice.1)
}

fn one_of<T>(choices: &[(&str, T)]) -> String {
    let names: Vec<_> = choices.iter().map(|choice| format!("'{}'", choice.0)).collect();
    format!("one of {}", names.join(", "))
}

fn parse<T: FromStr<Err: Display>>(key: &str, text: &str) -> PyResult<T> {
    Ok(text.parse().map_err(|error| Fault::input(format_args!("{key}: {error}")))?)
}
