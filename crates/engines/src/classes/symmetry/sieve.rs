//! Orbits under a small group: a class is kept if no element maps it to a lesser one. Its orbit's
//! length is the group's order over that of its stabiliser.
//!
//! Most classes fail within a few elements, so the cost is about log |G| table look-ups for each.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::group::StabiliserChain;
use super::orbits::{Acted, HELD_SECONDS, Orbits, Shape, Stage};
use crate::classes::cost::{self, power_of_two};
use crate::classes::cube::{OuterSigning, scattered};
use crate::classes::cycle_space::CycleSpace;
use crate::integer::ones;
use crate::routes;

pub const MAX_GROUP: f64 = 4096.0;
pub const MAX_RANK: usize = 31;

/// How many consecutive classes one thread takes at a time.
const SHARE: u128 = 1 << 12;

/// The least class of each orbit, weighted by the orbit's size.
pub fn representatives(acted: Acted, group: &StabiliserChain) -> Orbits {
    let (matrix, space) = (acted.matrix, acted.space(group.subset));
    // The first elements fix the early bases. Those that move the most reject the soonest.
    let mut elements = group.elements(matrix.order()).into_iter().rev().map(|g| {
        let image = |&chord: &usize| {
            let (u, v) = matrix.edge(chord);
            let edge = matrix.edge_between(g[u].into(), g[v].into());
            edge.expect("an automorphism") as u32
        };
        space.chords.iter().map(image).collect()
    });
    let sieve = Sieve::new(&space, &mut elements, acted.mirror(&space) as u64);
    let mut orbits = Orbits::held(group.subset, space.chords, Orbits::trivial().starts);
    let is_long = power_of_two(sieve.rank) * cost::SIEVE_CLASS > HELD_SECONDS;
    if routes::STREAMED_SIEVE.is_taken(is_long) {
        orbits.stages.push(Arc::new(sieve));
    } else {
        let all = 1u128 << sieve.rank;
        let shares = (0..all.div_ceil(SHARE) as usize).into_par_iter();
        let among =
            |share| sieve.least_among(share as u128 * SHARE..all.min((share as u128 + 1) * SHARE));
        orbits.starts = shares.flat_map_iter(among).collect();
    }
    orbits
}

/// The linear map of each element on classes of up to 64 signs, as a table for every four bits.
pub struct Sieve {
    rank: usize,
    /// What negating each edge adds to a class.
    vectors: Vec<u64>,
    sums: Vec<[u64; 16]>,
    /// For each element and bit p: how many of the lowest bits, all below p, have images below p.
    harmless: Vec<u8>,
    /// What negation adds to a class, or zero if the negative is in another orbit.
    mirror: u64,
    /// The order of the group, with negation.
    order: usize,
}

impl Sieve {
    /// Each element is given by the edge that it takes each chord to.
    pub fn new(
        space: &CycleSpace,
        elements: &mut dyn Iterator<Item = Vec<u32>>,
        mirror: u64,
    ) -> Self {
        let (mut sums, mut harmless, mut order) = (Vec::new(), Vec::new(), 0);
        let vectors = Vec::from_iter(space.vectors.iter().map(|&vector| vector as u64));
        for edges in elements {
            let images = Vec::from_iter(edges.iter().map(|&edge| vectors[edge as usize]));
            sums.extend(images.chunks(4).map(|images| {
                let sum = |bits: usize| ones(bits).filter_map(|bit| images.get(bit));
                std::array::from_fn(|bits| sum(bits).fold(0, |sum, image| sum ^ image))
            }));
            let mut count = 0;
            for bit in 0..images.len() {
                let is_below = |&&image: &&u64| image >> bit == 0;
                count += images[count..bit].iter().take_while(is_below).count();
                harmless.push(count as u8);
            }
            order += 1 + usize::from(mirror != 0);
        }
        Self {
            rank: space.rank(),
            vectors,
            sums,
            harmless,
            mirror,
            order,
        }
    }

    pub fn class(&self, negative: &[bool]) -> u64 {
        let vectors = self.vectors.iter().zip(negative);
        vectors.fold(0, |sum, (vector, &negative)| {
            sum ^ (vector * u64::from(negative))
        })
    }

    /// The length of the orbit, if `class` has its least `key`. Otherwise, where the key is the
    /// class itself, a number of low bits that can be changed without making it the least.
    pub fn orbit_length(&self, class: u64, key: impl Fn(u64) -> u64) -> Result<usize, u8> {
        if self.rank == 0 {
            return Ok(1);
        }
        let (own, mut stabiliser) = (key(class), 0);
        for (element, sums) in self.sums.chunks_exact(self.rank.div_ceil(4)).enumerate() {
            let parts = sums.iter().zip(0..);
            let image = parts.fold(0, |sum, (sums, at)| {
                sum ^ sums[(class >> (4 * at)) as usize % 16]
            });
            let image = image.min(image ^ self.mirror);
            if key(image) < own {
                return Err(self.harmless[element * self.rank + (image ^ class).ilog2() as usize]);
            }
            stabiliser += usize::from(image == class);
        }
        Ok(self.order / stabiliser)
    }

    /// Those of some consecutive classes that are the least of their orbits.
    pub fn least_among(&self, mut classes: Range<u128>) -> Vec<OuterSigning> {
        crate::stop::check();
        let mut kept = Vec::new();
        while let Some(signs) = classes.next() {
            match self.orbit_length(signs as u64, |class| class) {
                Ok(length) => kept.push(OuterSigning {
                    signs,
                    weight: length as u128,
                }),
                Err(alike) => classes.start = (signs | ((1 << alike) - 1)) + 1,
            }
        }
        kept
    }
}

impl Stage for Sieve {
    fn shape(&self) -> Shape {
        Shape {
            bits: self.rank,
            share: 1.0 / self.order as f64,
            seconds: cost::SIEVE_CLASS,
            scale: 1,
        }
    }

    /// The least classes crowd among the small numbers, so in order they would all fall to a few units.
    fn child(&self, _: OuterSigning, number: u128) -> Option<OuterSigning> {
        let signs = scattered(number) % (1 << self.rank);
        let length = self.orbit_length(signs as u64, |class| class).ok()?;
        Some(OuterSigning {
            signs,
            weight: length as u128,
        })
    }
}
