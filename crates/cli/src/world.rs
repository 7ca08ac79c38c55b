use std::borrow::Cow;
use std::path::Path;

use anyhow::{Result, ensure};
use flp_anya::AnyAngle;
use flp_graph::{Space, Vertex};
use flp_graph_io::{Input, ListKind, ReadOptions, VertexList};

use crate::args::{GridRule, Metric, Reading, usage_error};
use crate::console::Console;

/// An input's largest component, under the metric that was asked for.
pub(crate) struct World<'a> {
    pub(crate) input: Input,
    pub(crate) path: &'a Path,
    any_angle: Option<AnyAngle>,
}

impl<'a> World<'a> {
    pub(crate) fn read(reading: &'a Reading, console: &Console) -> Result<Self> {
        let input = reading.read(false, console)?;
        let grid = input.grid().filter(|_| reading.metric == Metric::AnyAngle);
        Ok(Self { any_angle: grid.map(AnyAngle::new).transpose()?, input, path: &reading.input })
    }

    pub(crate) fn space(&self) -> &dyn Space {
        match &self.any_angle {
            Some(space) => space,
            None => &self.input,
        }
    }

    pub(crate) fn name(&self, vertex: Vertex) -> Cow<'_, str> {
        self.input.name(vertex).unwrap_or_default()
    }

    pub(crate) fn read_list(
        &self,
        path: Option<&Path>,
        kind: ListKind,
        console: &Console,
    ) -> Result<Option<VertexList>> {
        let Some(path) = path else { return Ok(None) };
        let list = self.input.read_list(path, kind)?;
        console.warn_all(list.warnings());
        let (rows, sites) = (list.rows().len(), list.vertices().len());
        if kind == ListKind::Sites && sites < rows {
            console.warn(format_args!(
                "{}: rows on one vertex count as one site, so the {rows} rows make {sites}",
                path.display()
            ));
        }
        Ok(Some(list))
    }
}

impl Reading {
    /// Reads the input, and checks that the metric suits it.
    pub(crate) fn read(&self, whole_input: bool, console: &Console) -> Result<Input> {
        let options = self.options()?.whole_input(whole_input);
        let input = console.phase("reading", || flp_graph_io::read_with(&self.input, &options))?;
        if input.grid().is_none() {
            let path = self.input.display();
            ensure!(
                self.metric != Metric::AnyAngle,
                "{path}: --metric any-angle needs a map (.map or ROS .yaml), and this is a {}: \
                 leave the option out",
                kind(&input)
            );
            if self.grid.is_some() {
                console.warn(format_args!("{path}: --grid has no effect on a {}", kind(&input)));
            }
        }
        console.warn_all(input.warnings());
        Ok(input)
    }

    /// The files that the command line names for reading the input.
    pub(crate) fn files(&self) -> [Option<&Path>; 3] {
        [Some(&self.input), self.nodes.as_deref(), self.image.as_deref()]
    }

    fn options(&self) -> Result<ReadOptions> {
        fn set<T>(
            options: ReadOptions,
            setter: fn(ReadOptions, T) -> ReadOptions,
            value: Option<T>,
        ) -> ReadOptions {
            value.into_iter().fold(options, setter)
        }
        let options = ReadOptions::default().grid(self.grid_rule()?);
        let options = set(options, ReadOptions::nodes, self.nodes.as_deref());
        let options = set(options, ReadOptions::cost, self.cost.as_deref());
        let options = set(options, ReadOptions::network, self.network);
        let options = set(options, ReadOptions::image, self.image.as_deref());
        let options = set(options, ReadOptions::format, self.format);
        let options = set(options, ReadOptions::encoding, self.encoding);
        let options = set(options, ReadOptions::decimal, self.decimal);
        Ok(set(options, ReadOptions::max_snap, self.max_snap))
    }

    fn grid_rule(&self) -> Result<flp_graph::GridRule> {
        match (self.metric, self.grid) {
            (Metric::AnyAngle, None) | (_, Some(GridRule::Corners)) => {
                Ok(flp_graph::GridRule::Corners)
            }
            (Metric::AnyAngle, _) => Err(usage_error(
                "--metric any-angle has the vertices of --grid corners: leave --grid out",
            )),
            (_, Some(GridRule::Four)) => Ok(flp_graph::GridRule::Four),
            (_, Some(GridRule::Octile) | None) => Ok(flp_graph::GridRule::Octile),
        }
    }
}

pub(crate) fn kind(input: &Input) -> &'static str {
    match (input.grid(), input.graph()) {
        (Some(_), _) => "map",
        (_, Some(_)) => "network",
        _ => "point set",
    }
}
