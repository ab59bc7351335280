//! A parallel map over a stream that keeps its order, in bounded memory and about a microsecond an
//! item. No thread of the pool ever waits here, so a single item may itself use them all.

use std::cell::Cell;
use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use super::lock::locked;
use crate::error::{Error, Result};
use crate::pool;

/// Items in flight for each thread.
const WINDOW: usize = 1024;
/// An item's size is unknown, but grows with the time it took to read: this bounds their sum.
const READ_AHEAD: Duration = Duration::from_millis(50);
/// Items quicker than this are taken several at a time.
const BATCH_TIME: Duration = Duration::from_micros(100);
const MAX_BATCH: usize = 64;

thread_local! {
    /// The address of the pipeline that this thread is draining.
    static DRAINING: Cell<usize> = const { Cell::new(0) };
}

/// Applies `work` to the inputs on all threads, and hands the results to `consume` in input order.
///
/// The first error in that order ends it, after everything before it has been consumed.
pub fn map_in_order<T: Send, U: Send>(
    inputs: impl IntoIterator<Item = Result<T>>,
    work: impl Fn(T) -> Result<U> + Sync,
    consume: impl FnMut(U) -> Result<()> + Send,
) -> Result<()> {
    let pipeline = Pipeline {
        state: Mutex::new(State {
            waiting: VecDeque::new(),
            slots: VecDeque::new(),
            consumed: 0,
            read_time: Duration::ZERO,
            drainers: 0,
            reader_waits: false,
            closed: false,
            error: None,
            consume,
        }),
        room: Condvar::new(),
        work,
        threads: pool::threads(),
    };
    pool::in_place_scope(|scope| pipeline.feed(inputs.into_iter(), scope));
    pipeline.lock().error.take().map_or(Ok(()), Err)
}

struct Pipeline<T, U, W, C> {
    state: Mutex<State<T, U, C>>,
    room: Condvar,
    work: W,
    threads: usize,
}

struct State<T, U, C> {
    /// Inputs that no thread has taken, with their positions.
    waiting: VecDeque<(usize, Result<T>)>,
    /// For each item in flight, the time it took to read and its result once known.
    slots: VecDeque<(Duration, Option<Result<U>>)>,
    consumed: usize,
    read_time: Duration,
    drainers: usize,
    reader_waits: bool,
    /// Set at the first failure: later items are of no use.
    closed: bool,
    error: Option<Error>,
    consume: C,
}

impl<T, U, W, C> Pipeline<T, U, W, C>
where
    T: Send,
    U: Send,
    W: Fn(T) -> Result<U> + Sync,
    C: FnMut(U) -> Result<()> + Send,
{
    fn lock(&self) -> MutexGuard<'_, State<T, U, C>> {
        locked(&self.state)
    }

    /// Whether the window is more than one `part`th full.
    fn is_filled(&self, state: &State<T, U, C>, part: u32) -> bool {
        let items = state.slots.len();
        items * part as usize > WINDOW * self.threads
            || (items > self.threads && state.read_time * part > READ_AHEAD)
    }

    fn feed<'s>(&'s self, mut inputs: impl Iterator<Item = Result<T>>, scope: &rayon::Scope<'s>) {
        for position in 0.. {
            let start = Instant::now();
            let Some(input) = inputs.next() else { return };
            let (read_time, failed) = (start.elapsed(), input.is_err());
            let mut state = self.lock();
            if state.closed {
                return;
            }
            state.waiting.push_back((position, input));
            state.slots.push_back((read_time, None));
            state.read_time += read_time;
            self.recruit(&mut state, scope);
            state.reader_waits = self.is_filled(&state, 1);
            drop(self.room.wait_while(state, |s| s.reader_waits && !s.closed));
            if failed {
                return;
            }
        }
    }

    fn recruit<'s>(&'s self, state: &mut State<T, U, C>, scope: &rayon::Scope<'s>) {
        if state.drainers < self.threads && !state.waiting.is_empty() {
            state.drainers += 1;
            scope.spawn(|scope| {
                // A thread that waits within one item must not bury it under many more. It
                // returns to this pipeline afterwards, so the waiting items are not forgotten.
                let address = std::ptr::from_ref(self).addr();
                let outer = DRAINING.replace(address);
                if outer == address {
                    self.lock().drainers -= 1;
                    return;
                }
                let drained = panic::catch_unwind(AssertUnwindSafe(|| self.drain(scope)));
                DRAINING.set(outer);
                if let Err(payload) = drained {
                    self.close(&mut self.lock());
                    panic::resume_unwind(payload);
                }
            });
        }
    }

    fn drain<'s>(&'s self, scope: &rayon::Scope<'s>) {
        let (mut batch, mut results, mut size) = (Vec::new(), Vec::new(), 1);
        loop {
            let mut state = self.lock();
            self.deliver(&mut state, results.drain(..));
            if size == 1 && !state.waiting.is_empty() {
                // Help with earlier items before starting another: they hold up the output.
                drop(state);
                rayon::yield_now();
                state = self.lock();
            }
            if state.waiting.is_empty() {
                state.drainers -= 1;
                return;
            }
            let share = state.waiting.len().div_ceil(self.threads);
            batch.extend(state.waiting.drain(..share.min(size)));
            self.recruit(&mut state, scope);
            drop(state);
            let start = Instant::now();
            for (position, input) in batch.drain(..) {
                let result = input.and_then(&self.work);
                let failed = result.is_err();
                results.push((position, result));
                if failed {
                    break;
                }
                // The items have turned slow: their results must not wait for the whole batch.
                if start.elapsed() > 10 * BATCH_TIME {
                    self.deliver(&mut self.lock(), results.drain(..));
                }
            }
            let quick = start.elapsed() < BATCH_TIME;
            size = if quick { MAX_BATCH.min(2 * size) } else { 1 };
        }
    }

    fn deliver(
        &self,
        state: &mut State<T, U, C>,
        results: impl Iterator<Item = (usize, Result<U>)>,
    ) {
        for (position, result) in results {
            if result.is_err() {
                self.close(state);
            }
            state.slots[position - state.consumed].1 = Some(result);
        }
        while state.error.is_none()
            && let Some((read_time, slot)) = state.slots.front_mut()
            && let Some(result) = slot.take()
        {
            state.read_time -= *read_time;
            state.slots.pop_front();
            state.consumed += 1;
            if let Err(error) = result.and_then(&mut state.consume) {
                state.error = Some(error);
                self.close(state);
            }
        }
        if state.reader_waits && !self.is_filled(state, 2) {
            state.reader_waits = false;
            self.room.notify_one();
        }
    }

    fn close(&self, state: &mut State<T, U, C>) {
        state.closed = true;
        state.waiting.clear();
        self.room.notify_one();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use rayon::prelude::*;

    use super::*;

    #[test]
    fn keeps_the_order_and_reads_a_bounded_way_ahead() {
        let (read, mut seen) = (AtomicUsize::new(0), 0);
        let inputs = (0..50_000).map(|_| Ok(read.fetch_add(1, Relaxed)));
        let work = |i: usize| {
            let inner = if i.is_multiple_of(5000) { 100_000 } else { 1 };
            Ok((0..inner).into_par_iter().map(|_| i).max())
        };
        let consume = |i| {
            assert_eq!(i, Some(seen));
            assert!(read.load(Relaxed) <= seen + WINDOW * rayon::current_num_threads() + 2);
            seen += 1;
            Ok(())
        };
        map_in_order(inputs, work, consume).unwrap();
        assert_eq!(seen, 50_000);
    }

    #[test]
    fn slow_items_after_quick_ones_are_handed_over_one_by_one() {
        let (consumed, start) = (AtomicUsize::new(0), Instant::now());
        let work = |i: usize| {
            if i >= 500 {
                std::thread::sleep(20 * BATCH_TIME);
            }
            while i > 500 && consumed.load(Relaxed) < i {
                assert!(start.elapsed().as_secs() < 60, "item {i} waits in vain");
                std::thread::sleep(BATCH_TIME);
            }
            Ok(())
        };
        let consume = |()| {
            consumed.fetch_add(1, Relaxed);
            Ok(())
        };
        map_in_order((0..520).map(Ok), work, consume).unwrap();
    }

    #[test]
    fn consumes_all_that_comes_before_the_first_error() {
        let mut seen = 0;
        let work = |i: u64| match i {
            0..3000 => Ok(()),
            _ => Err(Error::input(i.to_string())),
        };
        let result = map_in_order((0..).map(Ok), work, |()| {
            seen += 1;
            Ok(())
        });
        assert_eq!((result, seen), (Err(Error::input("3000")), 3000));
    }
}
