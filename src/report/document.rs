//! A report in no format yet. Each figure and table stands alone, and can be rendered alone.

use super::drawing::Drawing;
use super::text::Text;
use crate::experiment::Manifest;

pub struct Document {
    pub manifest: Manifest,
    /// What was computed, and what of it is proved.
    pub overview: Text,
    /// What the readers said of the inputs.
    pub warnings: Vec<Text>,
    pub figures: Vec<Figure>,
    pub tables: Vec<Table>,
}

pub struct Figure {
    /// Its files are `figure-NAME.svg` and `figure-NAME.tex`.
    pub name: String,
    pub title: Text,
    pub caption: Text,
    pub drawing: Drawing,
}

pub struct Table {
    /// Its file is `table-NAME.tex`.
    pub name: String,
    pub title: Text,
    pub caption: Text,
    pub columns: Vec<(Text, Align)>,
    pub rows: Vec<Vec<Text>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Align {
    Left,
    Right,
}

impl Table {
    /// Drops the columns in which every cell is empty.
    pub fn new(
        name: String,
        title: &str,
        caption: Text,
        columns: &[(&str, Align)],
        mut rows: Vec<Vec<Text>>,
    ) -> Self {
        let mut columns = Vec::from_iter(
            columns
                .iter()
                .map(|&(name, align)| (Text::marked(name), align)),
        );
        for at in (0..columns.len()).rev() {
            if rows.iter().all(|cells| cells[at].0.is_empty()) {
                columns.remove(at);
                rows.iter_mut().for_each(|cells| drop(cells.remove(at)));
            }
        }
        Self {
            name,
            title: Text::plain(title),
            caption,
            columns,
            rows,
        }
    }
}
