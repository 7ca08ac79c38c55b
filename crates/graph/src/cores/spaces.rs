use super::parts::{Core, Travel};
use crate::arcs::Arcs;
use crate::{Digraph, Graph, Space};

impl Core {
    /// Builds the space of the core's own vertices and distances.
    pub fn space(&self) -> Box<dyn Space> {
        let arcs = Arcs::of_checked(self.vertices.len(), self.links.clone(), |a, b| [(a, b)]);
        match self.travel {
            Travel::BothWays => Box::new(Graph(arcs)),
            Travel::OneWay => Box::new(Digraph::new(arcs)),
            Travel::RoundTrip => Box::new(Digraph::new(arcs).round_trips()),
        }
    }
}
