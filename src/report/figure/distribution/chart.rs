//! What every distribution is drawn as: bars whose heights are fractions of the signings.

use num_bigint::BigUint;
use num_traits::Zero;

use crate::error::Result;
use crate::experiment::table::Row;
use crate::report::figure::plot::{Bar, Plot};
use crate::report::figure::scale::Axis;
use crate::report::text::Text;
use crate::request::table::number::Wide;

/// Odd, so that a symmetric distribution has a bar centred on 0.
pub const MOST_BARS: usize = 151;
/// The part of its place that a bar fills, if it stands for separate values.
const FILLED: f64 = 0.84;

/// The signings or samples of one bar.
#[derive(Clone, Default)]
pub struct BarCount {
    pub count: BigUint,
    /// For the fraction, if it is sampled.
    pub interval: Option<[f64; 2]>,
}

impl BarCount {
    pub fn of(row: &Row) -> Result<Self> {
        Ok(Self {
            count: row.parse("count")?,
            interval: match row.get("method") {
                "sample" => Some([row.parse("ci_low")?, row.parse("ci_high")?]),
                _ => None,
            },
        })
    }
}

pub struct Histogram<'a> {
    x: Axis,
    /// Each with its left and right end, and whether it goes on for ever beyond one of them.
    pub bars: Vec<([f64; 2], bool, &'a BarCount)>,
    /// Upright lines, with their names.
    pub marks: Vec<(Text, f64)>,
    /// Sentences for the caption.
    pub remarks: Text,
}

impl<'a> Histogram<'a> {
    pub fn new(x: Axis) -> Self {
        Self {
            x,
            bars: Vec::new(),
            marks: Vec::new(),
            remarks: Text::default(),
        }
    }

    /// Adds a bar that keeps a distance from its neighbours.
    pub fn add(&mut self, centre: f64, width: f64, share: &'a BarCount) {
        let ends = [-0.5, 0.5].map(|side| centre + side * FILLED * width);
        self.bars.push((ends, false, share));
    }

    /// Exact counts that differ a hundredfold get a logarithmic axis. The rare values of a sample are
    /// too uncertain to deserve one.
    pub fn plot(self, total: &BigUint, is_exact: bool) -> Plot {
        let log10 = |share: &BarCount| Wide::ratio(&share.count, total).log10();
        let shares = || self.bars.iter().map(|&(.., share)| share);
        let heights = || shares().filter(|share| !share.count.is_zero()).map(log10);
        let least = heights().fold(0.0, f64::min);
        let greatest = heights().fold(f64::MIN, f64::max);
        let is_logarithmic = is_exact && greatest - least > 2.0;
        let label = Text::plain("fraction of signings");
        let y = if is_logarithmic {
            Axis::powers_of_ten(label, least)
        } else {
            let tops = shares().filter_map(|share| Some(share.interval?[1]));
            let top = tops.fold(libm::exp10(greatest), f64::max);
            Axis::linear(label, [0.0, top], false)
        };
        let mut plot = Plot::new(self.x, y, Vec::new());
        for (ends, is_open, share) in self.bars {
            let height = match log10(share) {
                height if is_logarithmic => height,
                height => libm::exp10(height),
            };
            plot.bars.push(Bar {
                ends,
                height: (!share.count.is_zero()).then_some(height),
                interval: share.interval,
                is_pale: is_open,
            });
        }
        for (name, x) in self.marks {
            plot.curves.push((name, vec![(x, f64::MIN), (x, f64::MAX)]));
        }
        plot
    }
}
