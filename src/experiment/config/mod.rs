//! From the text of a config to a description of the work.

mod blocks;

mod syntax;
#[cfg(test)]
mod tests;

pub(crate) use blocks::{Block, Config, Source};
