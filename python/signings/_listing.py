"""The classes of signings one by one, and spectra."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress
from typing import Any, Literal

from . import _native
from ._arguments import Bound, Diagonal, is_several, questions, thread_count, whole
from ._foreign import AUTO
from ._graph import GraphLike, as_graph
from ._messages import Meter, Progress
from ._results import Class, Inertia, Spectrum
from ._stream import Stream


def enumerate(
    graph: GraphLike,
    property: str | None = None,
    *,
    up_to: Literal["switching", "isomorphism", "nothing"] = "switching",
    bound: Bound | None = None,
    strict: bool = False,
    diagonal: Diagonal | None = None,
    limit: float | None = None,
    spectrum: bool = False,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
) -> Iterator[Class]:
    """Lists each class of signings once, or only those that have a property.

    Classes are found as they are asked for, in an order that depends on the input
    alone. "isomorphism" is switching together with the graph's automorphisms. With
    `spectrum`, each class has its `charpoly`, `eigenvalues` and `inertia`.
    """
    question = None
    if is_several(property) or is_several(bound):
        raise TypeError("enumerate takes one property and one bound")
    if property is not None:
        ((question, _),) = questions(property, bound, strict, diagonal)
    elif bound is not None or strict:
        raise ValueError("bound and strict need a property")
    own = as_graph(graph, weight, seed)
    edges = own.edges

    def make(item: Any) -> Class:
        negative, signings, undecided, found = item
        charpoly, eigenvalues, inertia = found or (None, None, None)
        negated, inertia = [*compress(edges, negative)], inertia and Inertia(*inertia)
        return Class(negated, signings, undecided, charpoly, eigenvalues, inertia, own)

    most = 2**64 - 1 if limit is None else whole("limit", limit)
    asked = up_to, question, diagonal
    listing = _native.enumerate(
        own._matrix, asked, most, bool(spectrum), thread_count(threads)
    )
    return Stream(listing, make)


def spectrum(
    graph: GraphLike,
    *,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Spectrum:
    """The characteristic polynomial, eigenvalues and inertia of a graph as it is signed."""
    matrix, cores = as_graph(graph, weight, seed)._matrix, thread_count(threads)
    with Meter(progress, "computing") as advance:
        charpoly, eigenvalues, inertia = _native.spectrum(matrix, (cores, advance))
    return Spectrum(charpoly, eigenvalues, Inertia(*inertia))
