//! The colour and the symbol of each series, which it keeps in every figure of a report.

use std::collections::HashMap;

use super::layout::{MOST_SERIES, Panel, Series};
use crate::report::drawing::{Colour, Position};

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
/// After so many, colours and symbols come round together.
const STYLES: usize = 20;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Style(usize);

impl Style {
    pub fn colour(self) -> Colour {
        Colour(COLOURS[self.0 % COLOURS.len()])
    }

    /// None for a circle.
    pub fn corners(self) -> &'static [Position] {
        CORNERS[self.0 % CORNERS.len()]
    }
}

/// By the names of the series. Each takes a colour that none has with which it shares a panel: that
/// of the same graphs under another question if it can, and else the one least used.
pub fn styles(panels: &[&Panel]) -> HashMap<String, Style> {
    let names = |panel: &&Panel| Vec::from_iter(panel.series.iter().map(Series::name));
    let names = Vec::from_iter(panels.iter().map(names));
    let (mut by_name, mut by_graphs) = (HashMap::new(), HashMap::new());
    let mut uses = [0; STYLES];
    for series in panels.iter().flat_map(|panel| &panel.series) {
        let (name, graphs) = (series.name(), series.graphs());
        if by_name.contains_key(&name) {
            continue;
        }
        let rivals = names.iter().filter(|names| names.contains(&name)).flatten();
        let taken: Vec<Style> = rivals
            .filter_map(|name| by_name.get(name))
            .copied()
            .collect();
        let best = (0..STYLES).map(Style).min_by_key(|style| {
            let clashes = taken.iter().any(|other| other.colour() == style.colour());
            let is_foreign = by_graphs.get(&graphs) != Some(style);
            (taken.contains(style), clashes, is_foreign, uses[style.0])
        });
        let best = best.unwrap_or_default();
        uses[best.0] += 1;
        by_graphs.entry(graphs).or_insert(best);
        by_name.insert(name, best);
    }
    by_name
}
