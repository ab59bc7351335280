//! The ways to sign the edges of a new vertex, up to the automorphisms of the class so far.
//!
//! Twins can be permuted freely, so a *choice* says only how many of each set get a negative edge.
//! Switching a component negates all edges into it, so of a choice and its complement there the
//! lesser stands for both. The remaining automorphisms act on choices, and the least of an orbit is kept.

use foldhash::HashSet;
use num_bigint::BigUint;

use super::chain::Step;
use crate::classes::symmetry::partition::mix;
use crate::classes::symmetry::quotient::TwinQuotient;
use crate::classes::symmetry::skeleton::Skeleton;

/// A count for each slot.
pub type Choice = Vec<u32>;

/// The edges to one set of twins, each with the sign that counts as positive.
type Slot = Vec<(usize, bool)>;

#[derive(Default)]
pub struct Column {
    pub first: Choice,
    slots: Vec<Slot>,
    /// The slots of each component. A loop has a last slot outside all of them.
    components: Vec<std::ops::Range<usize>>,
    /// For each generator: the slots that it changes, their images, and whether it switches them.
    generators: Vec<Vec<(usize, usize, bool)>>,
}

impl Column {
    /// For the class with the signs `negative` on the vertices before the `step`.
    pub fn new(skeleton: &Skeleton, step: &Step, negative: &[bool]) -> Self {
        let vertex = &skeleton.0[step.vertex];
        let links = vertex.split(step.vertex).0;
        let mut entering: Vec<_> = step.components.iter().zip(links).collect();
        entering.sort_by_key(|&(component, _)| component);
        // A single edge into a component lies on no cycle.
        let mut bundles: Vec<_> = entering.chunk_by_mut(|a, b| a.0 == b.0).collect();
        bundles.retain(|bundle| bundle.len() > 1);
        let mut column = Self::default();
        if !bundles.is_empty() {
            let twins = TwinQuotient::new(skeleton, step.vertex, Some(negative));
            let mut slot_of = vec![None; twins.sets.len()];
            for bundle in bundles {
                let start = column.slots.len();
                for (_, link) in bundle {
                    let to = link.to as usize;
                    let slot = *slot_of[twins.set[to]].get_or_insert_with(|| {
                        column.slots.push(Vec::new());
                        column.slots.len() - 1
                    });
                    column.slots[slot].push((link.edge as usize, twins.is_opposite[to]));
                }
                column.components.push(start..column.slots.len());
            }
            if column.slots.len() > 1 {
                let on_slots = |&(from, to): &(u32, u32)| {
                    let slot = |v: u32| slot_of[v as usize / 2];
                    Some((
                        slot(from).filter(|_| from % 2 == 0)?,
                        slot(to)?,
                        to % 2 == 1,
                    ))
                };
                let generators = twins.symmetry().generators.into_iter();
                column.generators = generators
                    .map(|moves| Vec::from_iter(moves.iter().filter_map(on_slots)))
                    .filter(|changes| !changes.is_empty())
                    .collect();
            }
        }
        column
            .slots
            .extend(vertex.signed_loop.map(|edge| vec![(edge, false)]));
        column.first = vec![0; column.slots.len()];
        column
    }

    /// Makes the choices start from one that depends on `seed`, and not from all signs positive.
    pub fn start_anywhere(&mut self, seed: u64) {
        let count = |slot: usize| mix(seed ^ mix(slot as u64)) % u64::from(self.most(slot) + 1);
        self.first = (0..self.slots.len())
            .map(|slot| count(slot) as u32)
            .collect();
    }

    /// Past half of the first slot of a component, the complement is plainly less.
    fn most(&self, slot: usize) -> u32 {
        let leads = self
            .components
            .binary_search_by_key(&slot, |slots| slots.start);
        self.slots[slot].len() as u32 >> u32::from(leads.is_ok())
    }

    /// The number of choices, unless it is too great.
    pub fn choices(&self) -> Option<u64> {
        (0..self.slots.len()).try_fold(1u64, |all, slot| {
            all.checked_mul(u64::from(self.most(slot)) + 1)
        })
    }

    /// The choices in an order of their own.
    pub fn choice(&self, mut number: u64) -> Choice {
        let count = |slot: usize| {
            let counts = u64::from(self.most(slot)) + 1;
            let own = number % counts;
            number /= counts;
            own as u32
        };
        (0..self.slots.len()).map(count).collect()
    }

    /// The next choice. Each count goes round from its first value, the last count fastest.
    pub fn after(&self, choice: &Choice) -> Option<Choice> {
        let mut next = choice.clone();
        for slot in (0..choice.len()).rev() {
            next[slot] = if choice[slot] < self.most(slot) {
                choice[slot] + 1
            } else {
                0
            };
            if next[slot] != self.first[slot] {
                return Some(next);
            }
        }
        None
    }

    /// The length of the orbit of `choice`, if it is the least there. Counts the `images` made.
    pub fn orbit_length(&self, choice: &Choice, images: &mut usize) -> Option<usize> {
        let mut image = choice.clone();
        self.reduce(&mut image);
        if image != *choice {
            return None;
        }
        let (mut seen, mut waiting) = (HashSet::default(), Vec::new());
        let mut visit = |from: &Choice, waiting: &mut Vec<Choice>| {
            for changes in &self.generators {
                *images += 1;
                image.copy_from_slice(from);
                for &(slot, to, is_switched) in changes {
                    image[to] = if is_switched {
                        self.complement(from, slot)
                    } else {
                        from[slot]
                    };
                }
                self.reduce(&mut image);
                if image < *choice {
                    return None;
                } else if image != *choice && !seen.contains(&image) {
                    seen.insert(image.clone());
                    waiting.push(image.clone());
                }
            }
            Some(())
        };
        visit(choice, &mut waiting)?;
        while let Some(from) = waiting.pop() {
            crate::stop::check();
            visit(&from, &mut waiting)?;
        }
        Some(seen.len() + 1)
    }

    fn complement(&self, choice: &Choice, slot: usize) -> u32 {
        self.slots[slot].len() as u32 - choice[slot]
    }

    /// Takes the complement in each component where that is less.
    fn reduce(&self, choice: &mut Choice) {
        for slots in &self.components {
            let complement = slots.clone().map(|slot| self.complement(choice, slot));
            if complement.lt(choice[slots.clone()].iter().copied()) {
                slots
                    .clone()
                    .for_each(|slot| choice[slot] = self.complement(choice, slot));
            }
        }
    }

    /// The number of switching classes that the exchanges of twins make of `choice`.
    pub fn classes(&self, choice: &Choice) -> BigUint {
        let mut ways = BigUint::from(1u32);
        for (slot, &count) in self.slots.iter().zip(choice) {
            for taken in 0..count as usize {
                ways = ways * (slot.len() - taken) / (taken + 1);
            }
        }
        let is_own_complement = |slots: &&std::ops::Range<usize>| {
            (slots.start..slots.end).all(|slot| self.complement(choice, slot) == choice[slot])
        };
        ways >> self.components.iter().filter(is_own_complement).count()
    }

    pub fn sign(&self, choice: &Choice, negative: &mut [bool]) {
        for (slot, &count) in self.slots.iter().zip(choice) {
            for (&(edge, is_opposite), from_end) in slot.iter().rev().zip(0..) {
                negative[edge] = is_opposite != (from_end < count);
            }
        }
    }
}
