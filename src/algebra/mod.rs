//! Numbers and linear algebra, which know nothing of signings.

pub(crate) mod decimal;
