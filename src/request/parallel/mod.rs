//! Work on all threads with its results in order, and the counters that show how far it has got.

mod lock;
mod meter;
mod ordered;

pub(crate) use lock::locked;
pub(crate) use meter::{Meter, Reading};
pub(crate) use ordered::map_in_order;
