//! The verbs that are about single signings. An `effort` is a budget and a seed.

use pyo3::prelude::*;
use signings::binding::asking;
use signings::{Effort, Enclosure, recover_partition};

use crate::call::{How, Result};
use crate::counting::Question;
use crate::graphs::Matrix;
use crate::values::{self, Exact, Fields, fields};

type Pairs = Vec<(usize, usize)>;

fn to_effort((budget, seed): (u64, u64)) -> Effort {
    Effort::default().with_budget(budget).with_seed(seed)
}

#[pyfunction]
pub fn find<'py>(
    py: Python<'py>,
    matrix: &Matrix,
    question: &Question,
    effort: (u64, u64),
    is_partition: bool,
    how: How,
) -> Result<Fields<'py>> {
    let (question, effort) = (question.0.clone(), to_effort(effort));
    let (found, threshold) = how.compute(py, &matrix.0, move |matrix, _| {
        asking::find(matrix, &question, &effort)
    })?;
    let split = found.negative.as_ref().filter(|_| is_partition);
    let split = split.and_then(|negative| recover_partition(&matrix.0.signed(negative)));
    let item = |i| Exact(matrix.0.entry(i, matrix.0.order() - 2));
    let items = |set: Vec<usize>| Vec::from_iter(set.into_iter().map(item));
    let (vertices, neighbours) = found
        .deficient_set
        .map(|set| (set.vertices, set.neighbours))
        .unzip();
    Ok(fields!(py,
        bound_value: threshold,
        answer: found.answer.to_string(),
        proof: found.proof.map(|proof| proof.to_string()),
        negative_edges: found.negative.map(|negative| values::signs(py, &negative)),
        independent_set: vertices,
        neighbours: neighbours,
        kernel: found.kernel,
        partition: split.map(|[left, right]| (items(left), items(right))),
    ))
}

#[pyfunction]
pub fn minimize<'py>(
    py: Python<'py>,
    matrix: &Matrix,
    objective: &str,
    diagonal: &str,
    effort: (u64, u64),
    how: How,
) -> Result<Fields<'py>> {
    let (objective, diagonal, effort) = (objective.parse()?, diagonal.parse()?, to_effort(effort));
    let best = how.compute(py, &matrix.0, move |matrix, _| {
        signings::minimize(matrix, objective, diagonal, &effort)
    })?;
    Ok(fields!(py,
        value: asking::middle(&best.value),
        value_low: Exact(best.value.low),
        value_high: Exact(best.value.high),
        optimal: best.optimal,
        negative_edges: values::signs(py, &best.negative),
    ))
}

#[pyfunction]
pub fn solvability(py: Python, matrix: &Matrix, how: How) -> Result<(usize, Option<Pairs>)> {
    let found = how.compute(py, &matrix.0, |matrix, _| signings::solvability(matrix))?;
    Ok((found.deficiency, found.added_edges))
}

#[pyfunction]
pub fn inspect<'py>(
    py: Python<'py>,
    matrix: &Matrix,
    further: Vec<Py<Question>>,
    effort: (u64, u64),
    how: How,
) -> Result<(Fields<'py>, Vec<Option<bool>>)> {
    let further = Vec::from_iter(further.iter().map(|question| question.get().0.clone()));
    let (facts, verdicts) = how.compute(py, &matrix.0, move |matrix, _| {
        asking::inspect(matrix, &further, &to_effort(effort))
    })?;
    let ends = |value: Option<Enclosure>| value.map(|x| (Exact(x.low), Exact(x.high))).unzip();
    let (smallest, largest) = (ends(facts.smallest), ends(facts.largest));
    let fields = fields!(py,
        determinant: facts.determinant.map(Exact),
        rank: facts.rank,
        inertia: facts.inertia.map(values::inertia),
        smallest_low: smallest.0,
        smallest_high: smallest.1,
        largest_low: largest.0,
        largest_high: largest.1,
        invertible: facts.invertible,
        psd: facts.psd,
        ramanujan: facts.ramanujan,
        ramanujan_upper: facts.ramanujan_upper,
        balanced: facts.balanced,
        bipartite: facts.bipartite,
        components: facts.components,
        loops: facts.loops,
        negative_entries: facts.negative_entries,
        min_degree: facts.min_degree,
        max_degree: facts.max_degree,
        deficiency: facts.deficiency,
    );
    Ok((fields, verdicts))
}

#[pyfunction]
pub fn lift(py: Python, matrix: &Matrix, steps: u64, seed: u64, how: How) -> Result<Matrix> {
    let steps = steps.try_into().unwrap_or(u32::MAX);
    let lifted = how.compute(py, &matrix.0, move |matrix, _| {
        asking::lift(matrix, steps, seed)
    })?;
    Ok(lifted.into())
}
