//! Proves an interval around the top ρ of a cover's spectrum, in integers that are rounded outward.
//!
//! Let w be the weights of the edges and a the fixed diagonal. For t above ρ, eliminating the branch
//! behind the arc uv from tI − A takes x_uv from the pivot of u. These numbers are the least positive
//! solution of x_uv·(t − a_v − Σ x_vw) = w², summed over the arcs vw that do not turn back, and they
//! have Σ_v x_uv ≤ t − a_u. If any positive x meets both with ≥ in place of =, then ρ ≤ t.
//!
//! **Upper end.** For any positive z on the vertices, let x_uv = (√(z_u² + 4w²·z_u/z_v) − z_u) / 2.
//! Then x_uv·(z_v + x_vu) = w², so t = max (a_u + z_u + Σ_v x_uv) will do.
//!
//! **Lower end.** For any f ≥ 0 on the arcs and p_v ≥ Σ_u f_uv,
//! ρ·Σ p_v ≥ Σ a_v·p_v + 2·Σ w·√(f_uv·(p_u − f_vu)). This is the Rayleigh quotient of a vector on the
//! tree that carries the mass f_uv along each arc. To prove it, multiply the tangent
//! x_uv ≥ 2wr − r²·(t − a_v − Σ x_vw) by p_u − f_vu, take r² = f_uv / (p_u − f_vu), and add up.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::graph::Matrix;

/// The binary places of every number here, in units of the matrix's largest entry.
pub const PLACES: u32 = 320;

/// An edge of the cover, in one direction.
#[derive(Debug, Clone, Copy)]
pub struct Arc {
    pub from: usize,
    pub to: usize,
    pub edge: usize,
    /// The place of the opposite arc, which for a loop is its own.
    pub back: usize,
}

pub struct Witness<'a> {
    pub arcs: &'a [Arc],
    /// The loops that stay on the diagonal.
    pub loops: &'a [usize],
    pub z: Vec<BigInt>,
    pub p: Vec<BigInt>,
    pub f: Vec<BigInt>,
}

/// The entry of an edge, rounded down. One unit more is above it.
pub fn entries(matrix: &Matrix) -> Vec<BigInt> {
    let unit = matrix.largest_numerator();
    let entry = |edge| num_integer::Integer::div_floor(&(matrix.numerator(edge) << PLACES), &unit);
    (0..matrix.size()).map(entry).collect()
}

pub fn interval(matrix: &Matrix, witness: &Witness) -> [BigRational; 2] {
    let entries = entries(matrix);
    let z = Vec::from_iter(witness.z.iter().map(|z| z.clone().max(BigInt::one())));
    let f = Vec::from_iter(witness.f.iter().map(|f| f.clone().max(BigInt::zero())));
    let (mut sums, mut p) = (z.clone(), vec![BigInt::zero(); matrix.order()]);
    for (arc, f) in witness.arcs.iter().zip(&f) {
        let (from, weight) = (&z[arc.from], &entries[arc.edge] + 1u32);
        let radicand: BigInt = from * from + 4u32 * &weight * &weight * from / &z[arc.to] + 1u32;
        sums[arc.from] += (radicand.sqrt() - from + 2u32) / 2u32;
        p[arc.to] += f;
    }
    for (p, wanted) in p.iter_mut().zip(&witness.p) {
        *p = std::mem::take(p).max(wanted.clone()).max(BigInt::one());
    }
    let term = |(arc, own): (&Arc, &BigInt)| {
        2u32 * &entries[arc.edge] * (own * (&p[arc.from] - &f[arc.back])).sqrt()
    };
    let mut form: BigInt = witness.arcs.iter().zip(&f).map(term).sum();
    for &edge in witness.loops {
        let (v, _) = matrix.edge(edge);
        sums[v] += &entries[edge] + 1u32;
        form += &entries[edge] * &p[v];
    }
    let low = num_integer::Integer::div_floor(&form, &p.iter().sum());
    let (unit, scale) = (matrix.largest_numerator(), matrix.denominator() << PLACES);
    [low, sums.into_iter().max().unwrap_or_default()]
        .map(|end| BigRational::new_raw(end * &unit, scale.clone()))
}
