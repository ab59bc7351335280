"""Single signings: one that has a property, the best one, and what one is like."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, overload

from . import _native
from ._arguments import (
    Bound,
    Bounds,
    Common,
    Diagonal,
    Keywords,
    Objective,
    Options,
    Properties,
    Property,
    bounded,
    is_several,
    names,
    whole,
)
from ._asking import ask, request
from ._foreign import AUTO
from ._graph import Graph, GraphLike, Graphs
from ._messages import Progress
from ._results import Finding, Inspection, Minimum, Solvability

if TYPE_CHECKING:
    from typing_extensions import Unpack

BUDGET = _native.DEFAULT_BUDGET


class FindOptions(Options, total=False):
    budget: float
    certificate: str | os.PathLike[str] | None


class MinimizeOptions(Common, total=False):
    diagonal: Diagonal
    budget: float
    certificate: str | os.PathLike[str] | None


class InspectOptions(Common, total=False):
    strict: bool
    budget: float


@overload
def find(
    graph: Graphs,
    property: Property | Properties,
    *,
    bound: Bound | Bounds | None = None,
    **options: Unpack[FindOptions],
) -> list[Finding]: ...
@overload
def find(
    graph: GraphLike,
    property: Property,
    *,
    bound: Bound | None = None,
    **options: Unpack[FindOptions],
) -> Finding: ...
@overload
def find(
    graph: GraphLike,
    property: Property,
    *,
    bound: Bounds,
    **options: Unpack[FindOptions],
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
    property: Property | Properties,
    *,
    bound: Bound | Bounds | None = None,
    strict: bool = False,
    diagonal: Diagonal | None = None,
    budget: float = BUDGET,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
    certificate: str | os.PathLike[str] | None = None,
) -> Any:
    """Finds a signing that has a property, or proves that there is none.

    The answer is "unknown" if the budget does not settle it. For "invertible", a budget
    of 0 decides by a matching, without looking for the signing. A proof of each answer
    is written to the file `certificate`, if that is given.
    """
    keywords = bounded(bound, strict, diagonal) | _effort(budget, seed)
    keywords["certificate"] = None if certificate is None else os.fspath(certificate)
    asked = request(Finding, {**keywords, "find": names("property", property)})
    is_list = is_several(property) or is_several(bound)
    return ask(asked, "searching", graph, weight, seed, threads, progress, is_list)


@overload
def minimize(
    graph: Graphs, objective: Objective = ..., **options: Unpack[MinimizeOptions]
) -> list[Minimum]: ...
@overload
def minimize(
    graph: GraphLike, objective: Objective = ..., **options: Unpack[MinimizeOptions]
) -> Minimum: ...
def minimize(
    graph: GraphLike,
    objective: Objective = "radius",
    *,
    diagonal: Diagonal = "fixed",
    budget: float = BUDGET,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
    certificate: str | os.PathLike[str] | None = None,
) -> Any:
    """Finds the signing of least spectral radius or largest eigenvalue.

    If the budget ends first, it is the best one found, and `optimal` is false. A
    proof of each answer is written to the file `certificate`, if that is given.
    """
    keywords = _effort(budget, seed)
    keywords.update(minimize=names("objective", objective), diagonal=diagonal)
    keywords["certificate"] = None if certificate is None else os.fspath(certificate)
    asked, is_list = request(Minimum, keywords), is_several(objective)
    return ask(asked, "searching", graph, weight, seed, threads, progress, is_list)


@overload
def solvability(graph: Graphs, **options: Unpack[Common]) -> list[Solvability]: ...
@overload
def solvability(graph: GraphLike, **options: Unpack[Common]) -> Solvability: ...
def solvability(
    graph: GraphLike,
    *,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
    certificate: str | os.PathLike[str] | None = None,
) -> Any:
    """Finds the fewest edges to add so that some signing is invertible."""
    asked = request(Solvability, {"solvability": True})
    return ask(asked, "matching", graph, weight, seed, threads, progress)


@overload
def inspect(
    graph: Graphs,
    *,
    bound: Bound | Bounds | None = None,
    **options: Unpack[InspectOptions],
) -> list[Inspection]: ...
@overload
def inspect(
    graph: GraphLike, *, bound: Bound | None = None, **options: Unpack[InspectOptions]
) -> Inspection: ...
@overload
def inspect(
    graph: GraphLike, *, bound: Bounds, **options: Unpack[InspectOptions]
) -> list[Inspection]: ...
def inspect(
    graph: GraphLike,
    *,
    bound: Bound | Bounds | None = None,
    strict: bool = False,
    budget: float = BUDGET,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Any:
    """Describes a matrix as it is signed.

    A bound adds `bounded` and `radius`, and a list of bounds gives a list of results.
    """
    keywords = bounded(bound, strict, None) | _effort(budget, seed)
    asked, is_list = (
        request(Inspection, {**keywords, "inspect": True}),
        is_several(bound),
    )
    return ask(asked, "inspecting", graph, weight, seed, threads, progress, is_list)


@overload
def lift(graph: Graphs, steps: int = ..., **options: Unpack[Common]) -> list[Graph]: ...
@overload
def lift(graph: GraphLike, steps: int = ..., **options: Unpack[Common]) -> Graph: ...
def lift(
    graph: GraphLike,
    steps: int = 1,
    *,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Any:
    """Doubles a graph `steps` times, by 2-lifts that are proved Ramanujan.

    The nodes of the result are the pairs `(node, k)` with k below 2**steps.
    """
    steps, seed = whole("steps", steps), whole("seed", seed)
    asked = request(Graph, {"lift": str(steps), "seed": str(seed)})
    return ask(asked, "lifting", graph, weight, seed, threads, progress)


def _effort(budget: float, seed: int) -> Keywords:
    return {"budget": str(whole("budget", budget)), "seed": str(whole("seed", seed))}
