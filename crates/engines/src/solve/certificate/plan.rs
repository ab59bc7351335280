//! Chooses where a tree is grown: on a piece that has no signing by itself, in an order that prunes soon.

use super::tree::{Failure, Piece};
use crate::budget::Budget;
use crate::graph::order::frontier::greedy_order;
use crate::graph::{Adjacency, Diagonal, Matrix, Part};
use crate::kernels::schur::tree::Tree;
use crate::kernels::schur::walk_plan::{MAX_ORDER, MAX_SIGNS, reorder, with_rounded};
use crate::prove::Threshold;
use crate::solve::effort::Effort;
use crate::solve::finding::Answer;
use crate::solve::spectral::bounded::{self, BALLS};

/// A leaf that is written costs about this many steps of a bare walk.
const WRITING: f64 = 30.0;

/// The search for an order may take this many times the steps of a bare walk.
const SEARCH: f64 = 6.0;

/// For a matrix of which no signing meets the threshold. By interlacing, a principal submatrix
/// without such a signing proves that.
pub fn piece(
    matrix: &Matrix,
    threshold: &Threshold,
    diagonal: Diagonal,
    effort: &Effort,
    budget: &mut Budget,
) -> Result<Piece, Failure> {
    let kinds = Part::kinds(matrix);
    let mut failure = Failure::Tie;
    for component in kinds.iter().map(|kind| &kind[0]) {
        let balls = balls(&component.matrix).into_iter();
        let balls = balls.map(|ball| ball.into_iter().map(|v| component.vertices[v]).collect());
        for vertices in balls.chain([component.vertices.clone()]) {
            let part = Part::new(matrix, vertices);
            let is_ball = part.vertices.len() < component.vertices.len();
            let effort = effort.with_budget(effort.budget().0 / if is_ball { 64 } else { 1 });
            let has_none =
                || bounded::find(&part.matrix, threshold, diagonal, &effort).answer == Answer::No;
            if !is_ball && kinds.len() == 1 || has_none() {
                match ordered(matrix, &part, threshold, diagonal, &effort, budget) {
                    Some(piece) => return Ok(piece),
                    None => failure = Failure::TooLarge,
                }
            }
        }
    }
    Err(failure)
}

/// Small connected sets of a connected matrix that is numbered breadth first: those that a search
/// tries, and those on which the magnitudes of the entries can decide.
fn balls(matrix: &Matrix) -> Vec<Vec<usize>> {
    if matrix.order() <= 16 {
        return Vec::new();
    }
    let (adjacency, rounded) = (
        Adjacency::new(matrix),
        crate::prove::Rounded::new(matrix, crate::prove::Sides::Both),
    );
    let square = |edge: usize| rounded.weights[edge].powi(2);
    let length = |&v: &usize| adjacency.arcs(v).map(|(_, edge)| square(edge)).sum::<f64>();
    let mut balls = Vec::new();
    if let Some(edge) = (0..matrix.size()).max_by(|&a, &b| square(a).total_cmp(&square(b))) {
        let (u, v) = matrix.edge(edge);
        balls.push(Vec::from_iter([u].into_iter().chain((u != v).then_some(v))));
    }
    if let Some(hub) = (0..matrix.order()).max_by(|a, b| length(a).total_cmp(&length(b))) {
        let star = Vec::from_iter(
            [hub]
                .into_iter()
                .chain(adjacency.neighbours(hub).filter(|&v| v != hub)),
        );
        let sizes = (2..)
            .map(|power| 1 << power)
            .take_while(|&size| size < star.len());
        balls.extend(sizes.map(|size| star[..size].to_vec()));
        balls.push(star);
    }
    if matrix.order() > bounded::SMALL_ORDER {
        balls.extend(BALLS.map(|size| Vec::from_iter(0..size)));
    }
    balls.retain(|ball| ball.len() < matrix.order());
    balls
}

/// `None` if the tree would not be written within the budget.
fn ordered(
    whole: &Matrix,
    part: &Part,
    threshold: &Threshold,
    diagonal: Diagonal,
    effort: &Effort,
    budget: &mut Budget,
) -> Option<Piece> {
    let (matrix, rng) = (&part.matrix, &mut effort.stream());
    if matrix.order() > MAX_ORDER || matrix.size() > matrix.order() * 2 + MAX_SIGNS {
        return None;
    }
    let tree = with_rounded(matrix, threshold, |rounded, t| {
        let tree = |order: &[usize]| Tree::new(rounded, diagonal == Diagonal::Signed, false, order);
        let mut best = tree(&greedy_order(&rounded.adjacency, &[], rng)).map(|tree| (tree, 0.0));
        let (base, mut spent) = (vec![false; matrix.size()], 0);
        // A tree with so few signs is small in any order.
        while best.as_ref().is_none_or(|(tree, _)| tree.signs() > 6) {
            let round = (spent / 2).max(20_000 * matrix.order() as u64);
            budget.lend(round, |budget| {
                reorder(rounded, tree, (&base, t), &mut best, rng, budget)
            });
            spent += round;
            let steps = best.as_ref()?.1;
            if steps > budget.0 as f64 * 100.0 / WRITING {
                return None;
            } else if spent as f64 >= (SEARCH * steps).min(budget.0 as f64 / 8.0) {
                break;
            }
        }
        let fits = |(tree, steps): &(Tree, f64)| {
            tree.signs() <= MAX_SIGNS && WRITING * steps <= budget.0 as f64
        };
        best.filter(fits).map(|(tree, _)| tree)
    })?;
    let vertices = tree.order().into_iter().map(|v| part.vertices[v]).collect();
    let (ordered, unordered) = (
        Part::new(whole, vertices),
        Vec::from_iter(part.edges(whole)),
    );
    let mut factors = vec![1; whole.size()];
    for &(_, edge) in tree.levels.iter().flat_map(|level| &level.free) {
        factors[unordered[edge]] = 0;
    }
    let edges = Vec::from_iter(ordered.edges(whole));
    Some(Piece {
        factors: edges.iter().map(|&edge| factors[edge]).collect(),
        edges,
        part: ordered,
    })
}
