//! Edge lists: two vertices a row, and perhaps a weight or a sign.
//!
//! `rows` takes in the rows. A first row that could be an edge or a header is held back until
//! `settle` has seen the others. `doubts` asks what else the table could mean.

mod doubts;
pub mod rows;
mod settle;
