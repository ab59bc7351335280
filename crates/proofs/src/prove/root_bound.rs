//! The text `root([1,0,-2],1,2)`: the one root in an interval of the polynomial with these coefficients.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::expression;
use crate::algebra::decimal::Digits;
use crate::algebra::real::Real;
use crate::budget::{Budget, Spent};

/// These limits keep every reading to a few seconds.
const MAX_LENGTH: usize = 100_000;
const MAX_DEGREE: usize = 1000;
const MAX_STEPS: u64 = 1 << 32;

/// The number that the text after `root` stands for, or why there is none.
pub fn read(text: &str) -> Result<Real, &'static str> {
    const FORM: &str = "`root` takes a list of coefficients and the two ends of an interval";
    if text.len() > MAX_LENGTH || text.matches(',').count() > MAX_DEGREE + 2 {
        return Err("it is too long");
    }
    let inside = |text: &str| {
        let text = text.trim().strip_prefix('(')?.strip_suffix(')')?;
        let (list, ends) = text.trim_start().strip_prefix('[')?.split_once(']')?;
        Some([list, ends.trim_start().strip_prefix(',')?].map(rationals))
    };
    let [coefficients, ends] = inside(text).ok_or(FORM)?;
    let (coefficients, ends) = (coefficients?, <[_; 2]>::try_from(ends?).or(Err(FORM))?);
    let first = coefficients.iter().position(|c| !c.is_zero());
    let coefficients = &coefficients[first.ok_or("its polynomial is zero")?..];
    if ends[0] > ends[1] {
        return Err("the lower end of its interval must come first");
    }
    let root = match coefficients.len() {
        1 => Ok(Err(false)),
        _ => Real::root_between(coefficients, ends, &mut Budget(MAX_STEPS)),
    };
    match root {
        Ok(Ok(root)) => Ok(root),
        Ok(Err(false)) => Err("its polynomial has no root in the interval"),
        Ok(Err(true)) => Err("its polynomial has several roots in the interval"),
        Err(Spent) => Err("its root is out of reach; give an irreducible factor of small degree"),
    }
}

fn rationals(list: &str) -> Result<Vec<BigRational>, &'static str> {
    let rational = |text| match expression::evaluate(text)?.as_surd() {
        Some((x, radicand)) if radicand.is_one() => Ok(x.clone()),
        _ => Err("the numbers within `root` must be rational"),
    };
    list.split(',').map(rational).collect()
}

/// The text of an algebraic number that is no surd.
pub fn write(value: &Real) -> Option<String> {
    let (polynomial, low, places) = value.as_root(&mut Budget(MAX_STEPS))?;
    let coefficients = Vec::from_iter(polynomial.0.iter().map(BigInt::to_string)).join(",");
    let end = |units: &BigInt| Digits::of_units(units, -(places as i64)).positional();
    let (low, high) = (end(&low), end(&(low + 1)));
    Some(format!("root([{coefficients}],{low},{high})"))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::prove::{self, Bound, Sides};
    use crate::testing::{any_matrix, cases, real};

    #[test]
    fn a_root_is_the_number_that_radicals_give() {
        for (text, radicals) in [
            ("root([1,0,-2],1,2)", "sqrt(2)"),
            ("root ( [0, 3, 0, -6], -2, 0 )", "-sqrt(2)"),
            ("root([1,0,-7,0,8],2.3,2.4)", "sqrt((7+sqrt(17))/2)"),
            ("root([4,-2,-1],0,1)", "(1+sqrt(5))/4"),
            ("root([1,0,-4,0,4],0,9)", "sqrt(2)"),
            ("root([1,0,0,0,-2],0,9)", "sqrt(sqrt(2))"),
            ("root([1,0,1,0],-5,5)", "0"),
            ("root([3,-1],0,1)", "1/3"),
            ("root([1/2,-1],2,2)", "2"),
            ("root([1,-3,2],1.5,2)", "2"),
        ] {
            let difference =
                [real(text), real(radicals)].map(|x| x.ends(&1.into(), 300)[0].clone());
            assert!((&difference[0] - &difference[1]).bits() <= 2, "{text}");
        }
        let cube_root = real("root([1,0,0,-2],-9,9)").ends(&1_000_000_000.into(), 0);
        assert_eq!(
            cube_root.map(|end| end / 1000),
            [1_259_921; 2].map(Into::into)
        );
    }

    #[test]
    fn anything_but_one_root_is_refused() {
        for (text, cause) in [
            ("root([1,0,-2],-2,2)", "several"),
            ("root([1,-3,2],1,2)", "several"),
            ("root([1,0,-1,0],-0.5,1)", "several"),
            ("root([1,-2,1-1e-60],0,3)", "several"),
            ("root([1,-2,1+1e-60],0,3)", "no root"),
            ("root([1,0,-2],2,3)", "no root"),
            ("root([5],0,1)", "no root"),
            ("root([0,0],0,1)", "zero"),
            ("root([1,0,-2],2,1)", "lower end"),
            ("root([1,sqrt(2)],-2,1)", "rational"),
            ("root([1,0,-2],1)", "two ends"),
            ("root(2)", "two ends"),
            ("root([],0,1)", "number"),
        ] {
            let message = text.parse::<Bound>().unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn an_eigenvalue_reads_back_as_itself() {
        let budget = &mut Budget::unlimited();
        cases("written roots", 200, |rng| {
            let matrix = any_matrix(rng, 20, 30);
            if matrix.order() > 0 {
                let side = [Sides::Upper, Sides::Both][rng.random_range(0..2)];
                let value = prove::value(&matrix, side, budget).unwrap();
                let value = if rng.random() { value.negated() } else { value };
                let text = Bound::exactly(&value).unwrap().to_string();
                assert!(
                    real(&text).compare(&value, budget).unwrap().is_eq(),
                    "{text}"
                );
            }
        });
        let root = real("root([1,-1,-7,7,8,-8],2,3)");
        assert_eq!(write(&root).unwrap(), "root([1,0,-7,0,8],2.3,2.4)");
    }
}
