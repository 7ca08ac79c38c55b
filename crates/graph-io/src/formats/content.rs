use flp_graph::Map;

use super::points::Points;
use crate::network::Network;
use crate::position::Frame;

/// What a file turned out to hold.
pub(crate) enum Content {
    Network(Network),
    Map(Map, Option<Frame>),
    Points(Points),
    Costs(Box<crate::Input>),
}
