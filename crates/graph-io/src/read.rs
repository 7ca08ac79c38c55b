use flp_graph::Space;

use crate::context::Context;
use crate::error::{Result, counted, error};
use crate::formats;
use crate::formats::content::Content;
use crate::{Input, ReadOptions, Source};

/// Reads a network, map, point set or table of costs, in any format and gzipped or not, and keeps
/// its largest component. Time and memory are close to linear in the file's size.
pub fn read(source: impl Into<Source>) -> Result<Input> {
    read_with(source, &ReadOptions::default())
}

/// [`read`] with options.
pub fn read_with(source: impl Into<Source>, options: &ReadOptions) -> Result<Input> {
    if let Some(distance) = options.max_snap.filter(|limit| limit.is_nan() || *limit < 0.0) {
        return Err(error!(Invalid, "the largest snap distance is {distance}: use 0 or more"));
    }
    let (mut input, warnings) = Context::run(&source.into(), options, |bytes, context| {
        let mut input = match (formats::parse(bytes, context)?, &options.nodes) {
            (Content::Network(mut network), nodes) => {
                if let Some(nodes) = nodes {
                    let ((), warnings) = Context::run(nodes, options, |bytes, context| {
                        formats::nodes::parse(bytes, &mut network, context)
                    })?;
                    context.warnings.extend(warnings);
                }
                network.into_input(context)?
            }
            (_, Some(_)) => return Err(error!(Invalid, "only a network takes a file of nodes")),
            (Content::Map(map, frame), None) => Input::from_map(&map, frame, options)?,
            (Content::Points(points), None) => points.into_input()?,
            (Content::Costs(input), None) => *input,
        };
        input.options = options.clone();
        if options.directed && input.digraph().is_none() {
            context.warn(match input.costs() {
                Some(_) => "a table has one cost for each client and site, whatever the direction",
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
        Ok(input)
    })?;
    input.warnings = warnings;
    Ok(input)
}
