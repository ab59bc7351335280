//! Lazy lists that are handed over in batches, since each batch costs the start of some threads.

use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::stop;

/// The time spent on gathering a batch doubles from the first to the second of these.
const PATIENCE: (Duration, Duration) = (Duration::from_millis(1), Duration::from_millis(32));
const ENOUGH_ITEMS: usize = 1 << 13;

/// A list that is made as it is asked for.
pub struct Stream<T> {
    /// A piece may be empty. `None` after the last, or after an error.
    pieces: Option<Box<dyn Iterator<Item = Result<Vec<T>>> + Send>>,
    /// It waits until the items before it have been handed over.
    error: Option<Error>,
    patience: Duration,
}

impl<T> Stream<T> {
    pub(super) fn new(pieces: impl Iterator<Item = Result<Vec<T>>> + Send + 'static) -> Self {
        Self {
            pieces: Some(Box::new(pieces)),
            error: None,
            patience: PATIENCE.0,
        }
    }

    /// Whether [`Stream::pull`] has no work left to do.
    pub fn has_ended(&self) -> bool {
        self.pieces.is_none()
    }

    /// The next items. There are none only at the end.
    pub fn pull(&mut self) -> Result<Vec<T>> {
        let (start, mut items) = (Instant::now(), Vec::new());
        while let Some(pieces) = &mut self.pieces
            && (items.is_empty() || items.len() < ENOUGH_ITEMS && start.elapsed() < self.patience)
        {
            stop::check();
            match pieces.next() {
                Some(Ok(piece)) => items.extend(piece),
                last => (self.pieces, self.error) = (None, last.and_then(Result::err)),
            }
        }
        self.patience = PATIENCE.1.min(2 * self.patience);
        self.error
            .take_if(|_| items.is_empty())
            .map_or(Ok(items), Err)
    }
}
