//! Which ends of the spectrum a bound is about.

/// The *value* of a symmetric matrix A is the largest eigenvalue of σA over some signs σ. It is at
/// most t exactly when each tI − σA is positive semidefinite.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sides {
    /// The largest eigenvalue.
    Upper,
    /// Minus the smallest eigenvalue.
    Lower,
    /// The spectral radius.
    Both,
}

impl Sides {
    /// The signs σ.
    pub fn signs(self) -> &'static [f64] {
        match self {
            Self::Upper => &[1.0],
            Self::Lower => &[-1.0],
            Self::Both => &[1.0, -1.0],
        }
    }

    /// The sides that need a look: the spectrum of a bipartite matrix is symmetric.
    pub fn needed(self, bipartite: bool) -> Self {
        if bipartite { Self::Upper } else { self }
    }
}
