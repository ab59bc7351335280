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
    MatrixKind,
    Objective,
    OfMatrix,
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
from ._results import Canonical, Finding, Frustration, Inspection, Minimum, Solvability

if TYPE_CHECKING:
    from typing_extensions import Unpack

BUDGET = _native.DEFAULT_BUDGET


class FindOptions(Options, total=False):
    budget: float
    certificate: str | os.PathLike[str] | None


class MaximizeOptions(OfMatrix, total=False):
    diagonal: Diagonal | None
    budget: float


class MinimizeOptions(MaximizeOptions, total=False):
    certificate: str | os.PathLike[str] | None


class FrustrationOptions(Common, total=False):
    budget: float


class InspectOptions(OfMatrix, total=False):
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
    matrix: MatrixKind = "adjacency",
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
    keywords = bounded(bound, strict, diagonal, matrix) | _effort(budget, seed)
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
    diagonal: Diagonal | None = None,
    budget: float = BUDGET,
    matrix: MatrixKind = "adjacency",
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
    certificate: str | os.PathLike[str] | None = None,
) -> Any:
    """Finds the signing with the least value of an objective.

    The objectives are "radius", "largest" (the eigenvalue), "determinant" (its absolute
    value), "rank" and "frustration". If the budget ends first, it is the best signing
    found, and `optimal` is false. A proof of each answer is written to the file
    `certificate`, if that is given.
    """
    keywords = _effort(budget, seed)
    keywords.update(
        minimize=names("objective", objective), diagonal=diagonal, matrix=matrix
    )
    keywords["certificate"] = None if certificate is None else os.fspath(certificate)
    asked, is_list = request(Minimum, keywords), is_several(objective)
    return ask(asked, "searching", graph, weight, seed, threads, progress, is_list)


@overload
def maximize(
    graph: Graphs, objective: Objective = ..., **options: Unpack[MaximizeOptions]
) -> list[Minimum]: ...
@overload
def maximize(
    graph: GraphLike, objective: Objective = ..., **options: Unpack[MaximizeOptions]
) -> Minimum: ...
def maximize(
    graph: GraphLike,
    objective: Objective = "radius",
    *,
    diagonal: Diagonal | None = None,
    budget: float = BUDGET,
    matrix: MatrixKind = "adjacency",
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Any:
    """As `minimize`, for the greatest value."""
    keywords = _effort(budget, seed)
    keywords.update(
        maximize=names("objective", objective), diagonal=diagonal, matrix=matrix
    )
    asked, is_list = request(Minimum, keywords), is_several(objective)
    return ask(asked, "searching", graph, weight, seed, threads, progress, is_list)


@overload
def frustration(
    graph: Graphs, **options: Unpack[FrustrationOptions]
) -> list[Frustration]: ...
@overload
def frustration(
    graph: GraphLike, **options: Unpack[FrustrationOptions]
) -> Frustration: ...
def frustration(
    graph: GraphLike,
    *,
    budget: float = BUDGET,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Any:
    """The fewest negative edges that a switching of a signed graph leaves.

    If the budget ends first, the result has proved bounds, and `optimal` is false.
    """
    asked = request(Frustration, _effort(budget, seed) | {"frustration": True})
    return ask(asked, "searching", graph, weight, seed, threads, progress)


@overload
def canonical(graph: Graphs, **options: Unpack[Common]) -> list[Canonical]: ...
@overload
def canonical(graph: GraphLike, **options: Unpack[Common]) -> Canonical: ...
def canonical(
    graph: GraphLike,
    *,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Any:
    """The form of a signed graph up to switching and renumbering, and its symmetry."""
    asked = request(Canonical, {"canonical": True})
    return ask(asked, "comparing", graph, weight, seed, threads, progress)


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
    matrix: MatrixKind = "adjacency",
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Any:
    """Describes a matrix as it is signed.

    A bound adds `bounded` and `radius`, and a list of bounds gives a list of results.
    """
    keywords = bounded(bound, strict, None, matrix) | _effort(budget, seed)
    asked, is_list = (
        request(Inspection, {**keywords, "inspect": True}),
        is_several(bound),
    )
    return ask(asked, "inspecting", graph, weight, seed, threads, progress, is_list)


@overload
def lift(
    graph: Graphs,
    steps: int | None = ...,
    *,
    own_signs: bool = ...,
    **options: Unpack[Common],
) -> list[Graph]: ...
@overload
def lift(
    graph: GraphLike,
    steps: int | None = ...,
    *,
    own_signs: bool = ...,
    **options: Unpack[Common],
) -> Graph: ...
def lift(
    graph: GraphLike,
    steps: int | None = None,
    *,
    own_signs: bool = False,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Any:
    """Doubles a graph `steps` times, by 2-lifts that are proved Ramanujan.

    With `own_signs`, the lift that the graph's signs define comes first. By default
    there is one lift in all. The nodes of the result are the pairs `(node, k)`.
    """
    steps = int(not own_signs) if steps is None else whole("steps", steps)
    keywords: Keywords = {"lift": str(steps), "own_signs": bool(own_signs)}
    asked = request(Graph, keywords | {"seed": str(whole("seed", seed))})
    return ask(asked, "lifting", graph, weight, seed, threads, progress)


def _effort(budget: float, seed: int) -> Keywords:
    return {"budget": str(whole("budget", budget)), "seed": str(whole("seed", seed))}
