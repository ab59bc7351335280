//! The tree of extensions, pruned by a property. A list and a count go through it in their own ways.

use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;
use num_traits::One;

use super::chain::Chain;
use super::claim::{Ranking, claim};
use super::column::{Choice, Column};
use crate::classes::function::Verdict;
use crate::classes::symmetry::partition::mix;
use crate::graph::{Matrix, Part};
use crate::prove::{Certifier, Criterion, Query};

/// A class of signings of a matrix that is positive wherever it takes signs.
#[derive(Debug, Clone)]
pub struct Found {
    pub negative: Vec<bool>,
    /// The number of switching classes in it.
    pub size: BigUint,
    /// It fails only in the list of one component, where another may have the property instead.
    pub verdict: Verdict,
}

impl Found {
    /// One switching class that has the property.
    pub fn single(negative: Vec<bool>) -> Self {
        Self {
            negative,
            size: BigUint::one(),
            verdict: Verdict::Holds,
        }
    }
}

pub struct Extensions {
    pub matrix: Matrix,
    pub chain: Arc<Chain>,
    pub query: Option<Query>,
    /// By interlacing, a bound on the eigenvalues passes to every principal submatrix.
    pub inherited: Option<Query>,
    pub ranking: Ranking,
    /// For each step.
    tests: Vec<OnceLock<Option<Test>>>,
}

/// How many images of choices were made, how many choices were the least of their orbits, and how
/// many of those then passed the test.
#[derive(Default)]
pub struct Attempts {
    pub least: usize,
    pub images: usize,
    pub passing: usize,
}

/// What decides a submatrix, and the edges that it has.
type Test = (Certifier, Vec<usize>);

/// A class, with the ways to extend it.
pub type Parent = Arc<(Found, Column)>;

impl Extensions {
    /// For a connected `matrix`, whose skeleton the `chain` has.
    pub fn new(
        matrix: &Matrix,
        chain: Arc<Chain>,
        query: Option<&Query>,
        ranking: Ranking,
    ) -> Self {
        let inherited = |query: &Query| {
            Some(Query {
                criterion: Criterion::Within(query.criterion.threshold()?.detached()),
                diagonal: query.diagonal,
            })
        };
        Self {
            matrix: matrix.clone(),
            tests: chain.steps.iter().map(|_| OnceLock::new()).collect(),
            chain,
            query: query.cloned(),
            inherited: query.and_then(inherited),
            ranking,
        }
    }

    /// The submatrix without the vertices of the skeleton from `order` on.
    pub fn before(&self, order: usize) -> Part {
        let mut is_kept = vec![true; self.matrix.order()];
        let later = self.chain.skeleton.0[order..].iter();
        later.for_each(|vertex| is_kept[vertex.name] = false);
        Part::new(
            &self.matrix,
            (0..is_kept.len()).filter(|&v| is_kept[v]).collect(),
        )
    }

    /// A class that waits for a step, with the choices there.
    pub fn parent(&self, depth: usize, found: Found) -> Parent {
        let mut column = Column::new(
            &self.chain.skeleton,
            &self.chain.steps[depth],
            &found.negative,
        );
        if self.query.is_some() {
            // Nearly positive signings have large eigenvalues, and lead into vast dead ends.
            let hash = |hash, &sign: &bool| mix(hash ^ u64::from(sign));
            column.start_anywhere(found.negative.iter().fold(depth as u64 + 2, hash));
        }
        Arc::new((found, column))
    }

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
                let part = self.before(step.vertex + 1);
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
    pub fn extend(
        &self,
        depth: usize,
        choices: &[(Parent, Choice)],
        attempts: &mut Attempts,
    ) -> Vec<Found> {
        crate::stop::check();
        let (skeleton, step) = (&self.chain.skeleton, &self.chain.steps[depth]);
        let least = choices.iter().filter_map(|(parent, choice)| {
            let (found, column) = &**parent;
            let length = column.orbit_length(choice, &mut attempts.images)?;
            attempts.least += 1;
            let mut negative = found.negative.clone();
            column.sign(choice, &mut negative);
            Some(((found, column, choice, length), negative))
        });
        let (origins, signings): (Vec<_>, Vec<_>) = least.unzip();
        let verdict = self.verdicts(depth, &signings);
        let children = origins.into_iter().zip(signings).enumerate();
        let kept = children.filter_map(|(lane, ((parent, column, choice, length), negative))| {
            let verdict = Some(verdict(lane)).filter(|&verdict| verdict != Verdict::Fails)?;
            attempts.passing += 1;
            let equals = claim(skeleton, step, &negative, self.ranking)?;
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
