//! The classes under a large group, grown a vertex at a time by canonical augmentation (McKay).
//!
//! The first k vertices of the skeleton are acted on by the automorphisms that fix all later ones.
//! Each of their classes is extended to the next vertex in every way that its own automorphisms
//! leave distinct (`column`). An extension is kept only if no other vertex has a better claim to
//! have come last (`claim`). So each class arises once, and nothing need be remembered.
//!
//! No group is ever listed. A class's size is a product of the lengths of the orbits on its way.

pub mod chain;
pub mod claim;
pub mod column;
pub mod count;
pub mod tree;
