//! What a run keeps in its folder, and how it is read back.

pub mod assembly;
pub mod folder;
pub mod graphs;
pub mod journal;
pub mod ledger;
pub mod manifest;
pub mod merge;
pub mod report_files;
pub mod status;
pub mod summary_rows;
