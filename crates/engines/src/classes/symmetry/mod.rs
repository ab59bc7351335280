//! Automorphisms, and their orbits on the switching classes.

pub mod automorphisms;
pub mod canonical;
pub mod extension;
pub mod group;
pub mod growth;
pub mod normal_form;
pub mod orbits;
pub mod partition;
pub mod quotient;
pub mod sieve;
pub mod skeleton;
