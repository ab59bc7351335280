//! The table of [routes](crate::route) that a search may take.

crate::route::routes! {
    /// A ball in a large component has no signing within the bound.
    BALL: Bound => Fails;
    /// The bound is the length of some rows, which cannot be orthogonal to the others.
    ROWS: Bound => Fails;
    /// A small factor in doubles decides a signing, and a large one leaves it to the ladder.
    GAUGE: Bound => Holds | Fails [LOCAL_SEARCH = true, BALL = false];
    LADDER: Bound => Holds | Fails [GAUGE = false];
    /// With many free signs, local search goes before the walk: with a dense inverse, or without.
    LOCAL_SEARCH: Bound => Taken;
    BARRIER: Bound => Taken [LOCAL_SEARCH = true];
    DESCENT: Bound => Taken [LOCAL_SEARCH = true, BARRIER = false];
    /// Local search starts again from a signing whose short even cycles are negative.
    SHORT_CYCLES: Bound => Taken [LOCAL_SEARCH = true];
    /// Short walks at lower thresholds look for a better signing than local search found.
    DIVE: Bound => Taken;
    /// A long certificate is grown a second time, in place of being kept.
    REGROWN: Bound => Taken;
    /// A block too large for a dense inverse gets random signs, which sparse elimination confirms.
    EDGE_BY_EDGE: Invertible => Taken;
    SPARSE_GUESS: Invertible => Taken [EDGE_BY_EDGE = false];
    /// Tests modulo 2 go before the search for a singular signing, if the budget covers them.
    PARITY: Invertible => Taken;
    /// With many free signs, some are searched before all are.
    PARTIAL_SEARCH: Invertible => Taken [PARITY = false];
}
