//! A drawing as SVG.

use crate::experiment::REPORT_STAMP;
use crate::report::document::Figure;
use crate::report::drawing::{Anchor, Colour, FONT_SIZE, Pen, Position, Shape, WIDTH, short};
use crate::report::text::{Face, Text, xml_escaped};

pub const NAMESPACE: &str = r#" xmlns="http://www.w3.org/2000/svg""#;

pub fn file(figure: &Figure) -> String {
    format!("<!-- {REPORT_STAMP}. -->\n{}", element(figure, NAMESPACE))
}

/// With a white ground of its own, to be legible on a dark page.
pub fn element(figure: &Figure, attributes: &str) -> String {
    let (height, title) = (figure.drawing.height, xml_escaped(&figure.title.unstyled()));
    let shapes: String = figure.drawing.shapes.iter().map(shape).collect();
    format!(
        r##"<svg{attributes} role="img" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}" fill="#222" stroke-linejoin="round">
<title>{title}</title>
<rect width="100%" height="100%" fill="#fff"/>
{shapes}</svg>
"##
    )
}

fn shape(shape: &Shape) -> String {
    let fill = |colour: &Colour| format!(r##" fill="#{:06x}""##, colour.0);
    match shape {
        Shape::Line(line, pen) => {
            format!("<polyline{} fill=\"none\"{}/>\n", points(line), stroke(pen))
        }
        Shape::Polygon(corners, pen, colour) => {
            let outline = pen.as_ref().map(stroke).unwrap_or_default();
            format!("<polygon{}{}{outline}/>\n", points(corners), fill(colour))
        }
        Shape::Circle((x, y), radius, pen, colour) => {
            let (x, y, paint) = (short(*x), short(*y), fill(colour) + &stroke(pen));
            format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"{paint}/>\n")
        }
        Shape::Label((x, y), anchor, text) => {
            let (x, y) = (short(*x), short(*y));
            let placing = match anchor {
                Anchor::Start => String::new(),
                Anchor::Middle => r#" text-anchor="middle""#.into(),
                Anchor::End => r#" text-anchor="end""#.into(),
                Anchor::Slanted => {
                    format!(r#" text-anchor="end" transform="rotate(-45 {x} {y})""#)
                }
                Anchor::Upright => {
                    format!(r#" text-anchor="middle" transform="rotate(-90 {x} {y})""#)
                }
            };
            let baseline = short(y + 0.35 * FONT_SIZE);
            format!(
                "<text x=\"{x}\" y=\"{baseline}\"{placing}>{}</text>\n",
                spans(text)
            )
        }
    }
}

fn points(positions: &[Position]) -> String {
    let pairs = positions
        .iter()
        .map(|&(x, y)| format!("{},{}", short(x), short(y)));
    format!(r#" points="{}""#, Vec::from_iter(pairs).join(" "))
}

fn stroke(pen: &Pen) -> String {
    let (colour, width) = (pen.colour.0, short(pen.width));
    let solid = format!(r##" stroke="#{colour:06x}" stroke-width="{width}""##);
    match Vec::from_iter(pen.dashes.iter().map(u8::to_string)).join(" ") {
        dashes if dashes.is_empty() => solid,
        dashes => format!(r#"{solid} stroke-dasharray="{dashes}""#),
    }
}

/// Exponents move by `dy`, since not every browser has `baseline-shift`.
fn spans(text: &Text) -> String {
    let mut was_raised = false;
    let spans = text.0.iter().map(|span| {
        let face = match span.face {
            Face::Roman => "",
            Face::Italic => r#" font-style="italic""#,
            Face::Code => r#" font-family="monospace""#,
        };
        let before = std::mem::replace(&mut was_raised, span.is_raised);
        let level = match (before, span.is_raised) {
            (false, false) => "",
            (false, true) => r#" font-size="10" dy="-5""#,
            (true, true) => r#" font-size="10""#,
            (true, false) => r#" dy="5""#,
        };
        match xml_escaped(&span.text) {
            words if face.is_empty() && level.is_empty() => words,
            words => format!("<tspan{face}{level}>{words}</tspan>"),
        }
    });
    spans.collect()
}
