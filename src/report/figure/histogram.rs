//! The distributions of a run, in two passes over `histograms.csv`: one for their extent, and one
//! to put their values into a bounded number of bars. Values and counts may be of any size.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::plot::Plot;
use super::scale::Axis;
use crate::error::Result;
use crate::experiment::HISTOGRAMS;
use crate::experiment::table::Row;
use crate::experiment::table::number::Wide;
use crate::report::document::Align::{Left, Right};
use crate::report::document::{Figure, Table};
use crate::report::stored::Stored;
use crate::report::table::listing::{LONGEST_SOURCE, Listing};
use crate::report::text::{Text, abridged};
use crate::report::{labels, number};

const MOST_FIGURES: usize = 12;
/// Odd, so that a symmetric distribution has a bar centred on 0.
const MOST_BARS: u32 = 151;
/// Rows are of one distribution while these agree.
const KEY: [&str; 8] = [
    "block",
    "family",
    "parameters",
    "instance",
    "file",
    "line",
    "statistic",
    "diagonal",
];

pub struct Histograms {
    pub count: u64,
    listing: Listing<Histogram>,
}

struct Histogram {
    source: String,
    statistic: String,
    diagonal: String,
    values: u64,
    ends: [BigRational; 2],
    /// Every value is the least plus a multiple of this.
    step: BigRational,
    /// The signings with a negative, zero and positive value.
    signs: [BigUint; 3],
    bars: Vec<BigUint>,
}

pub fn read(stored: &Stored) -> Result<Histograms> {
    let mut listing: Listing<Histogram> = Listing::default();
    each_value(stored, |index, row| {
        if index as u64 == listing.count {
            listing.push(|| Histogram::new(row))?;
        }
        listing
            .kept
            .get_mut(index)
            .map_or(Ok(()), |histogram| histogram.measure(row))
    })?;
    each_value(stored, |index, row| match listing.kept.get_mut(index) {
        Some(histogram) if index < MOST_FIGURES => histogram.fill(row),
        _ => Ok(()),
    })?;
    Ok(Histograms {
        count: listing.count,
        listing,
    })
}

/// Visits each row with the index of its distribution.
fn each_value(stored: &Stored, mut visit: impl FnMut(usize, &Row) -> Result<()>) -> Result<()> {
    let (mut last, mut count): (Option<(Row, BigRational)>, usize) = (None, 0);
    stored.each_row(HISTOGRAMS, |row| {
        // Values increase, which also parts a graph from its repetition in a sweep.
        let value: BigRational = row.parse("value")?;
        let goes_on = last.as_ref().is_some_and(|(last, below)| {
            *below < value && KEY.iter().all(|column| last.get(column) == row.get(column))
        });
        count += usize::from(!goes_on);
        last = Some((row.clone(), value));
        visit(count - 1, row)
    })
}

impl Histograms {
    pub fn figures(&self) -> Vec<Figure> {
        let drawn = self.listing.kept.iter().take(MOST_FIGURES);
        drawn
            .zip(1..)
            .map(|(histogram, index)| histogram.figure(index))
            .collect()
    }

    pub fn table(&self) -> Option<Table> {
        let mut caption = Text::plain(
            "The number of different values, the greatest, and the signings by the sign of theirs.",
        );
        if self.count > MOST_FIGURES as u64 {
            caption =
                caption + Text::plain(&format!(" Only the first {MOST_FIGURES} have figures."));
        }
        let columns = [
            ("graph", Left),
            ("of", Left),
            ("diagonal", Left),
            ("values", Right),
            ("greatest", Right),
            ("negative", Right),
            ("zero", Right),
            ("positive", Right),
        ];
        let diagonal_varies = self
            .listing
            .kept
            .windows(2)
            .any(|pair| pair[0].diagonal != pair[1].diagonal);
        let rows = self
            .listing
            .kept
            .iter()
            .map(|histogram| histogram.cells(diagonal_varies))
            .collect();
        let caption = caption + self.listing.omission(HISTOGRAMS);
        (self.count > 0).then(|| {
            Table::new(
                "distributions".into(),
                "Distributions",
                caption,
                &columns,
                rows,
            )
        })
    }
}

impl Histogram {
    fn new(row: &Row) -> Result<Self> {
        let value: BigRational = row.parse("value")?;
        let position = match (row.get("family"), row.position()) {
            ("", line) => format!(", line {line}"),
            (_, "" | "0") => String::new(),
            (_, instance) => format!(", instance {instance}"),
        };
        Ok(Self {
            source: abridged(&labels::source(row), LONGEST_SOURCE) + &position,
            statistic: row.get("statistic").into(),
            diagonal: row.get("diagonal").into(),
            values: 0,
            ends: [value.clone(), value],
            step: BigRational::zero(),
            signs: Default::default(),
            bars: Vec::new(),
        })
    }

    fn measure(&mut self, row: &Row) -> Result<()> {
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
        let taken: BigInt = (&steps / (MOST_BARS - 2) + 1) | BigInt::one();
        let middle: BigInt = &steps / 2;
        let before: BigInt = (&middle + &taken / 2) / &taken;
        let first = &self.ends[0] + &step * (middle - before * &taken);
        (first, step * taken)
    }

    fn fill(&mut self, row: &Row) -> Result<()> {
        let (first, width) = self.bins();
        let bar = ((row.parse::<BigRational>("value")? - first) / width)
            .round()
            .to_integer();
        let bar = bar.to_usize().expect("values lie between the ends");
        self.bars
            .resize(self.bars.len().max(bar + 1), BigUint::ZERO);
        self.bars[bar] += row.parse::<BigUint>("count")?;
        Ok(())
    }

    /// The axis of the values, and on it the centre of the first bar and the width of each.
    fn axis(&self) -> (Axis, f64, f64) {
        let (mut first, width) = self.bins();
        let mut label = Text::plain(&self.statistic);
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
        (
            Axis::linear(label, [first - margin, last + margin], is_whole),
            first,
            width,
        )
    }

    fn figure(&self, index: usize) -> Figure {
        let (x, first, width) = self.axis();
        let total: BigUint = self.signs.iter().sum();
        let filled = self
            .bars
            .iter()
            .enumerate()
            .filter(|(_, count)| !count.is_zero());
        let shares = filled.map(|(bar, count)| (bar as f64, Wide::ratio(count, &total).log10()));
        let shares = Vec::from_iter(shares);
        let heights = || shares.iter().map(|&(_, log10)| log10);
        let (least, greatest) = (
            heights().fold(0.0, f64::min),
            heights().fold(f64::MIN, f64::max),
        );
        let is_logarithmic = greatest - least > 2.0;
        let label = Text::plain("fraction of signings");
        let y = match is_logarithmic {
            true => Axis::powers_of_ten(label, least),
            false => Axis::linear(label, [0.0, libm::exp10(greatest)], false),
        };
        let mut plot = Plot::new(x, y);
        for &(bar, log10) in &shares {
            let height = if is_logarithmic {
                log10
            } else {
                libm::exp10(log10)
            };
            plot.bars.push([
                first + (bar - 0.42) * width,
                first + (bar + 0.42) * width,
                height,
            ]);
        }

        let mut caption = Text::plain("Exact, over all ") + number::total(&total);
        caption =
            caption + Text::plain(&format!(" signings, with the diagonal {}.", self.diagonal));
        let (_, span) = self.bins();
        if self.values > 1 && span > self.step {
            caption = caption + " Each bar spans " + number::rational(&span) + ".";
        }
        Figure {
            name: format!("histogram-{index}"),
            title: Text::plain(&format!(
                "Distribution of the {} of {}",
                self.statistic, self.source
            )),
            caption,
            drawing: plot.draw(),
        }
    }

    fn cells(&self, with_diagonal: bool) -> Vec<Text> {
        let mut cells = vec![
            Text::plain(&self.source),
            Text::plain(&self.statistic),
            Text::plain(if with_diagonal { &self.diagonal } else { "" }),
            Text::plain(&self.values.to_string()),
            number::rational(&self.ends[1]),
        ];
        cells.extend(
            self.signs
                .iter()
                .map(|count| number::integer(&count.clone().into())),
        );
        cells
    }
}
