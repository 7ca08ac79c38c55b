//! `--plot`: the input coloured by site. A picture is laid out once, as shapes in pixels, and then
//! written as PNG or SVG.

mod colours;
mod font;
mod ground;
mod legend;
mod markers;
mod picture;
mod raster;
mod svg;
mod view;

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::outcome::Outcome;
use font::Font;
use picture::Picture;
use view::View;

/// Where a picture goes, and in which format.
#[derive(Clone)]
pub(crate) struct PlotFile {
    pub(crate) path: PathBuf,
    is_svg: bool,
}

impl PlotFile {
    pub(crate) fn parser() -> impl TypedValueParser<Value = Self> {
        PathBufValueParser::new().try_map(|path| {
            match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
                Some("png") => Ok(Self { path, is_svg: false }),
                Some("svg") => Ok(Self { path, is_svg: true }),
                _ => Err("use a name that ends in .png or .svg"),
            }
        })
    }

    pub(crate) fn write(&self, out: &mut dyn Write, outcome: &Outcome<'_>) -> io::Result<()> {
        let (font, view) = (Font::new()?, View::new(outcome));
        let colours = colours::choose(outcome, &view);
        let mut picture = Picture::new(view.size, ground::draw(outcome, &view, &colours));
        markers::draw(&mut picture, outcome, &view, &colours, &font);
        legend::draw(&mut picture, outcome, &view, &font);
        match self.is_svg {
            true => svg::write(out, &picture, &font),
            false => raster::write(out, picture.size, picture.layers(), &font),
        }
    }
}
