use flp_fastmap::Embedding;

use crate::covering::Witnesses;
use crate::reduction::Reduction;

/// What one run leaves for the next, which has more sites.
#[derive(Default)]
pub(crate) struct Memory {
    /// The most sites of any run; 0 if there will be no other.
    pub(crate) most_sites: usize,
    /// The problem on a rough and on an exact core of the space, and what the runs there have left.
    pub(crate) core: Option<Box<(Reduction, Self)>>,
    pub(crate) exact_core: Option<Box<(Reduction, Self)>>,
    pub(crate) embedding: Option<Embedding>,
    pub(crate) table: flp_refine::Memory,
    pub(crate) witnesses: Option<Witnesses>,
}

impl Memory {
    pub(crate) fn up_to(most_sites: usize) -> Self {
        Self { most_sites, table: flp_refine::Memory::up_to(most_sites), ..Self::default() }
    }
}
