//! The switching classes of a matrix that is positive where it takes signs.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use rayon::prelude::*;

use super::product::{Kind, product};
use super::stream::{Found, Opener, Pace, nothing};
use crate::budget::Budget;
use crate::classes::cycle_space::{free_edges, rank};
use crate::classes::function::Verdict;
use crate::graph::{Adjacency, CoverMatching, Diagonal, Forest, Matrix, Part};
use crate::integer::ones;
use crate::kernels::units::{Member, Units};
use crate::plan::selection::selection;
use crate::prove::{Criterion, Query, holds, settled};

/// How many consecutive classes one thread takes at a time.
const SHARE: u128 = 1 << 12;

/// Every switching class, or those that meet `query`.
pub fn list(matrix: &Matrix, diagonal: Diagonal, query: Option<&Query>) -> Opener {
    if query.is_none() || Forest::new(matrix).components.len() == 1 {
        return connected(matrix, diagonal, query);
    }
    let kind = |parts: Vec<Part>| kind(matrix, &parts, diagonal, query);
    let kinds = Part::kinds(matrix).into_iter().map(kind).collect();
    product(kinds, matrix.size(), query, false)
}

/// The switching classes of some equal components of `whole`.
pub fn kind(whole: &Matrix, parts: &[Part], diagonal: Diagonal, query: Option<&Query>) -> Kind {
    let matrix = &parts[0].matrix;
    // Copies without a free sign add nothing to the verdict of the first.
    let needed = if rank(matrix, diagonal) == 0 {
        1
    } else {
        parts.len()
    };
    let copies = parts[..needed]
        .iter()
        .map(|part| part.edges(whole).enumerate().collect());
    Kind::new(copies.collect(), query, |query| {
        connected(matrix, diagonal, query)
    })
}

/// As [`list`]. The matrix must be connected if there is a query.
pub fn connected(matrix: &Matrix, diagonal: Diagonal, query: Option<&Query>) -> Opener {
    let free = free_edges(matrix, diagonal);
    match remaining(matrix, query) {
        Remaining::Nothing => nothing(),
        Remaining::Those(query) if free.is_empty() => {
            let verdict = holds(matrix, &query.criterion, &mut Budget::unlimited()).into();
            if verdict == Verdict::Fails {
                return nothing();
            }
            let found = Found {
                verdict,
                ..Found::single(vec![false; matrix.size()])
            };
            Arc::new(move || Box::new(std::iter::once(vec![found.clone()])))
        }
        Remaining::Those(query) => selected(
            matrix,
            query,
            Box::new(|member| Some(Found::single(member.negative.to_vec()))),
        ),
        Remaining::All => {
            let edges = matrix.size();
            counted(
                free.len(),
                edges,
                Arc::new(move |classes| {
                    classes
                        .map(|class| Found::single(signing(class, &free, edges)))
                        .collect()
                }),
            )
        }
    }
}

/// What is left of a query about a connected matrix, after the arguments that cover all signings.
pub enum Remaining<'a> {
    All,
    Those(&'a Query),
    Nothing,
}

pub fn remaining<'a>(matrix: &Matrix, query: Option<&'a Query>) -> Remaining<'a> {
    let Some(
        query @ Query {
            criterion,
            diagonal,
        },
    ) = query
    else {
        return Remaining::All;
    };
    let has_no_terms = criterion.threshold().is_none()
        && CoverMatching::new(&Adjacency::new(matrix)).deficiency() > 0;
    let by_structure = has_no_terms.then_some(*criterion == Criterion::Singular);
    match by_structure.or_else(|| settled(matrix, criterion, *diagonal)) {
        Some(true) => Remaining::All,
        Some(false) => Remaining::Nothing,
        None => Remaining::Those(query),
    }
}

/// The signing of this many `edges` in which bit `i` of `class` negates `free[i]`.
pub fn signing(class: u128, free: &[usize], edges: usize) -> Vec<bool> {
    let mut negative = vec![false; edges];
    ones(class).for_each(|bit| negative[free[bit]] = true);
    negative
}

/// Counts through the classes of this `rank`, and lists what `keep` makes of each range of them.
pub fn counted(
    rank: usize,
    edges: usize,
    keep: Arc<dyn Fn(Range<u128>) -> Vec<Found> + Send + Sync>,
) -> Opener {
    // No reader will ever reach the class 2^127.
    let total = 1u128 << rank.min(127);
    Arc::new(move || {
        let (keep, mut pace, mut next) = (keep.clone(), Pace::new(edges, 1 << 18), 0);
        Box::new(std::iter::from_fn(move || {
            let start = Some(next).filter(|&start| start < total)?;
            next = total.min(start + pace.step() as u128);
            let share = SHARE.min(((next - start) / rayon::current_num_threads() as u128).max(64));
            let firsts = (0..(next - start).div_ceil(share)).map(|index| start + index * share);
            let shares = Vec::from_iter(firsts.map(|first| first..next.min(first + share)));
            Some(shares.into_par_iter().flat_map_iter(&*keep).collect())
        }))
    })
}

type Keep = dyn Fn(&Member) -> Option<Found> + Send + Sync;

/// Lists what `keep` makes of each class of a connected matrix that meets `query`.
pub fn selected(matrix: &Matrix, query: &Query, keep: Box<Keep>) -> Opener {
    let Some(units) = selection(matrix, query) else {
        return nothing();
    };
    let (work, edges) = (Arc::new((units, keep)), matrix.size());
    Arc::new(move || {
        let (work, mut next) = (work.clone(), 0);
        let (mut pace, mut open) = (Pace::new(edges, 1 << 15), VecDeque::<Unit>::new());
        Box::new(std::iter::from_fn(move || {
            let (selection, keep) = &*work;
            if open.front().is_none_or(|unit| unit.ready.is_none()) {
                let most = pace.step();
                while open.len() < most.min(4 * rayon::current_num_threads())
                    && next < selection.count()
                {
                    open.push_back(Unit::new(next));
                    next += 1;
                }
                let idle = open.par_iter_mut().filter(|unit| unit.ready.is_none());
                idle.for_each(|unit| unit.run(&**selection, &**keep, most));
            }
            let batch = open.front_mut()?.ready.take();
            if open[0].is_done {
                open.pop_front();
            }
            batch
        }))
    })
}

/// A unit of a selection. One with more classes than a batch holds is run again for the rest.
struct Unit {
    number: u128,
    seen: u64,
    ready: Option<Vec<Found>>,
    is_done: bool,
}

impl Unit {
    fn new(number: u128) -> Self {
        Self {
            number,
            seen: 0,
            ready: None,
            is_done: false,
        }
    }

    fn run(&mut self, selection: &dyn Units, keep: &Keep, most: usize) {
        crate::stop::check();
        let (mut batch, earlier) = (Vec::new(), std::mem::take(&mut self.seen));
        let flow = selection.select(self.number, &mut |member| {
            self.seen += 1;
            if self.seen > earlier
                && let Some(found) = keep(&member)
            {
                let verdict = if member.decided {
                    Verdict::Holds
                } else {
                    Verdict::Undecided
                };
                batch.push(Found { verdict, ..found });
            }
            if batch.len() < most {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        (self.ready, self.is_done) = (Some(batch), flow.is_continue());
    }
}
