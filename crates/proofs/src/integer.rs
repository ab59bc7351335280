//! Small tools for integers: the set bits of a mask, common divisors, and a sort.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, PrimInt, Signed, Zero};

/// The places of the ones in `mask`, from the lowest.
#[inline(always)]
pub fn ones<T: PrimInt>(mut mask: T) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        (!mask.is_zero()).then(|| {
            let place = mask.trailing_zeros() as usize;
            mask = mask & (mask - T::one());
            place
        })
    })
}

/// The greatest common divisor of all `values`, or zero if all are zero.
pub fn content(values: impl IntoIterator<Item = BigInt>) -> BigInt {
    let mut common = BigInt::zero();
    for mut value in values {
        // The library's binary method is slow on numbers of unequal length, so divide first.
        while !common.is_zero() && value.bits().abs_diff(common.bits()) > 32 {
            let rest = value % &common;
            value = std::mem::replace(&mut common, rest);
        }
        common = common.gcd(&value).abs();
        if common.is_one() {
            break;
        }
    }
    common
}

/// The least common multiple of two positive integers, quickly even if the first is far longer.
pub fn common_multiple(long: &BigInt, other: &BigInt) -> BigInt {
    long * (other / content([other.clone(), long % other]))
}

/// `value` times 2 to the power `shift`, rounded down.
pub fn shifted(value: &BigInt, shift: i64) -> BigInt {
    if shift >= 0 {
        value << shift
    } else {
        value >> -shift
    }
}

/// A stable sort by a number, for cold code: every type shares one compiled sort, of pairs.
pub fn sort_by_number<T>(items: &mut Vec<T>, number: &dyn Fn(&T) -> usize) {
    if items.len() > 1 {
        let mut order = Vec::from_iter(items.iter().map(number).zip(0usize..));
        order.sort_unstable();
        let mut old = Vec::from_iter(items.drain(..).map(Some));
        items.extend(order.into_iter().filter_map(|(_, at)| old[at].take()));
    }
}
