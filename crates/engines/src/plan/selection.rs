//! The switching classes that meet a criterion, by the methods that count them.

use super::engine::Engine;
use super::planner::plan;
use crate::classes::function::ClassFunction;
use crate::classes::scaling::shortened;
use crate::graph::Matrix;
use crate::kernels::subject::Subject;
use crate::kernels::units::Units;
use crate::prove::{self, Criterion, Query};

/// Units of a few milliseconds that list the classes of a connected matrix, which is positive where it
/// takes signs. What each holds, and in what order, depends on the input alone. `None` if all fail.
pub fn selection(matrix: &Matrix, query: &Query) -> Option<Box<dyn Units>> {
    let (scaled, criterion) = match &query.criterion {
        Criterion::Within(threshold) => {
            let (scaled, threshold) = prove::rescaled(matrix, threshold);
            (scaled, Criterion::Within(threshold))
        }
        other => (shortened(matrix).0, other.clone()),
    };
    if prove::settled(&scaled, &criterion, query.diagonal) == Some(false) {
        return None;
    }
    let subject = Subject::new(
        scaled,
        query.diagonal,
        ClassFunction::Meets(criterion),
        true,
    );
    let factor = plan(subject, Engine::Auto, f64::INFINITY).ok()?;
    Some(factor.build(crate::simd::level()))
}
