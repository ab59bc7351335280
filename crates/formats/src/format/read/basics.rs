//! What nearly every reader needs from outside this folder.

pub(super) use crate::algebra::decimal::Number;
pub(super) use crate::error::{Error, Result, suggestion};
pub(super) use crate::format::labels::Labels;
pub(super) use crate::format::limits;
pub(super) use crate::format::options::{DecimalMark, Delimiter, Format, Opposite, ReadOptions};
pub(super) use crate::format::record::Record;
pub(super) use crate::format::text::decimals::Decimals;
pub(super) use crate::format::text::fault::{Cause, Fault, Parsed, on, quoted, refuse};
pub(super) use crate::format::text::lines::{Comments, Lines, Remark};
pub(super) use crate::format::text::row::{Row, is_numeral};
pub(super) use crate::format::text::words::{is_connector, is_weight, plain};
pub(super) use crate::format::text::{directive, number, words};
pub(super) use crate::format::warning::Warning;
pub(super) use crate::graph::Matrix;
