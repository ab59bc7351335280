//! The choice of vector instructions, made once at run time.
//!
//! The widest level that the CPU has is used, unless the variable `SIGNINGS_SIMD` names another.

use std::sync::OnceLock;

use fearless_simd::Level;

use crate::error::{Error, Result};

/// Runs an expression with `$simd` as the token of a level, compiled for that level's instructions.
///
/// On x86-64 this compiles the levels SSE2, AVX2 and AVX-512. The crate's own macro would add SSE4.2,
/// which lengthens every build for the sake of CPUs that can use the portable code.
#[cfg(target_arch = "x86_64")]
#[macro_export]
macro_rules! dispatch_on_x86 {
    (@ $token:ident, $simd:pat => $work:expr) => {{
        let $simd = $token;
        fearless_simd::Simd::vectorize($token, #[inline(always)] || $work)
    }};
    ($level:expr, $simd:pat => $work:expr) => {{
        let level: fearless_simd::Level = $level;
        $crate::simd::avx512_or!(level, $simd => $work, match (level.as_avx2(), level.as_sse2()) {
            (Some(token), _) => $crate::simd::dispatch!(@ token, $simd => $work),
            (None, Some(token)) => $crate::simd::dispatch!(@ token, $simd => $work),
            (None, None) => unreachable!("x86-64 includes SSE2"),
        })
    }};
}

/// A macro of its own, because a `cfg` inside a macro would be read in the crate that calls it.
#[cfg(all(target_arch = "x86_64", avx512))]
#[macro_export]
macro_rules! avx512_or {
    ($level:ident, $simd:pat => $work:expr, $narrower:expr) => {
        match $level {
            fearless_simd::Level::Avx512(token) => $crate::simd::dispatch!(@ token, $simd => $work),
            _ => $narrower,
        }
    };
}

#[cfg(all(target_arch = "x86_64", not(avx512)))]
#[macro_export]
macro_rules! avx512_or {
    ($level:ident, $simd:pat => $work:expr, $narrower:expr) => {
        $narrower
    };
}

#[cfg(not(target_arch = "x86_64"))]
pub use fearless_simd::dispatch;

#[cfg(target_arch = "x86_64")]
pub use {avx512_or, dispatch_on_x86 as dispatch};

/// Every level that this CPU has, by name, from the narrowest. `portable` is what every CPU of its
/// architecture has: SSE2 on x86-64, and NEON on ARM.
fn levels() -> Vec<(&'static str, Level)> {
    let widest = Level::new();
    let named = [
        ("portable", Some(Level::baseline())),
        #[cfg(target_arch = "x86_64")]
        ("sse2", widest.as_sse2().map(Level::Sse2)),
        #[cfg(target_arch = "x86_64")]
        ("avx2", widest.as_avx2().map(Level::Avx2)),
        #[cfg(all(target_arch = "x86_64", avx512))]
        ("avx512", widest.as_avx512().map(Level::Avx512)),
        #[cfg(target_arch = "aarch64")]
        ("neon", widest.as_neon().map(Level::Neon)),
        ("auto", Some(widest)),
    ];
    named
        .into_iter()
        .filter_map(|(name, level)| Some((name, level?)))
        .collect()
}

/// The level that `SIGNINGS_SIMD` asks for. Fails if it names none that this CPU has.
pub fn requested() -> Result<Level> {
    let Some(wanted) = std::env::var_os("SIGNINGS_SIMD").filter(|name| !name.is_empty()) else {
        return Ok(Level::new());
    };
    let (wanted, levels) = (wanted.to_string_lossy(), levels());
    let letters = |name: &str| name.to_lowercase().replace(['.', '-', '_'], "");
    let found = levels
        .iter()
        .find(|(name, _)| letters(name) == letters(&wanted));
    found.map(|&(_, level)| level).ok_or_else(|| {
        let names = Vec::from_iter(levels.iter().map(|&(name, _)| name)).join(", ");
        Error::input(format!(
            "SIGNINGS_SIMD is `{wanted}`, but the levels on this CPU are: {names}"
        ))
    })
}

/// The level in use. No result depends on it, so a library call overlooks a name that is wrong.
pub fn level() -> Level {
    static LEVEL: OnceLock<Level> = OnceLock::new();
    *LEVEL.get_or_init(|| requested().unwrap_or_else(|_| Level::new()))
}

/// Each level that this CPU has, once: every vector kernel is tested on all of them.
pub fn test_levels() -> Vec<Level> {
    let mut levels: Vec<Level> = levels().into_iter().map(|(_, level)| level).collect();
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    levels
}
