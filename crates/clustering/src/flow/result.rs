/// An optimal flow from clients to sites, with the prices that prove it.
#[derive(Clone, Debug, PartialEq)]
pub struct Flow {
    pub(crate) sites: Vec<u32>,
    pub(crate) splits: Vec<Share>,
    pub(crate) loads: Vec<f64>,
    pub(crate) prices: Vec<f64>,
    pub(crate) cost: f64,
}

/// The part of a client's demand that one site serves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// Who is served.
    pub client: usize,
    /// Where.
    pub site: usize,
    /// How much, in units of demand.
    pub amount: f64,
}

/// Sites that cannot hold the clients who list no site but them: a Hall set.
#[derive(Clone, Debug, PartialEq)]
pub struct Overload {
    pub(super) sites: Vec<usize>,
    pub(super) excess: f64,
    pub(super) prices: Vec<f64>,
}

impl Flow {
    /// Each client's site. For a split client, the one with its largest share.
    pub fn sites(&self) -> &[u32] {
        &self.sites
    }

    /// All the shares of the split clients, in order of client.
    pub fn splits(&self) -> &[Share] {
        &self.splits
    }

    /// The demand that each site serves.
    pub fn loads(&self) -> &[f64] {
        &self.loads
    }

    /// Each site's dual price per unit of demand: at least 0, and 0 where there is room.
    ///
    /// Each client is where `cost + demand * price` is least. The flow stays optimal when options
    /// are added, unless one of them beats that value.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The total cost. A split client pays each site's cost in proportion to its share.
    pub fn cost(&self) -> f64 {
        self.cost
    }
}

impl Overload {
    /// The sites, in rising order. Some client confined to them needs an option elsewhere.
    pub fn sites(&self) -> &[usize] {
        &self.sites
    }

    /// How much demand must leave them. Everything else fits.
    pub fn excess(&self) -> f64 {
        self.excess
    }

    /// The prices reached, to start from after adding options.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }
}
