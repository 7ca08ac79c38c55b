use flp_fastmap::Embedding;

use crate::covering::Witnesses;

/// What one run leaves for the next, which has more sites.
#[derive(Default)]
pub(crate) struct Memory {
    /// Whether there will be a next run.
    pub(crate) is_kept: bool,
    pub(crate) embedding: Option<Embedding>,
    pub(crate) table: flp_refine::Memory,
    pub(crate) witnesses: Option<Witnesses>,
}
