//! Lays out a plot as shapes: axes, curves, bars, points, and a legend beneath them.

use std::collections::HashSet;
use std::f64::consts::FRAC_1_SQRT_2;

use super::layout::MOST_SERIES;
use super::points::Quality;
use super::scale::Axis;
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
const STAGGER: [f64; 2] = [5.0, 20.0];

const INK: Colour = Colour(0x333333);
/// Light enough that intervals and marks show on it.
const BAR: Colour = Colour(0x56b4e9);
const GRID: Colour = Colour(0xe8e8e8);
/// The first six are Okabe and Ito's, which colour-blind readers can tell apart.
const COLOURS: [u32; MOST_SERIES] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x5e3c99, 0x8c510a, 0x7f8f00,
    0x666666,
];
/// Circle, square, triangle and diamond tell series apart in grey.
const CORNERS: [&[Position]; 4] = [
    &[],
    &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    &[(0.0, -1.25), (1.15, 0.8), (-1.15, 0.8)],
    &[(0.0, -1.25), (1.15, 0.0), (0.0, 1.25), (-1.15, 0.0)],
];
const DASHES: [&[u8]; 4] = [&[9, 4], &[2, 3], &[9, 3, 2, 3], &[5, 3]];

pub struct Plot {
    pub x: Axis,
    pub y: Axis,
    /// Their order gives them their colours and symbols.
    pub traces: Vec<Trace>,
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

pub struct Trace {
    pub name: Text,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy)]
pub struct Mark {
    pub x: f64,
    /// Minus infinity, the logarithm of 0, is drawn as an arrow at the foot of the plot.
    pub y: f64,
    pub quality: Quality,
    pub interval: Option<[f64; 2]>,
    pub range: Option<[f64; 2]>,
}

impl Plot {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            x,
            y,
            traces: Vec::new(),
            curves: Vec::new(),
            bars: Vec::new(),
        }
    }

    pub fn draw(&self) -> Drawing {
        let mut shapes = self.axes();
        shapes.extend(self.bars.iter().flat_map(|bar| self.bar(bar)));
        let stagger = self.stagger();
        let at = |index: usize, x, y| {
            let (x, y) = self.at(x, y);
            (
                x + stagger * (index as f64 - (self.traces.len() - 1) as f64 / 2.0),
                y,
            )
        };
        // Layer by layer, so that no series hides another's points.
        for (index, trace, mark) in self.marks() {
            if let Some(range) = mark.range {
                let ends = range.map(|y| at(index, mark.x, y)).to_vec();
                shapes.push(Shape::Line(
                    ends,
                    colour(index).pale().pen(trace.radius() * 1.5),
                ));
            }
        }
        for (index, (_, curve)) in self.curves.iter().enumerate() {
            let positions = curve.iter().map(|&(x, y)| self.at(x, y));
            shapes.push(Shape::Line(positions.collect(), dashed(index)));
        }
        for (index, trace) in self.traces.iter().enumerate() {
            shapes.extend(self.lines(trace, colour(index), |x, y| at(index, x, y)));
        }
        for (index, trace, mark) in self.marks() {
            let at = at(index, mark.x, mark.y);
            shapes.push(symbol(
                at,
                index,
                trace.radius(),
                colour(index),
                mark.quality,
            ));
            if mark.y.is_infinite() {
                let (x, y) = (at.0, at.1 + 7.0);
                let arrow = vec![(x - 3.0, y), (x + 3.0, y), (x, y + 6.0)];
                shapes.push(Shape::Polygon(arrow, None, colour(index)));
            }
        }
        let height = self.legend(&mut shapes);
        Drawing { height, shapes }
    }

    pub fn has_arrows(&self) -> bool {
        self.marks().any(|(.., mark)| mark.y.is_infinite())
    }

    pub fn is_staggered(&self) -> bool {
        self.stagger() > 0.0
    }

    /// The pixels between neighbouring series: none unless their bars would hide each other, and
    /// too few to take a point for its neighbour.
    fn stagger(&self) -> f64 {
        let tall = |mark: &Mark| {
            let [low, high] = mark.interval?.map(|y| self.at(mark.x, y).1);
            (low - high > 2.0 * PADDING).then_some(mark.x.to_bits())
        };
        let mut places = HashSet::new();
        if self
            .marks()
            .filter_map(|(.., mark)| tall(mark))
            .all(|x| places.insert(x))
        {
            return 0.0;
        }
        let pairs = self.traces.iter().flat_map(|trace| trace.marks.windows(2));
        let gaps = pairs.map(|pair| self.at(pair[1].x, 0.0).0 - self.at(pair[0].x, 0.0).0);
        let room = gaps.fold(2.0 * STAGGER[1], f64::min) / 2.0;
        STAGGER[0].min(room / self.traces.len() as f64)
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
        let foot = if is_standing {
            BOTTOM
        } else {
            BOTTOM - PADDING
        };
        (
            LEFT + PADDING + self.x.place(x) * (RIGHT - LEFT - 2.0 * PADDING),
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
        let middle = ((LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0);
        shapes.extend([
            Shape::Line(frame, INK.pen(1.0)),
            Shape::Label(
                (middle.0, self.foot() + 35.0),
                Anchor::Middle,
                self.x.label.clone(),
            ),
            Shape::Label((13.0, middle.1), Anchor::Upright, self.y.label.clone()),
        ]);
        shapes
    }

    fn bar(&self, bar: &Bar) -> Vec<Shape> {
        let [left, right] = bar.ends.map(|x| self.at(x, 0.0).0);
        let middle = (left + right) / 2.0;
        // Bins that touch are parted by a hair, and none is too thin to see.
        let half = ((right - left) / 2.0 - 0.4).max(0.4);
        let body = bar.height.map(|height| {
            let (left, right, top) = (
                middle - half,
                middle + half,
                self.at(0.0, height).1.min(BOTTOM - 1.0),
            );
            let corners = vec![(left, BOTTOM), (left, top), (right, top), (right, BOTTOM)];
            let outline = bar.is_pale.then(|| BAR.pen(0.8));
            Shape::Polygon(corners, outline, if bar.is_pale { BAR.pale() } else { BAR })
        });
        let ends = bar.interval.map(|ends| ends.map(|y| self.at(0.0, y).1));
        let whisker = ends.map(|ends| whisker(middle, ends, (half / 2.0).min(3.0), INK.pen(1.0)));
        body.into_iter().chain(whisker).collect()
    }

    /// The line through a series, and its intervals.
    fn lines(
        &self,
        trace: &Trace,
        colour: Colour,
        at: impl Fn(f64, f64) -> Position,
    ) -> Vec<Shape> {
        let pen = colour.pen(1.2);
        let runs = trace.marks.split(|mark| mark.y.is_infinite());
        let runs = runs.filter(|run| run.len() > 1 && !self.x.is_discrete());
        let positions = |run: &[Mark]| run.iter().map(|mark| at(mark.x, mark.y)).collect();
        let mut shapes = Vec::from_iter(runs.map(|run| Shape::Line(positions(run), pen)));
        let cap = 0.8 * trace.radius();
        for mark in &trace.marks {
            let Some(interval) = mark.interval else {
                continue;
            };
            let [(x, low), (_, high)] = interval.map(|y| at(mark.x, y));
            shapes.push(whisker(x, [low, high], cap, pen));
        }
        shapes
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
                Some(Trace { marks, .. }) => {
                    let quality = marks.iter().map(|mark| mark.quality).min();
                    let quality = quality.unwrap_or(Quality::Exact);
                    shapes.push(line(colour(index).pen(1.2)));
                    shapes.push(symbol((x + 13.0, y), index, 3.6, colour(index), quality));
                }
                None => shapes.push(line(dashed(index - self.traces.len()))),
            }
            shapes.push(Shape::Label((x + 32.0, y), Anchor::Start, name.clone()));
        }
        if self.traces.is_empty() {
            return self.foot() + 50.0 + rows as f64 * (LEGEND_LINE + 4.0);
        }
        let (mut x, y) = (LEFT, top + rows as f64 * LEGEND_LINE + 4.0);
        for (quality, name) in [
            (Quality::Exact, "filled: exact"),
            (Quality::Sampled, "hollow: sampled"),
            (Quality::Uncertified, "cross: uncertified"),
        ] {
            if self.marks().any(|(.., mark)| mark.quality == quality) {
                shapes.push(symbol((x + 13.0, y), 0, 3.6, INK, quality));
                shapes.push(Shape::Label(
                    (x + 32.0, y),
                    Anchor::Start,
                    Text::plain(name),
                ));
                x += 148.0;
            }
        }
        y + 16.0
    }
}

impl Trace {
    fn radius(&self) -> f64 {
        if self.marks.len() > 40 { 2.2 } else { 3.6 }
    }
}

/// An upright line with a cap at each end.
fn whisker(x: f64, [low, high]: [f64; 2], cap: f64, pen: Pen) -> Shape {
    let foot = [(x - cap, low), (x + cap, low), (x, low)];
    let head = [(x, high), (x - cap, high), (x + cap, high)];
    Shape::Line([foot, head].concat(), pen)
}

fn colour(index: usize) -> Colour {
    Colour(COLOURS[index % COLOURS.len()])
}

fn dashed(index: usize) -> Pen {
    Pen {
        dashes: DASHES[index % DASHES.len()],
        ..INK.pen(1.2)
    }
}

fn symbol(at: Position, index: usize, radius: f64, colour: Colour, quality: Quality) -> Shape {
    let placed = |corners: &[Position]| {
        Vec::from_iter(
            corners
                .iter()
                .map(|(x, y)| (at.0 + radius * x, at.1 + radius * y)),
        )
    };
    let fill = match quality {
        Quality::Exact => colour,
        Quality::Sampled => Colour::WHITE,
        Quality::Uncertified => {
            let cross = [
                (-1.2, -1.2),
                (1.2, 1.2),
                (0.0, 0.0),
                (1.2, -1.2),
                (-1.2, 1.2),
            ];
            return Shape::Line(placed(&cross), colour.pen(1.8));
        }
    };
    match CORNERS[index % CORNERS.len()] {
        [] => Shape::Circle(at, radius, colour.pen(1.3), fill),
        corners => Shape::Polygon(placed(corners), Some(colour.pen(1.3)), fill),
    }
}
