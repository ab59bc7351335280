//! A *route* is a way to a verdict that size, price or memory switches on.
//!
//! Each crate lists its routes in one table. Tests [`steer`] small inputs down each of them, and fail
//! if a route never meets some kind of question. Outside tests, a route costs one load of a flag that
//! is never set.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// What can be asked of a signed matrix.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Asked {
    Bound,
    Bins,
    Invertible,
    Rank,
    Determinant,
    Inertia,
    Spectrum,
    Frustration,
}

/// What a route can come to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Holds,
    Fails,
    /// It did its part, which is no verdict: an order, a value, a list.
    Taken,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Route {
    pub name: &'static str,
    /// Each of these must meet each of the outcomes in a test.
    pub asked: &'static [Asked],
    pub outcomes: &'static [Outcome],
    /// The other routes to force or bar, so that a small input gets here.
    pub approach: &'static [(&'static str, bool)],
}

/// Declares a table of routes, as constants and as the list `ALL`.
#[macro_export]
macro_rules! routes {
    ($($(#[$doc:meta])* $name:ident: $($asked:ident)|+ => $($outcome:ident)|+
        $([$($other:ident = $forced:literal),+])?;)*) => {
        $(
            $(#[$doc])*
            pub const $name: $crate::route::Route = $crate::route::Route {
                name: stringify!($name),
                asked: &[$($crate::route::Asked::$asked),+],
                outcomes: &[$($crate::route::Outcome::$outcome),+],
                approach: &[$($((stringify!($other), $forced)),+)?],
            };
        )*
        #[cfg(test)]
        pub const ALL: &[$crate::route::Route] = &[$($name),*];
    };
}
pub use routes;

/// Routes by name, each forced or barred.
pub type Steering = Vec<(&'static str, bool)>;

/// What routes came to, each pair once.
pub type Log = Vec<(&'static str, Outcome)>;

static IS_IN_USE: AtomicBool = AtomicBool::new(false);

thread_local! {
    static STEERED: RefCell<Option<(Steering, Log)>> = const { RefCell::new(None) };
}

impl Route {
    /// Whether to take this route, which `pays` by size, price or memory. Either answer must lead to
    /// the right verdict, so a condition for correctness has no place in the argument.
    #[inline]
    pub fn is_chosen(&self, pays: bool) -> bool {
        if IS_IN_USE.load(Relaxed) {
            return self.steered().unwrap_or(pays);
        }
        pays
    }

    /// [`Self::is_chosen`], and if so [`Outcome::Taken`].
    #[inline]
    pub fn is_taken(&self, pays: bool) -> bool {
        let is_chosen = self.is_chosen(pays);
        self.note(Outcome::Taken, is_chosen);
        is_chosen
    }

    /// Notes a verdict of this route, and passes it on.
    #[inline]
    pub fn proved(&self, holds: bool) -> bool {
        self.note(
            if holds {
                Outcome::Holds
            } else {
                Outcome::Fails
            },
            true,
        );
        holds
    }

    /// Notes an outcome, if it `happened`.
    #[inline]
    pub fn note(&self, outcome: Outcome, happened: bool) {
        if IS_IN_USE.load(Relaxed) && happened {
            self.log(outcome);
        }
    }

    #[cold]
    fn steered(&self) -> Option<bool> {
        STEERED.with_borrow(|steered| {
            let mut steering = steered.as_ref()?.0.iter();
            Some(steering.find(|own| own.0 == self.name)?.1)
        })
    }

    #[cold]
    fn log(&self, outcome: Outcome) {
        STEERED.with_borrow_mut(|steered| match steered {
            Some((_, log)) if !log.contains(&(self.name, outcome)) => {
                assert!(
                    self.outcomes.contains(&outcome),
                    "the table of routes lacks {outcome:?} for {}",
                    self.name
                );
                log.push((self.name, outcome));
            }
            _ => {}
        });
    }
}

/// Runs `work` with routes forced or barred on this thread, and gives what the routes came to.
pub fn steer(steering: Steering, work: &mut dyn FnMut()) -> Log {
    IS_IN_USE.store(true, Relaxed);
    STEERED.set(Some((steering, Log::new())));
    work();
    STEERED.take().expect("steering does not nest").1
}
