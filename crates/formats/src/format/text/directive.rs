//! The comments that change how a file is read. Other programs skip them, so the writers use them
//! for what a format cannot hold.

/// Followed by the denominator that makes rounded entries exact again.
pub const DENOMINATOR: &str = "exact entries are multiples of 1/";
/// Rounded entries are within 10^-GUARD of such a multiple, in units of it.
pub const GUARD: usize = 18;
/// Followed by names of vertices. A long list takes several such comments.
pub const NAMES: &str = "vertices in order:";
/// Followed by the flags that settle what a small table leaves open.
pub const FLAGS: &str = "read with:";
/// Lets a name start with another mark of comments, as it may for networkx.
pub const HASH_ONLY: &str = "only lines that start with # are comments";

/// Whether `line` opens a matrix in Matrix Market.
pub fn is_banner(line: &str) -> bool {
    let word = line
        .trim_start()
        .strip_prefix('%')
        .map(|rest| rest.strip_prefix('%').unwrap_or(rest));
    word.and_then(|word| word.get(..12))
        .is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

/// A comment without its marks.
pub fn content(comment: &str) -> &str {
    let marked = comment.trim_start();
    marked.trim_start_matches(['#', '%', '/']).trim()
}
