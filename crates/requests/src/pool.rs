//! Threads that belong to one call from Python. They stop together and end with the call, so that
//! none is missing after a fork, as those of rayon's global pool would be.
//!
//! Work on a pool's own threads stays there by itself. A thread that only feeds a pool, and may
//! block, reaches it through the functions at the end. In the program, they mean the global pool.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

use rayon::{Scope, ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};
use crate::stop;

thread_local! {
    /// The pool that this thread feeds.
    static FED: RefCell<Option<Pool>> = const { RefCell::new(None) };
}

#[derive(Clone)]
pub struct Pool {
    threads: Arc<ThreadPool>,
    stopped: Arc<AtomicBool>,
}

impl Pool {
    /// So many threads, or one for each core if that is 0, which stop once the flag is set.
    pub fn new(threads: usize, stopped: &Arc<AtomicBool>) -> Result<Self> {
        let flag = stopped.clone();
        let built = ThreadPoolBuilder::new()
            .num_threads(threads)
            .start_handler(move |_| obey(flag.clone()))
            .build()
            .map_err(|error| Error::failure(format!("cannot start threads: {error}")))?;
        Ok(Self {
            threads: Arc::new(built),
            stopped: stopped.clone(),
        })
    }

    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.threads.install(work)
    }

    /// Makes the calling thread a feeder of this pool, for the rest of its life.
    pub fn feed(self) {
        obey(self.stopped.clone());
        work_alone();
        FED.set(Some(self));
    }
}

fn obey(stopped: Arc<AtomicBool>) {
    stop::watch(Some(Box::new(move |_| stopped.load(Relaxed))));
}

/// From now on, this thread does by itself whatever it would hand to the global pool.
pub fn work_alone() {
    if rayon::current_thread_index().is_none() {
        let alone = ThreadPoolBuilder::new().num_threads(1).use_current_thread();
        // The thread stays a member for good, so the pool must stay too.
        std::mem::forget(alone.build().expect("no thread is started"));
    }
}

/// As `rayon::current_num_threads`.
pub fn threads() -> usize {
    match FED.with_borrow(Clone::clone) {
        Some(pool) => pool.threads.current_num_threads(),
        None => rayon::current_num_threads(),
    }
}

/// As `rayon::in_place_scope`.
pub fn in_place_scope<'s, T>(work: impl FnOnce(&Scope<'s>) -> T) -> T {
    match FED.with_borrow(Clone::clone) {
        Some(pool) => pool.threads.in_place_scope(work),
        None => rayon::in_place_scope(work),
    }
}

/// Runs work whose parallel parts go to the pool.
pub fn install<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match FED.with_borrow(Clone::clone) {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// As `std::thread::spawn`. The new thread feeds the same pool as this one.
pub fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
    let fed = FED.with_borrow(Clone::clone);
    thread::spawn(move || {
        if let Some(pool) = fed {
            pool.feed();
        }
        work()
    })
}
