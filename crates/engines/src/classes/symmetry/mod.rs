//! Automorphisms, and their orbits on the switching classes.

pub mod canonical;
mod extension;
pub mod group;
mod growth;
mod normal_form;
pub mod orbits;
pub mod partition;
pub mod pruned;
pub mod route;
mod sieve;
