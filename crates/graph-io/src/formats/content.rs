use crate::Input;
use crate::network::Network;

/// What a file turned out to hold.
pub(crate) enum Content {
    /// A file of nodes may yet add to it.
    Network(Box<Network>),
    Complete(Box<Input>),
}

impl From<Network> for Content {
    fn from(network: Network) -> Self {
        Self::Network(network.into())
    }
}

impl From<Input> for Content {
    fn from(input: Input) -> Self {
        Self::Complete(input.into())
    }
}
