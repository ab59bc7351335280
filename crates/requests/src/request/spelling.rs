//! Messages are written once, with options as flags. Here they become keys or keywords.

use crate::error::{Error, ErrorKind};
use crate::format::ReadOptions;

/// The flags that are keys and keywords too, beside those of the readers.
#[rustfmt::skip]
const ASKING: &[&str] = &[
    "bound", "strict", "diagonal", "bins", "budget", "samples", "confidence", "width", "negative",
    "lanczos", "engine", "seed", "instances", "spectrum", "limit", "up_to", "matrix", "own_signs",
    "certificate", "frustration",
];
/// The flags of a command that a config has no key for.
const ONLY_KEYWORDS: &[&str] = &["out", "extend", "force", "shard", "rows", "output_format"];
/// The flags that take no value.
#[rustfmt::skip]
const SWITCHES: &[&str] = &[
    "strict", "lanczos", "spectrum", "biadjacency", "undirected", "signs_only", "extend", "force",
    "own_signs", "frustration",
];
/// After a flag, these words show that it is the subject of a sentence.
#[rustfmt::skip]
const VERBS: &[&str] = &[
    "goes", "does", "takes", "names", "needs", "is", "sets", "cannot", "makes", "must", "applies",
];
/// After a flag, these words go on with the sentence, and are no value.
const LINKS: &[&str] = &["if", "to", "or", "and", "with", "for", "as", "in"];

/// How a caller other than the command line spells an option.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// `format = "edges"`, in a config.
    Key,
    /// `format="edges"`, in Python.
    Keyword,
}

impl Spelling {
    pub fn error(self, error: Error) -> Error {
        match error.kind() {
            ErrorKind::Input => Error::input(self.message(&error.to_string())),
            ErrorKind::Failure => Error::failure(self.message(&error.to_string())),
            _ => error,
        }
    }

    /// A user's text stands in backticks or is part of a path, and so is left alone.
    pub fn message(self, message: &str) -> String {
        let mut message = message
            .replace("`sample --lanczos`", "--lanczos")
            .replace("use `--samples`", "use --samples")
            .replace(
                "--opposite mean, sum or drop",
                r#"--opposite mean, "sum" or "drop""#,
            );
        if self == Self::Keyword
            && let Some(end) = message.find("` in a config)")
            && let Some(start) = message[..end].rfind(" (`")
        {
            message.replace_range(start..end + "` in a config)".len(), "");
        }
        let (mut done, mut rest) = (String::new(), message.as_str());
        while let Some(at) = rest.find("--") {
            done += &rest[..at];
            rest = &rest[at + 2..];
            let is_flag = (done.is_empty() || done.ends_with([' ', '(']))
                && done.matches('`').count().is_multiple_of(2);
            match self.option(rest).filter(|_| is_flag) {
                Some((spelt, after)) => {
                    let comma = if after.starts_with(" --") { "," } else { "" };
                    (done, rest) = (done + &spelt + comma, after);
                }
                None => done += "--",
            }
        }
        done + rest
    }

    /// The option that `text` begins with, and what follows it and its value.
    fn option(self, text: &str) -> Option<(String, &str)> {
        let end = text.find(|c: char| !c.is_ascii_lowercase() && c != '-');
        let (flag, mut rest) = text.split_at(end.unwrap_or(text.len()));
        let name = flag.replace('-', "_");
        let is_in = |names: &[&str]| names.contains(&name.as_str()) || names.contains(&flag);
        let is_keyword = self == Self::Keyword;
        if !(is_in(ASKING) || is_in(ReadOptions::KEYS) || is_keyword && is_in(ONLY_KEYWORDS)) {
            return None;
        }
        let next = rest.strip_prefix(' ').map_or("", first_word);
        let value = if VERBS.contains(&next) {
            None
        } else if is_in(SWITCHES) {
            Some(self.value(&name, "yes"))
        } else if next.is_empty() || next.starts_with(['(', '-']) || LINKS.contains(&next) {
            None
        } else {
            rest = &rest[1 + next.len()..];
            Some(self.value(&name, next))
        };
        let name = name.trim_start_matches("output_");
        let spelt = match value {
            value if is_keyword => format!("{name}={}", value.unwrap_or_default()),
            Some(value) => format!("`{name} = {value}`"),
            None => format!("`{name}`"),
        };
        Some((spelt, rest))
    }

    fn value(self, name: &str, word: &str) -> String {
        let is_placeholder = ["N", "K", "NAME", "FILE", "DIR"].contains(&word);
        match (self, word) {
            (Self::Key, "yes") => "true".into(),
            (Self::Key, "no") => "false".into(),
            (Self::Keyword, "yes") => "True".into(),
            (Self::Keyword, "no") => "False".into(),
            (Self::Keyword, "none") => "None".into(),
            _ if is_placeholder || word.starts_with(|c: char| c.is_ascii_digit()) => {
                match (self, name) {
                    (Self::Keyword, "ends") => format!("({})", word.replace(',', ", ")),
                    (Self::Key, "ends") => format!("{word:?}"),
                    _ => word.into(),
                }
            }
            _ => format!("{:?}", word.trim_matches(['\'', '"', '`'])),
        }
    }
}

/// Up to a space or the punctuation before one, or else all that is in quotes.
fn first_word(text: &str) -> &str {
    if let Some(quote) = text.chars().next().filter(|c| "'\"`".contains(*c))
        && let Some(length) = text[1..].find(quote)
    {
        return &text[..length + 2];
    }
    let word = text.split([' ', '\n']).next().unwrap_or_default();
    word.trim_end_matches([',', ';', ':', '.', ')'])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_become_keys_and_keywords() {
        for (flags, keys, keywords) in [
            (
                "give --format edges, or --header no",
                "give `format = \"edges\"`, or `header = false`",
                "give format=\"edges\", or header=False",
            ),
            (
                "give --ends 1,3 --weight none if so, or --undirected",
                "give `ends = \"1,3\"`, `weight = \"none\"` if so, or `undirected = true`",
                "give ends=(1, 3), weight=None if so, or undirected=True",
            ),
            (
                "--strict goes with --weight 'a b'; see --bound",
                "`strict` goes with `weight = \"a b\"`; see `bound`",
                "strict= goes with weight=\"a b\"; see bound=",
            ),
            (
                "use `--samples` (`method = \"sample\"` in a config) for it, or --force",
                "use `samples` (`method = \"sample\"` in a config) for it, or --force",
                "use samples= for it, or force=True",
            ),
        ] {
            assert_eq!(Spelling::Key.message(flags), keys);
            assert_eq!(Spelling::Keyword.message(flags), keywords);
        }
    }

    #[test]
    fn the_text_of_a_user_stays() {
        let message =
            "a--format.csv:1: `--weight` and `x --header no` are no --vertex, nor is -- é";
        assert_eq!(Spelling::Keyword.message(message), message);
    }
}
