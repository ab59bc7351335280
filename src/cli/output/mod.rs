//! What the commands share on the way out: the table on standard output, and progress.

mod aligned;
mod answers;
pub mod destination;
mod hint;
pub mod progress;
mod readable;
mod screen;
mod summary;
mod table;
mod view;

pub use answers::print_answers;
pub use hint::CoverHint;
pub use progress::{Progress, say};
pub use summary::print_summary;
pub use table::Table;
