//! The table of methods: where each applies, its price, and how it is built.

use std::sync::Arc;

use super::engine::Engine;
use super::factor::{Factor, Offer};
use super::facts::{FEW, Facts};
use super::orbits::OrbitPlan;
use super::{settle, survivors};
use crate::classes::cost::{self, MAX_CORE_SECONDS, STEP, power_of_two};
use crate::classes::cycle_space::MAX_RANK;
use crate::classes::frustration::distances::Distances;
use crate::classes::function::ClassFunction;
use crate::classes::symmetry::automorphisms::Automorphisms;
use crate::classes::symmetry::orbits::Orbits;
use crate::classes::symmetry::partition::mix;
use crate::classes::symmetry::quotient::TwinQuotient;
use crate::classes::symmetry::sieve::MAX_GROUP;
use crate::classes::symmetry::skeleton::{Palette, Skeleton};
use crate::kernels::augment::chain::Chain;
use crate::kernels::augment::claim::Ranking;
use crate::kernels::augment::count::Augmentation;
use crate::kernels::distances::Cosets;
use crate::kernels::each::Each;
use crate::kernels::edge_counts::EdgeCounts;
use crate::kernels::endless::Endless;
use crate::kernels::schur::frontier::Frontier;
use crate::kernels::schur::walk_plan::{WalkPlan, is_worth_a_probe};
use crate::kernels::subject::Subject;
use crate::kernels::units::Units;
use crate::route::Route;
use crate::routes;

pub struct Method {
    pub route: Route,
    /// Whether it gives the right answer.
    pub applies: fn(&Facts) -> bool,
    /// Whether it is worth pricing, beside the seconds of the best offer so far.
    pub promises: fn(&Facts, f64) -> bool,
    /// Its price and how to build it, if it beats that offer.
    pub price: fn(&mut Facts, &Stake) -> Option<Offer>,
}

pub struct Stake {
    /// A search may take a small share of these.
    pub seconds: f64,
    pub to_beat: f64,
    /// The planner itself, for a method that is made of other counts.
    pub plan: fn(Subject, Engine, f64) -> Result<Factor, bool>,
}

/// Each has to beat [`every_start`] and those before it. The searches that take longest come last.
pub static METHODS: [Method; 6] = [
    Method {
        route: routes::ORBITS,
        applies: |facts| facts.symmetry.is_some(),
        promises: |facts, _| !facts.is_beyond_kernels,
        price: orbits,
    },
    Method {
        route: routes::DISTANCES,
        applies: |facts| facts.subject.function == ClassFunction::Frustration,
        promises: |_, _| true,
        price: distances,
    },
    Method {
        route: routes::AUGMENTATION,
        applies: |Facts {
                      subject, engine, ..
                  }| {
            let is_small = subject.matrix.order() <= MAX_AUGMENTED_ORDER;
            is_small && subject.rank > 0 && !subject.listed && *engine != Engine::NoSymmetry
        },
        promises: |facts, seconds| {
            let is_unknown = facts.subject.rank > MAX_RANK || facts.subject.matrix.order() > 128;
            let may_look = || facts.ceiling >= MAX_CORE_SECONDS || facts.has_high_degree();
            seconds > 0.02 && (facts.group_order() > MAX_GROUP || is_unknown && may_look())
        },
        price: augmentation,
    },
    Method {
        route: routes::WALK,
        applies: |facts| WalkPlan::applies(&facts.subject),
        promises: |facts, seconds| {
            !facts.is_crowded && is_worth_a_probe(&facts.subject.matrix, seconds)
        },
        price: walk,
    },
    Method {
        route: routes::SURVIVORS,
        applies: |facts| facts.symmetry.is_some() && facts.subject.function.threshold().is_some(),
        promises: |facts, seconds| {
            let (is_rare, order) = (
                facts.share.is_some_and(|share| share < FEW),
                facts.group_order(),
            );
            is_rare && seconds > 0.05 && order >= 100.0 && seconds / order <= facts.ceiling
        },
        price: survivors,
    },
    Method {
        route: routes::EDGE_COUNTS,
        applies: |facts| matches!(facts.subject.function, ClassFunction::Bin(_)),
        promises: |facts, seconds| {
            let edges = facts.subject.function.thresholds().len() as f64;
            !facts.is_crowded && seconds >= COUNT_SECONDS * edges
        },
        price: edge_counts,
    },
];

/// Canonical augmentation recurses once for each vertex.
const MAX_AUGMENTED_ORDER: usize = 1000;

/// No class up to isomorphism costs less.
const LEAST_ORBIT: f64 = 2e-6;

/// A list takes a walk of more seconds than this only where a smaller share of the classes meets the bound.
const LONG_WALK: (f64, f64) = (1e3, 1e-5);

/// The share of the time at stake, and the most seconds, for growing the orbits that meet a bound.
const GROWTH: (f64, f64) = (0.25, 3.0);

/// An edge of bins may get a count of its own only if the kernel would take this long for each.
const COUNT_SECONDS: f64 = 0.005;

/// Such counts hold at most this many lists of orbits between them.
const MAX_LISTS: usize = 4;

/// The cheapest kernel from every start. This takes any matrix.
pub fn every_start(facts: &Facts) -> Offer {
    let Facts {
        subject, kernels, ..
    } = facts;
    if let ClassFunction::Bin(bins) = &subject.function
        && facts.is_in_one_bin()
    {
        return counts_for_edges(bins.first, Vec::new());
    }
    let ((kernel, _, cost), kernels) = (kernels.cheapest(), *kernels);
    let is_endless = subject.rank > MAX_RANK;
    let build = move |subject: &Subject, level| -> Box<dyn Units> {
        match subject.listed && routes::ENDLESS.is_taken(is_endless) || is_endless {
            true => Box::new(Endless::new(subject, level)),
            false => Box::new(kernels.build(subject, None, level)),
        }
    };
    Offer {
        is_rough: kernel.is_rough && may_exceed(facts),
        ..Offer::new(kernel.name.into(), cost, Box::new(build))
    }
}

/// Whether a rough kernel could prove dearer than the ceiling. That of a small graph cannot.
fn may_exceed(
    Facts {
        subject, ceiling, ..
    }: &Facts,
) -> bool {
    (subject.matrix.order() > 16 || !subject.matrix.is_graph())
        && Each::rates(subject).whole(subject.rank) > *ceiling
}

fn orbits(facts: &mut Facts, stake: &Stake) -> Option<Offer> {
    let (subject, symmetry) = (&facts.subject, facts.symmetry.as_ref()?);
    // Symmetry must also beat the halving by negation, which comes without it.
    let to_beat = match stake.to_beat {
        f64::INFINITY if routes::ORBITS.is_chosen(false) => f64::INFINITY,
        _ => (facts.unaided / 3.0).min(facts.kernels.on_subset(subject, 0, 1.0, 0).cost()),
    };
    let choose = |avoided: Option<u32>| {
        let counting = |subset: u128, starts, inside| match routes::ORBITS.is_chosen(false) {
            _ if Some(subset.count_ones()) == avoided => f64::INFINITY,
            // Forced, it takes any subgraph with enough signs.
            true => {
                (1 + mix(subset as u64 ^ subject.rank as u64) % 1000) as f64 / (1 + inside) as f64
            }
            false => facts
                .kernels
                .on_subset(subject, subset, starts, inside)
                .cost(),
        };
        OrbitPlan::choose(subject.acted(), symmetry, &counting, to_beat)
    };
    let mut plan = choose(None);
    if let Some(first) = plan
        .as_ref()
        .filter(|_| facts.engine == Engine::SecondSplit)
    {
        plan = choose(Some(first.subset().count_ones()));
    }
    let (plan, pattern, alone) = (plan?, symmetry.0.clone(), facts.kernels);
    let (cost, chords) = (plan.cost, subject.acted().space(plan.subset()).chords);
    let inside = chords.len();
    let kernels = facts
        .kernels
        .on_subset(subject, plan.subset(), plan.starts, inside);
    let kernel = kernels.cheapest().0;
    // What a start costs depends on the signs that the subgraph leaves, which only the kernel knows.
    let mut seconds = cost;
    if (1.0..=facts.ceiling).contains(&cost) && !routes::ORBITS.is_chosen(false) {
        let one = Orbits::held(plan.subset(), chords, Orbits::trivial().starts);
        let start = kernels
            .build(subject, Some(one.into()), crate::simd::level())
            .cost();
        let symmetric = plan.starts - power_of_two(inside) / plan.order();
        let (has_bound, open) = (
            subject.function.threshold().is_some(),
            subject.rank - inside,
        );
        let ties = if has_bound && open <= 20 {
            cost::SYMMETRIC_TIES
        } else {
            0.0
        };
        let proofs = ties * symmetric.max(0.0) * power_of_two(open);
        seconds = plan.listing + plan.starts * start + proofs * cost::ladder(&subject.matrix);
    }
    let name = format!("{}, {}", kernel.name, plan.describe());
    let build = move |subject: &Subject, level| -> Box<dyn Units> {
        let orbits = plan.orbits(level, subject.acted(), pattern, subject.rank);
        let units = kernels.build(subject, Some(orbits.into()), level);
        // The kernel may find the subgraph's signs awkward, and do better with its own choice.
        if subject.rank < 64 && routes::DROPPED_ORBITS.is_chosen(units.cost() > 3.0 * cost) {
            let plain = alone.build(subject, None, level);
            if routes::DROPPED_ORBITS.is_taken(plain.cost() < units.cost()) {
                return Box::new(plain);
            }
        }
        Box::new(units)
    };
    Some(Offer {
        seconds,
        is_rough: kernel.is_rough && may_exceed(facts),
        holds_orbits: true,
        ..Offer::new(name, cost, Box::new(build))
    })
}

fn distances(facts: &mut Facts, stake: &Stake) -> Option<Offer> {
    let matrix = &facts.subject.matrix;
    // Another numbering gives other cycles.
    let distances = Distances::new(&match facts.engine {
        Engine::SecondSplit => matrix.induced(&Vec::from_iter((0..matrix.order()).rev())),
        _ => matrix.clone(),
    })?;
    let cost = Some(STEP * distances.steps()).filter(|&cost| cost < stake.to_beat)?;
    let build = |_: &Subject, level| Box::new(Cosets { distances, level }) as _;
    Some(Offer::new(
        "tables of distances".into(),
        cost,
        Box::new(build),
    ))
}

fn augmentation(facts: &mut Facts, stake: &Stake) -> Option<Offer> {
    // Its price is rougher than that of a kernel, so it has to win clearly.
    let (subject, limit) = (&facts.subject, (stake.to_beat / 2.0).min(facts.ceiling));
    let skeleton = Skeleton::new(&subject.matrix, subject.diagonal, &mut Palette::default());
    let (order, sets) = (
        skeleton.order(),
        TwinQuotient::new(&skeleton, skeleton.order(), None)
            .sets
            .len(),
    );
    // Choosing the order takes a search for automorphisms at each vertex. Beside samples, only a
    // group that twins make large is worth that.
    let searches = 50.0 * STEP * (order * sets * sets) as f64;
    let is_known = facts.symmetry.is_some() || facts.ceiling >= MAX_CORE_SECONDS;
    if searches > (limit / 10.0).min(3.0) || !is_known && 3 * sets > 2 * order {
        return None;
    }
    let group = Automorphisms::of(&skeleton).order;
    let orbits = libm::exp2(subject.rank as f64 - libm::log2(group));
    let is_large = routes::AUGMENTATION.is_chosen(group > MAX_GROUP);
    let is_pruned = |bound| !(facts.is_crowded || settle::is_crowded(subject, bound, FEW));
    let is_short = |share: f64| share * orbits * LEAST_ORBIT <= limit;
    if group == 1.0 || !is_large {
        return None;
    }
    match subject.function.threshold() {
        Some(bound) if is_short(0.1) || is_pruned(bound) => {}
        None if is_short(1.0) => {}
        _ => return None,
    }
    let ranking = match facts.engine {
        Engine::SecondSplit => Ranking::MostNegative,
        _ => Ranking::Scrambled,
    };
    let priced = |is_short, limit| {
        Augmentation::new(
            subject,
            Chain::new(skeleton.clone(), is_short),
            ranking,
            limit,
        )
    };
    let has_rows = routes::SHORT_ORBITS_LAST.is_taken(sets > 1 && 3 * sets <= order);
    let first = has_rows.then(|| priced(true, limit)).flatten();
    let limit = first.as_ref().map_or(limit, |first| first.cost / 2.0);
    // Forced, the first stays. So it does where pricing the other would take longer.
    let is_settled = first.is_some() && routes::SHORT_ORBITS_LAST.is_chosen(limit < 0.02);
    let second = (!is_settled).then(|| priced(false, limit)).flatten();
    let tree = second.or(first)?;
    let name = "each class up to isomorphism".into();
    Some(Offer::new(
        name,
        tree.cost,
        Box::new(|_, _| Box::new(tree.into_units())),
    ))
}

fn walk(facts: &mut Facts, stake: &Stake) -> Option<Offer> {
    let plan = WalkPlan::find(&facts.subject, stake.seconds, facts.ceiling)?;
    facts.share = Some(plan.share());
    let is_slow_to_start =
        facts.subject.listed && plan.cost >= LONG_WALK.0 && plan.share() >= LONG_WALK.1;
    let cost = Some(plan.cost).filter(|&cost| cost < stake.to_beat && !is_slow_to_start)?;
    let build = |subject: &Subject, level| Box::new(Frontier::new(subject, plan, level)) as _;
    Some(Offer::new("pruned walk".into(), cost, Box::new(build)))
}

fn survivors(facts: &mut Facts, stake: &Stake) -> Option<Offer> {
    let (subject, allowance) = (&facts.subject, (GROWTH.0 * stake.seconds).min(GROWTH.1));
    let (kernel, mut rates, _) = facts.kernels.cheapest();
    if routes::SURVIVORS.is_chosen(false) {
        (rates.start, rates.class) = (0.0, 1.0);
    }
    let grown = survivors::orbits(subject, facts.symmetry.as_ref()?, rates, allowance);
    let (orbits, cost) = grown.filter(|&(_, cost)| cost < stake.to_beat + allowance)?;
    let (size, kernels) = (orbits.subset.count_ones(), facts.kernels);
    let name = format!(
        "{}, the orbits on {size} vertices that meet the bound",
        kernel.name
    );
    let build = move |subject: &Subject, level| {
        Box::new(kernels.build(subject, Some(Arc::new(orbits)), level)) as _
    };
    Some(Offer::new(name, cost, Box::new(build)))
}

/// Each count can take the method that suits its edge, but has to be planned. The highest edge goes
/// first, as its walk is the longest.
fn edge_counts(facts: &mut Facts, stake: &Stake) -> Option<Offer> {
    let ClassFunction::Bin(bins) = &facts.subject.function else {
        return None;
    };
    let (mut counts, mut first, mut cost) = (Vec::new(), bins.first, 0.0);
    for (below, edge) in bins.thresholds.iter().enumerate().rev() {
        let count = match (stake.plan)(facts.subject.at(edge), facts.engine, facts.ceiling) {
            Ok(count) => count,
            Err(true) => {
                (counts, cost) = (Vec::new(), 0.0);
                continue;
            }
            Err(false) => {
                first += below + 1;
                break;
            }
        };
        let holds_too_much = count.offer.holds_orbits && counts.len() + below >= MAX_LISTS;
        let expected = cost + count.offer.cost * (1.0 + below as f64 / 2.0);
        if expected >= stake.to_beat || holds_too_much || count.offer.cost > facts.ceiling {
            return None;
        }
        cost += count.offer.cost;
        counts.push(count);
    }
    Some(counts_for_edges(first, counts))
}

/// For counts from the highest edge down to the one above the bin `first`.
fn counts_for_edges(first: usize, counts: Vec<Factor>) -> Offer {
    let cost = counts.iter().map(|count| count.offer.cost).sum();
    let seconds = counts.iter().map(|count| count.offer.seconds).sum();
    let name = match counts.len() {
        0 => "all in one bin",
        _ => "a count for each edge",
    };
    let build = move |_: &Subject, level| {
        let counts = counts
            .into_iter()
            .rev()
            .map(|count| count.build(level))
            .collect();
        Box::new(EdgeCounts { first, counts }) as _
    };
    Offer {
        seconds,
        ..Offer::new(name.into(), cost, Box::new(build))
    }
}
