//! What is asked of a graph, its checks, and the rows that answer it: the one layer under the
//! command line, configs and Python.
//!
//! A caller fills in [`Options`], which become a checked [`Request`]: a list of [`Verb`]s. Asking it
//! of a matrix gives [`Reply`]s. `table` names their fields, and puts them into words.

mod census;
mod certificates;
mod doubts;
mod listing;
mod lists;
mod matrix_kind;
mod options;
pub mod parallel;
pub mod pose;
pub mod price;
mod reply;
mod spelling;
mod stride;
pub mod table;
mod task;
mod verb;
pub mod work;
mod write;

pub use certificates::{CertificateFile, Labelled};
pub use doubts::Doubts;
pub use listing::Classes;
pub use lists::{bounds, probabilities, probability};
pub use matrix_kind::MatrixKind;
pub use options::{ListingOptions, Options, check_effect, natural, text, texts};
pub use reply::{Outcome, Reply};
pub use spelling::Spelling;
pub use stride::{Shard, Stride, rotation};
pub use task::{FAIR, Method, Settings, Task, Topic, quantity};
pub use verb::{Request, Verb};
pub use write::{Add, write_matrices};
