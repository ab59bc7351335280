//! The signs and words that stand for numbers in a table.

use super::number;
use super::row::is_numeral;
use crate::algebra::decimal;

const SIGNS: [(&str, &str); 4] = [
    ("positive", "negative"),
    ("pos", "neg"),
    ("plus", "minus"),
    ("+ve", "-ve"),
];
/// What social and biological networks call their two kinds of edges.
const OPPOSITES: [(&str, &str); 7] = [
    ("friend", "enemy"),
    ("friends", "enemies"),
    ("ally", "foe"),
    ("trust", "distrust"),
    ("activation", "inhibition"),
    ("activates", "inhibits"),
    ("activator", "repressor"),
];
/// How the words start that may call an edge negative. They only ever raise a warning.
#[rustfmt::skip]
const HOSTILE: [&str; 20] = [
    "negativ", "inhibit", "repress", "suppress", "downregul", "down-regul", "antagon", "enem", "enmit",
    "hostil", "rival", "conflict", "dislik", "distrust", "disagree", "disesteem", "oppos", "against",
    "antiferro", "anticorrel",
];
/// These do so only as whole words.
const SHORT_HOSTILE: [&str; 6] = ["neg", "minus", "foe", "foes", "hate", "hates"];
/// For each first letter of all those words, a bit for each second letter.
const OPENINGS: [u32; 32] = {
    let (mut table, mut at) = ([0; 32], 0);
    while at < HOSTILE.len() + SHORT_HOSTILE.len() {
        let word = match at.checked_sub(HOSTILE.len()) {
            Some(at) => SHORT_HOSTILE[at].as_bytes(),
            None => HOSTILE[at].as_bytes(),
        };
        table[word[0] as usize % 32] |= 1 << (word[1] % 32);
        at += 1;
    }
    table
};
/// Spreadsheets translate these.
const TRUTHS: [(&str, &str); 4] = [
    ("true", "false"),
    ("wahr", "falsch"),
    ("vrai", "faux"),
    ("verdadero", "falso"),
];

/// The first of `values` for the first word of a pair, and the second for the second.
fn look_up(pairs: &[(&str, &str)], field: &str, values: (i64, i64)) -> Option<i64> {
    let is = |word: &str| field.eq_ignore_ascii_case(word);
    let (first, _) = pairs
        .iter()
        .find(|(first, second)| is(first) || is(second))?;
    Some(if is(first) { values.0 } else { values.1 })
}

/// The value of a `+` or a minus that stands alone.
#[inline]
pub fn bare_sign(field: &str) -> Option<i64> {
    match decimal::split_sign(field) {
        (negative, "") if !field.is_empty() => Some(if negative { -1 } else { 1 }),
        _ => None,
    }
}

/// The value of a sign, bare or spelt out.
pub fn sign(field: &str) -> Option<i64> {
    bare_sign(field).or_else(|| look_up(&SIGNS, field, (1, -1)))
}

/// The sign of a word such as `friend` or `inhibition`.
pub fn opposite(field: &str) -> Option<i64> {
    look_up(&OPPOSITES, field, (1, -1))
}

pub fn truth(field: &str) -> Option<i64> {
    look_up(&TRUTHS, field, (1, 0))
}

/// The entry of a matrix that `field` stands for. R and Julia print a dot for a zero.
#[inline]
pub fn entry(field: &str) -> Option<i64> {
    match field {
        _ if field.ends_with(|c: char| c.is_ascii_digit()) => None,
        "." | "·" | "⋅" => Some(0),
        _ => sign(field).or_else(|| truth(field)),
    }
}

/// The weight of an edge that `field` stands for. SageMath labels a plain edge `None`.
#[inline]
pub fn weight(field: &str) -> Option<i64> {
    match field {
        _ if field.ends_with(|c: char| c.is_ascii_digit()) => None,
        "None" => Some(1),
        _ => sign(field)
            .or_else(|| truth(field))
            .or_else(|| opposite(field)),
    }
}

/// Whether `text` has a part such as `-2`, `(-)`, `-|` or `inhibits`.
pub fn hints_at_minus(text: &str) -> bool {
    let opens = |a: u8, b: u8| OPENINGS[usize::from(a % 32)] >> (b % 32) & 1 == 1;
    // Most texts have no minus and no word that opens so, which one pass over the bytes shows.
    let (mut is_suspect, mut before, mut last) = (false, b' ', b' ');
    for byte in text.bytes() {
        is_suspect |=
            (byte == b'-') | (byte > 127) | (!before.is_ascii_alphabetic() & opens(last, byte));
        (before, last) = (last, byte);
    }
    if !is_suspect {
        return false;
    }
    let is_minus = |word: &str| match decimal::split_sign(word) {
        // Between two words a dash joins them, and before `>` it is an arrow.
        (true, "") => text
            .split(word)
            .skip(1)
            .any(|after| after.is_empty() || after.starts_with([')', ']', '\'', '"', '<'])),
        (true, rest) => {
            rest.starts_with(|c: char| c.is_ascii_digit() || c == '.')
                || matches!(rest, "|" | "-|" | "ve")
        }
        _ if !matches!(word.as_bytes(), &[a, b, ..] if opens(a, b)) => false,
        _ => {
            let is =
                |start: Option<&str>, x| start.is_some_and(|start| start.eq_ignore_ascii_case(x));
            HOSTILE.iter().any(|stem| is(word.get(..stem.len()), stem))
                || SHORT_HOSTILE.iter().any(|other| is(Some(word), other))
        }
    };
    let is_gap =
        |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !matches!(c, '-' | '.' | '|');
    text.split(is_gap).take(200).any(is_minus)
}

pub fn is_entry(field: &str) -> bool {
    is_numeral(field) || entry(field).is_some()
}

pub fn is_weight(field: &str) -> bool {
    is_numeral(field) || weight(field).is_some() || number::parse_call(field).is_ok()
}

/// Whether `field` is how some program writes a value that it does not have.
pub fn is_missing(field: &str) -> bool {
    ["", "?", "na", "n/a", "<na>", "nan", "null", "none"]
        .iter()
        .any(|word| field.eq_ignore_ascii_case(word))
}

/// Whether `field` joins two vertices, as in `a -- b`.
#[inline]
pub fn is_connector(field: &str) -> bool {
    matches!(
        field,
        "-" | "--" | "<->" | "->" | "–" | "—" | "↔" | "→" | "~"
    )
}

/// `text` up to its first mark, and from there on.
pub fn split_before(text: &str, is_mark: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(is_mark).unwrap_or(text.len()))
}

/// `name` in lower case, without spaces and punctuation.
pub fn plain(name: &str) -> String {
    let letters = name.chars().take(100).filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}
