//! Each baseline against enumeration or a plainer method.

mod distances;
mod optima;
mod reference;
mod swaps;
