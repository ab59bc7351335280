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

/// The units, and all that each of them gives, depend on the matrix and the function alone.
pub trait Units: Send + Sync {
    /// At least 1.
    fn count(&self) -> u128;

    /// Modelled seconds for all of them.
    fn cost(&self) -> f64;

    /// The values of the function with their numbers of classes. Over all units, each class counts alike.
    fn tally(&self, unit: u128) -> Vec<(BigInt, BigUint)>;

    /// Adds all that decides which classes each unit has, and with what weights.
    fn digest(&self, digest: &mut Digest);

    /// The tallies count each class this many times.
    fn scale(&self) -> u128 {
        1
    }

    /// Frees the working memory that is kept between units.
    fn release(&self) {}

    /// Visits the classes that do not fail the function's criterion.
    fn select(
        &self,
        unit: u128,
        visit: &mut dyn FnMut(Member) -> ControlFlow<()>,
    ) -> ControlFlow<()>;
}
