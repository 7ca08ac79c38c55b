//! Names and numbers that come from Python by the column.

use std::fmt::{self, Display};
use std::path::PathBuf;

use flp_plan::Source;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};

use crate::builder::Builder;

/// What vertices or rows are called. Whole numbers come as an array, and so need no Python loop.
#[derive(FromPyObject)]
pub(crate) enum Names<'py> {
    Whole(PyReadonlyArray1<'py, i64>),
    Text(Vec<PyBackedStr>),
}

pub(crate) enum Name<'a> {
    Whole(i64),
    Text(&'a str),
}

impl Names<'_> {
    pub(crate) fn iter(&self) -> Box<dyn Iterator<Item = Name<'_>> + '_> {
        match self {
            Self::Whole(array) => Box::new(array.as_array().into_iter().map(|&it| Name::Whole(it))),
            Self::Text(texts) => Box::new(texts.iter().map(|text| Name::Text(text))),
        }
    }
}

impl Display for Name<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(number) => number.fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
        }
    }
}

#[derive(FromPyObject)]
enum Values<'py> {
    Real(PyReadonlyArray1<'py, f64>),
    Whole(PyReadonlyArray1<'py, i64>),
    Text(Vec<Option<PyBackedStr>>),
}

/// Titled columns, which are read as a file would be.
#[pyclass(frozen, module = "flp._native")]
pub(crate) struct Frame(Source);

#[pymethods]
impl Frame {
    #[new]
    #[pyo3(signature = (name, ids, columns, *, nan_is_blank = false, geometry = None, crs = None))]
    fn new(
        name: &str,
        ids: Option<Names<'_>>,
        columns: Vec<(String, Values<'_>)>,
        nan_is_blank: bool,
        geometry: Option<Vec<Option<PyBackedBytes>>>,
        crs: Option<&str>,
    ) -> Self {
        let stated = |number: &f64| Some(*number).filter(|it| !(nan_is_blank && it.is_nan()));
        let frame = flp_plan::Frame::new(name)
            .with(flp_plan::Frame::ids, ids.as_ref().map(Names::iter))
            .with(flp_plan::Frame::geometry, geometry)
            .with(flp_plan::Frame::crs, crs);
        let add = |frame: flp_plan::Frame, (title, values): (String, Values<'_>)| match values {
            Values::Real(array) => frame.numbers(&title, array.as_array().iter().map(stated)),
            Values::Whole(array) => frame.numbers(&title, array.as_array().iter().map(Some)),
            Values::Text(texts) => frame.texts(&title, texts.iter().map(Option::as_deref)),
        };
        Self(columns.into_iter().fold(frame, add).into())
    }
}

/// A frame, or the path of a file.
#[derive(FromPyObject)]
pub(crate) enum Table<'py> {
    Frame(Bound<'py, Frame>),
    Path(PathBuf),
}

impl From<Table<'_>> for Source {
    fn from(table: Table<'_>) -> Self {
        match table {
            Table::Frame(frame) => frame.get().0.clone(),
            Table::Path(path) => path.into(),
        }
    }
}
