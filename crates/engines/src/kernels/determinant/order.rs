//! Which signs are inner, and in what order the lines are expanded. Any choice gives the right
//! answer; a good one keeps both the frontier and the number of monomials small.

use std::collections::BTreeSet;

use crate::classes::cube::SignChoices;
use crate::classes::cycle_space::Span;
use crate::graph::order::frontier::narrow_order;
use crate::graph::{Adjacency, Forest, Matrix};

/// The free edges, with the `inner` ones first and the innermost at the very front, and the lines.
pub struct Order {
    pub free: Vec<usize>,
    pub lines: Vec<usize>,
}

/// Chooses an [`Order`] for any number of inner signs.
pub struct LineOrder<'a> {
    sign_choices: &'a SignChoices<'a>,
    adjacency: &'a Adjacency,
    /// Whether each line takes part: half of them do for a bipartite matrix.
    used: Vec<bool>,
    /// A narrow order of the vertices, unless symmetry dictates the inner signs or there are too many.
    vertices: Option<Vec<usize>>,
}

impl<'a> LineOrder<'a> {
    pub fn new(
        sign_choices: &'a SignChoices,
        adjacency: &'a Adjacency,
        forest: &Forest,
        signs: usize,
    ) -> Self {
        let n = adjacency.order();
        let used = (0..2 * n)
            .map(|line| !forest.bipartite || forest.side[line / 2] == (line % 2 == 0))
            .collect();
        let beam = 1
            << signs
                .saturating_sub(if forest.bipartite { 28 } else { 23 })
                .min(10);
        let vertices =
            (sign_choices.given.is_empty() && n <= 128).then(|| narrow_order(adjacency, beam));
        Self {
            sign_choices,
            adjacency,
            used,
            vertices,
        }
    }

    pub fn rows(&self) -> Vec<usize> {
        (0..self.adjacency.order())
            .filter(|&v| self.used[2 * v])
            .collect()
    }

    pub fn order(&self, inner: usize) -> Order {
        let SignChoices {
            matrix,
            vectors,
            quotient,
            given,
            ..
        } = self.sign_choices;
        let mut span = quotient.clone();
        let (mut free, lines) = match &self.vertices {
            Some(vertices) => {
                let free = stars(
                    self.adjacency,
                    &self.late_vectors(vertices, inner),
                    &mut span,
                );
                (
                    free,
                    vertices
                        .iter()
                        .flat_map(|v| [2 * v, 2 * v + 1])
                        .filter(|&line| self.used[line])
                        .collect(),
                )
            }
            None => {
                let free = stars(self.adjacency, vectors, &mut span);
                let lines = rows_first(matrix, self.adjacency, &self.rows(), &free[..inner]);
                (free, lines)
            }
        };
        // The outer signs go as early as they can, which moves the cut forward.
        let edges = self
            .vertices
            .as_ref()
            .map_or_else(Vec::new, |vertices| self.edges_in_turn(vertices));
        free.extend(edges.into_iter().filter(|&edge| span.insert(vectors[edge])));
        free.extend(*given);
        Order { free, lines }
    }

    /// The edges in the order in which the expansion meets them.
    fn edges_in_turn(&self, vertices: &[usize]) -> Vec<usize> {
        let mut seen = vec![false; self.sign_choices.matrix.size()];
        let edges = vertices
            .iter()
            .flat_map(|&v| self.adjacency.arcs(v).map(|(_, edge)| edge));
        edges
            .filter(|&edge| !std::mem::replace(&mut seen[edge], true))
            .collect()
    }

    /// The vectors of as many of the last edges as span `inner` dimensions, and zero for the rest.
    fn late_vectors(&self, vertices: &[usize], inner: usize) -> Vec<u128> {
        let (mut span, mut dimension) = (self.sign_choices.quotient.clone(), 0);
        let mut late = vec![0; self.sign_choices.vectors.len()];
        for edge in self.edges_in_turn(vertices).into_iter().rev() {
            dimension += usize::from(span.insert(self.sign_choices.vectors[edge]));
            if dimension > inner {
                break;
            }
            late[edge] = self.sign_choices.vectors[edge];
        }
        late
    }
}

/// A basis of `vectors` beyond `span`, as edges, a vertex at a time. A term of the determinant has at
/// most two edges at each vertex, so the first signs in this order occur in few combinations.
fn stars(adjacency: &Adjacency, vectors: &[u128], span: &mut Span) -> Vec<usize> {
    let mut free = Vec::new();
    let mut touched = vec![0usize; adjacency.order()];
    let mut rest: Vec<usize> = (0..adjacency.order()).collect();
    loop {
        let mut gain = |v: usize| span.gain(adjacency.arcs(v).map(|(_, edge)| vectors[edge]));
        let gains: Vec<_> = rest
            .iter()
            .map(|&v| (v, gain(v)))
            .filter(|&(_, gain)| gain > 0)
            .collect();
        let Some(&(centre, _)) = gains
            .iter()
            .max_by_key(|&&(v, gain)| (gain + touched[v], touched[v]))
        else {
            return free;
        };
        for (neighbour, edge) in adjacency.arcs(centre) {
            touched[neighbour] += 1;
            if span.insert(vectors[edge]) {
                free.push(edge);
            }
        }
        rest = gains.into_iter().map(|(v, _)| v).collect();
    }
}

/// The lines of `rows`, those that hold `inner` edges near the end, and each column after its last row.
fn rows_first(
    matrix: &Matrix,
    adjacency: &Adjacency,
    rows: &[usize],
    inner: &[usize],
) -> Vec<usize> {
    let mut symbolic = vec![0i64; matrix.order()];
    for &edge in inner {
        let (u, v) = matrix.edge(edge);
        symbolic[u] += 1;
        symbolic[v] += i64::from(u != v);
    }
    // Choosing from the end: a row opens the columns it is first to touch, and closes the last.
    let mut waiting: Vec<usize> = (0..matrix.order())
        .map(|column| adjacency.degree(column))
        .collect();
    let key = |row: usize, waiting: &[usize]| {
        let growth = |column: usize| {
            i64::from(waiting[column] == adjacency.degree(column)) - i64::from(waiting[column] == 1)
        };
        (
            adjacency.neighbours(row).map(growth).sum::<i64>() - symbolic[row],
            -symbolic[row],
            row,
        )
    };
    let mut queue: BTreeSet<_> = rows.iter().map(|&row| key(row, &waiting)).collect();
    let mut lines = Vec::new();
    while let Some((.., row)) = queue.pop_first() {
        for column in adjacency.neighbours(row) {
            if waiting[column] == adjacency.degree(column) {
                lines.push(2 * column + 1);
            }
            let affected: Vec<usize> = adjacency
                .neighbours(column)
                .filter(|&other| queue.remove(&key(other, &waiting)))
                .collect();
            waiting[column] -= 1;
            queue.extend(affected.into_iter().map(|other| key(other, &waiting)));
        }
        lines.push(2 * row);
    }
    lines.reverse();
    lines
}
