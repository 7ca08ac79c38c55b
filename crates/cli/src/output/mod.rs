//! What a run prints, and the files that it writes.

mod assignment;
mod geojson;
pub(crate) mod json;
pub(crate) mod summary;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use flp_graph_io::{Coordinates, StagedFiles};

use crate::args::Outputs;
use crate::console::Console;
use crate::outcome::Outcome;
use crate::world::World;

impl Outputs {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let plot = self.plot.as_ref().map(|plot| plot.path.as_path());
        [self.assignment.as_deref(), self.geojson.as_deref(), plot].into_iter().flatten()
    }

    /// Writes every file beside its destination.
    pub(crate) fn stage(&self, outcome: &Outcome<'_>) -> Result<StagedFiles> {
        let mut files = StagedFiles::new();
        if let Some(path) = &self.assignment {
            files.stage(path, |out| assignment::write(out, outcome))?;
        }
        if let Some(path) = &self.geojson {
            files.stage(path, |out| geojson::write(out, outcome))?;
        }
        if let Some(plot) = &self.plot {
            files.stage(&plot.path, |out| plot.write(out, outcome))?;
        }
        Ok(files)
    }

    pub(crate) fn check_coordinates(&self, world: &World<'_>, console: &Console) -> Result<()> {
        let option = match (&self.plot, &self.geojson) {
            (Some(_), _) => "--plot",
            (_, Some(_)) => "--geojson",
            _ => return Ok(()),
        };
        let (input, path) = (&world.input, world.path.display());
        let Some(coordinates) = input.coordinates() else {
            bail!(
                "{path}: {option} needs coordinates, and this network has none: give them with \
                 --nodes FILE, or use --assignment"
            );
        };
        if let Some(plot) = self.plot.as_ref().filter(|_| coordinates == Coordinates::MapMetres) {
            check_not_input(&plot.path, &files_named_in(world.path))?;
        }
        if self.geojson.is_some() && coordinates != Coordinates::LonLat && input.crs().is_none() {
            console.warn(format_args!(
                "{path}: the GeoJSON has this input's own x and y, which a GIS will take for \
                 longitude and latitude until you set the layer's coordinate system"
            ));
        }
        Ok(())
    }
}

/// Fails if an output could not be written, or would replace another output or an input.
pub(crate) fn check_paths<'a, 'b>(
    outputs: impl IntoIterator<Item = &'a Path>,
    inputs: impl IntoIterator<Item = Option<&'b Path>>,
) -> Result<()> {
    let inputs: Vec<_> = inputs.into_iter().flatten().flat_map(fs::canonicalize).collect();
    let mut rehearsal = StagedFiles::new();
    for path in outputs {
        // Opening and closing a pipe would tell its reader that nothing more will come.
        if fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            continue;
        }
        check_not_input(path, &inputs)?;
        if let Err(error) = rehearsal.stage(path, |_| Ok(())) {
            bail!("cannot write {error}");
        }
    }
    Ok(())
}

/// `inputs` are canonical paths.
fn check_not_input(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    ensure!(
        !fs::canonicalize(output).is_ok_and(|real| inputs.contains(&real)),
        "{}: this file is an input, and would be overwritten: choose another name",
        output.display()
    );
    Ok(())
}

/// The files that the values of a ROS map's YAML name. `map.yaml --plot map.png` could otherwise
/// replace the map's own image.
fn files_named_in(yaml: &Path) -> Vec<PathBuf> {
    let is_file = fs::metadata(yaml).is_ok_and(|found| found.is_file());
    let text = is_file.then(|| fs::read(yaml).ok()).flatten().unwrap_or_default();
    let text = String::from_utf8_lossy(&text);
    let values = text.split([':', '\n', '#', '"', '\'']).map(str::trim);
    values.flat_map(|value| fs::canonicalize(yaml.with_file_name(value))).collect()
}
