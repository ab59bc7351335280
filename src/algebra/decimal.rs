//! Decimal text as an exact rational.
