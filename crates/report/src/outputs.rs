use std::fs;
use std::path::{Path, PathBuf};

use flp_graph_io::{Coordinates, StagedFiles};
use flp_plan::{Plan, Problem};

use crate::assignment::{Columns, write_assignment};
use crate::error::{Error, coordinates};
use crate::geojson::write_geojson;
use crate::plot::{PictureFormat, write_picture};

/// The files that a plan goes to. They can be checked before any long work, and replace the old
/// ones only when all are complete.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Outputs {
    assignment: Option<PathBuf>,
    columns: Columns,
    geojson: Option<PathBuf>,
    picture: Option<PathBuf>,
}

impl Outputs {
    /// Where [`write_assignment`] writes.
    pub fn assignment(self, path: impl Into<PathBuf>) -> Self {
        Self { assignment: Some(path.into()), ..self }
    }

    /// The columns of the assignment.
    pub fn columns(self, columns: Columns) -> Self {
        Self { columns, ..self }
    }

    /// Where [`write_geojson`] writes.
    pub fn geojson(self, path: impl Into<PathBuf>) -> Self {
        Self { geojson: Some(path.into()), ..self }
    }

    /// Where [`write_picture`] writes: a `.png` or `.svg` file.
    pub fn picture(self, path: impl Into<PathBuf>) -> Self {
        Self { picture: Some(path.into()), ..self }
    }

    /// The files, for [`check_paths`].
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.assignment, &self.geojson, &self.picture].into_iter().flatten().map(PathBuf::as_path)
    }

    /// Fails if a plan for this problem could not be written, and otherwise returns any warnings.
    pub fn check(&self, problem: &Problem) -> Result<Vec<String>, Error> {
        // Only now is it known which further files were read, such as the image of a map.
        let lists = problem.lists().flat_map(|list| list.reading().files());
        let inputs = canonical(problem.costs().input().files().chain(lists));
        self.paths().try_for_each(|output| check_not_input(output, &inputs))?;
        let option = match (&self.picture, &self.geojson) {
            (Some(_), _) => "--plot",
            (_, Some(_)) => "--geojson",
            _ => return Ok(Vec::new()),
        };
        let (input, path) = (problem.costs().input(), problem.costs().path());
        let coordinates = coordinates(problem, option)?;
        let is_placed = coordinates == Coordinates::LonLat || input.crs().is_some();
        let warning = format!(
            "{}: the GeoJSON has this input's own x and y, which a GIS will take for longitude \
             and latitude until you set the layer's coordinate system",
            path.display()
        );
        Ok((self.geojson.is_some() && !is_placed).then_some(warning).into_iter().collect())
    }

    /// Writes every file, or none.
    pub fn write(&self, plan: &Plan) -> Result<(), Error> {
        self.stage(plan)?.commit().map_err(Error::Unwritable)
    }

    /// Writes every file beside its destination, for the caller to commit.
    pub fn stage(&self, plan: &Plan) -> Result<StagedFiles, Error> {
        self.check(plan.problem())?;
        let mut files = StagedFiles::new();
        if let Some(path) = &self.assignment {
            files
                .stage(path, |out| write_assignment(out, plan, self.columns))
                .map_err(Error::Unwritable)?;
        }
        if let Some(path) = &self.geojson {
            files.stage(path, |out| write_geojson(out, plan)).map_err(Error::Unwritable)?;
        }
        if let Some(path) = &self.picture {
            let format = PictureFormat::of(path)?;
            files.stage(path, |out| write_picture(out, plan, format)).map_err(Error::Unwritable)?;
        }
        Ok(files)
    }
}

/// Fails if an output could not be written, or would replace another output or an input.
pub fn check_paths<'a, 'b>(
    outputs: impl IntoIterator<Item = &'a Path>,
    inputs: impl IntoIterator<Item = &'b Path>,
) -> Result<(), Error> {
    let inputs = canonical(inputs);
    let mut rehearsal = StagedFiles::new();
    for path in outputs {
        // Opening and closing a pipe would tell its reader that nothing more will come.
        if fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            continue;
        }
        check_not_input(path, &inputs)?;
        rehearsal.stage(path, |_| Ok(())).map_err(Error::Unwritable)?;
    }
    Ok(())
}

/// `inputs` are canonical paths.
fn check_not_input(output: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    match fs::canonicalize(output).is_ok_and(|real| inputs.contains(&real)) {
        true => Err(Error::ReplacesInput { output: output.to_owned() }),
        false => Ok(()),
    }
}

/// Leaves out pipes and devices, which may serve as an input and an output at once.
fn canonical<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Vec<PathBuf> {
    paths.into_iter().flat_map(fs::canonicalize).filter(|path| path.is_file()).collect()
}
