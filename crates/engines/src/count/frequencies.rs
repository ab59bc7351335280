//! The rows of an exact distribution.

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use crate::classes::code;
use crate::classes::decoder::ValueDecoder;
use crate::classes::function::ValueKind;
use crate::prove::Value;

/// Each value in increasing order, with the number of signings that give it.
#[derive(Debug, Clone)]
pub enum Frequencies {
    Values(Vec<(Value, BigUint)>),
    /// Spectra are so many that they keep their codes, which take a tenth of the memory.
    Spectra(Box<ValueDecoder>, Vec<(BigInt, BigUint)>),
}

impl Frequencies {
    pub fn into_rows(self) -> Vec<(Value, BigUint)> {
        match self {
            Self::Values(rows) => rows,
            Self::Spectra(decoder, codes) => decoder.rows(codes.into_iter()),
        }
    }

    pub fn rows(&self) -> usize {
        match self {
            Self::Values(rows) => rows.len(),
            Self::Spectra(_, codes) => codes.len(),
        }
    }

    pub fn count(&self, row: usize) -> &BigUint {
        match self {
            Self::Values(rows) => &rows[row].1,
            Self::Spectra(_, codes) => &codes[row].1,
        }
    }

    pub fn total(&self) -> BigUint {
        (0..self.rows()).map(|row| self.count(row)).sum()
    }

    /// The value of a row. A polynomial with short whole coefficients is instead appended to `text`.
    pub fn value_or_text(&self, row: usize, text: &mut String) -> Option<Value> {
        let (decoder, code) = match self {
            Self::Values(rows) => return Some(rows[row].0.clone()),
            Self::Spectra(decoder, codes) => (decoder, &codes[row].0),
        };
        if let ValueKind::Spectrum(width) = decoder.kind
            && decoder.multiple.is_one()
            && code::push_short(code, decoder.order, width, text).is_some()
        {
            return None;
        }
        Some(decoder.rows([(code.clone(), ())].into_iter()).pop()?.0)
    }
}

impl FromIterator<(Value, BigUint)> for Frequencies {
    fn from_iter<I: IntoIterator<Item = (Value, BigUint)>>(rows: I) -> Self {
        Self::Values(rows.into_iter().collect())
    }
}

impl PartialEq for Frequencies {
    fn eq(&self, other: &Self) -> bool {
        self.clone().into_rows() == other.clone().into_rows()
    }
}

impl Eq for Frequencies {}
