//! The distribution of an extreme eigenvalue over its bins, with the bounds that it is held against.

use num_traits::Zero;

use super::chart::{BarCount, Histogram};
use crate::error::Result;
use crate::experiment::table::Row;
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Bound, Property, Question, Statistic};
use crate::report::figure::scale::Axis;
use crate::report::number::approximate;
use crate::report::text::{Text, abridged};

/// The cover of a graph with more edges takes too long for a mere line in a figure.
const LARGEST_COVERED: usize = 20_000;
/// Of the bounds that a config asks of the same graphs. More would hide the bars.
const MOST_ASKED: usize = 2;
/// No axis reaches further.
const FARTHEST: f64 = 1e150;

/// Each bin with its upper edge.
#[derive(Default)]
pub struct Bins(Vec<(f64, BarCount)>);

impl Bins {
    pub fn add(&mut self, row: &Row) -> Result<()> {
        let high: f64 = row.parse("high_value")?;
        self.0
            .push((high.clamp(-FARTHEST, FARTHEST), BarCount::of(row)?));
        Ok(())
    }

    pub fn chart(&self, statistic: Statistic, marks: Vec<(Text, f64)>) -> Histogram<'_> {
        let mut edges = Vec::from_iter(self.0.iter().map(|&(high, _)| high));
        edges.pop();
        let (first, last) = (edges[0], edges[edges.len() - 1]);
        let width = match (last - first) / (edges.len() - 1) as f64 {
            mean if mean > 0.0 => mean,
            _ => 0.1 * first.abs().max(1.0),
        };
        // An open bin reaches past any mark within it, since it may hold signings on both sides.
        let places = || marks.iter().map(|&(_, x)| x);
        edges.insert(0, places().fold(first, f64::min) - width);
        edges.push(places().fold(last, f64::max) + width);
        let bins = edges.windows(2).zip(&self.0).enumerate();
        let bars = bins.map(|(at, (ends, (_, share)))| {
            ([ends[0], ends[1]], at == 0 || at + 1 == self.0.len(), share)
        });
        let bars =
            Vec::from_iter(bars.filter(|&(_, is_open, share)| !is_open || !share.count.is_zero()));
        let places = bars.iter().flat_map(|&(ends, ..)| ends).chain(places());
        let ends = places.fold([first, last], |[low, high], x| [low.min(x), high.max(x)]);
        let label = Text::plain(eigenvalue(statistic));
        let mut chart = Histogram::new(Axis::linear(label, ends, false));
        chart.remarks = Text::plain(
            " A bin holds its right edge, and its height is its fraction whatever its width.",
        )
        .and_if(
            bars.iter().any(|&(_, is_open, _)| is_open),
            " A pale bar holds everything beyond the edge that it touches.",
        );
        (chart.bars, chart.marks) = (bars, marks);
        chart
    }
}

pub fn eigenvalue(statistic: Statistic) -> &'static str {
    match statistic {
        Statistic::Largest => "largest eigenvalue",
        Statistic::Smallest => "smallest eigenvalue",
        _ => "spectral radius",
    }
}

/// The Ramanujan bound of a graph, the radius of the universal cover where that is another, and the
/// bounds among the `asked` that are numbers.
pub fn marks(
    matrix: &Matrix,
    statistic: Statistic,
    diagonal: Diagonal,
    asked: &[Question],
) -> Result<Vec<(Text, f64)>> {
    let is_negated = statistic == Statistic::Smallest;
    let sign = if is_negated { -1.0 } else { 1.0 };
    let mut named = Vec::new();
    if matrix.is_graph() {
        let ramanujan = Question::new(Property::Ramanujan)?;
        named.push(("Ramanujan bound".to_owned(), ramanujan));
    }
    if matrix.size() <= LARGEST_COVERED {
        let cover = Question::with_bound(Property::Radius, "cover".parse()?)?;
        let name = "radius of the universal cover".to_owned();
        named.push((name, cover.with_diagonal(diagonal)));
    }
    let own = Vec::from_iter(asked.iter().filter_map(|question| {
        let bound = question.bound().filter(|bound| bound.number().is_some())?;
        let applies = question.property() != Property::Bounded || statistic == Statistic::Largest;
        let name = format!("bound {}", abridged(&bound.as_typed(), 30));
        applies.then(|| (name, question.clone()))
    }));
    if own.len() <= MOST_ASKED {
        named.extend(own);
    }
    let mut marks: Vec<(Text, f64)> = Vec::new();
    for (name, question) in named {
        let query = question.pose(matrix)?;
        let threshold = query.criterion.threshold().expect("it bounds eigenvalues");
        let x = sign * threshold.t.doubles(&1.into(), &1.into())[0];
        let is_new = marks
            .iter()
            .all(|(_, other)| (other - x).abs() > 1e-9 * x.abs());
        if is_new && x.abs() < FARTHEST {
            let is_told = question.bound().and_then(Bound::number).is_some() && sign > 0.0;
            let value = (!is_told).then(|| Text::plain(", at ") + approximate(x));
            marks.push((Text::plain(&name) + value.unwrap_or_default(), x));
        }
    }
    Ok(marks)
}
