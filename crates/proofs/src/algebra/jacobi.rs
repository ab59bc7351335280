//! Approximate eigenvalues of a dense symmetric matrix, by Jacobi's rotations. Nothing here is proved.

/// Far more sweeps than the ten or so that convergence takes.
const MAX_SWEEPS: usize = 50;

/// The eigenvalues, in no order, of the matrix of order `n` that has these entries row by row.
pub fn eigenvalues(mut a: Vec<f64>, n: usize) -> Vec<f64> {
    let negligible = a.iter().fold(0.0, |largest, x| x.abs().max(largest)) * f64::EPSILON;
    for _ in 0..MAX_SWEEPS {
        let mut has_turned = false;
        for (p, q) in (0..n).flat_map(|q| (0..q).map(move |p| (p, q))) {
            if p == 0 {
                crate::stop::check();
            }
            let (first, second, between) = (a[p * n + p], a[q * n + q], a[p * n + q]);
            if between.abs() <= negligible {
                continue;
            }
            has_turned = true;
            let ratio = (second - first) / (2.0 * between);
            let tangent = (ratio + (ratio * ratio + 1.0).sqrt().copysign(ratio)).recip();
            let cosine = (tangent * tangent + 1.0).sqrt().recip();
            for k in 0..n {
                let (x, y) = (a[p * n + k], a[q * n + k]);
                (a[p * n + k], a[q * n + k]) =
                    (cosine * (x - tangent * y), cosine * (y + tangent * x));
            }
            (a[p * n + p], a[q * n + q]) = (first - tangent * between, second + tangent * between);
            (a[p * n + q], a[q * n + p]) = (0.0, 0.0);
            for k in 0..n {
                (a[k * n + p], a[k * n + q]) = (a[p * n + k], a[q * n + k]);
            }
        }
        if !has_turned {
            break;
        }
    }
    (0..n).map(|v| a[v * n + v]).collect()
}
