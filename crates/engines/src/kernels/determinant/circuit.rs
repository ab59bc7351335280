//! A straight-line program for the coefficients of the determinant as a polynomial in the inner signs.
//!
//! The [`Expansion`] is cut at its first inner sign or after its last outer one, whichever is later.
//! Before the cut each state holds a polynomial that depends on the start, as a block of nodes, one
//! for each monomial. Beyond it each state leads to a constant polynomial, worked out once. Nothing
//! divides, so all is right modulo any power of two, and modulo any prime.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::expansion::{Arc, Expansion};
use crate::algebra::field::Field;
use crate::budget::Budget;
use crate::classes::cost;
use crate::kernels::words::{LANES, Lanes, Word};

/// These keep the program near 100 MB, and each thread's nodes near 70 MB.
const MAX_STEPS: usize = 1 << 23;
const MAX_WIDTH: usize = 1 << 19;

/// What an entry is to the circuit.
#[derive(Clone, Copy)]
pub struct Entry {
    /// Its value modulo 2^64, with the sign +.
    pub residue: i64,
    /// The bit of its sign, if that is an inner one, or else 0.
    pub variable: u32,
    pub is_outer: bool,
}

/// A polynomial for each state: a span of `monomials`.
struct Polynomials {
    spans: Vec<(u32, u32)>,
    monomials: Vec<u32>,
}

/// Adds a multiple of the `length` nodes at `from` to the next `length` targets.
struct Block {
    from: u32,
    length: u32,
    factor: u32,
}

struct Layer {
    blocks: Vec<Block>,
    /// Twice the node, plus 1 for the first term that it receives.
    targets: Vec<u32>,
    width: usize,
}

/// A node at the cut, times a constant, as a part of one coefficient.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct Term {
    /// Twice the node, plus 1 for the first term of a coefficient.
    source: u32,
    /// The constant modulo 2^64, or its place in a circuit for primes.
    constant: i64,
}

pub struct Circuit {
    layers: Vec<Layer>,
    /// In a circuit for primes, the layers beyond the cut, from the last.
    beyond: Vec<Layer>,
    /// In the order of their coefficients.
    terms: Vec<Term>,
    /// The monomial of each coefficient, as a set of inner signs, in increasing order.
    pub monomials: Vec<u32>,
}

impl Polynomials {
    fn one() -> Self {
        Self {
            spans: vec![(0, 1)],
            monomials: vec![0],
        }
    }

    fn of(&self, state: usize) -> std::ops::Range<usize> {
        let (first, length) = self.spans.get(state).copied().unwrap_or_default();
        first as usize..(first + length) as usize
    }

    /// Carries the polynomials along `arcs`, which are sorted by their heads.
    ///
    /// `place` says where each monomial was last put; an entry is believed only if it points back.
    fn advance(
        &mut self,
        arcs: &[Arc],
        entries: &[Entry],
        place: &mut [u32],
        budget: &mut Budget,
    ) -> Option<Layer> {
        let (mut blocks, mut targets, mut next) = (Vec::new(), Vec::new(), Vec::new());
        let mut spans = vec![(0, 0); arcs.last()?.to as usize + 1];
        for into_state in arcs.chunk_by(|a, b| a.to == b.to) {
            let first = next.len() as u32;
            for arc in into_state {
                let (from, length) = self.spans[arc.from as usize];
                blocks.push(Block {
                    from,
                    length,
                    factor: arc.factor,
                });
                let variable = entries[arc.factor as usize / 2].variable;
                targets.extend(
                    self.monomials[self.of(arc.from as usize)]
                        .iter()
                        .map(|monomial| {
                            let monomial = monomial ^ variable;
                            let place = &mut place[monomial as usize];
                            let new =
                                *place < first || next.get(*place as usize) != Some(&monomial);
                            if new {
                                *place = next.len() as u32;
                                next.push(monomial);
                            }
                            2 * *place + u32::from(new)
                        }),
                );
            }
            spans[into_state[0].to as usize] = (first, next.len() as u32 - first);
            if targets.len() > MAX_STEPS {
                return None;
            }
        }
        budget
            .pay(cost::steps(cost::LAYOUT_STEP / 4.0 * targets.len() as f64))
            .ok()?;
        *self = Self {
            spans,
            monomials: next,
        };
        Some(Layer {
            blocks,
            targets,
            width: self.monomials.len(),
        })
    }
}

impl Layer {
    /// Each block with its own targets.
    #[inline(always)]
    fn parts(&self) -> impl Iterator<Item = (&Block, &[u32])> {
        self.blocks
            .iter()
            .scan(self.targets.as_slice(), |rest, block| {
                Some((block, rest.split_off(..block.length as usize)?))
            })
    }

    /// The layer's nodes from those before it. `add` takes a sum, a node and the number of a factor.
    #[inline(always)]
    fn apply<T: Copy>(&self, nodes: &[T], zero: T, add: impl Fn(T, T, usize) -> T) -> Vec<T> {
        let mut sums = vec![zero; self.width];
        for (block, targets) in self.parts() {
            for (&target, &node) in targets.iter().zip(&nodes[block.from as usize..]) {
                let sum = &mut sums[target as usize / 2];
                *sum = add(*sum, node, block.factor as usize);
            }
        }
        sums
    }
}

impl Circuit {
    /// `entries` has one element for each edge, and a last one for passing. `None` if too large.
    /// A circuit is either `for_primes` or for wrapping words.
    pub fn new(
        mut expansion: Expansion,
        entries: &[Entry],
        inner: usize,
        for_primes: bool,
        budget: &mut Budget,
    ) -> Option<Self> {
        let has = |arcs: &[Arc], test: fn(&Entry) -> bool| {
            arcs.iter()
                .any(|arc| test(&entries[arc.factor as usize / 2]))
        };
        let last_outer = expansion
            .layers
            .iter()
            .rposition(|arcs| has(arcs, |entry| entry.is_outer));
        let before_inner = expansion
            .layers
            .iter()
            .take_while(|arcs| !has(arcs, |entry| entry.variable != 0))
            .count();
        let cut = last_outer.map_or(0, |last| last + 1).max(before_inner);
        let mut place = vec![0u32; 1 << inner];

        let mut circuit = Self {
            layers: Vec::new(),
            beyond: Vec::new(),
            terms: Vec::new(),
            monomials: Vec::new(),
        };
        let (mut after, mut constants) = (Polynomials::one(), vec![i64::from(!for_primes)]);
        for mut arcs in expansion.layers.drain(cut..).rev() {
            arcs.iter_mut()
                .for_each(|arc| (arc.from, arc.to) = (arc.to, arc.from));
            arcs.sort_by_key(|arc| arc.to);
            let layer = after.advance(&arcs, entries, &mut place, budget)?;
            if for_primes {
                constants = (0..layer.width as i64).collect();
                circuit.beyond.push(layer);
                if circuit.steps() > MAX_STEPS {
                    return None;
                }
                continue;
            }
            constants = layer.apply(&constants, 0, |sum, constant, factor| {
                let entry = entries[factor / 2]
                    .residue
                    .wrapping_mul(1 - 2 * (factor as i64 % 2));
                sum.wrapping_add(constant.wrapping_mul(entry))
            });
        }

        let mut before = Polynomials::one();
        for arcs in expansion.layers {
            circuit
                .layers
                .push(before.advance(&arcs, entries, &mut place, budget)?);
            if circuit.steps() > MAX_STEPS || before.monomials.len() > MAX_WIDTH {
                return None;
            }
        }
        circuit.join(&before, &after, &constants, place)?;
        Some(circuit)
    }

    /// Lists the products at the cut, by a counting sort on their monomials.
    fn join(
        &mut self,
        before: &Polynomials,
        after: &Polynomials,
        constants: &[i64],
        mut ends: Vec<u32>,
    ) -> Option<()> {
        let states = 0..before.spans.len();
        let size = states
            .clone()
            .map(|state| before.of(state).len() * after.of(state).len())
            .sum();
        if size > MAX_STEPS {
            return None;
        }
        let products = || {
            states.clone().flat_map(|state| {
                before
                    .of(state)
                    .flat_map(move |i| after.of(state).map(move |j| (i, j)))
            })
        };
        let monomial = |i: usize, j: usize| (before.monomials[i] ^ after.monomials[j]) as usize;
        ends.fill(0);
        products().for_each(|(i, j)| ends[monomial(i, j)] += 1);
        let mut end = 0;
        for (count, monomial) in ends.iter_mut().zip(0..).filter(|(count, _)| **count > 0) {
            self.monomials.push(monomial);
            end += *count;
            *count = end;
        }
        self.terms = vec![Term::default(); size];
        products().for_each(|(i, j)| {
            ends[monomial(i, j)] -= 1;
            self.terms[ends[monomial(i, j)] as usize] = Term {
                source: 2 * i as u32,
                constant: constants[j],
            };
        });
        self.monomials
            .iter()
            .for_each(|&monomial| self.terms[ends[monomial as usize] as usize].source += 1);
        (self.monomials.len() <= MAX_WIDTH).then_some(())
    }

    /// The number of multiply-adds.
    pub fn steps(&self) -> usize {
        let layers = self.layers.iter().chain(&self.beyond);
        self.terms.len() + layers.map(|layer| layer.targets.len()).sum::<usize>()
    }

    /// As [`Self::evaluate`], for a circuit for primes. Each coefficient is the residue of least
    /// magnitude, or within 1 of that, times `scale` modulo 2^64.
    #[simd]
    pub fn evaluate_modulo<S: Simd>(
        &self,
        _: S,
        (field, scale): (Field, i64),
        factors: &[[f64; LANES]],
        output: &mut Vec<Lanes<i64>>,
    ) {
        let (mut constants, mut nodes) = (vec![1.0], vec![[1.0; LANES]]);
        // No outer sign lies beyond the cut, so there all lanes are alike.
        for layer in &self.beyond {
            constants = layer.apply(&constants, 0.0, |sum, x, factor| {
                field.reduce(sum + x * factors[factor][0])
            });
        }
        for layer in &self.layers {
            nodes = layer.apply(
                &nodes,
                [0.0; LANES],
                #[inline(always)]
                |sum, x, factor| multiply_add(field, sum, &x, &factors[factor]),
            );
        }
        let coefficients = self.terms.chunk_by(|_, term| { term.source } % 2 == 0);
        for (output, terms) in grow(output, self.monomials.len() + 1)
            .iter_mut()
            .zip(coefficients)
        {
            let mut sum = [0.0; LANES];
            for &Term { source, constant } in terms {
                sum = multiply_add(
                    field,
                    sum,
                    &nodes[source as usize / 2],
                    &[constants[constant as usize]; LANES],
                );
            }
            *output = Lanes(sum.map(|residue| (residue as i64).wrapping_mul(scale)));
        }
    }

    /// Leaves the coefficients and then a zero at the start of `output`.
    /// `factors` holds each entry and then its negative.
    #[simd]
    pub fn evaluate<S: Simd, T: Word>(
        &self,
        simd: S,
        factors: &[Lanes<T>],
        work: &mut [Vec<Lanes<T>>; 2],
        output: &mut Vec<Lanes<T>>,
    ) {
        let [nodes, next] = work;
        grow(nodes, 1)[0] = Lanes([T::truncated(1); _]);
        for layer in &self.layers {
            let sums = grow(next, layer.width);
            for (block, targets) in layer.parts() {
                let factor = factors[block.factor as usize];
                for (&target, source) in targets.iter().zip(&nodes[block.from as usize..]) {
                    let sum = &mut sums[target as usize / 2];
                    for part in Lanes::<T>::parts(simd) {
                        let term = source.get(simd, part) * factor.get(simd, part);
                        sum.set(simd, part, (sum.get(simd, part) & kept::<T>(target)) + term);
                    }
                }
            }
            std::mem::swap(nodes, next);
        }
        let (nodes, output) = (nodes.as_slice(), grow(output, self.monomials.len() + 1));
        let (mut sum, mut at) = (Lanes::<T>::zero(), usize::MAX);
        for &Term { source, constant } in &self.terms {
            at = at.wrapping_add(source as usize % 2);
            for part in Lanes::<T>::parts(simd) {
                let product = nodes[source as usize / 2].get(simd, part) * T::truncated(constant);
                sum.set(
                    simd,
                    part,
                    (sum.get(simd, part) & kept::<T>(source)) + product,
                );
                output[at].set(simd, part, sum.get(simd, part));
            }
        }
    }
}

#[inline(always)]
fn multiply_add(
    field: Field,
    mut sum: [f64; LANES],
    x: &[f64; LANES],
    y: &[f64; LANES],
) -> [f64; LANES] {
    for lane in 0..LANES {
        sum[lane] = field.reduce(sum[lane] + x[lane] * y[lane]);
    }
    sum
}

/// A mask that clears a sum before its first term, with no branch to mispredict.
#[inline(always)]
fn kept<T: Word>(target: u32) -> T {
    T::truncated(i64::from(target & 1) - 1)
}

fn grow<T: Word>(nodes: &mut Vec<Lanes<T>>, length: usize) -> &mut [Lanes<T>] {
    if nodes.len() < length {
        nodes.reserve_exact(length - nodes.len());
        nodes.resize(length, Lanes::zero());
    }
    nodes
}
