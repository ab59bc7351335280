//! What the parts of a listing hand to each other: batches of classes, in a fixed order.

use std::sync::Arc;

pub use crate::kernels::augment::tree::Found;

/// Each batch takes bounded work and memory, and may be empty. Where the batches end may depend on
/// the number of threads, but the order of the classes never does.
pub type Batches = Box<dyn Iterator<Item = Vec<Found>> + Send>;

/// Starts a list from its beginning, as often as it is asked.
pub type Opener = Arc<dyn Fn() -> Batches + Send + Sync>;

pub fn nothing() -> Opener {
    Arc::new(|| Box::new(std::iter::empty()))
}

/// The sizes of successive batches. They double from 1, so that a short list costs little.
pub struct Pace {
    next: usize,
    most: usize,
}

impl Pace {
    /// For batches of up to `most` classes and 32 MB, where each class holds this many `signs`.
    pub fn new(signs: usize, most: usize) -> Self {
        Self {
            next: 1,
            most: ((1 << 25) / (signs + 100)).clamp(1, most),
        }
    }

    pub fn step(&mut self) -> usize {
        let doubled = self.most.min(2 * self.next);
        std::mem::replace(&mut self.next, doubled)
    }
}
