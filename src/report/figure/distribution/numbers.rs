//! The distribution of a determinant or a rank, in two passes: one for its extent, and one to put its
//! values into a bounded number of bars. Values and counts may be of any size.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::chart::{BarCount, Histogram, MOST_BARS};
use crate::error::Result;
use crate::experiment::table::Row;
use crate::report::figure::scale::Axis;
use crate::report::number;
use crate::report::text::Text;

pub struct NumericValues {
    values: u64,
    ends: [BigRational; 2],
    /// Every value is the least plus a multiple of this.
    step: BigRational,
    /// The signings with a negative, zero and positive value.
    signs: [BigUint; 3],
    bars: Vec<BarCount>,
}

impl NumericValues {
    pub fn new(row: &Row) -> Result<Self> {
        let value: BigRational = row.parse("value")?;
        Ok(Self {
            values: 0,
            ends: [value.clone(), value],
            step: BigRational::zero(),
            signs: Default::default(),
            bars: Vec::new(),
        })
    }

    pub fn measure(&mut self, row: &Row) -> Result<()> {
        let value: BigRational = row.parse("value")?;
        let sign = usize::from(!value.is_negative()) + usize::from(value.is_positive());
        self.signs[sign] += row.parse::<BigUint>("count")?;
        let (step, offset) = (&self.step, &value - &self.ends[0]);
        self.step = BigRational::new(
            step.numer().gcd(offset.numer()),
            step.denom().lcm(offset.denom()),
        );
        self.ends[1] = value;
        self.values += 1;
        Ok(())
    }

    /// The centre of the first bar, and the width of each. All take the same odd number of possible
    /// values, or the bars would show a pattern that is not there.
    fn bins(&self) -> (BigRational, BigRational) {
        let step = match &self.step {
            step if !step.is_zero() => step.clone(),
            _ => self.ends[0].abs().max(BigRational::one()),
        };
        let steps = ((&self.ends[1] - &self.ends[0]) / &step).to_integer();
        let taken: BigInt = (&steps / (MOST_BARS as u32 - 2) + 1) | BigInt::one();
        let middle: BigInt = &steps / 2;
        let before: BigInt = (&middle + &taken / 2) / &taken;
        let first = &self.ends[0] + &step * (middle - before * &taken);
        (first, step * taken)
    }

    pub fn fill(&mut self, row: &Row) -> Result<()> {
        let (first, width) = self.bins();
        let bar = ((row.parse::<BigRational>("value")? - first) / width)
            .round()
            .to_integer();
        let bar = bar.to_usize().expect("values lie between the ends");
        self.bars
            .resize(self.bars.len().max(bar + 1), BarCount::default());
        self.bars[bar].count += row.parse::<BigUint>("count")?;
        // The sum of several values has no interval of its own.
        if !self.is_coarse() {
            self.bars[bar] = BarCount::of(row)?;
        }
        Ok(())
    }

    /// The axis of the values, and on it the centre of the first bar and the width of each.
    fn axis(&self, statistic: &str) -> (Axis, f64, f64) {
        let (mut first, width) = self.bins();
        let mut label = Text::plain(statistic);
        // Values too long for a tick are shown from another origin, or in another unit.
        let mut size = self.ends[0].abs().max(self.ends[1].abs());
        if size > &width * BigInt::from(100_000) {
            (first, size) = (first - &self.ends[0], &self.ends[1] - &self.ends[0]);
            label = label + " above its least value";
        }
        let digits = |value: &BigInt| value.to_string().len() as i32;
        let zeros = match digits(size.numer()) - digits(size.denom()) {
            -2..=5 => 0,
            exponent => exponent - 2,
        };
        if zeros != 0 {
            label = label + ", in units of " + number::power(10, zeros.into());
        }
        let unit = BigRational::from_integer(10.into()).pow(zeros);
        let is_whole = zeros == 0 && width.is_integer();
        let [first, width] = [first, width].map(|x| (x / &unit).to_f64().expect("it is finite"));
        let margin = if self.bars.len() < 3 { 1.5 } else { 0.5 } * width;
        let last = first + (self.bars.len() - 1) as f64 * width;
        let ends = [first - margin, last + margin];
        (Axis::linear(label, ends, is_whole), first, width)
    }

    /// Whether a bar takes several possible values.
    fn is_coarse(&self) -> bool {
        self.values > 1 && self.bins().1 > self.step
    }

    pub fn chart(&self, statistic: &str) -> Histogram<'_> {
        let (x, first, width) = self.axis(statistic);
        let mut chart = Histogram::new(x);
        let bars = self.bars.iter().zip(0u32..);
        for (share, at) in bars.filter(|(share, _)| !share.count.is_zero()) {
            chart.add(first + f64::from(at) * width, width, share);
        }
        if self.is_coarse() {
            chart.remarks =
                Text::plain(" Each bar spans ") + number::rational(&self.bins().1) + ".";
        }
        chart
    }

    /// The number of values, the greatest, and the signings by the sign of theirs.
    pub fn cells(&self) -> Vec<Text> {
        let values = Text::plain(&self.values.to_string());
        let mut cells = vec![values, number::rational(&self.ends[1])];
        cells.extend(self.signs.clone().map(|n| number::integer(&n.into())));
        cells
    }
}
