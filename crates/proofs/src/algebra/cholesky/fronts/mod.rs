//! Proves one large sparse matrix positive definite, by Cholesky's factorisation in dense blocks.
//!
//! Columns with nearly the same rows share a dense *front*. It is factored at the full speed of the
//! CPU, and what is left of it is added to its parent (the multifrontal method of Duff and Reid).
//!
//! **The proof.** Let u be the unit roundoff, and let no product of two entries of column k of the
//! computed factor L pass through more than w_k roundings. If the diagonal was lowered by S, then
//! LLᵀ = M − S + E, where |E| ≤ u·Σ w_k·|l_k|·|l_k|ᵀ + u·W, and W has the entries of |M| each times its
//! own roundings. By Cauchy and Schwarz, (|l_k|ᵀ|x|)² ≤ ‖l_k‖₁·Σ |l_ik|·x_i². So M ⪰ LLᵀ if
//! s_i ≥ u·Σ w_k·‖l_k‖₁·|l_ik| + u·Σ W_ij. That needs only the columns up to i, so each pivot is lowered
//! just before it is used, by a bound from the very factor in hand. It is hundreds of times smaller
//! than a bound from the pattern alone, which is what lets single precision succeed.

mod dense;
mod factor;
mod plan;

pub use factor::{Factoriser, Proof};
pub use plan::{Plan, seconds};
