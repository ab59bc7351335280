//! The width of a terminal, and text folded to it with nothing lost.

use std::io::{self, IsTerminal};

use terminal_size::{Height, Width, terminal_size_of};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Ends a line within a word or a number, so that its two parts are not read as two.
const GOES_ON: char = '↵';
/// Of a terminal that does not tell its size.
const USUAL_WIDTH: usize = 80;
/// Room for a wide letter and [`GOES_ON`].
const LEAST_WIDTH: usize = 3;

pub fn stdout_width() -> usize {
    width(terminal_size_of(io::stdout()))
}

/// `None` unless standard error is a terminal.
pub fn stderr_width() -> Option<usize> {
    let stderr = io::stderr();
    stderr
        .is_terminal()
        .then(|| width(terminal_size_of(stderr)))
}

fn width(size: Option<(Width, Height)>) -> usize {
    let stated = || std::env::var("COLUMNS").ok()?.parse().ok();
    let width = size.map(|(width, _)| width.0.into()).or_else(stated);
    width.unwrap_or(USUAL_WIDTH).max(LEAST_WIDTH)
}

/// One line as lines of at most `width` columns, each with its newline. All but the first are
/// indented by `indent`, if that leaves them room. A word is broken only if no line could hold it.
pub fn folded(line: &str, width: usize, indent: usize) -> String {
    let indent = if 2 * indent + LEAST_WIDTH <= width {
        indent
    } else {
        0
    };
    let (mut text, mut used) = (String::new(), 0);
    let end_line = |text: &mut String| {
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
        text.extend(std::iter::repeat_n(' ', indent));
        indent
    };
    for word in line.split_inclusive(' ') {
        let mut left = word.trim_end_matches(' ').width();
        // A word that must be broken anyway starts where it is.
        if left > 0 && used + left > width && (indent + left <= width || used + LEAST_WIDTH > width)
        {
            used = end_line(&mut text);
        }
        for letter in word.chars() {
            let size = letter.width().unwrap_or(0);
            if letter != ' ' && used + left > width && used + size >= width {
                text.push(GOES_ON);
                used = end_line(&mut text);
            }
            text.push(letter);
            (used, left) = (used + size, left.saturating_sub(size));
        }
    }
    text.truncate(text.trim_end_matches(' ').len());
    text + "\n"
}

/// Folds each line of a message. One that is indented, as an item of a list is, stays so.
pub fn folded_message(message: &str, width: usize) -> String {
    let lines = message.lines().map(|line| {
        let margin = line.len() - line.trim_start_matches(' ').len();
        folded(&line.replace('\t', " "), width, margin + 2)
    });
    lines.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folds_at_spaces_and_marks_every_other_break() {
        assert_eq!(folded("ab (0,1) (2,3)", 9, 3), "ab (0,1)\n   (2,3)\n");
        assert_eq!(folded("n 1234567890 x", 8, 2), "n 12345↵\n  67890\n  x\n");
    }

    #[test]
    fn every_width_keeps_every_letter() {
        let line = "  count   123456789012345678901234567890 中文中文中文 héron (0,1)";
        let letters = |text: &str| text.replace([' ', '\n', GOES_ON], "");
        for width in LEAST_WIDTH..70 {
            let text = folded(line, width, 10);
            assert!(text.lines().all(|line| line.width() <= width), "{text}");
            assert_eq!(letters(&text), letters(line));
        }
    }
}
