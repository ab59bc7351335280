//! The figures of each property: its fraction, and the logarithm of that where it tells more. Each
//! kind has a figure for every panel.

use std::collections::HashMap;
use std::f64::consts::{LN_10, LOG10_2};

use super::layout::{self, Abscissa, Panel, Series};
use super::plot::{Mark, Plot, Trace};
use super::points::{Certainty, Fraction, MOST_POINTS, Point, PropertyPoints, hull};
use super::scale::Axis;
use super::style::{Style, styles};
use crate::prove::Property;
use crate::report::document::Figure;
use crate::report::labels::{CaptionTerms, FAIR, PropertyKind};
use crate::report::text::{Text, told_apart};
use crate::words::counted;

/// The chance that a Tracy–Widom variable of the orthogonal ensemble is negative.
const TRACY_WIDOM: f64 = 0.8319;
/// The logarithm of a fraction too small to read on a linear axis.
const ILLEGIBLE: f64 = -2.0;
/// Of one kind and property.
const MOST_PANELS: usize = 24;
/// In one series.
const MOST_MARKS: usize = 200;
/// A wider interval for a mean says only that its graphs are few, and would swamp the figure.
const WIDEST_BAR: f64 = 1.0 / 3.0;
/// Ranges may lengthen an axis by this factor. Beyond that they would flatten the means.
const MOST_STRETCH: f64 = 4.0;
/// Of a linear axis, so that its ticks have short labels.
const LEAST_SPAN: f64 = 0.01;

type Styles = HashMap<String, Style>;
/// Gives a panel's plot and the start of its caption, if the panel needs such a figure.
type Plotter = fn(PropertyKind, &Panel, &Styles) -> Option<(Plot, Text)>;

pub fn figures(properties: &[PropertyPoints]) -> Vec<Figure> {
    let layouts = Vec::from_iter(properties.iter().map(|property| {
        let mut points = Vec::from_iter(&property.points);
        let swept = layout::by_sweep(&points);
        // The lower bounds are functions of the order alone.
        points.retain(|point| point.lowest.is_some());
        [swept, layout::by_order(&points)]
    }));
    let all = layouts.iter().flatten();
    let drawn = all.flat_map(|panels| panels.iter().take(MOST_PANELS));
    let (styles, mut figures) = (styles(&Vec::from_iter(drawn)), Vec::new());
    for (property, [swept, by_order]) in properties.iter().zip(&layouts) {
        let mut add = |name: &str, title: &str, panels: &[Panel], plotter: Plotter| {
            for (panel, number) in panels.iter().zip(1..=MOST_PANELS) {
                let Some((plot, caption)) = plotter(property.kind, panel, &styles) else {
                    continue;
                };
                figures.push(Figure {
                    name: match number {
                        1 => name.to_owned(),
                        _ => format!("{name}-{number}"),
                    },
                    title: full_title(title.to_owned(), panel, panels),
                    caption: caption + asides(property, &plot, panel, panels.len()),
                    drawing: plot.draw(),
                });
            }
        };
        let name = property.kind.name();
        let title = format!("Fraction of {} signings", property.kind.adjective());
        add(&name, &title, swept, fraction);
        let title = title + ", logarithmically";
        add(&(name + "-log"), &title, swept, logarithm);
        let title = "Invertible signings against the lower bounds";
        add("bound", title, by_order, bound);
    }
    figures
}

fn full_title(mut title: String, panel: &Panel, panels: &[Panel]) -> Text {
    if panels.iter().any(|other| other.along != panel.along) {
        title += &format!(", by {}", x_label(panel).unstyled());
    }
    if !panel.facets.is_empty() {
        title += &format!(": {}", panel.facets.join(", "));
    }
    Text::plain(&title)
}

fn fraction(kind: PropertyKind, panel: &Panel, styles: &Styles) -> Option<(Plot, Text)> {
    let (traces, limits) = (means(panel, styles, libm::exp10), limits(kind, panel));
    let ends = limits.iter().map(|&(_, limit)| [limit; 2]);
    let ends = match ends.fold(extent(&traces), hull) {
        [low, high] if low == high => [0.0, 1.0],
        [low, high] => {
            let low = ((low + high - LEAST_SPAN) / 2.0)
                .clamp(0.0, 1.0 - LEAST_SPAN)
                .min(low);
            [low, high.max(low + LEAST_SPAN)]
        }
    };
    let y = Axis::linear(y_label(kind), ends, false);
    let mut plot = Plot::new(x_axis(panel), y, traces);
    for (family, limit) in limits {
        let name = Text::plain(&format!("conjectured limit {limit:.2} for {family}"));
        let line = vec![(f64::MIN, limit), (f64::MAX, limit)];
        plot.curves.push((name, line));
    }
    let caption = reading(&plot, panel).and_if(
        !plot.curves.is_empty(),
        " The limit is what the Tracy–Widom law suggests for large random regular graphs alone; it is not proved.",
    );
    Some((plot, caption))
}

/// The conjectured limit of each random regular family in the panel. Degree 2 gives only cycles,
/// to which the conjecture does not apply. Nor does it to signs that are not equally likely.
fn limits(kind: PropertyKind, panel: &Panel) -> Vec<(String, f64)> {
    let mut families = vec!["regular", "regular-bipartite"];
    families.retain(|&family| {
        panel.points().any(|point| {
            let degree = point.get("d").and_then(|d| d.parse::<u64>().ok());
            let is_fair = point.get("negative") == Some(FAIR);
            point.get("family") == Some(family) && degree >= Some(3) && is_fair
        })
    });
    let of_two_sides = families.iter().rev().map(|&family| match family {
        "regular" => (family.to_owned(), TRACY_WIDOM * TRACY_WIDOM),
        _ => (family.to_owned(), TRACY_WIDOM),
    });
    match kind.property {
        _ if families.is_empty() || panel.along == Abscissa::Number("negative") => Vec::new(),
        Property::Ramanujan => of_two_sides.collect(),
        Property::RamanujanUpper => vec![(families.join(" and "), TRACY_WIDOM)],
        _ => Vec::new(),
    }
}

fn logarithm(kind: PropertyKind, panel: &Panel, styles: &Styles) -> Option<(Plot, Text)> {
    panel.points().find(|point| {
        // The figure with the lower bounds shows such a point well enough.
        let is_shown = panel.along == Abscissa::Order && point.lowest.is_some();
        (f64::MIN..ILLEGIBLE).contains(&point.mean.log10) && !is_shown
    })?;
    let traces = means(panel, styles, |log10| log10);
    let y = Axis::powers_of_ten(y_label(kind), lowest(&traces));
    let plot = Plot::new(x_axis(panel), y, traces);
    let caption = reading(&plot, panel);
    Some((plot, caption))
}

/// For a panel of points to which the paper's bound applies.
fn bound(_: PropertyKind, panel: &Panel, styles: &Styles) -> Option<(Plot, Text)> {
    let traces = traces(panel, styles, &|x, point, _| {
        mark(x, point.lowest.expect("the bound applies"), |log10| log10)
    });
    let paper = |n: f64| -n * LOG10_2 - libm::lgamma(n + 1.0) / LN_10;
    let x = x_axis(panel);
    let largest = x.steps().fold(0.0, f64::max);
    let label = Text::plain("least fraction of invertible signings");
    let y = Axis::powers_of_ten(label, paper(largest).min(lowest(&traces)));
    let mut plot = Plot::new(x, y, traces);
    for (name, root) in [
        ("disjoint 4-cycles: 2{−*n*/4}", Some(4.0)),
        ("sharper bound, bipartite: 2{−*n*/2}", Some(2.0)),
        ("sharper bound: 2{−*n*}", Some(1.0)),
        ("the paper's bound: 1/(2{*n*} *n*!)", None),
    ] {
        let curve = |n: f64| (n, root.map_or(paper(n), |root| -n / root * LOG10_2));
        let positions = plot.x.steps().filter(|&n| n >= 0.0).map(curve);
        plot.curves.push((Text::marked(name), positions.collect()));
    }
    let caption = Text::marked(
        "Each point is the least fraction among its simple graphs with a perfect 2-matching, and a \
         bar is that graph's confidence interval. The paper is by Carlson, Chandrasekaran, Chang \
         and Kolla; it bounds the count by 2{*m*−*n*}/*n*!.",
    );
    Some((plot, caption))
}

/// `mark` also hears whether the whole series is exact.
fn traces(panel: &Panel, styles: &Styles, mark: &dyn Fn(f64, &Point, bool) -> Mark) -> Vec<Trace> {
    let names = Vec::from_iter(panel.series.iter().map(Series::name));
    let named = panel.series.iter().zip(told_apart(&names, 76));
    let traces = named.map(|(series, name)| {
        let points = || series.points.iter();
        let is_exact = points().all(|(_, point)| point.mean.certainty == Certainty::Exact);
        let marks = points().map(|&(x, point)| mark(x, point, is_exact));
        Trace {
            name: Text::plain(&name),
            style: styles[&series.name()],
            marks: thinned(marks.collect()),
        }
    });
    traces.collect()
}

/// Every mark that is left is a true one, and the highest and the lowest are among them.
fn thinned(marks: Vec<Mark>) -> Vec<Mark> {
    if marks.len() <= MOST_MARKS {
        return marks;
    }
    let mut kept = Vec::new();
    for run in marks.chunks(marks.len().div_ceil(MOST_MARKS / 2)) {
        let by_height = |&a: &usize, &b: &usize| run[a].y.total_cmp(&run[b].y);
        let all = || 0..run.len();
        let ends = [all().min_by(by_height), all().max_by(by_height)];
        let places = all().filter(|&at| ends.contains(&Some(at)));
        kept.extend(places.map(|at| run[at]));
    }
    kept
}

/// `height` takes the logarithm of a fraction to the axis.
fn mark(x: f64, fraction: Fraction, height: fn(f64) -> f64) -> Mark {
    Mark {
        x,
        y: height(fraction.log10),
        certainty: fraction.certainty,
        interval: fraction.interval.map(|ends| ends.map(height)),
        ..Mark::default()
    }
}

/// The range of sampled fractions is mostly noise, so only a series of exact counts has ranges.
fn means(panel: &Panel, styles: &Styles, height: fn(f64) -> f64) -> Vec<Trace> {
    traces(panel, styles, &|x, point, is_exact| {
        let mut mark = mark(x, point.mean, height);
        let [low, high] = point.mean.interval.unwrap_or_default().map(libm::exp10);
        mark.is_vague = point.is_mixture() && high - low > WIDEST_BAR;
        mark.interval.take_if(|_| mark.is_vague);
        mark.range = (is_exact && point.range[0] < point.range[1]).then(|| point.range.map(height));
        mark
    })
}

/// The finite heights to be shown: the points and their bars, and the ranges if they leave room.
fn extent(traces: &[Trace]) -> [f64; 2] {
    let widened = |ends, part: fn(&Mark) -> Option<[f64; 2]>| {
        let marks = traces.iter().flat_map(|trace| &trace.marks);
        let heights = marks.filter_map(part).flatten().filter(|y| y.is_finite());
        heights.fold(ends, |ends, y| hull(ends, [y; 2]))
    };
    let points = widened([f64::MAX, f64::MIN], |mark| Some([mark.y; 2]));
    let bars = widened(points, |mark| mark.interval);
    let ranges = widened(bars, |mark| mark.range);
    let has_room = ranges[1] - ranges[0] <= MOST_STRETCH * (bars[1] - bars[0]);
    if has_room || points[0] == points[1] {
        ranges
    } else {
        bars
    }
}

/// The least logarithm to be shown, with room beneath it for what reaches 0.
fn lowest(traces: &[Trace]) -> f64 {
    let marks = traces.iter().flat_map(|trace| &trace.marks);
    let mut feet = marks.map(|mark| mark.interval.map_or(mark.y, |[low, _]| low));
    extent(traces)[0].min(0.0) * if feet.any(f64::is_infinite) { 1.1 } else { 1.0 }
}

fn x_label(panel: &Panel) -> Text {
    match panel.along {
        Abscissa::Order => Text::marked("vertices *n*"),
        Abscissa::Number("negative") => Text::plain("probability of a negative sign"),
        Abscissa::Number("degree") => Text::plain("mean degree"),
        Abscissa::Number(key) | Abscissa::Name(key) => Text::plain(key),
    }
}

fn x_axis(panel: &Panel) -> Axis {
    if let Abscissa::Name(_) = panel.along {
        return Axis::of_names(x_label(panel), &told_apart(&panel.categories, 20));
    }
    let placed = panel.series.iter().flat_map(|series| &series.points);
    Axis::through(x_label(panel), placed.map(|&(x, _)| x))
}

fn y_label(kind: PropertyKind) -> Text {
    Text::plain(&format!("fraction of {} signings", kind.adjective()))
}

/// How to read what [`means`] draws: only the sentences that this panel needs.
fn reading(plot: &Plot, panel: &Panel) -> Text {
    let any = |test: fn(&Point) -> bool| panel.points().any(test);
    let is_averaged = any(|point| point.graphs > 1);
    Text::default()
        .and_if(!is_averaged, "Each point is one graph.")
        .and_if(is_averaged, "Each point is the mean over its graphs.")
        .and_if(
            plot.has(|mark| mark.range.is_some()),
            " A pale band runs from the least exact fraction among them to the greatest, and ends in a tip if it goes beyond the axis.",
        )
        .and_if(
            any(|point| point.is_mixture() && point.mean.interval.is_some()),
            " The bar of a mean is a confidence interval that is valid however the graphs differ; more graphs make it shorter.",
        )
        .and_if(
            plot.has(|mark| mark.is_vague),
            " One wider than 1/3 is not drawn; the summary gives it.",
        )
        .and_if(
            any(|point| !point.is_mixture() && point.mean.interval.is_some()),
            " The bar of a single graph is its own interval, which is Clopper–Pearson if it is sampled.",
        )
        .and_if(
            any(|point| point.has_undecided),
            " Some signings have an eigenvalue that cannot be told apart from the bound. The points leave them out, and the bars allow for them.",
        )
}

/// The terms of a panel, and what a reader might not expect of the way it is drawn.
fn asides(property: &PropertyPoints, plot: &Plot, panel: &Panel, panels: usize) -> Text {
    let mut terms = CaptionTerms::default();
    for point in panel.points() {
        let [bound, negative] = ["bound", "negative"].map(|key| point.get(key).unwrap_or_default());
        terms.add(bound, negative);
    }
    let drawn = match panels > MOST_PANELS {
        true => format!("{MOST_PANELS} of {}", counted(panels as u64, "panel")),
        false => counted(MOST_POINTS as u64, "point"),
    };
    let mut lengths = panel.series.iter().map(|series| series.points.len());
    terms
        .explained(property.kind)
        .and_if(
            plot.stagger > 0.0,
            " Series are moved a little sideways, so that none hides another.",
        )
        .and_if(
            lengths.any(|length| length > MOST_MARKS),
            " A long series shows only the least and the greatest of each run of neighbours.",
        )
        .and_if(
            plot.y.is_compressed(),
            " The exponents on the vertical axis are themselves spaced logarithmically.",
        )
        .and_if(
            plot.has(|mark| mark.y.is_infinite()),
            " An arrow marks a count of 0, or a sample without a hit.",
        )
        .and_if(
            panels > MOST_PANELS || property.is_cut,
            &format!(" Only the first {drawn} are drawn; `summary.csv` has all."),
        )
}
