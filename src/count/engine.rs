//! The user's choice among the ways to count.

/// Which engines a plan may use. The answer is the same for all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Engine {
    /// The fastest by the cost model.
    #[default]
    Auto,
    /// The same, with the orbits of a subgraph of another order: a check that shares no start.
    SecondSplit,
    /// The same, with symmetry off.
    NoSymmetry,
    /// Plain exact arithmetic on every switching class.
    Reference,
}
