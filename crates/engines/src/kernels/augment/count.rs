//! Counts through the tree of extensions: each class up to isomorphism is valued once, for its size.
//!
//! The nodes at one depth are listed first. A unit is the subtrees below some of them, or below a
//! *stripe* of their choices where they are too few.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use rayon::prelude::*;

use super::chain::{Chain, Step};
use super::claim::Ranking;
use super::tree::{Attempts, Extensions, Found};
use crate::budget::Budget;
use crate::classes::cost::{self, STEP, power_of_two};
use crate::classes::cube::scattered;
use crate::classes::cycle_space::free_edges;
use crate::classes::digest::Digest;
use crate::classes::function::{ClassFunction, UNDECIDED, Verdict};
use crate::classes::meter;
use crate::integer::ones;
use crate::kernels::judge::{BLOCK, Judge};
use crate::kernels::subject::Subject;
use crate::kernels::trial::with_tie_costs;
use crate::kernels::units::{Cover, Units};
use crate::prove::Query;
use crate::routes;

/// The most free signs before the first step. All their choices are held.
const MAX_FRONT: usize = 16;

/// The most nodes to hold, and their most bytes.
const MAX_ROOTS: (f64, f64) = (3e5, 2e8);

/// The most choices at one node.
const MAX_CHOICES: u64 = 1 << 48;

/// The most seconds that a probe spends on one step, in search of its few survivors.
const STEP_SECONDS: f64 = 0.2;

/// Where a probe dies out, one node is taken to survive for so many more steps.
const UNSEEN_STEPS: usize = 5;

/// The tree, and what a seeded probe estimates of it (Knuth).
pub struct Augmentation {
    tree: Extensions,
    function: ClassFunction,
    /// The edges that take signs before the first step.
    front: Vec<usize>,
    /// For each step, the nodes that wait for it and its modelled seconds.
    steps: Vec<(f64, f64)>,
    /// Modelled seconds for the whole tree, and those of the probes.
    pub cost: f64,
    spent: f64,
}

impl Augmentation {
    /// `None` unless the tree seems to take at most `limit` seconds.
    pub fn new(subject: &Subject, chain: Chain, ranking: Ranking, limit: f64) -> Option<Self> {
        let query = subject.function.criterion().map(|criterion| Query {
            criterion: criterion.clone(),
            diagonal: subject.diagonal,
        });
        let tree = Extensions::new(&subject.matrix, Arc::new(chain), query.as_ref(), ranking);
        let part = tree.before(tree.chain.front);
        let edges = Vec::from_iter(part.edges(&tree.matrix));
        let free = free_edges(&part.matrix, subject.diagonal).into_iter();
        let front = Vec::from_iter(free.map(|edge| edges[edge]));
        let mut own = Self {
            front: Some(front).filter(|front| front.len() <= MAX_FRONT)?,
            function: subject.function.clone(),
            tree,
            steps: Vec::new(),
            cost: 0.0,
            spent: 0.0,
        };
        // A small probe turns the hopeless away. A larger one follows if it is cheap beside the tree,
        // or if the few nodes that were followed died out.
        let is_whole = own.probe(4, 4.0 * limit)?;
        let allowance = (own.cost.min(limit) / 10.0).min(0.2);
        let affordable = (4.0 * allowance / own.spent).min(256.0) as usize;
        if !is_whole || affordable > 8 {
            own.probe(affordable.max(if is_whole { 0 } else { 32 }), limit)?;
        }
        (own.cost <= limit).then_some(own)
    }

    fn front(&self, class: u128) -> Found {
        let mut negative = vec![false; self.tree.matrix.size()];
        ones(class).for_each(|bit| negative[self.front[bit]] = true);
        Found::single(negative)
    }

    /// Follows about `population` nodes at each depth, each of which stands for `weight` nodes. Says
    /// whether it came to the end of the tree, and gives up beyond the `limit`.
    fn probe(&mut self, population: usize, limit: f64) -> Option<bool> {
        let fronts = 1u128 << self.front.len();
        let firsts = (0..fronts.min(population as u128)).map(|at| scattered(at + 1) % fronts);
        let mut members = Vec::from_iter(firsts.map(|class| self.front(class)));
        let mut weight = power_of_two(self.front.len()) / members.len() as f64;
        (self.steps, self.cost) = (Vec::new(), 0.0);
        let (tree, mut arcs) = (&self.tree, 0);
        for (depth, step) in tree.chain.steps.iter().enumerate() {
            let rates = StepRates::new(tree, step.vertex, &mut arcs);
            let parents = members.drain(..).map(|found| tree.parent(depth, found));
            let (parents, mut all, mut ends) = (Vec::from_iter(parents), 0, Vec::new());
            for parent in &parents {
                all += parent.1.choices().filter(|&own| own <= MAX_CHOICES)?;
                ends.push(all);
            }
            let (nodes, setup) = (weight * parents.len() as f64, rates.setup);
            let known = setup + nodes * rates.parent + weight * all as f64 * rates.choice;
            if self.cost + known > limit {
                return None;
            }
            // A stride that is prime to the number of choices meets each once, and looks random.
            let stride = ((0.618 * all as f64) as u64..).find(|stride| stride.gcd(&all) == 1)?;
            let allowance = ((self.cost + known) / 40.0).min(STEP_SECONDS);
            let (mut attempts, mut tried, mut seconds) = (Attempts::default(), 0, 0.0);
            while tried < all
                && members.len() < population
                && (seconds < allowance || tried < 16 * population as u64)
            {
                let count = (tried.max(2 * population as u64)).min(BLOCK as u64);
                let choices = Vec::from_iter((tried..all.min(tried + count)).map(|number| {
                    let at = (u128::from(number + 1) * u128::from(stride) % u128::from(all)) as u64;
                    let own = ends.partition_point(|&end| end <= at);
                    (
                        parents[own].clone(),
                        parents[own].1.choice(ends[own] - 1 - at),
                    )
                }));
                members.extend(tree.extend(depth, &choices, &mut attempts));
                tried += choices.len() as u64;
                seconds = rates.of(tried, &attempts);
            }
            self.spent += setup + parents.len() as f64 * rates.parent + seconds;
            weight *= all as f64 / tried.max(1) as f64;
            let ties = self.ties(step.vertex + 1, &members) * attempts.passing as f64;
            let own = setup + nodes * rates.parent + weight * (seconds + ties);
            self.steps.push((nodes, own));
            self.cost += own;
            if members.is_empty() {
                // A survivor that the probe missed would have ever more choices.
                let signs = |step: &Step| step.free_signs(&tree.chain.skeleton);
                let later = tree.chain.steps[depth + 1..].iter().take(UNSEEN_STEPS);
                let ratios = later.map(|next| {
                    power_of_two(signs(next).saturating_sub(signs(step)).min(UNSEEN_STEPS))
                });
                if weight > 1.0 {
                    self.cost += own / nodes * ratios.sum::<f64>();
                }
                return Some(weight == 1.0);
            }
            weight *= members.len() as f64 / members.len().min(population) as f64;
            members.truncate(population);
        }
        if tree.query.is_none() {
            let (few, allowed) = (&members[..members.len().min(4)], cost::steps(limit));
            let mut budget = Budget(allowed);
            for found in few {
                let signed = tree.matrix.signed(&found.negative);
                self.function.value(&signed, &mut budget).ok()?;
            }
            let seconds = STEP * (allowed - budget.0) as f64;
            self.spent += seconds;
            self.cost += weight * members.len() as f64 * (2e-6 + seconds / few.len() as f64);
        }
        Some(true)
    }

    /// The mean seconds of exact arithmetic for some signings that passed the test on `order` vertices.
    fn ties(&self, order: usize, members: &[Found]) -> f64 {
        let (Some(query), few @ [_, ..]) = (&self.tree.inherited, &members[..members.len().min(4)])
        else {
            return 0.0;
        };
        let part = self.tree.before(order);
        let edges = Vec::from_iter(part.edges(&self.tree.matrix));
        let own = |found: &Found| Vec::from_iter(edges.iter().map(|&edge| found.negative[edge]));
        with_tie_costs(&part.matrix, &query.criterion, |tie| {
            few.iter().filter_map(|found| tie(&own(found))).sum::<f64>() / few.len() as f64
        })
    }

    /// Visits the nodes at the depth `until` below some `parents`, for every `stripes`-th choice of theirs.
    fn below(
        &self,
        (depth, until): (usize, usize),
        parents: Vec<Found>,
        (stripe, stripes): (u64, usize),
        visit: &mut dyn FnMut(Found),
    ) {
        if depth == until || parents.is_empty() {
            return parents.into_iter().for_each(visit);
        }
        let (mut choices, mut children) = (Vec::new(), Vec::new());
        let attempts = &mut Attempts::default();
        for found in parents {
            let parent = self.tree.parent(depth, found);
            let all = parent.1.choices().expect("no count with so many is begun");
            for number in (stripe..all).step_by(stripes) {
                choices.push((parent.clone(), parent.1.choice(number)));
                if choices.len() == BLOCK {
                    children.extend(self.tree.extend(depth, &choices, attempts));
                    choices.clear();
                }
                if children.len() >= BLOCK {
                    self.below(
                        (depth + 1, until),
                        std::mem::take(&mut children),
                        (0, 1),
                        visit,
                    );
                }
            }
        }
        children.extend(self.tree.extend(depth, &choices, attempts));
        self.below((depth + 1, until), children, (0, 1), visit);
    }

    /// Lists the roots of the units, on all threads.
    pub fn into_units(self) -> AugmentedUnits {
        let wanted = (self.cost / cost::unit(self.cost)).ceil();
        let most = (MAX_ROOTS.1 / (100 + self.tree.matrix.size()) as f64).min(MAX_ROOTS.0);
        // Every shard repeats this listing.
        let mut allowance = (self.cost / 8.0).min(1.0).max(self.cost / 500.0);
        let mut roots = Vec::from_iter((0..1 << self.front.len()).map(|class| self.front(class)));
        let mut depth = 0;
        while let [(_, seconds), (next, _), ..] = self.steps[depth..] {
            allowance -= seconds;
            let pays = allowance > 0.0 && (roots.len() as f64) < 8.0 * wanted && next < most;
            if !routes::DEEP_ROOTS.is_taken(pays) {
                break;
            }
            let children = |parents: &[Found]| {
                let mut children = Vec::new();
                let mut keep = |child| children.push(child);
                self.below((depth, depth + 1), parents.to_vec(), (0, 1), &mut keep);
                children
            };
            roots = roots.par_chunks(16).flat_map_iter(children).collect();
            depth += 1;
        }
        let shares = (wanted as usize).min(roots.len()).max(1);
        // Each stripe lays out the choices of its roots anew.
        let most_stripes = (self.steps[depth].1 / (1e-4 * shares as f64)).max(2.0);
        AugmentedUnits {
            stripes: (wanted / shares as f64).min(most_stripes).ceil() as usize,
            whole: self,
            depth,
            roots,
            shares,
        }
    }
}

/// Modelled seconds at one step: once, for each parent, for each choice, and for each of its [`Attempts`].
struct StepRates {
    setup: f64,
    parent: f64,
    choice: f64,
    least: f64,
    image: f64,
    passing: f64,
}

impl StepRates {
    /// Steps come in order, and `arcs` has those of the vertices before the last one.
    fn new(tree: &Extensions, vertex: usize, arcs: &mut usize) -> Self {
        let earlier = |v: usize| tree.chain.skeleton.0[v].split(v).0.len();
        let first = if vertex == tree.chain.front {
            0
        } else {
            vertex
        };
        *arcs += 2 * (first..=vertex).map(earlier).sum::<usize>();
        let (size, degree) = ((*arcs + vertex) as f64, earlier(vertex) as f64);
        let share = size / (2 * tree.matrix.size() + tree.matrix.order()) as f64;
        let test = tree.query.as_ref().map_or([0.0; 2], |query| {
            [
                cost::certifier_setup(&tree.matrix),
                Judge::rate(&tree.matrix, &query.criterion),
            ]
        });
        Self {
            setup: share * test[0],
            parent: STEP * (5000.0 + 40.0 * size),
            choice: STEP * (100.0 + 10.0 * degree),
            least: STEP * (100.0 + size / 2.0) + share * test[1],
            image: STEP * (60.0 + 6.0 * degree),
            passing: STEP * (1500.0 + 25.0 * size),
        }
    }

    fn of(&self, choices: u64, attempts: &Attempts) -> f64 {
        choices as f64 * self.choice
            + attempts.least as f64 * self.least
            + attempts.images as f64 * self.image
            + attempts.passing as f64 * self.passing
    }
}

pub struct AugmentedUnits {
    whole: Augmentation,
    depth: usize,
    roots: Vec<Found>,
    /// The roots are dealt to so many shares, and each share has a unit for each stripe.
    shares: usize,
    stripes: usize,
}

impl Units for AugmentedUnits {
    fn count(&self) -> u128 {
        self.shares as u128 * self.stripes as u128
    }

    fn cost(&self) -> f64 {
        self.whole.cost
    }

    fn digest(&self, digest: &mut Digest) {
        let Extensions {
            matrix,
            chain,
            ranking,
            ..
        } = &self.whole.tree;
        digest.bytes(&matrix.fingerprint());
        digest.list(&[*ranking as usize, self.depth, self.shares, self.stripes]);
        digest.list(&Vec::from_iter(
            chain.skeleton.0.iter().map(|vertex| vertex.name),
        ));
        let mut add = |found: &Found| {
            let signs = |chunk: &[bool]| {
                chunk
                    .iter()
                    .fold(0, |bits, &sign| bits << 1 | u128::from(sign))
            };
            found
                .negative
                .chunks(128)
                .for_each(|chunk| digest.add(signs(chunk)));
            digest.bytes(&found.size.to_bytes_le());
        };
        self.roots.iter().for_each(&mut add);
        // Which parent a class belongs to follows from code, which a few children show.
        for root in self.roots.iter().take(8) {
            let parent = self.whole.tree.parent(self.depth, root.clone());
            let numbers = 0..parent.1.choices().unwrap_or(0).min(BLOCK as u64);
            let choices = Vec::from_iter(numbers.map(|at| (parent.clone(), parent.1.choice(at))));
            let children = self
                .whole
                .tree
                .extend(self.depth, &choices, &mut Attempts::default());
            children.iter().for_each(&mut add);
        }
    }

    fn covers(&self) -> Vec<Cover> {
        vec![match self.whole.tree.query {
            Some(_) => Cover::Survivors(self.count()),
            None => Cover::Times(1),
        }]
    }

    fn tally(&self, unit: u128) -> Vec<(BigInt, BigUint)> {
        let query = self.whole.tree.query.as_ref();
        let mut values = Vec::from_iter(query.map(|_| (Verdict::Fails.into(), 1u32.into())));
        self.each(unit, &mut |value, found| values.push((value, found.size)));
        values
    }

    fn narrow(&self, unit: u128, value: &BigInt) -> Option<(Vec<bool>, Vec<usize>)> {
        let mut first = None;
        self.each(unit, &mut |own, found| {
            if own == *value {
                first.get_or_insert((found.negative, Vec::new()));
            }
        });
        first
    }
}

impl AugmentedUnits {
    /// Visits the classes of a unit, each with its value.
    fn each(&self, unit: u128, visit: &mut dyn FnMut(BigInt, Found)) {
        let (Augmentation { tree, function, .. }, unit) = (&self.whole, unit as usize);
        let roots = self
            .roots
            .iter()
            .skip(unit % self.shares)
            .step_by(self.shares);
        let mut add = |found: Found| {
            let value = match tree.query {
                Some(_) => found.verdict.into(),
                None => {
                    let signed = tree.matrix.signed(&found.negative);
                    let value = meter::unlimited(|budget| function.value(&signed, budget));
                    value.unwrap_or_else(|_| UNDECIDED.into())
                }
            };
            visit(value, found);
        };
        let stripe = ((unit / self.shares) as u64, self.stripes);
        let depths = (self.depth, tree.chain.steps.len());
        self.whole
            .below(depths, roots.cloned().collect(), stripe, &mut add);
    }
}
