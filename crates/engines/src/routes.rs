//! Every way through the engines that size, price or memory switches on.

crate::route::routes! {
    // Before any kernel.
    /// All terms of the determinant of a small graph.
    TERMS: Invertible => Taken;
    /// Pendant trees and long paths are eliminated.
    CONTRACTION: Invertible | Determinant => Taken;
    /// Rows and columns are scaled alike, to shorten the determinants.
    RESCALING: Invertible | Rank | Determinant => Taken;
    /// The worst signing meets the bound.
    WORST_SIGNING: Bound | Bins => Holds [SETTLING = true];
    /// An induced tree misses it.
    INDUCED_TREE: Bound | Bins => Fails [SETTLING = true];
    /// Every class of a ball misses it.
    BALL: Bound | Bins => Fails [SETTLING = true, INDUCED_TREE = false];
    /// Any of those three is tried.
    SETTLING: Bound | Bins => Taken;
    /// Random classes show what the hard ones cost.
    TRIAL: Bound | Bins | Invertible | Rank | Determinant | Inertia => Taken;
    /// Automorphisms and twins are sought.
    SYMMETRY: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum | Frustration => Taken;

    // The methods.
    /// A kernel from every start.
    EVERY_START: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum | Frustration => Taken;
    /// A kernel from one start in each orbit of a subgraph.
    ORBITS: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum | Frustration => Taken [SYMMETRY = true];
    /// One class from each orbit of the whole group, by canonical augmentation.
    AUGMENTATION: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum | Frustration => Taken [ORBITS = false];
    /// Tables of the frustration indices of all classes.
    DISTANCES: Frustration => Taken [ORBITS = false];
    /// The pruned walk.
    WALK: Bound | Bins => Taken [ORBITS = false, AUGMENTATION = false, EDGE_COUNTS = true];
    /// A kernel from those orbits of a subgraph that meet the bound.
    SURVIVORS: Bound | Bins => Taken [SYMMETRY = true, ORBITS = false, AUGMENTATION = false, WALK = false, EDGE_COUNTS = true];
    /// A count of its own for each edge of bins.
    EDGE_COUNTS: Bins => Taken [ORBITS = false, AUGMENTATION = false];

    // Within the methods.
    /// The work is cut into many units.
    SHORT_UNITS: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum => Taken;
    /// Orbits by a sieve, where they could be grown.
    SIEVED_ORBITS: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum => Taken [ORBITS = true, SYMMETRY = true];
    /// The units do the sieving.
    STREAMED_SIEVE: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum => Taken [SIEVED_ORBITS = true, ORBITS = true, SYMMETRY = true];
    /// The units add the last vertices.
    STREAMED_GROWTH: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum => Taken [SIEVED_ORBITS = false, FULL_MEMORY = false, ORBITS = true, SYMMETRY = true];
    /// Growth stops at a smaller subgraph, since the orbits do not fit.
    FULL_MEMORY: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum => Taken [SIEVED_ORBITS = false, STREAMED_GROWTH = false, ORBITS = true, SYMMETRY = true];
    /// The normal form for more than 16 vertices.
    WIDE_FORM: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum => Taken [SIEVED_ORBITS = false, ORBITS = true, SYMMETRY = true];
    /// The kernel does better without the orbits that were listed for it.
    DROPPED_ORBITS: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum => Taken [ORBITS = true, SYMMETRY = true];
    /// Some steps of the augmentation are taken before the units.
    DEEP_ROOTS: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum => Taken [AUGMENTATION = true, ORBITS = false];
    /// The augmentation adds the vertices of the shortest orbits last.
    SHORT_ORBITS_LAST: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum => Taken [AUGMENTATION = true, ORBITS = false];
    /// The roots of a walk prove too many, and are taken higher up.
    SHALLOW_ROOTS: Bound => Taken [WALK = true, SHORT_UNITS = true, ORBITS = false, AUGMENTATION = false];
    /// The walk with the widest frontier.
    WIDE_WALK: Bound => Taken [WALK = true, ORBITS = false, AUGMENTATION = false];

    // The kernels.
    EACH: Bound | Bins | Invertible | Rank | Determinant | Inertia | Spectrum | Frustration => Taken;
    DETERMINANTS: Invertible | Rank | Determinant => Taken [EACH = false];
    DYADIC: Invertible | Rank | Determinant | Inertia => Taken [EACH = false, DETERMINANTS = false];
    TWINS: Invertible | Rank | Determinant => Taken [SYMMETRY = true, TERMS = false, EACH = false, DETERMINANTS = false, DYADIC = false];
    SCHUR: Bound | Bins => Taken [EACH = false];
    POLYNOMIALS: Inertia | Spectrum => Taken [EACH = false, DYADIC = false, DETERMINANTS = false];
    /// A kernel declines the matrix, and the next cheapest takes it.
    DECLINED: Bound | Bins | Invertible | Rank | Determinant => Taken [EACH = false, SCHUR = true, DETERMINANTS = true];
    /// A kernel proves dearer than its price, and a rival is built too.
    RIVAL: Bound | Bins | Invertible | Rank | Determinant => Taken [EACH = false, SCHUR = true, DETERMINANTS = true, DECLINED = false];

    // Within the kernels.
    /// A block of classes goes to a certifier, and not one by one to the ladder.
    CERTIFIED_BLOCK: Bound | Invertible => Taken [EACH = true];
    /// Ranks by the ladder, as for minors beyond 63 bits.
    LADDER_RANKS: Rank => Taken [EACH = true];
    /// Words of 64 bits where 32 would do.
    LONG_WORDS: Invertible | Rank | Determinant | Inertia | Spectrum => Taken [EACH = false, PRIMES = false];
    /// The circuit modulo primes.
    PRIMES: Invertible | Rank | Determinant => Taken [EACH = false, DETERMINANTS = true];
    /// The few classes that one prime leaves in doubt go to the ladder.
    FEW_SUSPECTS: Invertible => Taken [EACH = false, DETERMINANTS = true, PRIMES = true];
    /// As many signs as can be are inner ones.
    DEEP_FOLD: Invertible | Rank | Determinant => Taken [EACH = false, DETERMINANTS = true];
    /// A circuit is too large, and is made again with fewer inner signs.
    SMALLER_CIRCUIT: Invertible | Rank | Determinant => Taken [EACH = false, DETERMINANTS = true, DEEP_FOLD = true];
    /// Zeros are counted in lanes of 16 bits.
    NARROW_LANES: Invertible => Taken [TERMS = false, EACH = false, DETERMINANTS = true, DEEP_FOLD = true, PRIMES = false, SMALLER_CIRCUIT = false, ORBITS = false, AUGMENTATION = false, DECLINED = false];
    /// Two twins in words of 32 bits, and of 64.
    LONG_PAIRS: Invertible => Taken [TWINS = true, SYMMETRY = true, TERMS = false, EACH = false, DETERMINANTS = false, DYADIC = false, LONGEST_PAIRS = false];
    LONGEST_PAIRS: Invertible => Taken [TWINS = true, SYMMETRY = true, TERMS = false, EACH = false, DETERMINANTS = false, DYADIC = false];
    /// The classes of twins one by one, as when a number grows too long.
    TWINS_OVERFLOW: Invertible | Rank | Determinant => Taken [TWINS = true, SYMMETRY = true, TERMS = false, EACH = false, DETERMINANTS = false, DYADIC = false];
    /// The Schur kernel has no root for a start, and sifts all its classes.
    NO_ROOT: Bound | Bins => Taken [EACH = false, SCHUR = true];
    /// Its nodes are tested above the leaves.
    NODE_TESTS: Bound | Bins => Taken [EACH = false, SCHUR = true, NO_ROOT = false];
    /// Its code for nodes of any order.
    LARGE_NODES: Bound | Bins => Taken [EACH = false, SCHUR = true, NO_ROOT = false];
    /// A full queue is worked off before its parents are done.
    FULL_QUEUE: Bound | Bins => Taken [EACH = false, SCHUR = true, NO_ROOT = false, NODE_TESTS = false, ORBITS = false, AUGMENTATION = false, WALK = false];
    /// A leaf that single precision leaves open goes to doubles.
    DOUBLE_LEAVES: Bound | Bins => Taken [EACH = false, SCHUR = true, NO_ROOT = false];

    // Lists and samples.
    /// The list for more signs than a number holds.
    ENDLESS: Bound | Invertible => Taken [WALK = false, LISTED_GROWTH = false];
    LISTED_SIEVE: Bound | Invertible => Taken [LISTED_GROWTH = false];
    LISTED_GROWTH: Bound | Invertible => Taken;
    /// The sieve for more than 64 signs.
    EDGE_IMAGES: Bound | Invertible => Taken [LISTED_GROWTH = false];
    /// The sieve for a long list of a property.
    SCRAMBLED_ORDER: Bound | Invertible => Taken [LISTED_GROWTH = false, EDGE_IMAGES = false];
    /// Samples that a certifier finds invertible need no ladder for their rank.
    FULL_RANK_SAMPLES: Rank | Inertia => Taken;
}
