//! Work on all the classes of a connected matrix, cut into independent units.

use std::ops::ControlFlow;

use num_bigint::{BigInt, BigUint};

use crate::classes::digest::Digest;

/// A class that meets a criterion, or may.
#[derive(Debug, Clone, Copy)]
pub struct Member<'a> {
    /// One of its signings: for each edge, whether it is negated.
    pub negative: &'a [bool],
    /// False if an eigenvalue cannot be told apart from a bound that is not known exactly.
    pub decided: bool,
}

/// How the sum of all tallies shows that no class is missed or repeated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cover {
    /// It counts each class this many times.
    Times(u128),
    /// It has only the classes that do not fail. In place of those it counts the units, which are so many.
    Survivors(u128),
}

/// The units, and all that each of them gives, depend on the matrix and the function alone.
pub trait Units: Send + Sync {
    fn count(&self) -> u128;

    /// Modelled seconds for all of them.
    fn cost(&self) -> f64;

    /// The values of the function with their numbers of classes. Over all units, each class counts alike.
    fn tally(&self, unit: u128) -> Vec<(BigInt, BigUint)>;

    /// Adds all that decides which classes each unit has, and with what weights.
    fn digest(&self, digest: &mut Digest);

    /// One for the whole tally, or one for each edge of bins that has a count of its own.
    fn covers(&self) -> Vec<Cover> {
        vec![Cover::Times(1)]
    }

    /// The place of the lowest bin, if the values of the tallies name edges and verdicts.
    fn first_edge(&self) -> Option<usize> {
        None
    }

    /// Frees the working memory that is kept between units.
    fn release(&self) {}

    /// Visits the classes that do not fail the function's criterion.
    fn select(&self, _: u128, _: &mut dyn FnMut(Member) -> ControlFlow<()>) -> ControlFlow<()> {
        unreachable!("a method that only counts is never offered for a list")
    }
}
