//! A picture is laid out once, as shapes in pixels, and then written as PNG or SVG.

mod colours;
mod curve;
mod font;
mod ground;
mod legend;
mod markers;
mod picture;
mod raster;
mod svg;
mod view;

use std::io::{self, Write};
use std::path::Path;

use flp_plan::{Plan, Sweep};

use crate::error::{Error, coordinates};
use font::Font;
use picture::Picture;
use view::View;

/// Draws the input coloured by site. It must have coordinates.
pub fn write_picture(out: &mut dyn Write, plan: &Plan, format: PictureFormat) -> io::Result<()> {
    coordinates(plan.problem(), "a picture").map_err(io::Error::other)?;
    let (font, view) = (Font::new()?, View::new(plan));
    let colours = colours::choose(plan, &view);
    let mut picture = Picture::new(view.size, ground::draw(plan, &view, &colours));
    markers::draw(&mut picture, plan, &view, &colours, &font);
    legend::draw(&mut picture, plan, &view, &font);
    write(out, &picture, &font, format)
}

/// Draws the cost against the number of sites, or for coverage the share that is covered.
pub fn write_curve(out: &mut dyn Write, sweep: &Sweep, format: PictureFormat) -> io::Result<()> {
    let font = Font::new()?;
    write(out, &curve::draw(sweep.plans(), &font), &font, format)
}

fn write(
    out: &mut dyn Write,
    picture: &Picture,
    font: &Font,
    format: PictureFormat,
) -> io::Result<()> {
    match format {
        PictureFormat::Svg => svg::write(out, picture, font),
        PictureFormat::Png => raster::write(out, picture.size, picture.layers(), font),
    }
}

/// The file format of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// Pixels.
    Png,
    /// Shapes, over an image of the input if it takes very many.
    Svg,
}

impl PictureFormat {
    /// The format that a file's extension names.
    pub fn of(path: &Path) -> Result<Self, Error> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("png") => Ok(Self::Png),
            Some("svg") => Ok(Self::Svg),
            _ => Err(Error::NotAPicture { output: path.to_owned() }),
        }
    }
}
