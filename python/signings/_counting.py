"""Counts, estimates and distributions over all signings."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any, overload

from ._arguments import (
    Bound,
    Bounds,
    Diagonal,
    Engine,
    Keywords,
    MatrixKind,
    OfMatrix,
    Options,
    Properties,
    Property,
    Statistic,
    bounded,
    is_several,
    names,
    spelt,
    whole,
)
from ._asking import ask, request
from ._foreign import AUTO
from ._graph import GraphLike, Graphs
from ._messages import Progress
from ._results import Count, Distribution, Estimate

if TYPE_CHECKING:
    from typing_extensions import Unpack

FAIR = Fraction(1, 2)


class CountOptions(Options, total=False):
    engine: Engine


class Design(OfMatrix, total=False):
    diagonal: Diagonal | None
    confidence: float
    width: float | None
    negative: Bound
    lanczos: bool


class SampleOptions(Design, total=False):
    strict: bool


class DistributionOptions(Design, total=False):
    bins: Any
    samples: float | None
    engine: Engine


@overload
def count(
    graph: Graphs,
    property: Property | Properties,
    *,
    bound: Bound | Bounds | None = None,
    **options: Unpack[CountOptions],
) -> list[Count]: ...
@overload
def count(
    graph: GraphLike,
    property: Property,
    *,
    bound: Bound | None = None,
    **options: Unpack[CountOptions],
) -> Count: ...
@overload
def count(
    graph: GraphLike,
    property: Property,
    *,
    bound: Bounds,
    **options: Unpack[CountOptions],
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
    property: Property | Properties,
    *,
    bound: Bound | Bounds | None = None,
    strict: bool = False,
    diagonal: Diagonal | None = None,
    engine: Engine = "auto",
    matrix: MatrixKind = "adjacency",
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Any:
    """Counts exactly the signings that have a property.

    The properties are "invertible", "singular", "psd", "ramanujan", "ramanujan-upper",
    and with a bound "bounded" and "radius". A list of graphs, properties or bounds
    gives a list of counts. A count that could not finish raises ValueError at once.
    """
    keywords = bounded(bound, strict, diagonal, matrix)
    keywords.update(
        properties=names("property", property), method="exact", engine=engine
    )
    asked, is_list = request(Count, keywords), is_several(property) or is_several(bound)
    return ask(asked, "counting", graph, weight, seed, threads, progress, is_list)


@overload
def sample(
    graph: Graphs,
    property: Property | Properties,
    samples: float = ...,
    *,
    bound: Bound | Bounds | None = None,
    **options: Unpack[SampleOptions],
) -> list[Estimate]: ...
@overload
def sample(
    graph: GraphLike,
    property: Property,
    samples: float = ...,
    *,
    bound: Bound | None = None,
    **options: Unpack[SampleOptions],
) -> Estimate: ...
@overload
def sample(
    graph: GraphLike,
    property: Property,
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
    property: Property | Properties,
    samples: float = 100_000,
    *,
    bound: Bound | Bounds | None = None,
    strict: bool = False,
    diagonal: Diagonal | None = None,
    confidence: float = 0.95,
    width: float | None = None,
    negative: Bound = FAIR,
    lanczos: bool = False,
    matrix: MatrixKind = "adjacency",
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Any:
    """Estimates the fraction of signings that have a property, with an interval.

    Each sign is negative with the probability `negative`. With a `width`, sampling
    stops once the interval is that narrow. `lanczos` reaches the largest graphs, but
    each of its verdicts is wrong with a chance of up to 10^-6.
    """
    keywords = _design(
        whole("samples", samples, 1), confidence, width, negative, lanczos
    )
    keywords.update(
        bounded(bound, strict, diagonal, matrix), seed=str(whole("seed", seed))
    )
    asked = request(Estimate, {**keywords, "properties": names("property", property)})
    is_list = is_several(property) or is_several(bound)
    return ask(asked, "sampling", graph, weight, seed, threads, progress, is_list)


@overload
def distribution(
    graph: Graphs, statistic: Statistic, **options: Unpack[DistributionOptions]
) -> list[Distribution]: ...
@overload
def distribution(
    graph: GraphLike, statistic: Statistic, **options: Unpack[DistributionOptions]
) -> Distribution: ...
def distribution(
    graph: GraphLike,
    statistic: Statistic,
    *,
    bins: Any = None,
    diagonal: Diagonal | None = None,
    samples: float | None = None,
    confidence: float = 0.95,
    width: float | None = None,
    negative: Bound = FAIR,
    lanczos: bool = False,
    engine: Engine = "auto",
    matrix: MatrixKind = "adjacency",
    weight: str | None = AUTO,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = None,
) -> Any:
    """Counts the signings that give each value of a statistic, exactly or by `samples`.

    The statistics are "determinant", "rank", "spectrum", "inertia", "frustration", and the
    eigenvalues "largest", "smallest" and "radius". For these three, `bins` lists the
    edges between the bins, which are otherwise chosen from the graph.
    """
    if bins is not None and not is_several(bins):
        raise TypeError(f"bins must be a list of edges, like [2, 2.5, 3], not {bins!r}")
    if not isinstance(statistic, str):
        raise TypeError(f'a statistic is a name such as "rank", not {statistic!r}')
    most = None if samples is None else whole("samples", samples, 1)
    keywords = _design(most, confidence, width, negative, lanczos)
    if bins is not None:
        keywords["bins"] = tuple(spelt("an edge", edge) for edge in bins)
    keywords.update(
        distributions=statistic, diagonal=diagonal, matrix=matrix, engine=engine
    )
    asked = request(Distribution, {**keywords, "seed": str(whole("seed", seed))})
    doing = "counting" if samples is None else "sampling"
    return ask(asked, doing, graph, weight, seed, threads, progress)


def _design(
    samples: int | None,
    confidence: float,
    width: float | None,
    negative: Bound,
    lanczos: bool,
) -> Keywords:
    """Without `samples`, all signings are counted."""
    for name, value in ("confidence", confidence), ("width", width):
        if value is not None and not 0 < value < 1:
            raise ValueError(f"{name} must lie strictly between 0 and 1, not {value}")
    method = "exact" if samples is None else "sample"
    return {
        "method": method,
        "distribution_method": method,
        "samples": None if samples is None else str(samples),
        "confidence": repr(float(confidence)),
        "width": None if width is None else repr(float(width)),
        "negative": spelt("negative", negative),
        "lanczos": bool(lanczos),
    }
