//! What the name of a column or an attribute says of it.

use super::basics::plain;

/// The groups of attributes that say how to draw an edge.
const DRAWINGS: [&str; 5] = ["graphics", "labelgraphics", "edgeanchor", "style", "layout"];

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Role {
    Weight,
    Sign,
    /// It numbers the edges.
    Index,
    Time,
    Remark,
    /// Its numbers more often sort the edges than weigh them.
    Category,
    /// It says how to draw the edge.
    Drawing,
    /// A width in a drawing, which has no reason to be negative.
    Width,
    #[default]
    Open,
}

impl Role {
    pub fn of(name: &str) -> Self {
        match plain(name).as_str() {
            "weight" | "weights" | "value" | "w" => Self::Weight,
            "sign" | "signs" | "polarity" => Self::Sign,
            "" | "id" | "index" | "edge" | "key" | "unnamed0" | "edgeid" | "eid" | "idx"
            | "rowid" => Self::Index,
            "time" | "timestamp" | "date" | "year" | "datetime" | "timeset" | "unixtime" => {
                Self::Time
            }
            "note" | "notes" | "comment" | "comments" | "remark" | "remarks" | "label"
            | "edgelabel" | "name" | "type" | "color" | "colour" => Self::Remark,
            "layer" | "group" | "cluster" | "community" | "class" | "category" | "kind"
            | "directed" | "t" | "ts" | "day" | "month" => Self::Category,
            _ => Self::Open,
        }
    }

    /// The role of an attribute, which is called `group.name` if it lies within another.
    pub fn of_attribute(name: &str) -> Self {
        let (whole, Some((group, name))) = (Self::of(name), name.split_once('.')) else {
            return match plain(name).as_str() {
                "suid" => Self::Index,
                "selected" => Self::Drawing,
                _ => Self::of(name),
            };
        };
        let is_drawn = DRAWINGS.contains(&plain(group).as_str());
        match (plain(name).as_str(), is_drawn) {
            _ if whole != Self::Open => whole,
            ("value", false) => Self::of(group),
            ("text" | "label", _) => Self::Remark,
            ("weight" | "sign" | "polarity", _) | (_, false) => Self::of(name),
            ("width" | "w" | "s", true) => Self::Width,
            (_, true) => Self::Drawing,
        }
    }

    pub fn is_weight(self) -> bool {
        matches!(self, Self::Weight | Self::Sign)
    }

    pub fn is_aside(self) -> bool {
        matches!(self, Self::Index | Self::Time | Self::Remark)
    }
}
