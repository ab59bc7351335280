//! The table of [routes](crate::route) to a verdict on one signed matrix.
//!
//! Each line says what the route can be asked, what it can come to, and in brackets how a test gets there.

crate::route::routes! {
    // The order and the form of a factor.
    /// Nested dissection, for many signings of a large graph of low degree.
    DISSECTION: Bound | Bins => Taken;
    /// One side of a bipartite graph goes first.
    ONE_SIDE_FIRST: Bound | Bins => Taken;
    /// One signing at a time in dense blocks, in place of several in the lanes of a vector.
    FRONTS: Bound | Bins => Taken;

    // Factorisations that run through.
    /// 32 signings at once, with vectors from the pivots that fail.
    SMALL_FACTOR: Bound | Bins => Holds | Fails;
    LANES_IN_SINGLES: Bound | Bins => Holds [SMALL_FACTOR = false];
    LANES_IN_DOUBLES: Bound | Bins => Holds [SMALL_FACTOR = false];
    FRONTS_IN_SINGLES: Bound | Bins => Holds | Fails [FRONTS = true];
    FRONTS_IN_DOUBLES: Bound | Bins => Holds | Fails [FRONTS = true, FRONTS_IN_SINGLES = false];

    // Vectors for the check of Rayleigh's quotient.
    /// From a pivot that failed in the lanes.
    PIVOT: Bound | Bins => Fails [SMALL_FACTOR = false];
    /// The same with a raised diagonal, which passes a tie in a leading submatrix.
    RAISED_PIVOT: Bound | Bins => Fails [PIVOT = false, SMALL_FACTOR = false];
    /// From a pivot that failed in a front, after passes of Gauss and Seidel.
    SWEEPS: Bound | Bins => Fails [FRONTS = true, SCREEN = false];
    /// From Lanczos's iteration, before a dear factorisation.
    SCREEN: Bound | Bins => Fails [FRONTS = true];
    /// The same, after a factorisation that decided nothing.
    LAST_SCREEN: Bound | Bins => Fails
        [FRONTS = true, SCREEN = false, FRONTS_IN_SINGLES = false, FRONTS_IN_DOUBLES = false];
    /// From the iteration that guesses a bin.
    BIN_SCREEN: Bins => Fails;
    /// Lanczos's vectors would not fit in memory, so the iteration gives none.
    NO_BASIS: Bound | Bins => Taken;

    // What floating point leaves.
    TIE: Bound | Bins => Holds | Fails;
    /// The verdict on an earlier signing of the same switching class.
    REMEMBERED_TIE: Bound | Bins => Holds | Fails;

    // A bound on one signed matrix.
    /// A small matrix is not split into its components.
    UNSPLIT: Bound | Bins => Holds | Fails;
    /// Gershgorin's discs for the square of the matrix.
    SQUARE: Bound | Bins => Holds [UNSPLIT = false];
    /// A component with many cycles goes to the fronts, and any other to `shifted`.
    MANY_CYCLES: Bound | Bins => Holds | Fails [UNSPLIT = false];
    FEW_CYCLES: Bound | Bins => Holds | Fails [UNSPLIT = false, MANY_CYCLES = false];

    // The eigenvalues of one signed matrix on each side of a threshold, in `shifted`.
    /// Dense exact arithmetic, at once or when the next rung would cost more.
    PLAIN: Bound | Bins | Inertia => Taken [DENSE = false];
    PLAIN_AFTER_ALL: Bound | Bins | Inertia => Taken [DENSE = false, PLAIN = false, MULTIPLICITY = true];
    /// Factorisations beside the threshold, in doubles and in longer numbers.
    GAPS_IN_DOUBLES: Bound | Bins | Inertia => Taken
        [DENSE = false, PLAIN = false, PLAIN_AFTER_ALL = false, REFINED_FIRST = false,
         UNSPLIT = true, LANES_IN_DOUBLES = false];
    FIXED_POINT: Bound | Bins | Inertia => Taken
        [DENSE = false, PLAIN = false, PLAIN_AFTER_ALL = false, GAPS_IN_DOUBLES = false, REFINED = false];
    /// The Schur complement on a few vertices, by iterative refinement.
    REFINED: Bound | Bins => Taken [PLAIN = false, PLAIN_AFTER_ALL = false, EARLY_GAP = true];
    /// It goes before the gaps in doubles.
    REFINED_FIRST: Bound | Bins | Inertia => Taken [DENSE = false, PLAIN = false];
    /// A gap beyond doubles goes before the exact rungs.
    EARLY_GAP: Bound | Bins | Inertia => Taken
        [DENSE = false, PLAIN = false, PLAIN_AFTER_ALL = false, REFINED_FIRST = true];
    /// Exact elimination in a field that holds the threshold.
    FIELD: Bound | Bins => Taken [PLAIN = false, PLAIN_AFTER_ALL = false, EARLY_GAP = false];
    /// The multiplicity of the threshold, from a rank.
    MULTIPLICITY: Bound | Bins | Inertia => Taken
        [DENSE = false, PLAIN = false, PLAIN_AFTER_ALL = false, EARLY_GAP = false, FIELD = false];
    /// An eigenvalue is nearer to the threshold than a different number could be.
    SEPARATION: Bound | Bins | Inertia => Taken
        [DENSE = false, PLAIN = false, PLAIN_AFTER_ALL = false, MULTIPLICITY = false];

    // The bound `cover`.
    /// The radius of a component with at most one cycle is exact, and not an interval.
    EXACT_RADIUS: Bound => Taken;
    /// One factorisation shows that a component does not set the bound.
    GLANCE: Bound => Taken;

    // Invertibility of many signings.
    FIRST_PRIME: Invertible => Holds;
    /// A kernel vector modulo the first prime lifts, on the right or on the left.
    KERNEL_VECTOR: Invertible => Fails;
    LEFT_KERNEL_VECTOR: Invertible => Fails [KERNEL_VECTOR = false];
    /// Primes up to Hadamard's bound, one in each lane.
    FURTHER_PRIMES: Invertible => Holds | Fails;

    // The rank, determinant and inertia of one signed matrix.
    /// Dense exact arithmetic, at once or after one prime.
    DENSE: Invertible | Rank | Determinant | Inertia => Taken;
    DENSE_AFTER_A_PRIME: Invertible | Rank | Determinant | Inertia => Taken
        [DENSE = false, LIFTED_KERNEL = false];
    /// Paths are contracted only as far as the denominator stays.
    SAME_DENOMINATOR: Invertible | Rank | Determinant | Inertia => Taken [DENSE = false];
    /// The whole kernel modulo a prime lifts.
    LIFTED_KERNEL: Invertible | Rank | Determinant | Inertia => Taken [DENSE = false];
    /// Primes up to Hadamard's bound, one after another.
    ALL_PRIMES: Invertible | Rank | Determinant | Inertia => Taken
        [DENSE = false, LIFTED_KERNEL = false, DENSE_AFTER_A_PRIME = false];
}
