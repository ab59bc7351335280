//! Automorphisms, and their orbits on the switching classes.

pub mod group;
