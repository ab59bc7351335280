//! From the text of a config to a description of the work.

mod blocks;
mod lists;
mod options;
mod syntax;
mod task;
#[cfg(test)]
mod tests;

pub(crate) use blocks::{Block, Config, Source};
pub(crate) use lists::{bounds, probabilities, probability, probability_text};
pub(crate) use task::{FAIR, Method, Settings, Task, Topic, quantity, questions};
