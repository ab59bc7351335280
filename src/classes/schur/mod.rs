//! The tree of Schur complements, whose leaves are the switching classes.
//!
//! Eliminating a vertex from tI − A chooses the signs of its edges. A complement that cannot be
//! semidefinite condemns every class below it.

pub mod range;
pub mod tree;
pub mod walk;
