//! Proved invertibility, one indecomposable block at a time.
//!
//! A determinant that is not zero modulo a prime is not zero. One that is, is proved zero by an
//! integer kernel vector on either side, or by primes whose product exceeds Hadamard's bound.

mod blocks;

mod kernel;
mod peeling;
mod system;

use std::sync::OnceLock;

use fearless_simd::Level;
use libm::log2;

use self::blocks::{Square, blocks, transpose};
use self::system::{Image, System, usable_primes};
use super::cost::{MAX_CELLS, hadamard_bits, too_large};
use super::group::Group;
use super::routes::{FIRST_PRIME, FURTHER_PRIMES, KERNEL_VECTOR, LEFT_KERNEL_VECTOR};
use crate::algebra::lanes::{ALL, LANES, Lanes};
use crate::error::{Error, Result};
use crate::graph::Matrix;
use crate::integer::ones;
use crate::route::Outcome::{Fails, Holds};

/// The primes suffice for a bound of this many bits, even without those that divide a pivot.
const MAX_BITS: f64 = 5e6;

/// Up to this many bits, one more elimination settles a zero residue, and is the quickest way to.
const ONE_ROUND_BITS: f64 = 23.0 * (LANES + 1) as f64;

/// Decides invertibility for signings of one matrix.
pub struct Invertibility {
    matrix: Matrix,
    /// `None` if no signing is invertible.
    blocks: Option<Vec<Block>>,
}

struct Block {
    square: Square,
    system: System,
    transposed: OnceLock<System>,
    /// Every |det| is below 2 to this power.
    bits: f64,
}

impl Invertibility {
    pub fn new(matrix: &Matrix) -> Result<Self> {
        let matrix = &matrix.primitive().0;
        let blocks = blocks(matrix).map(|mut squares| {
            squares.sort_by_key(Vec::len);
            squares
                .into_iter()
                .map(|square| Block::new(matrix, square))
                .collect::<Result<_>>()
        });
        Ok(Self {
            matrix: matrix.clone(),
            blocks: blocks.transpose()?,
        })
    }

    /// Those of the `wanted` signings that are invertible.
    pub fn invertible(
        &self,
        level: Level,
        words: &[u64],
        wanted: u64,
        buffer: &mut Vec<Lanes>,
    ) -> u64 {
        self.blocks.as_ref().map_or(0, |blocks| {
            blocks.iter().fold(wanted, |wanted, block| {
                Group::each(words, wanted, |group, lanes| {
                    let mut trial = Trial {
                        matrix: &self.matrix,
                        level,
                        group,
                        buffer,
                    };
                    lanes & !trial.singular(block, lanes)
                })
            })
        })
    }
}

impl Block {
    fn new(matrix: &Matrix, square: Square) -> Result<Self> {
        let bits = hadamard_bits(
            matrix,
            square
                .iter()
                .map(|row| row.iter().map(|&(_, edge)| edge as usize)),
        );
        if bits > MAX_BITS {
            return Err(Error::input(format!(
                "a determinant of this matrix may have {bits:.0} bits, \
                 and sampling proves verdicts up to {MAX_BITS}"
            )));
        }
        let system = System::new(matrix, &square);
        if system.cells() > MAX_CELLS {
            return Err(too_large(
                matrix,
                "`sample --lanczos` reaches further, but only for eigenvalue bounds",
            ));
        }
        Ok(Self {
            square,
            system,
            transposed: OnceLock::new(),
            bits,
        })
    }
}

/// One group of signings on its way through the proofs.
struct Trial<'a> {
    matrix: &'a Matrix,
    level: Level,
    group: Group<'a>,
    buffer: &'a mut Vec<Lanes>,
}

impl Trial<'_> {
    /// Those of `lanes` in which the block is singular.
    fn singular(&mut self, block: &Block, lanes: u64) -> u64 {
        let pays = block.bits > ONE_ROUND_BITS;
        let (vanishing, mut proved) =
            self.first_prime(&block.system, lanes, KERNEL_VECTOR.is_chosen(pays));
        FIRST_PRIME.note(Holds, vanishing != lanes);
        KERNEL_VECTOR.note(Fails, proved != 0);
        if LEFT_KERNEL_VECTOR.is_chosen(pays) && vanishing != proved {
            let transposed = block
                .transposed
                .get_or_init(|| System::new(self.matrix, &transpose(&block.square)));
            let (_, left) = self.first_prime(transposed, vanishing & !proved, true);
            LEFT_KERNEL_VECTOR.note(Fails, left != 0);
            proved |= left;
        }
        for lane in ones(vanishing & !proved) {
            let is_invertible = FURTHER_PRIMES.proved(!self.vanishes_for_all_primes(block, lane));
            proved |= u64::from(!is_invertible) << lane;
        }
        proved
    }

    /// The lanes that are singular modulo the first prime, and those of them with a kernel vector.
    fn first_prime(&mut self, system: &System, lanes: u64, seek_vectors: bool) -> (u64, u64) {
        let dependent = system.eliminate(self.level, &system.first, self.group, lanes, self.buffer);
        let (mut vanishing, mut proved) = (0, 0);
        for (lane, column) in dependent.into_iter().enumerate() {
            if let Some(column) = column {
                let only = self.group.only(lane);
                let lifts = seek_vectors
                    && kernel::lifts(self.matrix, system, only, self.buffer, lane, column);
                vanishing |= 1 << lane;
                proved |= u64::from(lifts) << lane;
            }
        }
        (vanishing, proved)
    }

    /// Goes on from the first prime, with one signing in all lanes and a prime for each.
    fn vanishes_for_all_primes(&mut self, block: &Block, lane: usize) -> bool {
        let (system, group) = (&block.system, self.group.only(lane));
        let mut bits = log2(system.first.primes[0] as f64);
        let mut primes = usable_primes(self.matrix, &system.peeling).skip(1);
        while bits < block.bits {
            let primes =
                std::array::from_fn(|_| primes.next().expect("the bound is within MAX_BITS"));
            let image = Image::new(self.matrix, &system.peeling, primes);
            if system
                .eliminate(self.level, &image, group, ALL, self.buffer)
                .contains(&None)
            {
                return false;
            }
            bits += 23.0 * LANES as f64;
        }
        true
    }
}
