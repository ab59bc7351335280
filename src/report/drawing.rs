//! What a figure is drawn from, in pixels with y downwards. `svg` and `tikz` know nothing else.

use super::text::Text;

pub const WIDTH: f64 = 680.0;
pub const FONT_SIZE: f64 = 13.0;

pub type Position = (f64, f64);

pub struct Drawing {
    pub height: f64,
    pub shapes: Vec<Shape>,
}

pub enum Shape {
    Line(Vec<Position>, Pen),
    /// With its outline, if any, and its filling.
    Polygon(Vec<Position>, Option<Pen>, Colour),
    Circle(Position, f64, Pen, Colour),
    /// Centred vertically on its position.
    Label(Position, Anchor, Text),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and reading upwards.
    Upright,
    /// Rising at 45° to end at its position.
    Slanted,
}

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// Lengths on and off; none for a solid line.
    pub dashes: &'static [u8],
}

/// `0xRRGGBB`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Colour(pub u32);

impl Colour {
    pub const WHITE: Self = Self(0xffffff);

    /// As a quarter of it looks on white. Transparency does not survive every journal's press.
    pub fn pale(self) -> Self {
        Self(((self.0 & 0xfcfcfc) >> 2) + 0xc0c0c0)
    }

    pub const fn pen(self, width: f64) -> Pen {
        Pen {
            colour: self,
            width,
            dashes: &[],
        }
    }
}

/// To a tenth of a pixel, in few characters.
pub fn short(length: f64) -> f64 {
    (length * 10.0).round() / 10.0 + 0.0
}
