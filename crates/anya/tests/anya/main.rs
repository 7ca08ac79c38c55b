//! Holds Anya against a visibility graph and against published lengths.

mod paths;
mod reference;
mod space;
