//! The lines of Matrix Market that start like comments, but change how the entries are read.

/// Starts the comment that makes rounded entries exact again.
pub const DENOMINATOR: &str = "% exact entries are multiples of 1/";
/// Rounded entries are within 10^-GUARD of such a multiple, in units of it.
pub const GUARD: usize = 18;

pub fn is_banner(line: &str) -> bool {
    let word = line
        .trim_start()
        .strip_prefix('%')
        .map(|rest| rest.strip_prefix('%').unwrap_or(rest));
    word.and_then(|word| word.get(..12))
        .is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

pub fn is_directive(line: &str) -> bool {
    is_banner(line) || line.starts_with(DENOMINATOR)
}
