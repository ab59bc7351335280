//! Walks the tree of extensions depth first, a batch at a time, and prunes it by the property.
//!
//! Each step has a queue, and the deepest queue that is not empty is served first. So the order is
//! that of a plain depth-first search, while every batch is shared among the threads.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::stream::{Batches, Found, Opener, Pace};
use super::switching;
use crate::classes::function::Verdict;
use crate::classes::symmetry::partition::mix;
use crate::graph::{Diagonal, Matrix, Part};
use crate::kernels::augment::chain::Chain;
use crate::kernels::augment::claim::{Ranking, claim};
use crate::kernels::augment::column::{Choice, Column};
use crate::prove::{Certifier, Criterion, Query};

/// The classes of a connected `matrix`, whose skeleton the `chain` has, that meet `query`.
pub fn list(
    matrix: &Matrix,
    diagonal: Diagonal,
    chain: Arc<Chain>,
    query: Option<&Query>,
) -> Opener {
    // By interlacing, a bound on the eigenvalues passes to every principal submatrix.
    let inherited = query
        .and_then(|query| query.criterion.threshold())
        .map(|threshold| Query {
            criterion: Criterion::Within(threshold.detached()),
            diagonal,
        });
    let front = before(matrix, &chain, chain.front);
    let plan = Arc::new(Plan {
        front: switching::list(&front.matrix, diagonal, inherited.as_ref()),
        front_edges: front.edges(matrix).collect(),
        tests: chain.steps.iter().map(|_| OnceLock::new()).collect(),
        matrix: matrix.clone(),
        query: query.cloned(),
        inherited,
        chain,
    });
    Arc::new(move || Box::new(DepthFirst::new(plan.clone())))
}

/// The submatrix without the vertices of the skeleton from `order` on.
fn before(matrix: &Matrix, chain: &Chain, order: usize) -> Part {
    let mut is_kept = vec![true; matrix.order()];
    chain.skeleton.0[order..]
        .iter()
        .for_each(|vertex| is_kept[vertex.name] = false);
    Part::new(
        matrix,
        (0..matrix.order()).filter(|&v| is_kept[v]).collect(),
    )
}

struct Plan {
    matrix: Matrix,
    chain: Arc<Chain>,
    query: Option<Query>,
    inherited: Option<Query>,
    front: Opener,
    front_edges: Vec<usize>,
    /// For each step.
    tests: Vec<OnceLock<Option<Test>>>,
}

/// What decides a submatrix, and the edges that it has.
type Test = (Certifier, Vec<usize>);

/// A class, with the ways to extend it.
type Parent = Arc<(Found, Column)>;

impl Plan {
    /// The verdicts on up to 64 signings after a step. Without a test, none is decided.
    fn verdicts(&self, depth: usize, signings: &[Vec<bool>]) -> impl Fn(usize) -> Verdict + use<> {
        let (step, is_last) = (&self.chain.steps[depth], depth + 1 == self.tests.len());
        let test = self.tests[depth].get().unwrap_or_else(|| {
            let has_signs = step.free_signs(&self.chain.skeleton) > 0;
            let query = if is_last {
                self.query.as_ref()
            } else {
                self.inherited.as_ref().filter(|_| has_signs)
            };
            // Built outside the cell: a thread that waited in it could be handed this very work.
            let test = query.and_then(|query| {
                let part = before(&self.matrix, &self.chain, step.vertex + 1);
                let certifier = Certifier::new(&part.matrix, query, crate::simd::level()).ok()?;
                Some((certifier, part.edges(&self.matrix).collect()))
            });
            self.tests[depth].get_or_init(|| test)
        });
        let (holding, undecided) = match test {
            Some((certifier, edges)) if !signings.is_empty() => {
                let word = |&edge: &usize| {
                    signings
                        .iter()
                        .rfold(0, |word, signing| word << 1 | u64::from(signing[edge]))
                };
                let words: Vec<u64> = edges.iter().map(word).collect();
                let verdicts = certifier.verdicts(&words, u64::MAX >> (64 - signings.len()));
                (verdicts.holding(), verdicts.undecided())
            }
            _ if self.query.is_none() => (u64::MAX, 0),
            _ => (0, u64::MAX),
        };
        move |lane| match (holding >> lane & 1, undecided >> lane & 1) {
            (_, 1) => Verdict::Undecided,
            (1, _) => Verdict::Holds,
            _ => Verdict::Fails,
        }
    }

    /// The classes that up to 64 choices give at one step.
    fn extend(&self, depth: usize, choices: &[(Parent, Choice)]) -> Vec<Found> {
        crate::stop::check();
        let (skeleton, step) = (&self.chain.skeleton, &self.chain.steps[depth]);
        let least = choices.iter().filter_map(|(parent, choice)| {
            let (found, column) = &**parent;
            let length = column.orbit_length(choice)?;
            let mut negative = found.negative.clone();
            column.sign(choice, &mut negative);
            Some(((found, column, choice, length), negative))
        });
        let (origins, signings): (Vec<_>, Vec<_>) = least.unzip();
        let verdict = self.verdicts(depth, &signings);
        let ranking = if self.query.is_some() {
            Ranking::Scrambled
        } else {
            Ranking::MostNegative
        };
        let children = origins.into_iter().zip(signings).enumerate();
        let kept = children.filter_map(|(lane, ((parent, column, choice, length), negative))| {
            let verdict = Some(verdict(lane)).filter(|&verdict| verdict != Verdict::Fails)?;
            let equals = claim(skeleton, step, &negative, ranking)?;
            let size = &parent.size * column.classes(choice) * length * step.orbit.len() / equals;
            Some(Found {
                negative,
                size,
                verdict,
            })
        });
        kept.collect()
    }
}

/// The classes that wait for one step.
struct Queue {
    /// Those under way, each with its next choice.
    open: VecDeque<(Parent, Choice)>,
    waiting: VecDeque<Found>,
    pace: Pace,
}

struct DepthFirst {
    plan: Arc<Plan>,
    front: Batches,
    queues: Vec<Queue>,
}

impl DepthFirst {
    fn new(plan: Arc<Plan>) -> Self {
        let queue = |_| Queue {
            open: VecDeque::new(),
            waiting: VecDeque::new(),
            pace: Pace::new(plan.matrix.size() * plan.tests.len() / 4, 1 << 13),
        };
        Self {
            front: (plan.front)(),
            queues: plan.tests.iter().map(queue).collect(),
            plan,
        }
    }

    fn serve(&mut self, depth: usize) -> Vec<Found> {
        let (plan, queue) = (&*self.plan, &mut self.queues[depth]);
        let (skeleton, step) = (&plan.chain.skeleton, &plan.chain.steps[depth]);
        let width = queue.pace.step();
        if queue.open.is_empty() {
            let count = queue.waiting.len().min(width);
            queue
                .open
                .par_extend(queue.waiting.par_drain(..count).map(|mut found| {
                    if depth == 0 {
                        let own =
                            std::mem::replace(&mut found.negative, vec![false; plan.matrix.size()]);
                        plan.front_edges
                            .iter()
                            .zip(own)
                            .for_each(|(&edge, sign)| found.negative[edge] = sign);
                    }
                    let mut column = Column::new(skeleton, step, &found.negative);
                    if plan.query.is_some() {
                        // Nearly positive signings have large eigenvalues, and lead into vast dead ends.
                        let hash = |hash, &sign: &bool| mix(hash ^ u64::from(sign));
                        column.start_anywhere(found.negative.iter().fold(depth as u64 + 2, hash));
                    }
                    let first = column.first.clone();
                    (Arc::new((found, column)), first)
                }));
        }
        let choices = std::iter::from_fn(|| {
            let (parent, choice) = queue.open.pop_front()?;
            if let Some(next) = parent.1.after(&choice) {
                queue.open.push_front((parent.clone(), next));
            }
            Some((parent, choice))
        });
        let choices: Vec<_> = choices.take(width).collect();
        let share = (choices.len() / (4 * rayon::current_num_threads())).clamp(1, 64);
        let shares = choices.par_chunks(share);
        shares
            .flat_map_iter(|choices| plan.extend(depth, choices))
            .collect()
    }
}

impl Iterator for DepthFirst {
    type Item = Vec<Found>;

    fn next(&mut self) -> Option<Vec<Found>> {
        let has_work = |queue: &Queue| !(queue.open.is_empty() && queue.waiting.is_empty());
        let (classes, next) = match self.queues.iter().rposition(has_work) {
            Some(depth) => (self.serve(depth), depth + 1),
            None => (self.front.next()?, 0),
        };
        let Some(queue) = self.queues.get_mut(next) else {
            return Some(classes);
        };
        queue.waiting.extend(classes);
        Some(Vec::new())
    }
}
