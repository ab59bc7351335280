//! Lays out a plot as shapes: axes, curves, bars, points, and a legend beneath them.

use std::f64::consts::FRAC_1_SQRT_2;

use super::points::Certainty;
use super::scale::Axis;
use super::style::Style;
use crate::report::drawing::{Anchor, Colour, Drawing, FONT_SIZE, Pen, Position, Shape, WIDTH};
use crate::report::text::Text;

const LEFT: f64 = 82.0;
const RIGHT: f64 = WIDTH - 14.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = 330.0;
/// Keeps points at the ends of an axis off the frame.
const PADDING: f64 = 14.0;
const LEGEND_LINE: f64 = 20.0;
/// The width of a letter, a little above the average.
const LETTER: f64 = 0.54 * FONT_SIZE;
/// The most by which neighbouring series, and all of them, are moved apart.
const STAGGER: [f64; 2] = [7.0, 70.0];
/// Of a symbol, unless its series is long.
const RADIUS: f64 = 3.6;

const INK: Colour = Colour(0x333333);
/// Light enough that intervals and marks show on it.
const BAR: Colour = Colour(0x56b4e9);
const GRID: Colour = Colour(0xe8e8e8);
const DASHES: [&[u8]; 4] = [&[9, 4], &[2, 3], &[9, 3, 2, 3], &[5, 3]];

pub struct Plot {
    pub x: Axis,
    pub y: Axis,
    traces: Vec<Trace>,
    /// The pixels between neighbouring series.
    pub stagger: f64,
    /// Lines of reference, and their names.
    pub curves: Vec<(Text, Vec<Position>)>,
    pub bars: Vec<Bar>,
}

pub struct Bar {
    /// Left and right.
    pub ends: [f64; 2],
    /// `None` if it is empty.
    pub height: Option<f64>,
    pub interval: Option<[f64; 2]>,
    pub is_pale: bool,
}

/// A series as it is drawn.
pub struct Trace {
    pub name: Text,
    pub style: Style,
    pub marks: Vec<Mark>,
}

/// A point as it is drawn.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    pub x: f64,
    /// Minus infinity, the logarithm of 0, is drawn as an arrow at the foot of the plot.
    pub y: f64,
    pub certainty: Certainty,
    pub interval: Option<[f64; 2]>,
    /// Whether it has an interval that is too wide to draw.
    pub is_vague: bool,
    pub range: Option<[f64; 2]>,
}

impl Plot {
    pub fn new(x: Axis, y: Axis, traces: Vec<Trace>) -> Self {
        let mut plot = Self {
            x,
            y,
            traces,
            stagger: 0.0,
            curves: Vec::new(),
            bars: Vec::new(),
        };
        if plot.has_overlaps() {
            // Too little to take a point for its neighbour.
            let pairs = plot.traces.iter().flat_map(|trace| trace.marks.windows(2));
            let gaps = pairs.map(|pair| plot.at(pair[1].x, 0.0).0 - plot.at(pair[0].x, 0.0).0);
            let room = gaps.map(|gap| 0.7 * gap).fold(STAGGER[1], f64::min);
            plot.stagger = STAGGER[0].min(room / plot.traces.len() as f64);
        }
        plot
    }

    /// Whether a symbol, bar or band of one series would mostly cover that of another.
    fn has_overlaps(&self) -> bool {
        let overlap = |a: [f64; 2], b: [f64; 2]| {
            let shared = [a[0].max(b[0]), a[1].min(b[1])].map(|y| self.at(0.0, y).1);
            shared[0] - shared[1]
        };
        let covers = |a: &Mark, b: &Mark| {
            let parts = |mark: &Mark| [mark.interval, mark.range].into_iter().flatten();
            overlap([a.y; 2], [b.y; 2]) > -RADIUS / 2.0
                || parts(a).any(|a| parts(b).any(|b| overlap(a, b) > 3.0 * RADIUS))
        };
        self.marks().any(|(index, _, a)| {
            let mut later = self.traces[index + 1..].iter().flat_map(|own| &own.marks);
            later.any(|b| a.x == b.x && covers(a, b))
        })
    }

    /// Layer by layer, so that no series hides another's points.
    pub fn draw(&self) -> Drawing {
        let mut shapes = self.axes();
        shapes.extend(self.bars.iter().flat_map(|bar| self.bar(bar)));
        let count = self.traces.len();
        let at = |index: usize, x, y| {
            let (x, y) = self.at(x, y);
            let steps = index as f64 - (count - 1) as f64 / 2.0;
            (x + self.stagger * steps, y)
        };
        for (index, trace, mark) in self.marks() {
            let Some(range) = mark.range else { continue };
            let (pale, ends) = (
                trace.style.colour().pale(),
                range.map(|y| at(index, mark.x, y)),
            );
            let room = if self.stagger > 0.0 {
                self.stagger
            } else {
                f64::MAX
            };
            shapes.push(Shape::Line(
                ends.into(),
                pale.pen(room.min(1.5 * trace.radius()).max(0.5)),
            ));
            for side in (0..2).filter(|&side| !self.y.holds(range[side])) {
                shapes.push(arrow(ends[side], [8.0, -8.0][side], pale));
            }
        }
        for (index, (_, curve)) in self.curves.iter().enumerate() {
            let positions = curve.iter().map(|&(x, y)| self.at(x, y));
            shapes.push(Shape::Line(positions.collect(), dashed(index)));
        }
        for (index, trace, mark) in self.marks() {
            let Some(ends) = mark.interval else { continue };
            let [(x, low), (_, high)] = ends.map(|y| at(index, mark.x, y));
            let (cap, pen) = (0.7 * trace.radius(), trace.style.colour().pen(0.7));
            shapes.push(whisker(x, [low, high], cap, pen));
        }
        for (index, trace) in self.traces.iter().enumerate() {
            let runs = trace.marks.split(|mark| mark.y.is_infinite());
            for run in runs.filter(|run| run.len() > 1 && !self.x.is_discrete()) {
                let line = run.iter().map(|mark| at(index, mark.x, mark.y));
                shapes.push(Shape::Line(line.collect(), trace.style.colour().pen(1.5)));
            }
        }
        // Series take turns on top, for where they are too dense to be moved apart.
        for layer in 0..count {
            for (index, trace) in self.traces.iter().enumerate() {
                for mark in trace
                    .marks
                    .iter()
                    .skip((layer + index) % count)
                    .step_by(count)
                {
                    let (at, colour) = (at(index, mark.x, mark.y), trace.style.colour());
                    shapes.push(symbol(
                        at,
                        trace.style,
                        trace.radius(),
                        colour,
                        mark.certainty,
                    ));
                    let below = (at.0, at.1 + 7.0);
                    shapes.extend(mark.y.is_infinite().then(|| arrow(below, 6.0, colour)));
                }
            }
        }
        let height = self.legend(&mut shapes);
        Drawing { height, shapes }
    }

    pub fn has(&self, test: impl Fn(&Mark) -> bool) -> bool {
        self.marks().any(|(.., mark)| test(mark))
    }

    /// With the index of their trace.
    fn marks(&self) -> impl Iterator<Item = (usize, &Trace, &Mark)> {
        let traces = self.traces.iter().enumerate();
        traces.flat_map(|(index, trace)| trace.marks.iter().map(move |mark| (index, trace, mark)))
    }

    /// The height that the labels of the horizontal axis need beyond one line, if they must slant.
    fn slant(&self) -> Option<f64> {
        let longest = self.x.ticks.iter().map(|(_, label)| label.width()).max()?;
        let width = LETTER * longest.min(24) as f64;
        let is_crowded = (width + LETTER) * self.x.ticks.len() as f64 > RIGHT - LEFT;
        is_crowded.then_some(FRAC_1_SQRT_2 * width)
    }

    /// Where what lies beneath the plot is measured from.
    fn foot(&self) -> f64 {
        BOTTOM + self.slant().unwrap_or(0.0).round()
    }

    fn at(&self, x: f64, y: f64) -> Position {
        // Bars stand on the frame, unless the least of them would then have no height.
        let is_standing = !self.bars.is_empty() && self.y.place(0.0) == 0.0;
        let foot = BOTTOM - if is_standing { 0.0 } else { PADDING };
        let margin = PADDING + self.stagger * (self.traces.len() as f64 - 1.0) / 2.0;
        (
            LEFT + margin + self.x.place(x) * (RIGHT - LEFT - 2.0 * margin),
            foot - self.y.place(y) * (foot - TOP - PADDING),
        )
    }

    fn axes(&self) -> Vec<Shape> {
        let mut shapes = Vec::new();
        let (drop, anchor) = match self.slant() {
            Some(_) => (10.0, Anchor::Slanted),
            None => (14.0, Anchor::Middle),
        };
        for (value, label) in &self.x.ticks {
            let (x, _) = self.at(*value, 0.0);
            shapes.push(Shape::Line(vec![(x, TOP), (x, BOTTOM)], GRID.pen(1.0)));
            shapes.push(Shape::Label((x, BOTTOM + drop), anchor, label.clone()));
        }
        for (value, label) in &self.y.ticks {
            let (_, y) = self.at(0.0, *value);
            shapes.push(Shape::Line(vec![(LEFT, y), (RIGHT, y)], GRID.pen(1.0)));
            shapes.push(Shape::Label((LEFT - 6.0, y), Anchor::End, label.clone()));
        }
        let frame = vec![(LEFT, TOP), (LEFT, BOTTOM), (RIGHT, BOTTOM)];
        let below = ((LEFT + RIGHT) / 2.0, self.foot() + 35.0);
        let beside = (13.0, (TOP + BOTTOM) / 2.0);
        shapes.push(Shape::Line(frame, INK.pen(1.0)));
        shapes.push(Shape::Label(below, Anchor::Middle, self.x.label.clone()));
        shapes.push(Shape::Label(beside, Anchor::Upright, self.y.label.clone()));
        shapes
    }

    fn bar(&self, bar: &Bar) -> Vec<Shape> {
        let [left, right] = bar.ends.map(|x| self.at(x, 0.0).0);
        let middle = (left + right) / 2.0;
        // Bins that touch are parted by a hair, and none is too thin to see.
        let half = ((right - left) / 2.0 - 0.4).max(0.4);
        let body = bar.height.map(|height| {
            let (left, right) = (middle - half, middle + half);
            let top = self.at(0.0, height).1.min(BOTTOM - 1.0);
            let corners = vec![(left, BOTTOM), (left, top), (right, top), (right, BOTTOM)];
            let outline = bar.is_pale.then(|| BAR.pen(0.8));
            Shape::Polygon(corners, outline, if bar.is_pale { BAR.pale() } else { BAR })
        });
        let ends = bar.interval.map(|ends| ends.map(|y| self.at(0.0, y).1));
        let whisker = ends.map(|ends| whisker(middle, ends, (half / 2.0).min(3.0), INK.pen(1.0)));
        body.into_iter().chain(whisker).collect()
    }

    /// Series and curves in columns, then the kinds of point in a row. Gives the figure's height.
    fn legend(&self, shapes: &mut Vec<Shape>) -> f64 {
        let names = self.traces.iter().map(|trace| &trace.name);
        let names = Vec::from_iter(names.chain(self.curves.iter().map(|(name, _)| name)));
        let longest = names.iter().map(|name| name.width()).max().unwrap_or(0);
        let width = 46.0 + LETTER * longest as f64;
        let columns = (((RIGHT - LEFT + 20.0) / width) as usize).clamp(1, 4);
        let (top, rows) = (self.foot() + 62.0, names.len().div_ceil(columns));
        for (index, name) in names.into_iter().enumerate() {
            let x = LEFT + (index / rows) as f64 * (RIGHT - LEFT) / columns as f64;
            let y = top + (index % rows) as f64 * LEGEND_LINE;
            let line = |pen| Shape::Line(vec![(x, y), (x + 26.0, y)], pen);
            match self.traces.get(index) {
                Some(&Trace {
                    ref marks, style, ..
                }) => {
                    let best = marks.iter().map(|mark| mark.certainty).min();
                    let (colour, best) = (style.colour(), best.unwrap_or_default());
                    shapes.push(line(colour.pen(1.5)));
                    shapes.push(symbol((x + 13.0, y), style, RADIUS, colour, best));
                }
                None => shapes.push(line(dashed(index - self.traces.len()))),
            }
            shapes.push(Shape::Label((x + 32.0, y), Anchor::Start, name.clone()));
        }
        if self.traces.is_empty() {
            return self.foot() + 50.0 + rows as f64 * (LEGEND_LINE + 4.0);
        }
        let (mut x, mut y) = (LEFT, top + rows as f64 * LEGEND_LINE + 4.0);
        let key = |x, y, name| Shape::Label((x + 32.0, y), Anchor::Start, Text::plain(name));
        for (certainty, name) in [
            (Certainty::Exact, "filled: exact"),
            (Certainty::Sampled, "hollow: sampled"),
            (Certainty::Uncertified, "cross: uncertified"),
        ] {
            if self.has(|mark| mark.certainty == certainty) {
                let sample = symbol((x + 13.0, y), Style::default(), RADIUS, INK, certainty);
                shapes.extend([sample, key(x, y, name)]);
                x += 148.0;
            }
        }
        // A figure may be shown without its caption.
        if self.has(|mark| mark.range.is_some()) {
            y += LEGEND_LINE;
            let band = vec![(LEFT + 13.0, y - 7.0), (LEFT + 13.0, y + 7.0)];
            shapes.push(Shape::Line(band, INK.pale().pen(5.0)));
            shapes.push(key(LEFT, y, "band: from the least to the greatest graph"));
        }
        if self.has(|mark| mark.is_vague) {
            y += LEGEND_LINE;
            shapes.push(key(
                LEFT,
                y,
                "intervals wider than 1/3, of means of few graphs, are not drawn",
            ));
        }
        y + 16.0
    }
}

impl Trace {
    fn radius(&self) -> f64 {
        if self.marks.len() > 40 { 2.2 } else { RADIUS }
    }
}

/// An upright line with a cap at each end.
fn whisker(x: f64, [low, high]: [f64; 2], cap: f64, pen: Pen) -> Shape {
    let foot = [(x - cap, low), (x + cap, low), (x, low)];
    let head = [(x, high), (x - cap, high), (x + cap, high)];
    Shape::Line([foot, head].concat(), pen)
}

/// A triangle from the middle of its base. It points down if its length is positive.
fn arrow((x, y): Position, length: f64, colour: Colour) -> Shape {
    let half = length.abs() / 2.0;
    Shape::Polygon(
        vec![(x - half, y), (x + half, y), (x, y + length)],
        None,
        colour,
    )
}

fn dashed(index: usize) -> Pen {
    Pen {
        dashes: DASHES[index % DASHES.len()],
        ..INK.pen(1.2)
    }
}

fn symbol(at: Position, style: Style, radius: f64, colour: Colour, certainty: Certainty) -> Shape {
    const CROSS: [Position; 5] = [
        (-1.2, -1.2),
        (1.2, 1.2),
        (0.0, 0.0),
        (1.2, -1.2),
        (-1.2, 1.2),
    ];
    let place = |&(x, y): &Position| (at.0 + radius * x, at.1 + radius * y);
    let placed = |corners: &[Position]| corners.iter().map(place).collect();
    let fill = match certainty {
        Certainty::Exact => colour,
        Certainty::Sampled => Colour::WHITE,
        Certainty::Uncertified => return Shape::Line(placed(&CROSS), colour.pen(1.8)),
    };
    match style.corners() {
        [] => Shape::Circle(at, radius, colour.pen(1.3), fill),
        corners => Shape::Polygon(placed(corners), Some(colour.pen(1.3)), fill),
    }
}
