//! The nodes that wait at one level of the search, packed so that every lane has work.

use fearless_simd::prelude::*;

use super::node::{BLOCK, Block, LaneRow};

/// Nodes of one order, an entry to a row: the signs so far, then for each side a margin and a triangle.
#[derive(Default)]
pub struct Queue {
    pub rows: Vec<LaneRow>,
    pub len: usize,
}

/// The inner signs chosen so far for each lane of a block: the bits stored in `row`, and `flip`.
#[derive(Clone, Copy)]
pub struct Signs<'a> {
    pub row: &'a LaneRow,
    pub block: Block,
    pub flip: u64,
}

impl Signs<'_> {
    #[inline(always)]
    fn get<S: Simd>(&self, simd: S, offset: usize) -> S::f64s {
        S::f64s::from_bits(self.row.get(simd, self.block.at(offset)).to_bits() ^ self.flip)
    }
}

impl Queue {
    /// Appends a node for each of the `signs`, and returns where the rest of their numbers go.
    #[inline(always)]
    pub fn extend<S: Simd>(&mut self, simd: S, signs: Signs) -> (&mut [LaneRow], Block) {
        let place = Block {
            first: self.len,
            ..signs.block
        };
        self.len += place.len;
        for offset in place.offsets(S::f64s::LEN) {
            self.rows[0].set(simd, place.at(offset), signs.get(simd, offset));
        }
        (&mut self.rows[1..], place)
    }

    /// Appends the given lanes of the staged `nodes`.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, simd: S, lanes: u64, signs: Signs, nodes: &[LaneRow]) {
        let (own_signs, rows) = self.rows[..1 + nodes.len()].split_at_mut(1);
        let mut len = self.len;
        for offset in (0..BLOCK)
            .step_by(S::f64s::LEN)
            .take_while(|offset| lanes >> offset != 0)
        {
            let these = lanes >> offset & ((1 << S::f64s::LEN) - 1);
            let (mask, at) = (S::mask64s::from_bitmask(simd, these), len.min(2 * BLOCK));
            own_signs[0].set(simd, at, signs.get(simd, offset).compress(mask));
            // Packing several rows before storing any lets them share one shuffle pattern.
            let ((groups, odd_rows), (staged, odd_staged)) =
                (rows.as_chunks_mut::<5>(), nodes.as_chunks::<5>());
            for (group, staged) in groups.iter_mut().zip(staged) {
                let mut vectors = [S::f64s::splat(simd, 0.0); 5];
                for i in 0..5 {
                    vectors[i] = staged[i].get(simd, offset).compress(mask);
                }
                for i in 0..5 {
                    group[i].set(simd, at, vectors[i]);
                }
            }
            for (row, staged) in odd_rows.iter_mut().zip(odd_staged) {
                row.set(simd, at, staged.get(simd, offset).compress(mask));
            }
            len += these.count_ones() as usize;
        }
        self.len = len;
    }
}
