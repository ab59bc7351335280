//! What the commands share on the way out: the table on standard output, and progress.

mod aligned;
mod hint;
pub mod progress;
mod readable;
pub mod rows;
mod screen;
mod stream;
mod summary;
mod table;

pub use hint::CoverHint;
pub use progress::{Progress, say};
pub use stream::{answer_all, print_results};
pub use summary::print_summary;
pub use table::Table;

pub(crate) use crate::request::parallel::map_in_order;
