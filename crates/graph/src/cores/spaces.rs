use super::parts::{Core, Shape, Travel};
use crate::arcs::Arcs;
use crate::{Digraph, Graph, Space};

impl Core {
    /// Builds the space of the core's own vertices and distances.
    pub fn space(&self) -> Box<dyn Space> {
        let (links, travel) = match &self.shape {
            Shape::Network(links, travel) => (links.clone(), travel),
            Shape::Points(points) => return Box::new(points.clone()),
        };
        let arcs = Arcs::of_checked(self.vertices.len(), links, |a, b| [(a, b)]);
        match travel {
            Travel::BothWays => Box::new(Graph(arcs)),
            Travel::OneWay => Box::new(Digraph::new(arcs)),
            Travel::RoundTrip => Box::new(Digraph::new(arcs).round_trips()),
        }
    }
}
