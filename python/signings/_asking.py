"""Asks the native module one request, of one graph or of many."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sized
from functools import lru_cache
from typing import Any

from . import _native
from ._arguments import Keywords, thread_count
from ._graph import Graph, GraphLike, are_many, as_graph
from ._messages import Meter, Progress, warn
from ._results import maker


def request(result: type, keywords: Keywords) -> _native.Request:
    """A keyword that is None is left out."""
    return _checked(result, *[pair for pair in keywords.items() if pair[1] is not None])


@lru_cache(maxsize=256)
def _checked(result: type, *keywords: tuple[str, Any]) -> _native.Request:
    return _native.Request(keywords, *maker(result), warn)


def ask(
    asked: _native.Request,
    doing: str,
    graph: GraphLike,
    weight: str | None,
    seed: int,
    threads: int | None,
    progress: Progress,
    is_list: bool = False,
) -> Any:
    """The one result, or else a list: for several graphs, or if `is_list`."""
    with Meter(progress, doing) as advance:
        how = thread_count(threads), advance
        if are_many(graph):
            count = len(graph) if isinstance(graph, Sized) else 0
            return asked.census(_converted(graph, weight, seed), count, how)
        results = asked.answer(as_graph(graph, weight, seed), how)
    return results if is_list else results[0]


def _converted(graphs: Iterable[Any], weight: str | None, seed: int) -> Iterator[Graph]:
    for place, graph in enumerate(graphs):
        try:
            converted = as_graph(graph, weight, seed)
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"graph {place}: {error}") from None
        yield converted
