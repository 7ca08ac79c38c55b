//! Errors on their way to Python, which words them and gives them their class.

use std::fmt::Display;

use flp_plan::{ErrorKind, Warning};
use pyo3::exceptions::PyException;
use pyo3::{PyErr, create_exception};

create_exception!(flp._native, Failure, PyException, "A kind, a message and the warnings so far.");

/// An error that needs no interpreter, and so may come from any thread.
pub(crate) struct Fault {
    kind: &'static str,
    message: String,
    warnings: Vec<String>,
}

impl Fault {
    pub(crate) fn input(message: impl Display) -> Self {
        Self { kind: "input", message: message.to_string(), warnings: Vec::new() }
    }

    pub(crate) fn internal(message: impl Display) -> Self {
        Self { kind: "internal", ..Self::input(message) }
    }
}

impl From<flp_plan::Error> for Fault {
    fn from(error: flp_plan::Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::Usage | ErrorKind::Input => "input",
            ErrorKind::Unsolved => "unsolved",
            _ => "internal",
        };
        Self { kind, message: error.to_string(), warnings: texts(error.warnings()) }
    }
}

impl From<Fault> for PyErr {
    fn from(Fault { kind, message, warnings }: Fault) -> Self {
        Failure::new_err((kind, message, warnings))
    }
}

pub(crate) fn texts(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(Warning::to_string).collect()
}
