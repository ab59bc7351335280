//! Work on all threads with its results in order, and the counters that show how far it has got.

mod lock;
mod meter;
mod ordered;

pub use lock::locked;
pub use meter::{Meter, Reading};
pub use ordered::map_in_order;
