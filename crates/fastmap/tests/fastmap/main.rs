//! Embedding, and saving the result.

mod embedding;
mod files;
