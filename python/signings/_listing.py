"""The classes of signings one by one, and spectra."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypedDict, overload

from ._arguments import (
    Bound,
    Diagonal,
    MatrixKind,
    OfMatrix,
    Property,
    UpTo,
    bounded,
    is_several,
    names,
    thread_count,
    whole,
)
from ._asking import ask, request
from ._foreign import AUTO
from ._graph import GraphLike, Graphs, are_many, as_graph
from ._messages import Progress
from ._results import Class, Spectrum
from ._stream import Stream

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ListingOptions(TypedDict, total=False):
    up_to: UpTo
    bound: Bound | None
    strict: bool
    diagonal: Diagonal | None
    limit: float | None
    spectrum: bool
    frustration: bool
    budget: float | None
    matrix: MatrixKind
    weight: str | None
    seed: int
    threads: int | None


@overload
def enumerate(
    graph: Graphs, property: Property | None = None, **options: Unpack[ListingOptions]
) -> list[list[Class]]: ...
@overload
def enumerate(
    graph: GraphLike,
    property: Property | None = None,
    **options: Unpack[ListingOptions],
) -> Iterator[Class]: ...
def enumerate(
    graph: GraphLike,
    property: Property | None = None,
    *,
    up_to: UpTo = "switching",
    bound: Bound | None = None,
    strict: bool = False,
    diagonal: Diagonal | None = None,
    limit: float | None = None,
    spectrum: bool = False,
    frustration: bool = False,
    budget: float | None = None,
    matrix: MatrixKind = "adjacency",
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
) -> Any:
    """Lists each class of signings once, or only those that have a property.

    Classes are found as they are asked for, in an order that depends on the input
    alone. "isomorphism" is switching together with the graph's automorphisms. With
    `spectrum`, each class has its `charpoly`, `eigenvalues` and `inertia`. With
    `frustration` it has that index, and a signing with that many negative edges.
    Several graphs are listed at once and in full, and give a list for each.
    """
    if is_several(property) or is_several(bound):
        raise TypeError("enumerate takes one property and one bound")
    keywords = bounded(bound, strict, diagonal, matrix) | {
        "enumerate.up_to": up_to,
        "enumerate.property": None
        if property is None
        else names("property", property)[0],
        "enumerate.spectrum": bool(spectrum),
        "enumerate.frustration": bool(frustration),
        "budget": None if budget is None else str(whole("budget", budget)),
        "seed": str(whole("seed", seed)),
        "enumerate.limit": None if limit is None else str(whole("limit", limit)),
    }
    asked = request(Class, keywords)
    if are_many(graph):
        return ask(asked, "listing", graph, weight, seed, threads, None)
    classes = asked.classes(as_graph(graph, weight, seed), thread_count(threads))
    return Stream(classes, lambda made: made)


@overload
def spectrum(graph: Graphs, **options: Unpack[OfMatrix]) -> list[Spectrum]: ...
@overload
def spectrum(graph: GraphLike, **options: Unpack[OfMatrix]) -> Spectrum: ...
def spectrum(
    graph: GraphLike,
    *,
    matrix: MatrixKind = "adjacency",
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Any:
    """The characteristic polynomial, eigenvalues and inertia of a graph as it is signed."""
    asked = request(Spectrum, {"spectrum": True, "matrix": matrix})
    return ask(asked, "computing", graph, weight, seed, threads, progress)
