use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use flp_graph::Vertex;
use flp_graph_io::{Coordinates, Position, Reading};
use flp_plan::{Client, Site};
use flp_report::{PictureFormat, Report, Style, write_picture};
use numpy::{Element, PyArray1};
use pyo3::prelude::*;

use crate::failure::{Fault, texts};
use crate::keywords::Keywords;
use crate::worker::Worker;

/// A plan in names.
#[pyclass(frozen, module = "flp._native")]
pub(crate) struct Plan(Arc<flp_plan::Plan>);

impl From<flp_plan::Plan> for Plan {
    fn from(plan: flp_plan::Plan) -> Self {
        Self(Arc::new(plan))
    }
}

/// What the JSON does not say of a site.
#[derive(IntoPyObject)]
struct Place {
    row: Option<usize>,
    vertex: Option<String>,
    position: [f64; 2],
}

/// An array for each property of the clients. -1 stands for no row and no site.
#[derive(IntoPyObject)]
struct Clients<'py> {
    row: Bound<'py, PyArray1<i64>>,
    site: Bound<'py, PyArray1<i64>>,
    distance: Bound<'py, PyArray1<f64>>,
    weight: Bound<'py, PyArray1<f64>>,
    snap_distance: Bound<'py, PyArray1<f64>>,
    covered: Bound<'py, PyArray1<bool>>,
    x: Bound<'py, PyArray1<f64>>,
    y: Bound<'py, PyArray1<f64>>,
}

#[pymethods]
impl Plan {
    #[getter]
    fn warnings(&self) -> Vec<String> {
        texts(self.0.warnings())
    }

    #[getter]
    fn gap(&self) -> Option<f64> {
        self.0.gap()
    }

    #[getter]
    fn has_coordinates(&self) -> bool {
        self.0.problem().coordinates().is_some()
    }

    /// The coordinate system of the positions.
    #[getter]
    fn crs(&self) -> Option<&str> {
        let in_degrees = self.0.problem().coordinates() == Some(Coordinates::LonLat);
        self.0.costs().input().crs().or(in_degrees.then_some("EPSG:4326"))
    }

    /// The title of the column that played each role in the list of that keyword.
    fn columns(&self, list: &str) -> HashMap<String, String> {
        let list = match list {
            "weights" | "agents" => self.0.problem().client_list(),
            "existing" => self.0.problem().existing_list(),
            _ => self.0.problem().candidate_list(),
        };
        list.map(|list| roles(list.reading())).unwrap_or_default()
    }

    fn places(&self) -> Vec<Place> {
        let place = |site: &Site| Place {
            row: site.row,
            vertex: self.name(site.vertex),
            position: coordinates(site.position),
        };
        self.0.sites().iter().map(place).collect()
    }

    fn clients<'py>(&self, py: Python<'py>) -> Clients<'py> {
        let number = |index: Option<usize>| index.map_or(-1, |index| index as i64);
        Clients {
            row: self.column(py, |client| number(client.row())),
            site: self.column(py, |client| number(client.site)),
            distance: self.column(py, |client| client.distance),
            weight: self.column(py, |client| client.weight),
            snap_distance: self.column(py, |client| client.snap_distance()),
            covered: self.column(py, |client| client.covered == Some(true)),
            x: self.column(py, |client| coordinates(client.position())[0]),
            y: self.column(py, |client| coordinates(client.position())[1]),
        }
    }

    fn client_ids(&self, py: Python<'_>) -> Vec<String> {
        py.detach(|| self.0.clients().map(|client| client.id().into_owned()).collect())
    }

    /// `None` for a client between the points of a point set.
    fn client_vertices(&self, py: Python<'_>) -> Vec<Option<String>> {
        py.detach(|| self.0.clients().map(|client| self.name(client.vertex())).collect())
    }

    fn report(&self, style: &str) -> PyResult<String> {
        written(&*self.0, style)
    }

    fn picture(&self, py: Python<'_>, format: &str) -> PyResult<Vec<u8>> {
        let plan = Arc::clone(&self.0);
        drawn(py, format, move |out, format| write_picture(out, &plan, format))
    }

    /// Returns the warnings.
    fn save(&self, py: Python<'_>, keywords: Keywords<'_>) -> PyResult<Vec<String>> {
        let (plan, outputs) = (Arc::clone(&self.0), keywords.outputs()?);
        Worker::default().run(py, move || {
            let warnings = outputs.check(plan.problem()).map_err(Fault::input)?;
            outputs.write(&plan).map_err(Fault::input)?;
            Ok(warnings)
        })
    }
}

impl Plan {
    fn name(&self, vertex: Option<Vertex>) -> Option<String> {
        Some(self.0.costs().input().name(vertex?)?.into_owned())
    }

    fn column<'py, T: Element>(
        &self,
        py: Python<'py>,
        value: impl Fn(Client<'_>) -> T + Send,
    ) -> Bound<'py, PyArray1<T>> {
        PyArray1::from_vec(py, py.detach(|| self.0.clients().map(value).collect()))
    }
}

fn coordinates(position: Option<Position>) -> [f64; 2] {
    position.map_or([f64::NAN; 2], |at| [at.x, at.y])
}

pub(crate) fn roles(reading: &Reading) -> HashMap<String, String> {
    reading.columns().map(|(role, title)| (role.to_string(), title.to_owned())).collect()
}

/// A result in the style `json`, `brief` or `summary`.
pub(crate) fn written(result: &dyn Report, style: &str) -> PyResult<String> {
    let style = match style {
        "json" => Style::Json,
        "brief" => Style::Brief,
        _ => Style::Summary,
    };
    let mut text = Vec::new();
    result.write(&mut text, style)?;
    Ok(String::from_utf8_lossy(&text).trim_end().to_owned())
}

/// The bytes of a picture in the format `png` or `svg`.
pub(crate) fn drawn(
    py: Python<'_>,
    format: &str,
    draw: impl FnOnce(&mut Vec<u8>, PictureFormat) -> io::Result<()> + Send + 'static,
) -> PyResult<Vec<u8>> {
    let format = match format {
        "png" => PictureFormat::Png,
        "svg" => PictureFormat::Svg,
        _ => return Err(Fault::input(format!("format is '{format}': use 'png' or 'svg'")).into()),
    };
    Worker::default().run(py, move || {
        let mut bytes = Vec::new();
        draw(&mut bytes, format).map_err(Fault::input)?;
        Ok(bytes)
    })
}
