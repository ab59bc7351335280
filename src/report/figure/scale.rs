//! Axes: where a value lies, and which values get ticks.

use crate::report::number::{plain, power};
use crate::report::text::Text;

/// Powers of ten that a logarithmic axis shows at even steps.
const DEEPEST_EVEN: f64 = 40.0;

pub struct Axis {
    pub label: Text,
    pub ticks: Vec<(f64, Text)>,
    spacing: Spacing,
    ends: [f64; 2],
}

#[derive(Clone, Copy, PartialEq)]
enum Spacing {
    Linear,
    Logarithmic,
    /// Of values that are logarithms already, up to 0.
    Compressed,
    /// Names at 0, 1, 2, …, with nothing between them.
    Discrete,
}

impl Spacing {
    fn apply(self, value: f64) -> f64 {
        match self {
            Self::Linear | Self::Discrete => value,
            Self::Logarithmic => libm::log10(value),
            Self::Compressed => -libm::log10(1.0 - value),
        }
    }
}

impl Axis {
    /// For sizes and parameters: logarithmic where they are spread as by doubling.
    pub fn through(label: Text, values: impl Iterator<Item = f64>) -> Self {
        let mut values = Vec::from_iter(values);
        values.sort_by(f64::total_cmp);
        values.dedup();
        let (low, high) = (values[0], values[values.len() - 1]);
        let median = values[values.len() / 2];
        if low <= 0.0 || high < 12.0 * low || median > high / 3.0 {
            let is_whole = values.iter().all(|value| value.fract() == 0.0);
            return Self::linear(label, [low, high], is_whole);
        }
        let decades = libm::log10(low).floor() as i32..=libm::log10(high).ceil() as i32;
        let leading = &[1u8, 2, 5][..if high > 3000.0 * low { 1 } else { 3 }];
        let ticks =
            decades.flat_map(|exponent| leading.iter().map(move |&d| tick(d.into(), exponent)));
        let ticks = ticks.filter(|(value, _)| (low..=high).contains(value));
        Self {
            label,
            ticks: ticks.collect(),
            spacing: Spacing::Logarithmic,
            ends: [low, high],
        }
    }

    pub fn linear(label: Text, ends: [f64; 2], is_whole: bool) -> Self {
        let around = [ends[0] - 1.0, ends[0] + 1.0];
        let ends = if ends[0] < ends[1] { ends } else { around };
        let ticks = multiples(ends, is_whole).map(|(digits, exponent)| tick(digits, exponent));
        Self {
            label,
            ticks: ticks.collect(),
            spacing: Spacing::Linear,
            ends,
        }
    }

    pub fn of_names(label: Text, names: &[String]) -> Self {
        let ticks = (0u32..)
            .zip(names)
            .map(|(at, name)| (at.into(), Text::plain(name)));
        Self {
            label,
            ticks: ticks.collect(),
            spacing: Spacing::Discrete,
            ends: [-0.5, names.len() as f64 - 0.5],
        }
    }

    /// For the logarithms of fractions, from `lowest` up to 0.
    pub fn powers_of_ten(label: Text, lowest: f64) -> Self {
        let ends = [lowest.floor().min(-1.0), 0.0];
        let (spacing, exponents): (_, Vec<i64>) = if ends[0] >= -DEEPEST_EVEN {
            let even = multiples(ends, true).map(|(digits, zeros)| tick(digits, zeros).0 as i64);
            (Spacing::Linear, even.collect())
        } else {
            let thirds = (0..12).flat_map(|zeros| [-1, -3].map(|digit| digit * 10i64.pow(zeros)));
            let shown = thirds.take_while(|&exponent| exponent as f64 >= ends[0]);
            (Spacing::Compressed, shown.chain([0]).collect())
        };
        let name = |exponent| match exponent {
            0 => Text::plain("1"),
            _ => power(10, exponent),
        };
        Self {
            label,
            ticks: Vec::from_iter(exponents.into_iter().map(|k| (k as f64, name(k)))),
            spacing,
            ends,
        }
    }

    pub fn is_discrete(&self) -> bool {
        self.spacing == Spacing::Discrete
    }

    pub fn is_compressed(&self) -> bool {
        self.spacing == Spacing::Compressed
    }

    /// Allows for the rounding of the logarithms that fractions come from.
    pub fn holds(&self, value: f64) -> bool {
        (self.ends[0] - 1e-9..=self.ends[1] + 1e-9).contains(&value)
    }

    /// From 0 at the low end to 1 at the high end. A value beyond an end lies on it.
    pub fn place(&self, value: f64) -> f64 {
        let value = value.clamp(self.ends[0], self.ends[1]);
        let [low, high] = self.ends.map(|end| self.spacing.apply(end));
        (self.spacing.apply(value) - low) / (high - low)
    }

    /// Values at even distances along the axis, through which to draw a curve.
    pub fn steps(&self) -> impl Iterator<Item = f64> {
        let [low, high] = self.ends;
        (0..=40).map(move |step| match (self.spacing, f64::from(step) / 40.0) {
            (Spacing::Logarithmic, part) => low * libm::pow(high / low, part),
            (_, part) => low + (high - low) * part,
        })
    }
}

/// At most ten multiples of a round step between the ends, as digits and a power of ten.
fn multiples([low, high]: [f64; 2], is_whole: bool) -> impl Iterator<Item = (i64, i32)> {
    // Ticks much finer than the values themselves would have labels too long to fit.
    let size = low.abs().max(high.abs());
    let finest = if is_whole { 1.0 } else { 1e-9 * size };
    let least = ((high - low) / 9.0).max(finest);
    let exponent = libm::log10(least).floor() as i32;
    let unit = libm::exp10(exponent.into());
    let is_enough = |&digit: &i64| digit as f64 * unit >= least;
    let leading = [1, 2, 5].into_iter().find(is_enough).unwrap_or(10);
    let step = leading as f64 * unit;
    let (first, last) = ((low / step - 1e-6).ceil(), (high / step + 1e-6).floor());
    (first as i64..=last as i64).map(move |index| (index * leading, exponent))
}

/// The value `digits` × 10^`exponent`, and its label.
fn tick(digits: i64, exponent: i32) -> (f64, Text) {
    let value: f64 = format!("{digits}e{exponent}")
        .parse()
        .expect("it is a number");
    (value, plain(value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_axis_has_a_few_distinct_ticks() {
        let through = |values: &[f64]| Axis::through(Text::default(), values.iter().copied());
        let mut axes = vec![
            through(&[7.0]),
            through(&[0.0, 1.0]),
            through(&[-2.5, 0.1]),
            through(&[0.3, 0.30001]),
            through(&[12.0, 24.0, 2048.0]),
            through(&[1.0, 2.0, 1e7]),
        ];
        axes.extend(
            [0.0, -0.3, -40.0, -41.0, -3e6].map(|k| Axis::powers_of_ten(Text::default(), k)),
        );
        for axis in axes {
            let mut places = Vec::from_iter(axis.ticks.iter().map(|(at, _)| axis.place(*at)));
            places.sort_by(f64::total_cmp);
            assert!((2..=16).contains(&places.len()), "{:?}", axis.ticks);
            assert!(
                places.windows(2).all(|pair| pair[1] - pair[0] > 0.04),
                "{:?}",
                axis.ticks
            );
        }
    }
}
