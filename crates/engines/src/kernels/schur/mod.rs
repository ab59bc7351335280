//! The tree of Schur complements, whose leaves are the switching classes.
//!
//! Eliminating a vertex from tI − A chooses the signs of its edges. A complement that cannot be
//! semidefinite condemns every class below it. There are two ways through the tree, and both give
//! [`Units`](super::units::Units) of work:
//! - [`frontier`] prunes from the root, at some tens of nanoseconds for each node. It suits bounds
//!   that few classes meet.
//! - [`lanes`] prunes only the last 22 signs, at under a nanosecond for each class.

pub mod frontier;
pub mod lanes;
pub mod range;
pub mod tree;
pub mod walk;
pub mod walk_plan;
