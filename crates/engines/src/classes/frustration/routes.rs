//! The table of [routes](crate::route) to a frustration index.

crate::route::routes! {
    /// Vertices with a heavy edge are merged, and the blocks are solved apart.
    REDUCTION: Frustration => Taken;
    /// A small block goes straight to the dolls.
    SMALL_BLOCK: Frustration => Taken;
    PLANAR: Frustration => Taken [SMALL_BLOCK = false];
    ELIMINATION: Frustration => Taken [SMALL_BLOCK = false, PLANAR = false];
    /// A table has more neighbours than one stretch of it covers.
    LONG_TABLE: Frustration => Taken [SMALL_BLOCK = false, PLANAR = false, ELIMINATION = true];
    DOLLS: Frustration => Taken [SMALL_BLOCK = false, PLANAR = false, ELIMINATION = false];
    /// Each of these raises the lower bound.
    WHOLE_CYCLES: Frustration => Taken [SMALL_BLOCK = false, PLANAR = false, ELIMINATION = false, DOLLS = false];
    FRACTIONAL_CYCLES: Frustration => Taken [SMALL_BLOCK = false, PLANAR = false, ELIMINATION = false, DOLLS = false, WHOLE_CYCLES = false];
    EIGENVALUE: Frustration => Taken [SMALL_BLOCK = false, PLANAR = false, ELIMINATION = false, DOLLS = false, WHOLE_CYCLES = false, FRACTIONAL_CYCLES = false];
    /// All classes do not go into one table.
    COSETS: Frustration => Taken;
    /// The largest index comes from those tables, and not from local search.
    FARTHEST: Frustration => Taken;
}
