//! Keyed ChaCha streams, the only source of randomness in the crate.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use sha2::{Digest, Sha256};

/// A stream that depends on nothing but the seed and the parts of its key.
///
/// The first part names the purpose, so that no two uses share a stream.
pub fn stream(seed: u64, key: &[&[u8]]) -> ChaCha8Rng {
    let mut hash = Sha256::new();
    hash.update(seed.to_le_bytes());
    for part in key {
        hash.update((part.len() as u64).to_le_bytes());
        hash.update(part);
    }
    ChaCha8Rng::from_seed(hash.finalize().into())
}
