//! What is asked of each graph, and the rows that answer it: the layer under the command line, configs
//! and Python. A census spends its time here, so this is optimised fully where they are not.
//!
//! This is a part of `signings`, and only what that crate exports is stable.

// These modules are public only so that the crate above can use them.
#![allow(missing_docs)]

pub mod files;
pub mod pool;
pub mod request;
pub mod words;

use signings_engines::{canonical, classes, count, enumerate, lift, sample, solve};
use signings_formats::{family, format};
use signings_proofs::{algebra, error, graph, integer, prove, stop};
