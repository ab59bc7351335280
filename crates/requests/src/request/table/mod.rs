//! The columns of answers, and the numbers in their cells.

pub mod fields;
pub mod form;
pub mod histogram;
pub mod number;
pub mod row;
pub mod threshold;
