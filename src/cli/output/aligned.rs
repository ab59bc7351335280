//! Tables for people: columns aligned, empty ones left out, laid out a batch of rows at a time.
//!
//! A table too wide for the screen gives way in steps, and no cell is ever cut. First the source
//! becomes a heading above its rows. Then optional columns go. Then columns move to a line beneath
//! their row, and if most would have to, each row becomes a list of names and values.

use unicode_width::UnicodeWidthStr;

use super::screen::folded;

const GAP: &str = "  ";
/// The columns that say what a row is about, and can stand above it.
const HEADINGS: [&str; 2] = ["source", "folder"];
/// A narrower heading saves too little to be worth a line.
const NARROWEST_HEADING: usize = 13;

pub struct Aligned {
    columns: Vec<Column>,
    rows: Vec<Vec<String>>,
    /// The last header printed, and the last heading beneath it.
    header: String,
    heading: String,
}

struct Column {
    name: String,
    /// Zero for as long as it is empty.
    width: usize,
    is_numeric: bool,
    is_optional: bool,
    was_left_out: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Nowhere,
    Above,
    Grid,
    Beneath,
}

impl Aligned {
    pub fn new(names: &[&str], optional: &[&str]) -> Self {
        let columns = names.iter().map(|name| Column {
            name: (*name).to_owned(),
            width: 0,
            is_numeric: true,
            is_optional: optional.contains(name),
            was_left_out: false,
        });
        Self {
            columns: columns.collect(),
            rows: Vec::new(),
            header: String::new(),
            heading: String::new(),
        }
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        let cells = cells.into_iter();
        let printable = cells.map(|cell| cell.as_ref().replace(char::is_control, " "));
        self.rows.push(printable.collect());
    }

    /// The names of the optional columns that some row had no room for.
    pub fn left_out(&self) -> Vec<&str> {
        let columns = self.columns.iter().filter(|column| column.was_left_out);
        columns.map(|column| column.name.as_str()).collect()
    }

    /// The rows since the last call, under a new header if a column has appeared or grown.
    pub fn take_text(&mut self, screen: usize) -> String {
        let rows = std::mem::take(&mut self.rows);
        for row in &rows {
            let cells = self.columns.iter_mut().zip(row);
            for (column, cell) in cells.filter(|(_, cell)| !cell.is_empty()) {
                column.width = column.width.max(cell.width()).max(column.name.width());
                column.is_numeric &= is_number(cell);
            }
        }
        let places = self.places(screen);
        let count = |place| places.iter().filter(|&&own| own == place).count();
        // A lone row gains nothing from a grid that cannot hold it.
        let is_alone = self.header.is_empty() && rows.len() == 1;
        if count(Place::Beneath) > if is_alone { 0 } else { count(Place::Grid) } {
            let gap = if std::mem::take(&mut self.header).is_empty() {
                ""
            } else {
                "\n"
            };
            let records = rows.iter().map(|row| self.record(row, screen));
            return gap.to_owned() + &String::from_iter(records);
        }
        let mut text = String::new();
        let header = self.line(self.columns.iter().map(|column| &column.name), &places);
        if header != self.header && !rows.is_empty() {
            text += if self.header.is_empty() { "" } else { "\n" };
            text += &header;
            (self.header, self.heading) = (header, String::new());
        }
        for row in &rows {
            self.write(row, &places, screen, &mut text);
        }
        text
    }

    fn places(&self, screen: usize) -> Vec<Place> {
        let filled =
            Vec::from_iter((0..self.columns.len()).filter(|&at| self.columns[at].width > 0));
        let mut places = vec![Place::Nowhere; self.columns.len()];
        filled.iter().for_each(|&at| places[at] = Place::Grid);

        let those = |test: &dyn Fn(&Column) -> bool| {
            Vec::from_iter(
                filled
                    .iter()
                    .rev()
                    .copied()
                    .filter(|&at| test(&self.columns[at])),
            )
        };
        let is_heading = |column: &Column| {
            HEADINGS.contains(&column.name.as_str()) && column.width >= NARROWEST_HEADING
        };
        let mut wide = those(&|column| 3 * column.width > screen && !is_heading(column));
        wide.sort_by_key(|&at| std::cmp::Reverse(self.columns[at].width));
        let hopeless = wide.partition_point(|&at| 2 * self.columns[at].width > screen);
        let steps = [
            (wide[..hopeless].to_vec(), Place::Beneath),
            (those(&is_heading), Place::Above),
            (those(&|column| column.is_optional), Place::Nowhere),
            (wide, Place::Beneath),
            (those(&|_| true), Place::Beneath),
        ];
        for (columns, place) in steps {
            for at in columns {
                if places[at] == Place::Grid && self.width(&places) > screen {
                    places[at] = place;
                }
            }
        }
        // A later step may have made room for what an earlier one took away.
        for at in filled {
            let place = std::mem::replace(&mut places[at], Place::Grid);
            if place == Place::Beneath || self.width(&places) > screen {
                places[at] = place;
            }
        }
        places
    }

    fn width(&self, places: &[Place]) -> usize {
        let placed = self.columns.iter().zip(places);
        let widths = placed.map(|(column, place)| match place {
            Place::Grid => column.width + GAP.len(),
            Place::Above => GAP.len(),
            _ => 0,
        });
        widths.sum::<usize>().saturating_sub(GAP.len())
    }

    fn write(&mut self, row: &[String], places: &[Place], screen: usize, text: &mut String) {
        let mut beneath = String::new();
        for ((column, cell), place) in self.columns.iter_mut().zip(row).zip(places) {
            match place {
                Place::Above if *cell != self.heading => {
                    *text += &folded(cell, screen, 0);
                    self.heading.clone_from(cell);
                }
                _ if cell.is_empty() => {}
                Place::Beneath => {
                    let line = format!("{GAP}{GAP}{}: {cell}", column.name);
                    beneath += &folded(&line, screen, 3 * GAP.len());
                }
                Place::Nowhere => column.was_left_out = true,
                _ => {}
            }
        }
        *text += &self.line(row.iter(), places);
        *text += &beneath;
    }

    fn line<'a>(&self, cells: impl Iterator<Item = &'a String>, places: &[Place]) -> String {
        let mut line = String::new();
        if places.contains(&Place::Above) {
            line += GAP;
        }
        let placed = cells.zip(&self.columns).zip(places);
        for ((cell, column), _) in placed.filter(|&(_, &place)| place == Place::Grid) {
            let padding = " ".repeat(column.width - cell.width());
            line.extend(match column.is_numeric {
                true => [&padding, cell, GAP],
                false => [cell, &padding, GAP],
            });
        }
        line.truncate(line.trim_end_matches(' ').len());
        line + "\n"
    }

    fn record(&self, row: &[String], screen: usize) -> String {
        let names = self.columns.iter().map(|column| &column.name);
        let filled = Vec::from_iter(names.zip(row).filter(|(_, cell)| !cell.is_empty()));
        let widest = filled.iter().map(|(name, _)| name.width()).max();
        let margin = widest.unwrap_or(0) + GAP.len();
        let lines = filled
            .iter()
            .map(|(name, cell)| match 2 * margin + GAP.len() < screen {
                true => folded(&format!("{name:margin$}{cell}"), screen, margin),
                false => folded(&format!("{name}: {cell}"), screen, GAP.len()),
            });
        String::from_iter(lines) + "\n"
    }
}

/// Also `2^68`, `≈ 1.6e60` and `1 - 8.7e-603`.
fn is_number(cell: &str) -> bool {
    let digits = cell.trim_start_matches("≈ ").trim_start_matches("1 - ");
    digits.replacen('^', "", 1).parse::<f64>().is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leaves_out_empty_columns_and_repeats_the_header_when_one_appears() {
        let mut table = Aligned::new(&["name", "note", "n"], &[]);
        table.push(["a", "", "7"]);
        table.push(["héron", "", "12"]);
        assert_eq!(table.take_text(80), "name    n\na       7\nhéron  12\n");
        table.push(["b", "", "3"]);
        assert_eq!(table.take_text(80), "b       3\n");
        table.push(["c", "x", "4"]);
        assert_eq!(table.take_text(80), "\nname   note   n\nc      x      4\n");
    }

    #[test]
    fn lists_a_lone_row_that_is_too_wide() {
        let mut table = Aligned::new(&["graph", "note", "n"], &[]);
        table.push(["IheA@GUAoIheA@", "", "10"]);
        assert_eq!(
            table.take_text(17),
            "graph  IheA@GUAo↵\n       IheA@\nn      10\n\n"
        );
    }

    fn two_rows(screen: usize) -> (String, usize) {
        let mut table = Aligned::new(&["source", "n", "answer", "extra", "edges"], &["extra"]);
        table.push(["regular:n=4,d=3", "4", "yes", "x", "(0,1) (2,3)"]);
        table.push(["regular:n=4,d=3", "4", "no", "y", ""]);
        (table.take_text(screen), table.left_out().len())
    }

    #[test]
    fn a_wide_table_gives_way_in_steps() {
        let expected = "  n  answer  extra  edges\nregular:n=4,d=3\n  4  yes     x      (0,1) (2,3)\n  4  no      y\n";
        assert_eq!(two_rows(40), (expected.into(), 0));
        let expected = "  n  answer  edges\nregular:n=4,d=3\n  4  yes     (0,1) (2,3)\n  4  no\n";
        assert_eq!(two_rows(24), (expected.into(), 1));
        let expected = "  n  answer  extra\nregular:n=4,d=3\n  4  yes     x\n    edges: (0,1)\n      (2,3)\n  4  no      y\n";
        assert_eq!(two_rows(20), (expected.into(), 0));
    }

    #[test]
    fn no_line_is_wider_than_the_screen() {
        for screen in 3..60 {
            let (text, _) = two_rows(screen);
            assert!(text.lines().all(|line| line.width() <= screen), "{text}");
            assert!(
                text.replace(['↵', '\n', ' '], "").contains("(0,1)(2,3)"),
                "{text}"
            );
        }
    }
}
