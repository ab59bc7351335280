//! One row of a table, and the ways in which a line is cut into one.

use std::ops::Index;

use super::fault::{Parsed, on, refuse};
use super::lines::{Comments, Lines};
use super::number;
use crate::error::{Error, Result};
use crate::format::limits;
use crate::format::options::Delimiter;

/// The bytes that mean nothing to [`Row::split`].
const PLAIN: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] =
            byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.' | b'/' | b'_');
        byte += 1;
    }
    table
};

/// Fields without their quotes and outer spaces, and without the empty ones at the end.
#[derive(Debug, Clone, Default)]
pub struct Row {
    pub line: u64,
    /// What stands within the final braces, as networkx writes an edge's data.
    pub attributes: Option<String>,
    /// The comment that ends its line, without the mark.
    pub remark: Option<String>,
    /// Whether it starts with a quote or a space, as R and pandas start a header over row names.
    pub is_set_off: bool,
    pub comments: Comments,
    text: String,
    ends: Vec<u32>,
}

impl Row {
    pub fn start(&mut self, line: u64) {
        (self.line, self.attributes, self.is_set_off) = (line, None, false);
        self.remark = None;
        self.text.clear();
        self.ends.clear();
    }

    #[inline]
    pub fn push(&mut self, field: &str) -> Result<()> {
        limits::FIELDS.check(self.ends.len() + 1)?;
        limits::LINE.check(self.text.len() + field.len())?;
        limits::reserve(&mut self.ends, 1)?;
        self.text
            .try_reserve(field.len())
            .map_err(|_| limits::out_of_memory())?;
        self.text.push_str(field);
        self.ends.push(self.text.len() as u32);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)? as usize;
        let start = index
            .checked_sub(1)
            .map_or(0, |before| self.ends[before] as usize);
        Some(&self.text[start..end])
    }

    pub fn fields(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|index| &self[index])
    }

    /// Whether the fields are the whole numbers from 0, or from 1, in order.
    pub fn is_count(&self) -> bool {
        number::counts(self.fields())
    }

    /// Cuts `line` at the delimiter, except within double quotes or parentheses.
    pub fn split(&mut self, number: u64, line: &str, delimiter: Delimiter) -> Result<()> {
        self.start(number);
        self.is_set_off = line.starts_with([' ', '"']);
        if self.split_plain(line, delimiter) {
            return Ok(());
        }
        self.split_any(line, delimiter)
    }

    /// The same for a short line of nothing but plain words and single delimiters, as most are.
    /// False, with the row still empty, for any other.
    #[inline]
    fn split_plain(&mut self, line: &str, delimiter: Delimiter) -> bool {
        let mark = delimiter.mark().map_or(b' ', |mark| mark as u8);
        let (mut start, mut is_plain) = (0, line.len() < 1 << 16);
        for (at, byte) in line.bytes().chain([mark]).enumerate() {
            if !PLAIN[usize::from(byte)] {
                is_plain &= byte == mark && at > start;
                if !is_plain {
                    break;
                }
                self.text.push_str(&line[start..at]);
                self.ends.push(self.text.len() as u32);
                start = at + 1;
            }
        }
        if !is_plain {
            self.text.clear();
            self.ends.clear();
        }
        is_plain
    }

    fn split_any(&mut self, line: &str, delimiter: Delimiter) -> Result<()> {
        // Spaces stand in for a tab that is missing.
        let mark = delimiter
            .mark()
            .filter(|&mark| mark != '\t' || line.contains('\t'));
        let is_padding = |c: char| c.is_whitespace() && Some(c) != mark;
        let has_remarks = self.comments == Comments::Skipped;
        let mut rest = line.trim_end();
        if mark != Some(';') {
            rest = rest.strip_suffix(';').unwrap_or(rest);
        }
        loop {
            rest = rest.trim_start_matches(is_padding);
            let after = match rest.as_bytes() {
                [] => break,
                [b'#' | b'%', ..] if has_remarks && self.len() > 0 && is_remark(rest, mark) => {
                    break;
                }
                [b'{', ..] if self.len() >= 2 => {
                    let (inside, after) =
                        rest[1..].rsplit_once('}').ok_or_else(|| unclosed('{'))?;
                    self.attributes = Some(inside.into());
                    after
                }
                [b'"', ..] => self.push_quoted(rest)?,
                [first, ..] => {
                    let tuple = (*first == b'(').then(|| rest.find(')'));
                    let atom = tuple.flatten().unwrap_or(0);
                    let (field, after) =
                        rest.split_at(atom + field_length(&rest[atom..], mark, has_remarks));
                    self.push(field.trim_end())?;
                    after
                }
            };
            rest = after.trim_start_matches(is_padding);
            match mark.map(|mark| rest.strip_prefix(mark)) {
                Some(Some(next)) => rest = next,
                _ if rest.is_empty() || (has_remarks && is_remark(rest, mark)) => break,
                None if rest.len() < after.len() => {}
                _ => {
                    return refuse!(_ => "a delimiter is missing after the closing quote or brace");
                }
            }
        }
        self.remark = rest.get(1..).map(|remark| remark.trim().into());
        while self.len() > 0 && self[self.len() - 1].is_empty() {
            self.ends.pop();
        }
        Ok(())
    }

    /// Adds the quoted field that starts `text`, and gives what follows it.
    fn push_quoted<'a>(&mut self, text: &'a str) -> Result<&'a str> {
        let mut end = 0;
        while text[end..].starts_with('"') {
            end += 2 + text[end + 1..].find('"').ok_or_else(|| unclosed('"'))?;
        }
        let field = text[1..end - 1].trim().replace("\"\"", "\"");
        match field.strip_prefix('{').and_then(|x| x.strip_suffix('}')) {
            Some(inside) if self.len() >= 2 => self.attributes = Some(inside.into()),
            _ => self.push(&field)?,
        }
        Ok(&text[end..])
    }

    /// Becomes the next row that is neither a comment nor empty. False at the end.
    #[inline]
    pub fn read(&mut self, lines: &mut Lines, delimiter: Delimiter) -> Parsed<bool> {
        self.comments = lines.comments();
        for _ in 0..limits::BLANK_LINES.most {
            let Some((number, line)) = lines.next_data()? else {
                return Ok(false);
            };
            self.split(number, line, delimiter).map_err(on(number))?;
            if self.len() > 0 {
                return Ok(true);
            }
        }
        Err(limits::BLANK_LINES.exceeded().into())
    }
}

impl Index<usize> for Row {
    type Output = str;

    #[inline]
    fn index(&self, index: usize) -> &str {
        self.get(index).expect("the row has this field")
    }
}

#[inline]
fn field_length(text: &str, mark: Option<char>, has_remarks: bool) -> usize {
    let Some(mark) = mark else {
        return text.find(char::is_whitespace).unwrap_or(text.len());
    };
    let ends = |&(at, byte): &(usize, u8)| {
        char::from(byte) == mark
            || (byte == b' ' && has_remarks && is_remark(&text[at + 1..], Some(mark)))
    };
    let end = text.bytes().enumerate().find(ends);
    end.map_or(text.len(), |(at, _)| at)
}

/// Whether a comment starts here. Where fields may hold spaces, `Room #2` is none.
#[inline]
fn is_remark(text: &str, mark: Option<char>) -> bool {
    text.strip_prefix(['#', '%']).is_some_and(|rest| {
        rest.is_empty()
            || rest.starts_with(' ')
            || (mark.is_none() && !number::starts_with_error(text))
    })
}

/// What closes a bracket or a quotation.
pub fn closer(mark: char) -> char {
    match mark {
        '(' => ')',
        '[' => ']',
        '{' => '}',
        quote => quote,
    }
}

fn unclosed(mark: char) -> Error {
    Error::input(format!("the `{mark}` is not closed on its line"))
}

/// The delimiter of a table that starts with these lines.
pub fn detect_delimiter(lines: &[&str]) -> Delimiter {
    let bare: Vec<String> = lines.iter().map(|line| bare(line)).collect();
    let is_common = |mark: char| {
        let has_mark = |line: &&String| line.trim_end().trim_end_matches(';').contains(mark);
        let count = bare.iter().filter(has_mark).count();
        count > 0 && 2 * count >= bare.len()
    };
    let are_numbers = |field: &str| field.split(' ').all(|x| x.is_empty() || is_numeral(x));
    let is_spaced = |field: &str| field.trim().contains(' ') && are_numbers(field);
    let has_spaced_numbers = |line: &String| line.split('\t').any(is_spaced);
    // As in `0 1 0,5`.
    let has_decimal_commas_only = |line: &String| {
        let mut words = line.split_whitespace();
        let enough = words.clone().count() > 2
            || (words.clone().count() == 2 && words.clone().all(is_numeral));
        !line.contains(',') || (enough && words.all(|word| !word.contains(',') || is_numeral(word)))
    };
    if is_common('\t') {
        if bare.iter().any(has_spaced_numbers) {
            Delimiter::Space
        } else {
            Delimiter::Tab
        }
    } else if is_common(';') {
        Delimiter::Semicolon
    } else if is_common('|') && !is_common(',') {
        Delimiter::Bar
    } else if is_common(',') && !bare[bare.len() / 2..].iter().all(has_decimal_commas_only) {
        Delimiter::Comma
    } else {
        Delimiter::Space
    }
}

/// The start of `line`, without what is quoted or bracketed, a comment, and tabs after commas.
fn bare(line: &str) -> String {
    let mut kept = String::new();
    let mut closer = None;
    let code = line.split(" # ").next().unwrap_or(line);
    for c in code.chars().take(10_000) {
        match (closer, c) {
            (Some(wanted), _) => closer = (c != wanted).then_some(wanted),
            (None, '"' | '(' | '{') => {
                closer = Some(self::closer(c));
                kept.push('_');
            }
            (None, '\t') if kept.ends_with([',', ';']) => {}
            (None, _) => kept.push(c),
        }
    }
    // R's `[,1]` and `[1,]` have commas of their own.
    kept.replace("[,", "[").replace(",]", "]")
}

/// Whether `field` is a number with either decimal mark, or with marks between its thousands.
pub fn is_numeral(field: &str) -> bool {
    let is_inner = field.ends_with(|c: char| c.is_ascii_digit()) && !field.starts_with(',');
    number::is_numeric(field)
        || (is_inner && field.len() < 1000 && number::is_numeric(&field.replace([',', '.'], "")))
}

#[cfg(test)]
mod tests {
    use crate::choice::Choice;
    use rand::seq::IndexedRandom;

    use super::*;
    use crate::testing;

    #[test]
    fn plain_lines_are_cut_as_any_other() {
        let pieces = [
            "a", "-1", "0.5", "1/2", " ", " ", ",", ";", "\t", "|", "#", "\"", "é",
        ];
        testing::cases("rows", 3000, |rng| {
            let line: String = (0..4).map(|_| *pieces.choose(rng).unwrap()).collect();
            for &delimiter in Delimiter::ALL {
                let (mut quick, mut any) = (Row::default(), Row::default());
                assert_eq!(
                    quick.split(1, &line, delimiter),
                    any.split_any(&line, delimiter)
                );
                assert!(quick.fields().eq(any.fields()), "{line:?}");
            }
        });
    }
}
