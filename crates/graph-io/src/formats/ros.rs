//! The occupancy maps of ROS and Nav2: a YAML file that describes an image.

use std::path::Path;

use flp_graph::Map;
use yaml_rust2::Event;
use yaml_rust2::parser::Parser;

use super::image::{Image, Pixel};
use crate::context::Context;
use crate::error::{Result, counted, error, quoted};
use crate::position::Frame;
use crate::text::number;
use crate::{Input, Position, Source, UnknownSpace, limits};

/// What map savers write for unexplored space, out of 255.
const UNKNOWN_GREY: f64 = 205.0;

pub(super) fn parse(text: &str, context: &mut Context<'_>) -> Result<Input> {
    let yaml = Settings::parse(text)?;
    let resolution = yaml.read("resolution", |[value]| {
        let size = number::plain(value, "resolution")?;
        Ok(Map::new(0, 0, Vec::new())?.with_cell_size(size)?.cell_size())
    })?;
    let frame = yaml.read("origin", |values: [&str; 3]| {
        let [x, y, yaw] = values.map(|value| number::coordinate(number::plain(value, "origin")?));
        Ok(Frame { origin: Position { x: x?, y: y? }, yaw: yaw? })
    })?;
    let rule = Rule::read(&yaml, context.options.first_release)?;
    let source = match &context.options.image {
        Some(source) => source.clone(),
        None => yaml.read("image", |[name]| beside(context.source.path(), name))?,
    };
    context.reading.files.push(source.path().to_owned());
    let blocks_unknown = context.options.unknown == Some(UnknownSpace::Blocked);
    let mut unexplored = 0;
    let is_free = |pixel: Pixel| {
        let (is_free, is_unknown) =
            (rule.is_free(pixel), (pixel.shade * 255.0 - UNKNOWN_GREY).abs() < 0.5);
        unexplored += usize::from(is_free && is_unknown);
        is_free && !(is_unknown && blocks_unknown)
    };
    let map = source.parse(|bytes| Image::decode(bytes)?.to_map(is_free))?;
    if unexplored > 0 && context.options.unknown.is_none() {
        context.warn(format_args!(
            "{} the grey that map savers write for unexplored space, and this free_thresh makes \
             it free, as in Nav2; to keep to the explored part, use `--unknown blocked`",
            counted(unexplored, "pixel has", "pixels have")
        ));
    }
    Input::from_map(&map.with_cell_size(resolution)?, Some(frame), context.options)
}

fn beside(yaml: &Path, image: &str) -> Result<Source> {
    let path = yaml.parent().unwrap_or(Path::new("")).join(image);
    match path.is_file() {
        true => Ok(path.into()),
        false => Err(error!(Io, "the image {} is not a file: correct its name", path.display())),
    }
}

/// Which pixels are free. Unknown ones count as blocked.
enum Rule {
    Threshold {
        negate: bool,
        free_below: f64,
    },
    /// A pixel's value is its occupancy in percent.
    Raw,
}

impl Rule {
    fn read(yaml: &Settings, first_release: bool) -> Result<Self> {
        let is_raw = |[mode]: [&str; 1]| match mode.to_ascii_lowercase().as_str() {
            "trinary" | "scale" => Ok(false),
            "raw" => Ok(true),
            _ => Err(error!(Invalid, "the mode is {}: use trinary, scale or raw", quoted(mode))),
        };
        if yaml.get("mode").is_some() && yaml.read("mode", is_raw)? {
            return Ok(Self::Raw);
        }
        let threshold = |key| {
            yaml.read(key, |[value]| match number::plain(value, key)? {
                share if (0.0..=1.0).contains(&share) => Ok(share),
                other => Err(error!(Invalid, "{key} is {other}: use a number from 0 to 1")),
            })
        };
        let negate = yaml.read("negate", |[value]| match value.to_ascii_lowercase().as_str() {
            "0" | "false" | "no" => Ok(false),
            "true" | "yes" | "t" | "y" => Ok(true),
            _ if value.parse::<i32>().is_ok_and(|number| number != 0) => Ok(true),
            _ => Err(error!(Invalid, "negate is {}: use 0 or 1", quoted(value))),
        })?;
        // Nav2 frees a pixel at the threshold itself. Where the two overlap, occupied wins.
        let margin = if first_release { 0.0 } else { 1e-9 };
        let free_below =
            (threshold("free_thresh")? + margin).min(threshold("occupied_thresh")?.next_up());
        Ok(Self::Threshold { negate, free_below })
    }

    fn is_free(&self, Pixel { shade, opaque }: Pixel) -> bool {
        opaque
            && match *self {
                Self::Threshold { negate, free_below } => {
                    (if negate { shade } else { 1.0 - shade }) < free_below
                }
                Self::Raw => shade * 255.0 < 0.5,
            }
    }
}

/// The top-level keys of a YAML file.
struct Settings(Vec<Setting>);

struct Setting {
    key: String,
    line: usize,
    /// Every scalar under the key.
    values: Vec<String>,
}

impl Settings {
    /// Reads events and builds no tree, so neither aliases nor nesting can multiply the work.
    fn parse(text: &str) -> Result<Self> {
        limits::check("bytes of YAML", text.len() as u64, limits::YAML_BYTES)?;
        let mut parser = Parser::new_from_str(text);
        let (mut settings, mut depth, mut expects_key) = (Vec::<Setting>::new(), 0_usize, true);
        loop {
            let (event, marker) = parser.next_token().map_err(|error| {
                error!(Invalid, "the YAML is malformed: {}", error.info())
                    .on_line(error.marker().line())
            })?;
            match event {
                Event::StreamEnd => return Ok(Self(settings)),
                Event::SequenceStart(..) | Event::MappingStart(..) => depth += 1,
                Event::SequenceEnd | Event::MappingEnd => depth = depth.saturating_sub(1),
                Event::Scalar(key, ..) if depth == 1 && expects_key => {
                    settings.push(Setting { key, line: marker.line(), values: Vec::new() });
                    expects_key = false;
                    continue;
                }
                Event::Scalar(value, ..) => {
                    if let Some(setting) = settings.last_mut() {
                        setting.values.push(value);
                    }
                }
                _ => {}
            }
            limits::check_nesting(depth).map_err(|error| error.on_line(marker.line()))?;
            expects_key = depth <= 1;
        }
    }

    fn get(&self, key: &str) -> Option<&Setting> {
        self.0.iter().find(|setting| setting.key == key)
    }

    fn read<T, const N: usize>(
        &self,
        key: &str,
        parse: impl FnOnce([&str; N]) -> Result<T>,
    ) -> Result<T> {
        let setting = self
            .get(key)
            .ok_or_else(|| error!(Invalid, "a ROS map needs the key {key}: add it"))?;
        let values: Vec<_> = setting.values.iter().map(|value| value.trim()).collect();
        let values = <[&str; N]>::try_from(values)
            .map_err(|values| error!(Invalid, "{key} has {} values, and needs {N}", values.len()));
        values.and_then(parse).map_err(|error| error.on_line(setting.line))
    }
}
