//! The crate as its users call it.

mod generators;
mod public_data;
mod support;
mod text_formats;
mod writing;
