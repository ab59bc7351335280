"""Counts, estimates and distributions over all signings."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, overload

from . import _native
from ._arguments import (
    Bound,
    Bounds,
    Diagonal,
    Engine,
    Options,
    Properties,
    is_several,
    questions,
    spelt,
    thread_count,
    whole,
)
from ._foreign import AUTO
from ._graph import GraphLike, as_graph
from ._messages import Meter, Progress
from ._results import Bin, Count, Distribution, Estimate, Frequency, Inertia, about

if TYPE_CHECKING:
    from typing_extensions import Unpack

FAIR = Fraction(1, 2)


class CountOptions(Options, total=False):
    engine: Engine


class SampleOptions(Options, total=False):
    confidence: float
    width: float | None
    negative: Bound
    lanczos: bool


@overload
def count(
    graph: GraphLike,
    property: str,
    *,
    bound: Bound | None = None,
    **options: Unpack[CountOptions],
) -> Count: ...
@overload
def count(
    graph: GraphLike, property: str, *, bound: Bounds, **options: Unpack[CountOptions]
) -> list[Count]: ...
@overload
def count(
    graph: GraphLike,
    property: Properties,
    *,
    bound: Bound | Bounds | None = None,
    **options: Unpack[CountOptions],
) -> list[Count]: ...
def count(
    graph: GraphLike,
    property: str | Properties,
    *,
    bound: Bound | Bounds | None = None,
    strict: bool = False,
    diagonal: Diagonal | None = None,
    engine: Engine = "auto",
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Count | list[Count]:
    """Counts exactly the signings that have a property.

    The properties are "invertible", "singular", "psd", "ramanujan", "ramanujan-upper",
    and with a bound "bounded" and "radius". A list of properties or of bounds gives a
    list of counts. A count that could not finish raises ValueError at once.
    """
    asked = questions(property, bound, strict, diagonal)
    own, cores, results = as_graph(graph, weight, seed), thread_count(threads), []
    with Meter(progress, "counting", len(asked)) as advance:
        for part, (question, fields) in enumerate(asked):
            how = cores, partial(advance, part=part)
            found = _native.count(own._matrix, question, engine, how)
            fraction = Fraction(found["count"], found["total"])
            results.append(Count(**about(own), **fields, **found, fraction=fraction))
    return results if is_several(property) or is_several(bound) else results[0]


@overload
def sample(
    graph: GraphLike,
    property: str,
    samples: float = ...,
    *,
    bound: Bound | None = None,
    **options: Unpack[SampleOptions],
) -> Estimate: ...
@overload
def sample(
    graph: GraphLike,
    property: str,
    samples: float = ...,
    *,
    bound: Bounds,
    **options: Unpack[SampleOptions],
) -> list[Estimate]: ...
@overload
def sample(
    graph: GraphLike,
    property: Properties,
    samples: float = ...,
    *,
    bound: Bound | Bounds | None = None,
    **options: Unpack[SampleOptions],
) -> list[Estimate]: ...
def sample(
    graph: GraphLike,
    property: str | Properties,
    samples: float = 100_000,
    *,
    bound: Bound | Bounds | None = None,
    strict: bool = False,
    diagonal: Diagonal | None = None,
    confidence: float = 0.95,
    width: float | None = None,
    negative: Bound = FAIR,
    lanczos: bool = False,
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Estimate | list[Estimate]:
    """Estimates the fraction of signings that have a property, with an interval.

    Each sign is negative with the probability `negative`. With a `width`, sampling
    stops once the interval is that narrow. `lanczos` reaches the largest graphs, but
    its verdicts are not proved.
    """
    asked = questions(property, bound, strict, diagonal)
    design = _design(samples, seed, confidence, width, negative, lanczos)
    own, cores, results = as_graph(graph, weight, seed), thread_count(threads), []
    with Meter(progress, "sampling", len(asked)) as advance:
        for part, (question, fields) in enumerate(asked):
            how = cores, partial(advance, part=part)
            found = _native.sample(own._matrix, question, design, how)
            fraction = Fraction(found["count"], found["total"])
            results.append(Estimate(**about(own), **fields, **found, fraction=fraction))
    return results if is_several(property) or is_several(bound) else results[0]


def distribution(
    graph: GraphLike,
    statistic: str,
    *,
    bins: Any = None,
    diagonal: Diagonal | None = None,
    samples: float | None = None,
    confidence: float = 0.95,
    width: float | None = None,
    negative: Bound = FAIR,
    lanczos: bool = False,
    engine: Engine = "auto",
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Distribution:
    """Counts the signings that give each value of a statistic, exactly or by `samples`.

    The statistics are "determinant", "rank", "spectrum" and "inertia", and the
    eigenvalues "largest", "smallest" and "radius". For these three, `bins` lists the
    edges between the bins, which are otherwise chosen from the graph.
    """
    if bins is not None and not is_several(bins):
        raise TypeError(f"bins must be a list of edges, like [2, 2.5, 3], not {bins!r}")
    edges = None if bins is None else [spelt("an edge", edge) for edge in bins]
    design = None
    if samples is not None:
        design = _design(samples, seed, confidence, width, negative, lanczos)
    elif (confidence, width, negative, lanczos) != (0.95, None, FAIR, False):
        raise ValueError("confidence, width, negative and lanczos need samples")
    own, cores = as_graph(graph, weight, seed), thread_count(threads)
    name = own.source or f"a graph on {own.n} vertices"
    with Meter(progress, "counting" if design is None else "sampling") as advance:
        asked, how = (statistic, edges, diagonal), (cores, advance)
        found = _native.distribution(own._matrix, name, asked, engine, design, how)
    rows: list[Frequency] = []
    for value, number, interval, ends in found.pop("rows"):
        value = Inertia(*value) if statistic == "inertia" else value
        row = value, number, Fraction(number, found["total"]), *interval
        rows.append(Bin(*row, *ends) if ends else Frequency(*row))
    return Distribution(**about(own), statistic=statistic, rows=rows, **found)


def _design(
    samples: float,
    seed: int,
    confidence: float,
    width: float | None,
    negative: Bound,
    lanczos: bool,
) -> _native.Design:
    return _native.Design(
        whole("samples", samples, 1),
        whole("seed", seed),
        confidence,
        width,
        spelt("negative", negative),
        bool(lanczos),
    )
