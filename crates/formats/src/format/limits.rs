//! The limits on what is read or generated. Each is checked before memory is set aside.

use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy)]
pub struct Limit {
    pub most: usize,
    what: &'static str,
}

const fn limit(most: usize, what: &'static str) -> Limit {
    Limit { most, what }
}

pub const VERTICES: Limit = limit(20_000_000, "vertices");
pub const EDGES: Limit = limit(50_000_000, "edges");
pub const DENSE: Limit = limit(100_000, "columns in a dense matrix");
pub const DIGITS: Limit = limit(10_000, "digits in a number");
pub const EXPONENT: Limit = limit(1_000, "for the size of an exponent");
pub const DENOMINATOR: Limit = limit(2_000, "digits in the common denominator of the entries");
pub const LONG_ENTRIES: Limit = limit(500_000_000, "bytes for fractions and long numbers");
pub const NAMES: Limit = limit(250_000_000, "bytes in the names of the vertices");
pub const FIELDS: Limit = limit(20_000_000, "fields in a line");
pub const ATTRIBUTES: Limit = limit(100_000, "attributes or columns of an edge or a vertex");
pub const KEYS: Limit = limit(1_000, "keys in GraphML");
pub const NESTING: Limit = limit(100, "levels of nesting");
pub const SWEEP: Limit = limit(1_000_000, "values in a sweep");
pub const LINE: Limit = limit(250_000_000, "bytes in a line");
pub const CONFIG: Limit = limit(20_000_000, "bytes in a config");
pub const BLANK_LINES: Limit = limit(2_000_000, "lines in a row without data");

impl Limit {
    /// Hands back `count` if it is within the limit.
    #[inline]
    pub fn check(self, count: usize) -> Result<usize> {
        if count <= self.most {
            Ok(count)
        } else {
            Err(self.exceeded())
        }
    }

    #[cold]
    pub fn exceeded(self) -> Error {
        Error::input(format!("over the limit of {} {}", self.most, self.what))
    }
}

/// Makes room in a vector whose size the input decides, failing cleanly where memory is capped.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    items.try_reserve(more).map_err(|_| out_of_memory())
}

/// Fails cleanly if the allocations that follow would not fit under a cap on memory.
#[inline]
pub fn afford(bytes: usize) -> Result<()> {
    if bytes < 1 << 20 {
        Ok(())
    } else {
        probe(bytes)
    }
}

fn probe(bytes: usize) -> Result<()> {
    // The pages are never touched, so each piece costs one system call. A system without a cap
    // grants any number of pieces, though not always their sum at once.
    let mut probes = vec![Vec::<u8>::new(); bytes.div_ceil(1 << 28)];
    let piece = bytes / probes.len();
    std::hint::black_box(&mut probes)
        .iter_mut()
        .try_for_each(|probe| reserve(probe, piece))
}

#[cold]
pub fn out_of_memory() -> Error {
    Error::input("the input is too large for the memory available")
}
