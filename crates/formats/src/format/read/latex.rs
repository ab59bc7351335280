//! Matrices in LaTeX: `pmatrix` and its kin, `array` and `tabular`, by hand or from a program.

use super::basics::{Lines, Parsed, ReadOptions, Record, Row, limits, quoted, refuse};
use super::dense::Dense;
use super::grid::Cells;

/// These only place or rule what stands beside them.
#[rustfmt::skip]
const LAYOUT: [&str; 22] = [
    "hline", "toprule", "midrule", "bottomrule", "left", "right", "quad", "qquad", "hfill", "rm",
    "bf", "mathbf", "mathrm", "textbf", "text", "mbox", "displaystyle", "centering", ",", ";", "!", " ",
];
/// These do so with an argument of their own.
const SPACERS: [&str; 8] = [
    "phantom", "hphantom", "noalign", "hspace", "cline", "label", "begin", "end",
];

/// What precedes the environment of a matrix on `line`, its name, and what follows that.
pub fn opening(line: &str) -> Option<(&str, &str, &str)> {
    line.match_indices("\\begin{")
        .take(8)
        .find_map(|(at, mark)| {
            let (name, rest) = line[at + mark.len()..].split_once('}')?;
            let is_table = matches!(name, "array" | "tabular")
                || name.trim_end_matches('*').ends_with("matrix");
            is_table.then_some((&line[..at], name, rest))
        })
}

/// Whether `line` only opens or closes mathematics, or names the matrix.
pub fn is_wrapping(line: &str) -> bool {
    let text = cell(line.rsplit('=').next().unwrap_or(line));
    line.len() < 200 && text.chars().all(|c| "()[].,;".contains(c))
}

/// Whether `line`, above a matrix, may multiply it.
pub fn is_factor(line: &str) -> bool {
    line.contains("frac") || line.contains("\\sqrt")
}

/// The group in braces that starts `text`, or else its first character, and what follows.
fn argument(text: &str) -> (&str, &str) {
    let (text, mut depth) = (text.trim_start(), 0);
    let end = text.char_indices().find(|&(_, c)| {
        depth += i64::from(c == '{') - i64::from(c == '}');
        depth <= 0
    });
    text.split_at(end.map_or(text.len(), |(at, c)| at + c.len_utf8()))
}

/// A cell without its typography. A command that is unknown stays, to be refused as a number.
fn cell(mut text: &str) -> String {
    let mut plain = String::new();
    let is_kept = |c: &char| !c.is_whitespace() && !"{}$~".contains(*c);
    while let Some((before, after)) = text.split_once('\\') {
        plain.extend(before.chars().filter(is_kept));
        let letters = after.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (command, rest) =
            after.split_at(letters.max(after.chars().next().map_or(0, char::len_utf8)));
        text = rest;
        match command {
            "frac" | "tfrac" | "dfrac" => {
                let (above, rest) = argument(rest);
                let (below, rest) = argument(rest);
                // After digits it would be a mixed number or a product.
                plain.extend(plain.ends_with(|c: char| c.is_ascii_digit()).then_some('*'));
                plain.extend(format!("{above}/{below}").chars().filter(is_kept));
                text = rest;
            }
            "cdot" => plain.push('·'),
            "[" | "]" | "(" | ")" | "" => {}
            _ if SPACERS.contains(&command) => text = argument(rest).1,
            _ if LAYOUT.contains(&command) => {}
            _ => plain.extend(["\\", command]),
        }
    }
    plain.extend(text.chars().filter(is_kept));
    plain
}

/// `text` without an option in square brackets at its start.
fn without_option(text: &str) -> &str {
    let rest = text.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    rest.map_or(text, |(_, rest)| rest)
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    lines.skip_while(|line| opening(line).is_none() && is_wrapping(line))?;
    let Some((start, Some((before, name, rest)))) =
        lines.next_data()?.map(|(at, line)| (at, opening(line)))
    else {
        return refuse!(lines.number() => "expected a matrix such as `\\begin{{pmatrix}}`");
    };
    if !is_wrapping(before) {
        return refuse!(start => "{} stands before the matrix", quoted(before.trim()));
    }
    let closer = format!("\\end{{{name}}}");
    let mut rest = without_option(rest);
    if matches!(name, "array" | "tabular") {
        rest = argument(rest).1;
    }
    let mut body = String::new();
    let mut at = start;
    loop {
        rest = rest.split('%').next().unwrap_or(rest);
        let (inside, after) = rest.split_once(&closer).unzip();
        limits::LINE.check(body.len() + rest.len())?;
        body.push_str(inside.unwrap_or(rest));
        match after {
            Some(after) if is_wrapping(after) && !after.contains('=') => break,
            Some(after) => {
                return refuse!(at => "{} follows the matrix", quoted(after.trim()));
            }
            None => {}
        }
        let Some((number, line)) = lines.next_data()? else {
            return refuse!(start => "the input ends before `{closer}`");
        };
        limits::LINE.check(body.len() + (number - at) as usize)?;
        body.extend((at..number).map(|_| '\n'));
        (at, rest) = (number, line);
    }
    lines.skip_while(|line| opening(line).is_none() && is_wrapping(line))?;

    let (body, mut line) = (body.replace("\\cr", "\\\\"), start);
    let rows = body.split("\\\\").map(|text| {
        let mut row = Row::default();
        let breaks = |text: &str| text.matches('\n').count() as u64;
        row.start(line + breaks(text.split('&').next().unwrap_or(text)));
        line += breaks(text);
        let mut cells = without_option(text).split('&').map(cell);
        cells.try_for_each(|cell| row.push(&cell)).map(|()| row)
    });
    let mut rows = rows.filter(|row| !matches!(row, Ok(row) if row.fields().eq([""])));
    let (Some(first), second) = (rows.next().transpose()?, rows.next().transpose()?) else {
        return refuse!(start => "the matrix is empty");
    };
    let mut dense = Dense::starting(first, second.as_ref(), Cells::plain(), options)?;
    for row in second.map(Ok).into_iter().chain(rows) {
        dense.push(&row?)?;
    }
    let mut record = dense.finish()?;
    record.line = start;
    Ok(record)
}
