//! Singular signings. The determinant is zero exactly when one of its factors is, so each factor
//! is put to the polynomial-time tests, and only those that pass none are searched.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::even_set::{self, Parity};
use super::flips;
use crate::algebra::echelon::sparse::Echelon;
use crate::algebra::kernel::{self, Vector};
use crate::algebra::real::Real;
use crate::budget::SMALL_STEPS;
use crate::budget::{Budget, Spent};
use crate::classes::cycle_space::free_edges;
use crate::classes::draw::random_signs;
use crate::error::Result;
use crate::graph::{
    Adjacency, Blocks, CoverMatching, DeficientSet, Diagonal, Forest, Matrix, Part,
};
use crate::prove::{self, Criterion, Sides, Threshold};
use crate::solve::check;
use crate::solve::effort::Effort;
use crate::solve::finding::{Answer, Finding, Proof};
use crate::solve::routes::{PARITY, PARTIAL_SEARCH};

/// The free signs of the first partial search.
const FIRST_SIGNS: usize = 14;

/// No budget covers a complete search over more free signs.
const MAX_SIGNS: usize = 56;

enum Verdict {
    /// Signs, and a kernel vector under them.
    Singular(Vec<bool>, Vector),
    Never(Proof),
    Open,
}

pub fn find(matrix: &Matrix, diagonal: Diagonal, effort: &Effort) -> Result<Finding> {
    let (mut budget, mut rng) = (effort.budget(), effort.stream());
    let adjacency = Adjacency::new(matrix);
    let cover = CoverMatching::new(&adjacency);
    let Some(blocks) = Blocks::new(&adjacency, &cover) else {
        let set = DeficientSet::new(&adjacency, &cover, 1);
        return always_singular(matrix, set, &mut rng, &mut budget);
    };
    let essential = blocks.essential_part(matrix);
    let (mut proof, mut open) = (Proof::Parity, Vec::new());
    // On a graph the whole goes first: that gives a kernel vector of zeros and ones.
    if essential.size() < matrix.size() && even_set::applies(matrix) {
        match budget.lend(budget.0 / 2, |budget| by_parity(matrix, &mut rng, budget)) {
            Ok(Verdict::Singular(negative, vector)) => {
                return witnessed(matrix, negative, Some(vector));
            }
            Ok(Verdict::Never(proof)) => return Ok(Finding::proved(Answer::No, proof)),
            Ok(Verdict::Open) | Err(Spent) => {}
        }
    }
    for block in Part::components(&essential) {
        if let Some(signs) = cancelling(&block.matrix) {
            let ones = indicator((0..block.vertices.len()).collect());
            return extend(matrix, &block, &signs, ones, &mut budget);
        }
        match by_parity(&block.matrix, &mut rng, &mut budget) {
            Ok(Verdict::Singular(signs, vector)) => {
                return extend(matrix, &block, &signs, vector, &mut budget);
            }
            Ok(Verdict::Never(_)) => {}
            _ if is_dominant(&block.matrix, &mut budget) => proof = Proof::Magnitudes,
            _ => open.push(block),
        }
    }
    let mut complete = true;
    for (done, block) in open.iter().enumerate() {
        let share = budget.share(open.len() - done);
        match budget.lend(share, |budget| {
            search(&block.matrix, diagonal, &mut rng, budget)
        }) {
            Ok(Some(signs)) => {
                let (signed, all) = (
                    block.matrix.signed(&signs),
                    Vec::from_iter(0..block.vertices.len()),
                );
                let vector = kernel::vector(&signed, &all, &mut effort.checking_budget(matrix));
                let Ok(vector) = vector else {
                    // The search has proved the block singular; only the witness is out of reach.
                    let mut negative = vec![false; matrix.size()];
                    block.copy_signs(&signs, matrix, &mut negative);
                    return witnessed(matrix, negative, None);
                };
                return extend(
                    matrix,
                    block,
                    &signs,
                    vector.unwrap_or_default(),
                    &mut budget,
                );
            }
            Ok(None) => proof = Proof::Search,
            Err(Spent) => complete = false,
        }
    }
    Ok(if complete {
        Finding::proved(Answer::No, proof)
    } else {
        Finding::UNKNOWN
    })
}

/// Without a perfect 2-matching any signing will do, and the kernel meets the set's columns.
fn always_singular(
    matrix: &Matrix,
    set: DeficientSet,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<Finding> {
    check::deficient_set(matrix, &set, 1)?;
    let parity =
        even_set::applies(matrix).then(|| even_set::search(matrix, &set.vertices, rng, budget));
    let (negative, vector) = match parity {
        Some(Ok(Parity::Singular(negative, ones))) => (negative, Some(indicator(ones))),
        _ => (
            vec![false; matrix.size()],
            optional_kernel(matrix, &set.vertices, budget),
        ),
    };
    Ok(Finding {
        proof: Some(Proof::IndependentSet),
        deficient_set: Some(set),
        ..witnessed(matrix, negative, vector)?
    })
}

/// A kernel vector that the answer does not depend on is worth only a small part of the budget.
fn optional_kernel(signed: &Matrix, columns: &[usize], budget: &mut Budget) -> Option<Vector> {
    budget
        .lend(budget.0 / 8, |budget| {
            kernel::vector(signed, columns, budget)
        })
        .ok()?
}

fn indicator(set: Vec<usize>) -> Vector {
    set.into_iter().map(|v| (v, BigInt::one())).collect()
}

fn witnessed(matrix: &Matrix, negative: Vec<bool>, kernel: Option<Vector>) -> Result<Finding> {
    if let Some(vector) = &kernel {
        check::kernel_vector(&matrix.signed(&negative), vector)?;
    }
    Ok(Finding {
        kernel,
        ..Finding::signing(negative)
    })
}

/// The answer for the whole matrix, from a singular block and its kernel vector.
fn extend(
    matrix: &Matrix,
    block: &Part,
    signs: &[bool],
    vector: Vector,
    budget: &mut Budget,
) -> Result<Finding> {
    check::kernel_vector(&block.matrix.signed(signs), &vector)?;
    let mut negative = vec![false; matrix.size()];
    block.copy_signs(signs, matrix, &mut negative);
    let signed = matrix.signed(&negative);
    let mut vector: Vector = vector
        .into_iter()
        .map(|(v, x)| (block.vertices[v], x))
        .collect();
    vector.sort();
    if check::kernel_vector(&signed, &vector).is_ok() {
        return witnessed(matrix, negative, Some(vector));
    }
    // Edges that leave the block carry the kernel into the rest of its component.
    let mut components = Forest::new(matrix).components.into_iter();
    let component = components.find(|vertices| vertices.contains(&block.vertices[0]));
    let vector = optional_kernel(&signed, &component.unwrap_or_default(), budget);
    witnessed(matrix, negative, vector)
}

/// The tests modulo 2, for a matrix that has a perfect 2-matching.
fn by_parity(matrix: &Matrix, rng: &mut ChaCha8Rng, budget: &mut Budget) -> Result<Verdict, Spent> {
    if matrix.size() <= 1 {
        return Ok(Verdict::Never(Proof::Parity));
    } else if !PARITY.is_taken(true) {
        return Err(Spent);
    }
    if !even_set::applies(matrix) {
        let (primitive, _) = matrix.primitive();
        let odd = matrix
            .edges()
            .enumerate()
            .filter(|&(e, _)| primitive.numerator(e).is_odd());
        let odd = Matrix::from_edges(matrix.order(), odd.map(|(_, ends)| ends));
        let odd = Echelon::of(&odd.expect("a subgraph is a graph"), 2, budget)?;
        return Ok(if odd.rank() == matrix.order() {
            Verdict::Never(Proof::Parity)
        } else {
            Verdict::Open
        });
    }
    // The sides of a bipartite graph with a perfect matching are equal, so either one decides.
    let forest = Forest::new(matrix);
    let columns: Vec<usize> = (0..matrix.order())
        .filter(|&v| !forest.bipartite || !forest.side[v])
        .collect();
    Ok(match even_set::search(matrix, &columns, rng, budget)? {
        Parity::Singular(negative, ones) => Verdict::Singular(negative, indicator(ones)),
        Parity::Independent => Verdict::Never(Proof::Parity),
        Parity::Undecided => Verdict::Open,
    })
}

/// The signs that set all other entries against a positive diagonal, if each row then sums to zero,
/// as in a Laplacian.
fn cancelling(matrix: &Matrix) -> Option<Vec<bool>> {
    if matrix.loops() < matrix.order() || matrix.is_graph() {
        return None;
    }
    let mut sums = vec![BigInt::ZERO; matrix.order()];
    for (edge, (u, v)) in matrix.edges().enumerate() {
        match matrix.numerator(edge) {
            entry if u == v => sums[u] += entry,
            entry => [u, v].into_iter().for_each(|end| sums[end] -= entry.abs()),
        }
    }
    let negative = (0..matrix.size()).map(|e| !matrix.is_loop(e) && !matrix.is_negative(e));
    sums.iter().all(Zero::is_zero).then(|| negative.collect())
}

/// Whether the diagonal outweighs the rest: the matrix with |aᵢᵢ| on the diagonal and −|aᵢⱼ| off it
/// is positive definite. Then no signing is singular (Ostrowski).
fn is_dominant(matrix: &Matrix, budget: &mut Budget) -> bool {
    if matrix.loops() < matrix.order() {
        return false;
    }
    let negative: Vec<bool> = (0..matrix.size())
        .map(|e| matrix.is_loop(e) == matrix.is_negative(e))
        .collect();
    let definite = Criterion::Within(Threshold::below(Real::zero(), Sides::Lower));
    let prove = |budget: &mut Budget| prove::holds(&matrix.signed(&negative), &definite, budget);
    budget.lend(budget.0 / 8, |budget| {
        budget.lend_at_least(SMALL_STEPS, prove)
    }) == Ok(true)
}

fn search(
    block: &Matrix,
    diagonal: Diagonal,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<Option<Vec<bool>>, Spent> {
    // The walk changes the first edges most often, so it is cheapest when they share their ends.
    let free = free_edges(block, diagonal);
    // Before it, ever larger random sets of edges are searched, each around a random signing.
    let mut shuffled = free.clone();
    for step in 0.. {
        let signs = FIRST_SIGNS + step / 2;
        let pays = signs + 6 <= free.len() || free.len() > MAX_SIGNS;
        if !(pays || step == 0 && PARTIAL_SEARCH.is_taken(false)) {
            break;
        }
        shuffled.shuffle(rng);
        let (start, edges) = (
            random_signs(block, &free, rng),
            &shuffled[..signs.min(MAX_SIGNS).min(free.len().saturating_sub(1))],
        );
        if let Some(negative) = flips::search(block, start, edges, budget)? {
            return Ok(Some(negative));
        }
    }
    flips::search(block, vec![false; block.size()], &free, budget)
}
