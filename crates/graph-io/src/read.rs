use flp_graph::Space;

use crate::context::Context;
use crate::error::{Result, counted, error};
use crate::formats;
use crate::formats::content::Content;
use crate::role::Purpose;
use crate::{Format, Input, ReadOptions, Source};

/// Reads a network, map, point set or table of costs, in any format and gzipped or not, and keeps
/// its largest component. Time and memory are close to linear in the file's size.
pub fn read(source: impl Into<Source>) -> Result<Input> {
    read_with(source, &ReadOptions::default())
}

/// [`read`] with options.
pub fn read_with(source: impl Into<Source>, options: &ReadOptions) -> Result<Input> {
    build(source.into(), options, formats::parse)
}

/// The input of what a program holds, which messages call `name`.
pub(crate) fn from_memory(
    name: &str,
    options: &ReadOptions,
    content: impl FnOnce(&mut Context<'_>) -> Result<Content>,
) -> Result<Input> {
    build(Source::memory(name, []), options, |_, context| {
        if options.format.is_some() {
            return Err(error!(Invalid, "the `format` option needs a file: leave it out"));
        }
        // Like a file of points, it has nothing that the options of other formats choose among.
        formats::check_options(options, Some(Format::Points))?;
        content(context)
    })
}

fn build(
    source: Source,
    options: &ReadOptions,
    parse: impl FnOnce(Vec<u8>, &mut Context<'_>) -> Result<Content>,
) -> Result<Input> {
    for (what, distance) in
        [("largest snap distance", options.max_snap), ("distance to join", options.join)]
    {
        if let Some(distance) = distance.filter(|it| it.is_nan() || *it < 0.0) {
            return Err(error!(Invalid, "the {what} is {distance}: use 0 or more"));
        }
    }
    let mut context = Context::new(&source, Purpose::Input, options);
    let mut of_nodes = None;
    let mut input =
        context.read(|bytes, context| match (parse(bytes, context)?, &options.nodes) {
            (Content::Network(mut network), nodes) => {
                if let Some(nodes) = nodes {
                    let mut inner = Context::new(nodes, Purpose::Nodes, options);
                    inner.read(|bytes, inner| formats::nodes::parse(bytes, &mut network, inner))?;
                    context.warnings.extend(inner.warnings);
                    of_nodes = Some(inner.reading);
                }
                network.into_input(context)
            }
            (_, Some(_)) => Err(error!(Invalid, "only a network takes a file of nodes")),
            (Content::Complete(input), None) => Ok(*input),
        })?;
    input.options = options.clone();
    if options.directed && input.digraph().is_none() {
        context.warn(match input.costs() {
            Some(_) => "the file has no directions: it gives one cost for each client and site",
            None => "the file has no directions, so every distance is the same both ways",
        });
    }
    if input.dropped > 0 {
        context.warn(format_args!(
            "dropped {} outside {}, which has {}; `--components all` keeps everything",
            counted(input.dropped, "vertex", "vertices"),
            input.component(),
            input.vertex_count()
        ));
    }
    input.readings = [context.reading].into_iter().chain(of_nodes).collect();
    input.warnings = context.warnings;
    Ok(input)
}
