//! Each baseline against enumeration or a plainer method.
#![allow(deprecated, reason = "the released calls must keep working")]

mod distances;
mod optima;
mod reference;
mod swaps;
