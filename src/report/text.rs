//! Text with italics, code and exponents, in no format yet. Each writer escapes every span, so
//! what a user wrote can never become markup.

use std::collections::HashSet;
use std::ops::Add;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Text(pub Vec<Span>);

#[derive(Debug, Clone, PartialEq)]
pub struct Span {
    pub text: String,
    pub face: Face,
    pub is_raised: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Face {
    Roman,
    Italic,
    Code,
}

impl Text {
    pub fn plain(text: &str) -> Self {
        Self::span(text, Face::Roman, false)
    }

    pub fn code(text: &str) -> Self {
        Self::span(text, Face::Code, false)
    }

    fn span(text: &str, face: Face, is_raised: bool) -> Self {
        let span = (!text.is_empty()).then(|| Span {
            text: text.to_owned(),
            face,
            is_raised,
        });
        Self(Vec::from_iter(span))
    }

    /// Reads `*italic*`, `` `code` `` and `{exponent}`: for our own words, never for a user's.
    pub fn marked(source: &str) -> Self {
        const MARKS: [char; 4] = ['*', '`', '{', '}'];
        let (mut text, mut face, mut is_raised) = (Self::default(), Face::Roman, false);
        for piece in source.split_inclusive(MARKS) {
            text = text + Self::span(piece.trim_end_matches(MARKS), face, is_raised);
            match piece.chars().last() {
                Some('*' | '`') if face != Face::Roman => face = Face::Roman,
                Some('*') => face = Face::Italic,
                Some('`') => face = Face::Code,
                last => is_raised = last == Some('{'),
            }
        }
        text
    }

    /// Appends [`Text::marked`] words if they apply.
    pub fn and_if(self, applies: bool, source: &str) -> Self {
        if applies { self + source } else { self }
    }

    pub fn unstyled(&self) -> String {
        self.0.iter().map(|span| span.text.as_str()).collect()
    }

    /// For a terminal, which has no raised letters: `2^68` and `8.710e-603`.
    pub fn in_line(&self) -> String {
        let spans = self.0.iter().map(|span| match span.is_raised {
            true => format!("^{}", span.text),
            false => span.text.clone(),
        });
        String::from_iter(spans)
            .replace(" × 10^", "e")
            .replace('−', "-")
    }

    /// In characters, at most: LaTeX spells out those of other scripts.
    pub fn width(&self) -> usize {
        let width = |letter| match letter {
            '\0'..='\x7f' | '−' => 1,
            _ => 8,
        };
        self.unstyled().chars().map(width).sum()
    }
}

impl Add for Text {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }
}

/// Appends [`Text::marked`] words.
impl Add<&str> for Text {
    type Output = Self;

    fn add(self, source: &str) -> Self {
        self + Self::marked(source)
    }
}

/// At most `limit` characters. The middle goes, since names tend to differ at their ends.
pub fn abridged(text: &str, limit: usize) -> String {
    let letters: Vec<char> = text.chars().collect();
    if letters.len() <= limit {
        return text.to_owned();
    }
    let head = &letters[..(limit - 1) / 2];
    let tail = &letters[letters.len() - limit / 2..];
    head.iter().chain(&['…']).chain(tail).collect()
}

/// Names of at most `limit` characters that still differ. Where abridging would hide how they do,
/// what they all begin with goes first, and failing that they are numbered.
pub fn told_apart(names: &[impl AsRef<str>], limit: usize) -> Vec<String> {
    let names = Vec::from_iter(names.iter().map(AsRef::as_ref));
    let first = names.first().copied().unwrap_or_default();
    let ends = first.char_indices().map(|(end, _)| end);
    let is_shared = |&end: &usize| names.iter().all(|name| name.starts_with(&first[..end]));
    let shared = ends.take_while(is_shared).last().unwrap_or(0);
    let plain = Vec::from_iter(names.iter().map(|name| abridged(name, limit)));
    let rests = names
        .iter()
        .map(|name| format!("…{}", abridged(&name[shared..], limit - 1)));
    let numbered = names
        .iter()
        .zip(1..)
        .map(|(name, number)| format!("{} ({number})", abridged(name, limit - 5)));
    let differ = |short: &Vec<String>| HashSet::<&String>::from_iter(short).len() == names.len();
    let unnumbered = [plain, rests.collect()].into_iter().find(differ);
    unnumbered.unwrap_or_else(|| numbered.collect())
}

/// For HTML and XML, within an element or an attribute.
pub fn xml_escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\n' | '\t' | '\r' => escaped.push(letter),
            // XML has no way to write these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(letter),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortened_names_still_differ() {
        assert_eq!(told_apart(&["a", "0123456789abc"], 9), ["a", "0123…9abc"]);
        assert_eq!(
            told_apart(&["données/1/graphs.g6", "données/2/graphs.g6"], 9),
            ["…1/g…s.g6", "…2/g…s.g6"]
        );
        let names = ["x", "0000010000000", "0000020000000"];
        assert_eq!(told_apart(&names, 9), ["x (1)", "0…00 (2)", "0…00 (3)"]);
    }
}
