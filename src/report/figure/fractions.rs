//! The figures of one property: its fraction, and the logarithm of that where it tells more. Each
//! kind has a figure for every panel.

use std::f64::consts::{LN_10, LOG10_2};

use super::layout::{self, Along, Panel};
use super::plot::{Mark, Plot, Trace};
use super::points::{Fractions, MOST_POINTS, Point, Sweep};
use super::scale::Axis;
use crate::prove::Property;
use crate::report::document::Figure;
use crate::report::labels::{FAIR, Kind, Terms};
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

/// A figure without its name, and what its caption has to say of its own.
type Sketch = (Plot, Text);

pub fn figures(sweep: &Sweep) -> Vec<Figure> {
    let (kind, mut points) = (sweep.kind, Vec::from_iter(&sweep.points));
    let panels = layout::by_sweep(&points);
    let title = format!("Fraction of {} signings", kind.adjective());
    let mut figures = of_kind(sweep, &kind.name(), &title, &panels, |panel| {
        Some(fraction(kind, panel))
    });

    let name = format!("{}-log", kind.name());
    let title = format!("{title}, logarithmically");
    figures.extend(of_kind(sweep, &name, &title, &panels, |panel| {
        let is_tiny = |point: &Point| {
            let mean = point.fractions.log10_mean();
            // The figure with the lower bounds shows such a point well enough.
            let is_shown = panel.along == Along::Order && point.fractions.lowest.is_some();
            (f64::MIN..ILLEGIBLE).contains(&mean) && !is_shown
        };
        panel.points().any(is_tiny).then(|| logarithm(kind, panel))
    }));

    // The lower bounds are functions of the order alone.
    points.retain(|point| point.fractions.lowest.is_some());
    let title = "Invertible signings against the lower bounds";
    let panels = layout::by_order(&points);
    figures.extend(of_kind(sweep, "bound", title, &panels, |panel| {
        Some(bound(panel))
    }));
    figures
}

/// Draws the first panels, as `NAME`, `NAME-2` and so on.
fn of_kind(
    sweep: &Sweep,
    name: &str,
    title: &str,
    panels: &[Panel],
    sketch: impl Fn(&Panel) -> Option<Sketch>,
) -> Vec<Figure> {
    let figures = panels
        .iter()
        .take(MOST_PANELS)
        .zip(1..)
        .filter_map(|(panel, number)| {
            let (plot, caption) = sketch(panel)?;
            let caption = caption
                + terms(panel).explained(sweep.kind)
                + asides(&plot, panel)
                + omissions(sweep, panels.len());
            let mut title = title.to_owned();
            if panels.iter().any(|other| other.along != panel.along) {
                title += &format!(", by {}", x_label(panel).unstyled());
            }
            if !panel.facets.is_empty() {
                title += &format!(": {}", panel.facets.join(", "));
            }
            Some(Figure {
                name: if number == 1 {
                    name.to_owned()
                } else {
                    format!("{name}-{number}")
                },
                title: Text::plain(&title),
                caption,
                drawing: plot.draw(),
            })
        });
    figures.collect()
}

fn fraction(kind: Kind, panel: &Panel) -> Sketch {
    let traces = traces(panel, |x, point| mean(x, point, libm::exp10));
    // Where the lower half would be empty it goes, but the conjectured limits stay in view.
    let floor = match heights(&traces).fold(1.0, f64::min) {
        least @ 0.5.. => (10.0 * least).floor().min(6.0) / 10.0,
        _ => 0.0,
    };
    let y = Axis::linear(y_label(kind), [floor, 1.0], false);
    let mut plot = Plot::new(x_axis(panel), y);
    plot.traces = traces;
    for (family, limit) in limits(kind.property, panel) {
        let name = Text::plain(&format!("conjectured limit {limit:.2} for {family}"));
        plot.curves
            .push((name, vec![(f64::MIN, limit), (f64::MAX, limit)]));
    }
    let mut caption = reading(panel);
    if !plot.curves.is_empty() {
        caption = caption
            + " The limit is what the Tracy–Widom law suggests for large random regular graphs \
               alone; it is not proved.";
    }
    (plot, caption)
}

/// The conjectured limit of each random regular family in the panel. Degree 2 gives only cycles,
/// to which the conjecture does not apply. Nor does it to signs that are not equally likely.
fn limits(property: Property, panel: &Panel) -> Vec<(&'static str, f64)> {
    let has = |family| {
        let degree = |point: &Point| point.get("d")?.parse::<u64>().ok();
        let mut points = panel.points();
        let is_fair = |point: &Point| point.get("negative") == Some(FAIR);
        points.any(|point| {
            point.get("family") == Some(family) && degree(point) >= Some(3) && is_fair(point)
        })
    };
    let mut limits = Vec::new();
    if panel.along == Along::Number("negative") {
        return limits;
    }
    match (property, has("regular-bipartite"), has("regular")) {
        (Property::Ramanujan, bipartite, other) => {
            limits.extend(bipartite.then_some(("regular-bipartite", TRACY_WIDOM)));
            limits.extend(other.then_some(("regular", TRACY_WIDOM * TRACY_WIDOM)));
        }
        (Property::RamanujanUpper, true, true) => {
            limits.push(("regular and regular-bipartite", TRACY_WIDOM));
        }
        (Property::RamanujanUpper, true, false) => limits.push(("regular-bipartite", TRACY_WIDOM)),
        (Property::RamanujanUpper, false, true) => limits.push(("regular", TRACY_WIDOM)),
        _ => {}
    }
    limits
}

fn logarithm(kind: Kind, panel: &Panel) -> Sketch {
    let traces = traces(panel, |x, point| mean(x, point, |log10| log10));
    let y = Axis::powers_of_ten(y_label(kind), lowest(&traces));
    let mut plot = Plot::new(x_axis(panel), y);
    plot.traces = traces;
    (plot, reading(panel))
}

/// For a panel of points to which the paper's bound applies.
fn bound(panel: &Panel) -> Sketch {
    let traces = traces(panel, |x, point| {
        let lowest = point.fractions.lowest.expect("the bound applies");
        Mark {
            x,
            y: lowest.log10,
            quality: lowest.quality,
            interval: lowest.interval,
            range: None,
        }
    });
    let paper = |n: f64| -n * LOG10_2 - libm::lgamma(n + 1.0) / LN_10;
    let x = x_axis(panel);
    let largest = x.steps().fold(0.0, f64::max);
    let label = Text::plain("least fraction of invertible signings");
    let y = Axis::powers_of_ten(label, paper(largest).min(lowest(&traces)));
    let mut plot = Plot::new(x, y);
    plot.traces = traces;
    let curves: [(&str, &dyn Fn(f64) -> f64); 4] = [
        ("disjoint 4-cycles: 2{−*n*/4}", &|n| -n / 4.0 * LOG10_2),
        ("sharper bound, bipartite: 2{−*n*/2}", &|n| {
            -n / 2.0 * LOG10_2
        }),
        ("sharper bound: 2{−*n*}", &|n| -n * LOG10_2),
        ("the paper's bound: 1/(2{*n*} *n*!)", &paper),
    ];
    for (name, curve) in curves {
        let positions = plot.x.steps().filter(|&n| n >= 0.0).map(|n| (n, curve(n)));
        plot.curves.push((Text::marked(name), positions.collect()));
    }
    let caption = Text::marked(
        "Each point is the least fraction among its simple graphs with a perfect 2-matching, and a \
         bar is that graph's confidence interval. The paper is by Carlson, Chandrasekaran, Chang \
         and Kolla; it bounds the count by 2{*m*−*n*}/*n*!.",
    );
    (plot, caption)
}

fn traces(panel: &Panel, mark: impl Fn(f64, &Point) -> Mark) -> Vec<Trace> {
    let names = told_apart(
        &Vec::from_iter(panel.series.iter().map(|series| series.name())),
        76,
    );
    let traces = panel.series.iter().zip(names).map(|(series, name)| Trace {
        name: Text::plain(&name),
        marks: thinned(
            series
                .points
                .iter()
                .map(|&(x, point)| mark(x, point))
                .collect(),
        ),
    });
    traces.collect()
}

/// Every mark that is left is a true one, and the highest and the lowest are among them.
fn thinned(marks: Vec<Mark>) -> Vec<Mark> {
    if marks.len() <= MOST_MARKS {
        return marks;
    }
    let runs = marks.chunks(marks.len().div_ceil(MOST_MARKS / 2));
    let extremes = runs.flat_map(|run| {
        let by_height = |&a: &usize, &b: &usize| run[a].y.total_cmp(&run[b].y);
        let ends = [
            (0..run.len()).min_by(by_height),
            (0..run.len()).max_by(by_height),
        ];
        (0..run.len())
            .filter(move |&at| ends.contains(&Some(at)))
            .map(move |at| run[at])
    });
    extremes.collect()
}

/// `height` takes the logarithm of a fraction to the axis.
fn mean(x: f64, Point { fractions, .. }: &Point, height: fn(f64) -> f64) -> Mark {
    let [least, greatest] = fractions.range;
    Mark {
        x,
        y: height(fractions.log10_mean()),
        quality: fractions.quality,
        interval: fractions.interval.map(|ends| ends.map(height)),
        range: (least < greatest).then(|| fractions.range.map(height)),
    }
}

/// Of all points, and of the ends of their bars and bands.
fn heights(traces: &[Trace]) -> impl Iterator<Item = f64> {
    let marks = traces.iter().flat_map(|trace| &trace.marks);
    let ends = marks.flat_map(|mark| [mark.interval, mark.range, Some([mark.y; 2])]);
    ends.flatten().flatten()
}

/// The least logarithm to be shown, with room beneath it for what reaches 0.
fn lowest(traces: &[Trace]) -> f64 {
    let least = heights(traces)
        .filter(|y| y.is_finite())
        .fold(0.0, f64::min);
    if heights(traces).any(f64::is_infinite) {
        1.1 * least
    } else {
        least
    }
}

fn x_label(panel: &Panel) -> Text {
    match panel.along {
        Along::Order => Text::marked("vertices *n*"),
        Along::Number("negative") => Text::plain("probability of a negative sign"),
        Along::Number("degree") => Text::plain("mean degree"),
        Along::Number(key) | Along::Name(key) => Text::plain(key),
    }
}

fn x_axis(panel: &Panel) -> Axis {
    if let Along::Name(_) = panel.along {
        return Axis::of_names(x_label(panel), &told_apart(&panel.categories, 20));
    }
    let placed = panel.series.iter().flat_map(|series| &series.points);
    Axis::through(x_label(panel), placed.map(|&(x, _)| x))
}

fn y_label(kind: Kind) -> Text {
    Text::plain(&format!("fraction of {} signings", kind.adjective()))
}

/// How to read what [`mean`] draws: only the sentences that this panel needs.
fn reading(panel: &Panel) -> Text {
    let any = |test: fn(&Fractions) -> bool| panel.points().any(|point| test(&point.fractions));
    let is_averaged = any(|all| all.graphs > 1);
    let sentences = [
        (!is_averaged, "Each point is one graph."),
        (is_averaged, "Each point is the mean over its graphs."),
        (
            any(|all| all.range[0] < all.range[1]),
            " A pale band runs from the least of them to the greatest.",
        ),
        (
            any(|all| all.graphs > 1 && all.interval.is_some()),
            " The bar of a mean is a confidence interval that is valid however the graphs differ; \
             more graphs make it shorter.",
        ),
        (
            any(|all| all.graphs == 1 && all.interval.is_some()),
            " The bar of a single graph is its own interval, which is Clopper–Pearson if it is sampled.",
        ),
        (
            any(|all| all.has_undecided),
            " Some signings have an eigenvalue that cannot be told apart from the bound. The points leave them out, and the bars allow for them.",
        ),
    ];
    applying(&sentences)
}

fn terms(panel: &Panel) -> Terms {
    let mut terms = Terms::default();
    for point in panel.points() {
        let [bound, negative] = ["bound", "negative"].map(|key| point.get(key).unwrap_or_default());
        terms.add(bound, negative);
    }
    terms
}

/// What a reader might not expect of the way a plot is drawn.
fn asides(plot: &Plot, panel: &Panel) -> Text {
    let mut series = panel.series.iter();
    applying(&[
        (
            plot.is_staggered(),
            " Series are moved a little sideways, so that their bars can be told apart.",
        ),
        (
            series.any(|series| series.points.len() > MOST_MARKS),
            " A long series shows only the least and the greatest of each run of neighbours.",
        ),
        (
            plot.y.is_compressed(),
            " The exponents on the vertical axis are themselves spaced logarithmically.",
        ),
        (
            plot.has_arrows(),
            " An arrow marks a count of 0, or a sample without a hit.",
        ),
    ])
}

fn omissions(sweep: &Sweep, panels: usize) -> Text {
    let drawn = if panels > MOST_PANELS {
        format!("{MOST_PANELS} of {}", counted(panels as u64, "panel"))
    } else if sweep.is_cut {
        counted(MOST_POINTS as u64, "point")
    } else {
        return Text::default();
    };
    Text::marked(&format!(
        " Only the first {drawn} are drawn; `summary.csv` has all."
    ))
}

fn applying(sentences: &[(bool, &str)]) -> Text {
    let needed = sentences.iter().filter(|(applies, _)| *applies);
    Text::plain(&String::from_iter(needed.map(|&(_, words)| words)))
}
