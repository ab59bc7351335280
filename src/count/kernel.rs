//! What the kernels share: a cube of classes, split into inner signs and outer ones.
//!
//! A kernel is handed *starts*, each a choice of the outer signs with a weight, and runs through all
//! choices of the inner signs itself. The starts are either all choices, or one from each orbit.

use std::collections::BTreeMap;
use std::sync::Mutex;

use fearless_simd::Level;
use num_bigint::BigInt;

use super::Goal;
use crate::classes::cycle_space::Span;
use crate::graph::Matrix;
use crate::integer::ones;

/// For each value of the goal, the weighted number of classes that have it.
pub type Values = BTreeMap<BigInt, u128>;

/// A choice of the outer signs, which stands for `weight` such choices.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Start {
    pub signs: u128,
    pub weight: u128,
}

/// The signs that a kernel may choose among.
pub struct Freedom<'a> {
    pub matrix: &'a Matrix,
    /// The class vector of each edge; zero for an edge that is not to be chosen.
    pub vectors: Vec<u128>,
    /// Classes that differ by a vector of this space need be visited only once.
    pub quotient: Span,
    /// Edges whose signs come with each start, above all the chosen ones.
    pub given: Vec<usize>,
}

/// A matrix with its free signs: bit `i` of a class negates the edge `free[i]`.
pub struct Cube {
    pub matrix: Matrix,
    pub free: Vec<usize>,
    /// How many of the low bits are inner signs.
    pub inner: usize,
}

impl Cube {
    pub fn negative(&self, class: u128) -> Vec<bool> {
        let mut negative = vec![false; self.matrix.size()];
        ones(class).for_each(|bit| negative[self.free[bit]] = true);
        negative
    }

    pub fn signed(&self, class: u128) -> Matrix {
        self.matrix.signed(&self.negative(class))
    }
}

pub trait Kernel: Send + Sync {
    fn cube(&self) -> &Cube;

    /// Modelled seconds for one start.
    fn cost(&self) -> f64;

    /// Starts are best given in multiples of this.
    fn batch(&self) -> u64 {
        1
    }

    fn run(&self, level: Level, starts: &[Start]) -> Values;
}

/// Working memory, kept between units because fresh pages cost as much as the work on them.
pub struct Pool<T>(Mutex<Vec<T>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Pool<T> {
    pub fn with<R>(&self, make: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let spares = || self.0.lock().expect("nothing panics under this lock");
        let spare = spares().pop();
        let mut memory = spare.unwrap_or_else(make);
        let result = work(&mut memory);
        spares().push(memory);
        result
    }
}

/// The values of a yes-or-no goal, where `holding` of the classes below `starts` say yes.
pub fn verdicts(cube: &Cube, starts: &[Start], holding: u128) -> Values {
    let total = starts.iter().map(|start| start.weight).sum::<u128>() << cube.inner;
    Values::from([(0.into(), total - holding), (1.into(), holding)])
}

/// The kernel with no inner signs, for matrices too small or too odd for the others.
pub struct Plain {
    cube: Cube,
    goal: Goal,
}

impl Plain {
    pub fn new(mut freedom: Freedom, goal: &Goal) -> Self {
        let chosen = (0..freedom.vectors.len())
            .filter(|&edge| freedom.quotient.insert(freedom.vectors[edge]));
        let free = chosen.chain(freedom.given).collect();
        Self {
            cube: Cube {
                matrix: freedom.matrix.clone(),
                free,
                inner: 0,
            },
            goal: goal.clone(),
        }
    }
}

impl Kernel for Plain {
    fn cube(&self) -> &Cube {
        &self.cube
    }

    fn cost(&self) -> f64 {
        super::cost::exact_verdict(&self.cube.matrix)
    }

    fn run(&self, _: Level, starts: &[Start]) -> Values {
        let mut values = Values::new();
        for start in starts {
            *values
                .entry(self.goal.value(&self.cube.signed(start.signs)))
                .or_default() += start.weight;
        }
        values
    }
}
