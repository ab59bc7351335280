//! A drawing as a picture in plain TikZ, with no libraries.

use std::collections::BTreeSet;

use super::tex;
use crate::report::drawing::{Anchor, Colour, Drawing, Pen, Position, Shape, WIDTH, short};

/// Points to the pixel. The picture then fits the text of an article, and `\scriptsize` is near
/// the size of type that the layout assumes.
const SCALE: f64 = 0.5;

pub fn picture(drawing: &Drawing) -> String {
    let mut palette = Palette::default();
    let shapes = String::from_iter(drawing.shapes.iter().map(|shape| palette.shape(shape)));
    let colours = String::from_iter(palette.0.iter().map(|colour| {
        let ([_, red, green, blue], code) = (colour.0.to_be_bytes(), colour.0);
        format!("\\definecolor{{c{code:06x}}}{{RGB}}{{{red},{green},{blue}}}\n")
    }));
    let height = drawing.height;
    format!(
        r"\begin{{tikzpicture}}[x={SCALE}pt, y=-{SCALE}pt, line join=round, inner sep=0pt,
  font=\scriptsize\sffamily, text height=1.6ex, text depth=0.4ex]
{colours}\useasboundingbox (0,0) rectangle ({WIDTH},{height});
{shapes}\end{{tikzpicture}}"
    )
}

/// The colours used so far.
#[derive(Default)]
struct Palette(BTreeSet<Colour>);

impl Palette {
    fn name(&mut self, colour: Colour) -> String {
        self.0.insert(colour);
        format!("c{:06x}", colour.0)
    }

    fn pen(&mut self, pen: &Pen) -> String {
        let (colour, width) = (self.name(pen.colour), short(pen.width) * SCALE);
        let solid = format!("draw={colour}, line width={width}pt");
        let dashes = pen.dashes.iter().zip(["on", "off"].iter().cycle());
        let dashes =
            dashes.map(|(&length, state)| format!("{state} {}pt", f64::from(length) * SCALE));
        match Vec::from_iter(dashes).join(" ") {
            dashes if dashes.is_empty() => solid,
            dashes => format!("{solid}, dash pattern={dashes}"),
        }
    }

    fn shape(&mut self, shape: &Shape) -> String {
        match shape {
            Shape::Line(line, pen) => format!("\\path[{}] {};\n", self.pen(pen), path(line)),
            Shape::Polygon(corners, pen, fill) => {
                let outline = pen.map_or("draw=none".into(), |pen| self.pen(&pen));
                let (fill, corners) = (self.name(*fill), path(corners));
                format!("\\path[{outline}, fill={fill}] {corners} -- cycle;\n")
            }
            Shape::Circle(centre, radius, pen, fill) => {
                let (outline, fill, radius) = (self.pen(pen), self.name(*fill), radius * SCALE);
                let centre = path(&[*centre]);
                format!("\\path[{outline}, fill={fill}] {centre} circle ({radius}pt);\n")
            }
            Shape::Label(at, anchor, text) => {
                let placing = match anchor {
                    Anchor::Start => "[anchor=west]",
                    Anchor::Middle => "",
                    Anchor::End => "[anchor=east]",
                    Anchor::Upright => "[rotate=90]",
                    Anchor::Slanted => "[rotate=45, anchor=east]",
                };
                let (at, words) = (path(&[*at]), tex::text(text));
                format!("\\node{placing} at {at} {{{words}}};\n")
            }
        }
    }
}

fn path(positions: &[Position]) -> String {
    let pairs = positions
        .iter()
        .map(|&(x, y)| format!("({},{})", short(x), short(y)));
    Vec::from_iter(pairs).join(" -- ")
}
