//! What is asked of a graph, its checks, and the rows that answer it: the one layer under the
//! command line, configs and Python.

mod lists;
pub mod parallel;
pub mod pose;
pub mod price;
mod stride;
pub mod table;
mod task;
pub mod work;

pub use lists::{bounds, distinct, probabilities, probability};
pub use stride::{Shard, Stride, rotation};
pub use task::{FAIR, Method, Settings, Task, Topic, quantity, questions};
