//! What a run keeps in its folder, and how it is read back, by this release and by later ones.
//!
//! | file | job |
//! |---|---|
//! | `folder`, `graphs`, `journal`, `manifest` | the lock, and the formats |
//! | `ledger` | saves a run under way, and puts its rows in order |
//! | `assembly`, `shares`, `first_split` | journals to tables, with split rows put together |
//! | `doubt` | the rows of an earlier release that may be wrong |
//! | `merge`, `status`, `summary_rows` | what the commands ask of a folder |
//! | `ownership`, `report_files` | which files are the program's, and may be removed |
//! | `earlier`, `reusable`, `intake` | runs that gave way to another, and the work that it can take from them |

pub mod assembly;
pub mod doubt;
pub mod earlier;
mod first_split;
pub mod folder;
pub mod graphs;
pub mod intake;
pub mod journal;
pub mod ledger;
pub mod manifest;
pub mod merge;
pub mod ownership;
pub mod report_files;
pub mod reusable;
pub mod shares;
pub mod status;
pub mod summary_rows;
