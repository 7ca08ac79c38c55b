use flp_graph::Vertex;

use crate::instance::check_amount;
use crate::{Error, Spec};

/// Which vertex of an instance each row of its lists became.
///
/// The methods know a client or a site by its vertex. So a row on a vertex that an earlier row has
/// taken gets a twin of it: solve in [`Twins`](flp_graph::Twins) of the [`originals`](Self::originals).
/// Without capacities, the clients on a vertex all go to one site anyway, and share it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rows {
    vertex_count: usize,
    /// Per twin: those of sites, and then those of clients.
    originals: Vec<Vertex>,
    /// The rows that have a twin, in order.
    site_rows: Vec<usize>,
    client_rows: Vec<usize>,
}

/// A row of the list of clients.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Client {
    vertex: Vertex,
    weight: f64,
    demand: f64,
}

/// A row of the list of sites.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    vertex: Vertex,
    capacity: Option<f64>,
    opening_cost: Option<f64>,
    existing: bool,
}

impl Client {
    /// Its distance counts `weight` times, and it takes `demand` of its site's capacity.
    pub fn new(vertex: Vertex, weight: f64, demand: f64) -> Self {
        Self { vertex, weight, demand }
    }
}

impl Site {
    /// A site that may open, perhaps with a capacity of its own.
    pub fn candidate(vertex: Vertex, capacity: Option<f64>) -> Self {
        Self { vertex, capacity, opening_cost: None, existing: false }
    }

    /// A site that is open already.
    pub fn existing(vertex: Vertex, capacity: Option<f64>) -> Self {
        Self { vertex, capacity, opening_cost: None, existing: true }
    }

    /// This site, perhaps with an opening cost of its own.
    #[must_use]
    pub fn opening_cost(self, opening_cost: Option<f64>) -> Self {
        Self { opening_cost, ..self }
    }
}

impl Rows {
    /// The problem of opening `site_count` of `sites` for `clients`, in a space of `vertex_count`
    /// vertices. `capacity`, which may be infinite, is that of the sites without their own.
    ///
    /// Where every vertex is a client or a candidate, list them all: that takes no more memory.
    pub fn place(
        vertex_count: usize,
        clients: impl IntoIterator<Item = Client>,
        sites: impl IntoIterator<Item = Site>,
        capacity: f64,
        site_count: impl Into<Option<usize>>,
    ) -> Result<(Self, Spec), Error> {
        let mut rows = Self { vertex_count, ..Self::default() };
        let mut spec = Spec { capacity, ..Spec::new(site_count) };
        let mut candidates = rows.place_sites(sites, &mut spec)?;
        let site_total = candidates.len() + spec.existing.len();
        rows.place_clients(clients, &mut spec)?;
        if site_total < vertex_count + rows.originals.len() {
            candidates.shrink_to_fit();
            spec.candidates = Some(candidates);
        }
        Ok((rows, spec))
    }

    /// Returns the candidates.
    fn place_sites(
        &mut self,
        sites: impl IntoIterator<Item = Site>,
        spec: &mut Spec,
    ) -> Result<Vec<Vertex>, Error> {
        let (mut taken, mut candidates) = (vec![false; self.vertex_count], Vec::new());
        for (row, site) in sites.into_iter().enumerate() {
            let Site { mut vertex, capacity, opening_cost, existing } = site;
            if std::mem::replace(&mut taken[vertex.index_in(self.vertex_count)?], true) {
                self.site_rows.push(row);
                vertex = self.add_twin(vertex);
            }
            spec.site_capacities.extend(capacity.map(|capacity| (vertex, capacity)));
            spec.site_opening_costs.extend(opening_cost.map(|cost| (vertex, cost)));
            if existing { &mut spec.existing } else { &mut candidates }.push(vertex);
        }
        Ok(candidates)
    }

    fn place_clients(
        &mut self,
        clients: impl IntoIterator<Item = Client>,
        spec: &mut Spec,
    ) -> Result<(), Error> {
        let capacitated = spec.capacity != f64::INFINITY || !spec.site_capacities.is_empty();
        let mut taken = vec![false; if capacitated { self.vertex_count } else { 0 }];
        let mut weights = vec![0.0; self.vertex_count + self.originals.len()];
        for (row, Client { mut vertex, weight, demand }) in clients.into_iter().enumerate() {
            let at = vertex.index_in(self.vertex_count)?;
            check_amount("weight", vertex, weight)?;
            if check_amount("demand", vertex, demand)? != weight && spec.demands.is_none() {
                spec.demands = Some(weights.clone());
            }
            if capacitated && std::mem::replace(&mut taken[at], true) {
                self.client_rows.push(row);
                vertex = self.add_twin(vertex);
                spec.demands.iter_mut().chain([&mut weights]).for_each(|all| all.push(0.0));
            }
            weights[vertex.index()] += weight;
            spec.demands.iter_mut().for_each(|demands| demands[vertex.index()] += demand);
        }
        spec.weights = weights.iter().any(|&weight| weight != 1.0).then_some(weights);
        Ok(())
    }

    fn add_twin(&mut self, original: Vertex) -> Vertex {
        self.originals.push(original);
        self.twin(self.originals.len() - 1)
    }

    fn twin(&self, number: usize) -> Vertex {
        Vertex::new((self.vertex_count + number) as u32)
    }

    /// Per twin, the vertex that it is a twin of.
    pub fn originals(&self) -> &[Vertex] {
        &self.originals
    }

    /// The vertex that stands for this row of the sites, which was given at `vertex`.
    pub fn site(&self, row: usize, vertex: Vertex) -> Vertex {
        self.site_rows.binary_search(&row).map_or(vertex, |at| self.twin(at))
    }

    /// The vertex that stands for this row of the clients, which was given at `vertex`.
    pub fn client(&self, row: usize, vertex: Vertex) -> Vertex {
        self.client_rows
            .binary_search(&row)
            .map_or(vertex, |at| self.twin(self.site_rows.len() + at))
    }
}
