"""Single signings: one that has a property, the best one, and what one is like."""

from __future__ import annotations

from functools import partial
from itertools import compress
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _native
from ._arguments import (
    Bound,
    Bounds,
    Diagonal,
    Options,
    Properties,
    is_several,
    questions,
    thread_count,
    whole,
)
from ._foreign import AUTO
from ._graph import Graph, GraphLike, as_graph
from ._messages import Meter, Progress
from ._results import Finding, Inertia, Inspection, Minimum, Solvability, about

if TYPE_CHECKING:
    from typing_extensions import Unpack

BUDGET = _native.DEFAULT_BUDGET


class FindOptions(Options, total=False):
    budget: float


@overload
def find(
    graph: GraphLike,
    property: str,
    *,
    bound: Bound | None = None,
    **options: Unpack[FindOptions],
) -> Finding: ...
@overload
def find(
    graph: GraphLike, property: str, *, bound: Bounds, **options: Unpack[FindOptions]
) -> list[Finding]: ...
@overload
def find(
    graph: GraphLike,
    property: Properties,
    *,
    bound: Bound | Bounds | None = None,
    **options: Unpack[FindOptions],
) -> list[Finding]: ...
def find(
    graph: GraphLike,
    property: str | Properties,
    *,
    bound: Bound | Bounds | None = None,
    strict: bool = False,
    diagonal: Diagonal | None = None,
    budget: float = BUDGET,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Finding | list[Finding]:
    """Finds a signing that has a property, or proves that there is none.

    The answer is "unknown" if the budget does not settle it. For "invertible", a budget
    of 0 decides by a matching, without looking for the signing.
    """
    asked, effort = questions(property, bound, strict, diagonal), _effort(budget, seed)
    own, cores, results = as_graph(graph, weight, seed), thread_count(threads), []
    is_partition = own.reading is None and (own.source or "").startswith("partition")
    with Meter(progress, "searching", len(asked)) as advance:
        for part, (question, fields) in enumerate(asked):
            how = cores, partial(advance, part=part)
            found = _native.find(own._matrix, question, effort, is_partition, how)
            _name_witnesses(found, own)
            results.append(Finding(**about(own), **fields, **found, unsigned=own))
    return results if is_several(property) or is_several(bound) else results[0]


def _name_witnesses(found: dict[str, Any], graph: Graph) -> None:
    if found["negative_edges"] is not None:
        found["negative_edges"] = [*compress(graph.edges, found["negative_edges"])]
    if found["partition"] is not None:
        found["partition"] = tuple([*map(abs, part)] for part in found["partition"])
    if found["kernel"] is not None:
        found["kernel"] = {graph.nodes[v]: entry for v, entry in found["kernel"]}
    for key in ("independent_set", "neighbours"):
        found[key] = found[key] and [graph.nodes[v] for v in found[key]]


def minimize(
    graph: GraphLike,
    objective: Literal["radius", "largest"] = "radius",
    *,
    diagonal: Diagonal = "fixed",
    budget: float = BUDGET,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Minimum:
    """Finds the signing of least spectral radius or largest eigenvalue.

    If the budget ends first, it is the best one found, and `optimal` is false.
    """
    own, effort = as_graph(graph, weight, seed), _effort(budget, seed)
    with Meter(progress, "searching") as advance:
        how = thread_count(threads), advance
        found = _native.minimize(own._matrix, objective, diagonal, effort, how)
    found["negative_edges"] = [*compress(own.edges, found["negative_edges"])]
    return Minimum(**about(own), objective=objective, **found, unsigned=own)


def solvability(
    graph: GraphLike,
    *,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Solvability:
    """Finds the fewest edges to add so that some signing is invertible."""
    own = as_graph(graph, weight, seed)
    with Meter(progress, "matching") as advance:
        how = thread_count(threads), advance
        deficiency, added = _native.solvability(own._matrix, how)
    edges = None if added is None else [(own.nodes[u], own.nodes[v]) for u, v in added]
    index = None if added is None else len(added)
    return Solvability(
        **about(own), deficiency=deficiency, index=index, added_edges=edges
    )


def inspect(
    graph: GraphLike,
    *,
    bound: Bound | None = None,
    strict: bool = False,
    budget: float = BUDGET,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Inspection:
    """Describes a matrix as it is signed. A bound adds `bounded` and `radius`."""
    if is_several(bound):
        raise TypeError("inspect takes one bound")
    names = ["psd", "ramanujan", "ramanujan-upper"] if strict else []
    names += [] if bound is None else ["bounded", "radius"]
    asked = [q for q, _ in questions(names, bound, strict, None)] if names else []
    own, effort = as_graph(graph, weight, seed), _effort(budget, seed)
    with Meter(progress, "inspecting") as advance:
        how = thread_count(threads), advance
        facts, verdicts = _native.inspect(own._matrix, asked, effort, how)
    facts.update(bounded=None, radius=None)
    for name, verdict in zip(names, verdicts, strict=True):
        facts[name.replace("-", "_")] = verdict
    facts["inertia"] = facts["inertia"] and Inertia(*facts["inertia"])
    return Inspection(**about(own), **facts)


def lift(
    graph: GraphLike,
    steps: int = 1,
    *,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Graph:
    """Doubles a graph `steps` times, by 2-lifts that are proved Ramanujan.

    The nodes of the result are the pairs `(node, k)` with k below 2**steps.
    """
    own, steps = as_graph(graph, weight, seed), whole("steps", steps)
    with Meter(progress, "lifting") as advance:
        how = thread_count(threads), advance
        lifted = _native.lift(own._matrix, steps, whole("seed", seed), how)
    copies = range(lifted.order // max(own.n, 1))
    return Graph._of(lifted, tuple((node, k) for k in copies for node in own.nodes))


def _effort(budget: float, seed: int) -> tuple[int, int]:
    return whole("budget", budget), whole("seed", seed)
