//! What reading and writing graph6 and sparse6 share.

/// A character holds six bits, added to this.
pub const BIAS: u8 = 63;

/// The bits that `n − 1` needs.
pub fn width(n: usize) -> u32 {
    usize::BITS - n.saturating_sub(1).leading_zeros()
}
