use std::collections::HashMap;

use flp_graph::{Space, Vertex};
use flp_plan::{Embedding, Matrix, Network, Points, Source};
use flp_report::{StagedFiles, check_paths};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::builder::Builder;
use crate::columns::{Names, Table};
use crate::failure::{Fault, texts};
use crate::keywords::Keywords;
use crate::plan::roles;

/// An input that has been read.
#[pyclass(frozen, module = "flp._native")]
pub(crate) struct Costs(pub(crate) flp_plan::Costs);

/// The row, the column and the value of each edge or pair.
#[derive(FromPyObject)]
struct Entries<'py>(
    PyReadonlyArray1<'py, usize>,
    PyReadonlyArray1<'py, usize>,
    PyReadonlyArray1<'py, f64>,
);

impl Entries<'_> {
    fn iter(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let ends = self.0.as_array().into_iter().zip(self.1.as_array());
        ends.zip(self.2.as_array()).map(|((&row, &column), &value)| (row, column, value))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Graph<'py> {
    names: Names<'py>,
    edges: Entries<'py>,
    directed: bool,
    positions: Option<PyReadonlyArray2<'py, f64>>,
    crs: Option<String>,
    /// What the lengths are called, and their unit.
    measure: Option<(String, Option<String>)>,
}

#[derive(FromPyObject)]
enum Pairs<'py> {
    Dense(PyReadonlyArray2<'py, f64>),
    Sparse(Entries<'py>),
}

#[pymethods]
impl Costs {
    #[staticmethod]
    fn read(py: Python<'_>, source: Table<'_>, keywords: Keywords<'_>) -> PyResult<Self> {
        let (source, reading) = (Source::from(source), keywords.reading()?);
        keywords.worker()?.run(py, || Ok(Self(flp_plan::Costs::read_with(source, reading)?)))
    }

    #[staticmethod]
    fn from_graph(py: Python<'_>, graph: Graph<'_>, keywords: Keywords<'_>) -> PyResult<Self> {
        let positions = graph.positions.as_ref().map(|it| it.as_array());
        let positions = positions.as_ref().map(|it| it.rows().into_iter().map(|at| [at[0], at[1]]));
        let mut network = Network::new(graph.names.iter().count(), graph.edges.iter())
            .labels(graph.names.iter())
            .directed(graph.directed)
            .with(Network::positions, positions)
            .with(Network::crs, graph.crs.as_deref());
        if let Some((title, unit)) = &graph.measure {
            network = network.measure(title, unit.as_deref());
        }
        let reading = keywords.reading()?;
        keywords.worker()?.run(py, || Ok(Self(flp_plan::Costs::from_network(network, reading)?)))
    }

    #[staticmethod]
    fn from_matrix(
        py: Python<'_>,
        pairs: Pairs<'_>,
        clients: Names<'_>,
        sites: Names<'_>,
        keywords: Keywords<'_>,
    ) -> PyResult<Self> {
        let matrix = match &pairs {
            Pairs::Dense(costs) => Matrix::new(costs.as_array()),
            Pairs::Sparse(it) => {
                Matrix::sparse(clients.iter().count(), sites.iter().count(), it.iter())
            }
        };
        let matrix = matrix.clients(clients.iter()).sites(sites.iter());
        let (reading, pool) = (keywords.reading()?, keywords.worker()?.pool()?);
        // This copy borrows the array, so Ctrl-C has to wait for it.
        let costs = py.detach(|| pool.install(|| flp_plan::Costs::from_matrix(matrix, reading)));
        Ok(Self(costs.map_err(Fault::from)?))
    }

    #[staticmethod]
    fn from_points(
        py: Python<'_>,
        coordinates: PyReadonlyArray2<'_, f64>,
        names: Names<'_>,
        crs: Option<&str>,
        keywords: Keywords<'_>,
    ) -> PyResult<Self> {
        let points = Points::new(coordinates.as_array().to_owned());
        let (points, reading) =
            (points.labels(names.iter()).with(Points::crs, crs), keywords.reading()?);
        keywords.worker()?.run(py, || Ok(Self(flp_plan::Costs::from_points(points, reading)?)))
    }

    #[getter]
    fn kind(&self) -> &'static str {
        self.0.kind()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        texts(self.0.warnings())
    }

    /// The title of the column that played each role.
    #[getter]
    fn columns(&self) -> HashMap<String, String> {
        self.0.input().readings().first().map(roles).unwrap_or_default()
    }

    /// The coordinate system that the input states.
    #[getter]
    fn crs(&self) -> Option<&str> {
        let stated = self.0.input().readings().iter().rev().find_map(|reading| reading.crs());
        stated.filter(|code| code.starts_with("EPSG:")).or(self.0.input().crs())
    }

    /// The vertices that were kept.
    fn names(&self) -> Vec<String> {
        let input = self.0.input();
        let name = |vertex| Some(input.name(vertex)?.into_owned());
        Vertex::all(input.vertex_count()).filter_map(name).collect()
    }

    /// Infinite where there is no path, and the warnings.
    fn distances<'py>(
        &self,
        py: Python<'py>,
        pairs: Table<'_>,
        keywords: Keywords<'_>,
    ) -> PyResult<(Bound<'py, PyArray1<f64>>, Vec<String>)> {
        let (costs, pairs) = (self.0.clone(), Source::from(pairs));
        let distances = keywords.worker()?.run(py, move || Ok(costs.distances(pairs)?))?;
        let values = distances.values().iter().map(|distance| distance.unwrap_or(f64::INFINITY));
        Ok((PyArray1::from_iter(py, values), texts(distances.warnings())))
    }

    /// A row for each of the names.
    fn embed<'py>(
        &self,
        py: Python<'py>,
        keywords: Keywords<'_>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let (costs, output) = (self.0.clone(), keywords.path("output")?);
        check_paths(output.as_deref(), costs.input().files()).map_err(Fault::input)?;
        let embed = move |options: &_| Ok(Embedding::new(&costs, options)?);
        let embedding = keywords.worker()?.solve(py, keywords.options()?, embed)?;
        if let Some(path) = output {
            let mut files = StagedFiles::new();
            let staged = files.stage(&path, |out| embedding.write_to(out));
            staged.and_then(|()| files.commit()).map_err(Fault::input)?;
        }
        Ok(embedding.coordinates().into_pyarray(py))
    }
}
