"""Graphs with their own nodes: where they come from, and what they turn into."""

from __future__ import annotations

import os
import pickle
from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

from . import _foreign, _native
from ._arguments import is_several, spelt, type_name, whole
from ._drawing import draw
from ._foreign import AUTO, Attributes
from ._messages import warn
from ._stream import Stream

if TYPE_CHECKING:
    import networkx
    import numpy.typing
    import scipy.sparse

# The types of other libraries cannot be named without them.
GraphLike: TypeAlias = Any
Edge: TypeAlias = tuple[Any, Any]
Exact: TypeAlias = int | Fraction
PathLike: TypeAlias = str | os.PathLike[str]

SUFFIXES = {
    "matrix-market": (".mtx", ".mm"),
    "edges": (".edges", ".edgelist"),
    "matrix": (".csv", ".tsv"),
    "graphml": (".graphml",),
    "dot": (".dot", ".gv"),
    "tikz": (".tex", ".tikz"),
    "graph6": (".g6", ".graph6"),
    "sparse6": (".s6", ".sparse6"),
}


class Family:
    """A named or random family, such as `Family("regular", n=20, d=3)`.

    The text of the command line works too, as in `Family("regular:n=20,d=3")`. A list
    or a range of values makes a sweep, which only `generate` takes.
    """

    def __init__(self, name: str, /, **parameters: object) -> None:
        if not isinstance(name, str):
            raise TypeError(f"the name of a family is text, not {type_name(name)}")
        fields = ",".join(f"{key}={_value(key, x)}" for key, x in parameters.items())
        self._spec = name + ("," if ":" in name else ":") * bool(fields) + fields
        self._points = _native.family_points(self._spec)

    def __str__(self) -> str:
        return self._spec

    def __repr__(self) -> str:
        return f"Family({self._spec!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Family) and self._spec == other._spec

    def __hash__(self) -> int:
        return hash(self._spec)


def _value(key: str, value: Any) -> str:
    if is_several(value):
        return f"[{','.join(_value(key, item) for item in value)}]"
    return str(value).lower() if isinstance(value, bool) else spelt(key, value)


class Convertible:
    """A graph, or a result that stands for a signed graph."""

    def _as_graph(self) -> Graph:
        raise NotImplementedError

    def to_networkx(self) -> networkx.Graph[Any]:
        """A networkx graph on the same nodes, with each entry as a `weight`.

        The attributes of the caller's graph, nodes and edges are kept, and the one that
        gave the entries gets the signed ones too. A fraction becomes a float if that
        float stands for it exactly, as 0.1 does.
        """
        import networkx

        graph, result = self._as_graph(), networkx.Graph()
        kept = graph._attributes or Attributes({}, {}, {}, [])
        result.graph.update(kept.graph)
        result.add_nodes_from(
            (node, kept.nodes.get(v, {})) for v, node in enumerate(graph.nodes)
        )
        for u, v, entry in zip(*graph._matrix.entries(), strict=True):
            entries = dict.fromkeys(["weight", *kept.used], _plain(entry))
            own = {**kept.edges.get((u, v), {}), **entries}
            result.add_edges_from([(graph.nodes[u], graph.nodes[v], own)])
        return result

    def to_numpy(self, dtype: Any = None) -> numpy.typing.NDArray[Any]:
        """The matrix, of int64 if that holds it and else of rounded floats.

        With `dtype=object` the entries are exact.
        """
        import numpy

        matrix = self._as_graph()._matrix
        rows, columns, values = matrix.entries()
        dtype = _dtype(values) if dtype is None else dtype
        array = numpy.zeros((matrix.order, matrix.order), dtype)
        array[rows, columns] = array[columns, rows] = numpy.array(values, array.dtype)
        return array

    def to_scipy(self) -> scipy.sparse.csr_array:
        """The sparse matrix, of int64 if that holds it and else of rounded floats."""
        import scipy.sparse

        matrix = self._as_graph()._matrix
        rows, columns, values = matrix.entries()
        shape, dtype = (matrix.order, matrix.order), _dtype(values)
        upper = scipy.sparse.coo_array((values, (rows, columns)), shape, dtype)
        return scipy.sparse.csr_array(upper + scipy.sparse.triu(upper, 1).T)

    def to_sage(self) -> Any:
        """A weighted Sage graph on the same nodes, with each exact entry as a label."""
        from sage.graphs.graph import Graph as SageGraph
        from sage.rings.integer import Integer

        def label(x: Exact) -> Any:
            above = Integer(x.numerator)
            return above if x.denominator == 1 else above / Integer(x.denominator)

        graph = self._as_graph()
        edges = [(u, v, label(x)) for (u, v), x in graph.weights.items()]
        return SageGraph(
            [list(graph.nodes), edges],
            format="vertices_and_edges",
            weighted=True,
            loops=any(u == v for u, v in graph.edges),
        )

    def write(self, path: PathLike, format: str | None = None) -> None:
        """Writes the matrix to a file, as `signings.write` does."""
        write([self], path, format)

    def _title(self) -> str:
        return self._as_graph().source or ""

    def _repr_svg_(self) -> str | None:
        graph = self._as_graph()
        rows, columns, entries = graph._matrix.entries()
        return draw(graph.nodes, [*zip(rows, columns)], entries, self._title())


def _plain(x: Exact) -> Exact | float:
    if isinstance(x, Fraction) and abs(x) < 2**53 and Fraction(repr(float(x))) == x:
        return float(x)
    return x


def _dtype(values: list[Exact]) -> str:
    fits = all(isinstance(x, int) and abs(x) < 2**63 for x in values)
    return "int64" if fits else "float64"


class Graph(Convertible):
    """A symmetric matrix of exact numbers, with a node for each row.

    `Graph(x)` converts whatever the other functions take, which saves time if `x` is
    used often. For a path, the further keywords are those of `read`.
    """

    nodes: Sequence[Any]
    """The node of each row."""
    source: str | None = None
    """The family, or the file and line, that it came from."""
    reading: dict[str, Any] | None = None
    """How its file was read: the format, the header, the columns used and dropped."""
    _matrix: _native.Matrix
    _attributes: Attributes | None = None

    def __init__(
        self,
        graph: GraphLike,
        *,
        weight: str | None = AUTO,
        biadjacency: bool = False,
        seed: int = 1,
        **options: Any,
    ) -> None:
        if isinstance(graph, os.PathLike):
            found = read(graph, weight=weight, biadjacency=biadjacency, **options)
            vars(self).update(vars(_only(graph, found)))
        elif options:
            raise TypeError(f"{next(iter(options))!r} is no option for this graph")
        elif not isinstance(graph, Convertible | Family | str | bytes):
            converted = _foreign.convert(graph, weight, biadjacency)
            self._matrix, self.nodes, self._attributes = converted
        elif biadjacency or weight not in (AUTO, None):
            raise ValueError(f"this {type_name(graph)} has no sides or attributes")
        else:
            own = _own(graph, seed)
            self._matrix, self.nodes = own._matrix, own.nodes
            self.source, self.reading = own.source, own.reading
            self._attributes = own._attributes
            if weight is None:
                rows, columns, _ = own._matrix.entries()
                self._matrix = _native.Matrix(own.n, rows, columns, None)

    @classmethod
    def from_edges(
        cls, edges: Iterable[Sequence[Any]], nodes: Iterable[Hashable] = ()
    ) -> Graph:
        """The graph of edges `(u, v)` or `(u, v, weight)`, with `nodes` coming first."""
        triples = [(*edge, 1) if len(edge) == 2 else tuple(edge) for edge in edges]
        ends = (end for u, v, _ in triples for end in (u, v))
        in_order = tuple(dict.fromkeys([*nodes, *ends]))
        return cls._of(*_foreign.from_edges(in_order, triples))

    @classmethod
    def _of(
        cls,
        matrix: _native.Matrix,
        nodes: Sequence[Hashable],
        attributes: Attributes | None = None,
    ) -> Graph:
        graph = cls.__new__(cls)
        graph._matrix, graph.nodes, graph._attributes = matrix, nodes, attributes
        return graph

    def __getstate__(self) -> dict[str, Any]:
        try:
            pickle.dumps(self._attributes)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            warn(f"the copy of a graph goes without its attributes: {error}")
            return {**vars(self), "_attributes": None}
        return vars(self)

    def _as_graph(self) -> Graph:
        return self

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self._matrix.order

    @property
    def m(self) -> int:
        """The number of edges, loops included."""
        return self._matrix.size

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        """The pairs of nodes whose entry is not zero, each once."""
        nodes = self.nodes
        return tuple([(nodes[u], nodes[v]) for u, v in self._matrix.edges()])

    @property
    def weights(self) -> dict[Edge, Exact]:
        """The entry of each edge."""
        return dict(zip(self.edges, self._matrix.entries()[2], strict=True))

    @property
    def graph6(self) -> str | None:
        """Its graph6 or sparse6 text, or None if an entry is neither 0 nor 1."""
        return self._matrix.encode()

    def negated(self, edges: Iterable[Edge]) -> Graph:
        """The same graph with the entries of these edges multiplied by -1."""
        chosen = {frozenset(edge) for edge in edges}
        negative = [frozenset(edge) in chosen for edge in self.edges]
        if sum(negative) < len(chosen):
            strays = chosen.difference(map(frozenset, self.edges))
            raise ValueError(f"{tuple(strays.pop())!r} is no edge of the graph")
        return Graph._of(self._matrix.signed(negative), self.nodes, self._attributes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        return self._matrix == other._matrix and [*self.nodes] == [*other.nodes]

    def __hash__(self) -> int:
        return hash(self._matrix)

    def __repr__(self) -> str:
        source = f" {self.source}" if self.source else ""
        return f"<Graph{source} with n={self.n}, m={self.m}>"


class Foreign(Protocol):
    """A graph of networkx, Sage, igraph or rustworkx."""

    @property
    def degree(self) -> Any: ...


Graphs: TypeAlias = (
    Iterator[Any]
    | Sequence[Convertible | Family | Foreign | os.PathLike[str]]
    | list[str]
    | list[bytes]
    | tuple[str | bytes, ...]
)


def as_graph(graph: GraphLike, weight: str | None, seed: int = 1) -> Graph:
    if weight == AUTO and type(graph) in (Graph, str, bytes):
        return graph if type(graph) is Graph else _decoded(graph)
    return Graph(graph, weight=weight, seed=seed)


def are_many(value: Any) -> bool:
    """Tells an iterator or a collection of graphs from one graph, such as a list of rows."""
    if _is_graph(value) or isinstance(value, dict):
        return False
    if isinstance(value, Iterator) or not is_several(value):
        return isinstance(value, Iterator)
    for first in value:
        is_nested = isinstance(first, list | tuple) and any(map(is_several, first))
        return is_nested or _is_graph(first)
    # An empty list is the matrix without rows.
    return not isinstance(value, list | tuple) and getattr(value, "ndim", 1) != 2


def _is_graph(value: object) -> bool:
    own = str, bytes, Convertible, Family, os.PathLike
    return isinstance(value, own) or _foreign.is_graph(value)


def _own(graph: Convertible | Family | str | bytes, seed: int) -> Graph:
    if isinstance(graph, Convertible):
        return graph._as_graph()
    if isinstance(graph, Family):
        return _member(graph, whole("seed", seed))
    return _decoded(graph)


def _decoded(graph: str | bytes) -> Graph:
    try:
        matrix = _native.decode(graph if isinstance(graph, str) else graph.decode())
    except ValueError as error:
        raise ValueError(
            f"{error}; text is read as one graph in graph6 or sparse6, so give a file "
            "as a pathlib.Path and a family as a signings.Family"
        ) from None
    return Graph._of(matrix, range(matrix.order))


@lru_cache(maxsize=1)
def _member(family: Family, seed: int) -> Graph:
    if family._points > 1:
        raise ValueError(f"{family} is a sweep; give signings.generate(family)")
    return next(generate(family, seed=seed))


def _only(path: PathLike, graphs: Iterator[Graph]) -> Graph:
    first = list(islice(graphs, 2))
    if not first:
        raise ValueError(f"{os.fspath(path)} holds no graph")
    if len(first) > 1:
        raise ValueError(
            f"{os.fspath(path)} holds several graphs; give signings.read(path)"
        )
    return first[0]


def _arrived(item: Any) -> Graph:
    matrix, names, first, source, reading, warnings = item
    for message in warnings:
        warn(message)
    graph = Graph._of(matrix, names or range(first, first + matrix.order))
    graph.source, graph.reading = source, reading
    return graph


def generate(
    family: Family | str, *, instances: int = 1, seed: int = 1
) -> Iterator[Graph]:
    """The graphs of a family or a sweep: `instances` for each random choice of values."""
    spec = str(family if isinstance(family, Family) else Family(family))
    made = _native.generate(spec, whole("instances", instances, 1), whole("seed", seed))
    return Stream(made, _arrived)


def read(
    path: PathLike,
    *,
    format: str | None = None,
    weight: str | int | None = AUTO,
    header: bool | None = None,
    vertices: int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    ends: Sequence[str | int] | None = None,
    comments: bool | None = None,
    biadjacency: bool = False,
    undirected: bool = False,
    signs_only: bool = False,
    opposite: Literal["refuse", "mean", "sum", "drop"] = "refuse",
) -> Iterator[Graph]:
    """The graphs of a file, one at a time. The keywords are the program's flags.

    The format is detected. What is dropped, or could mean another thing, raises a
    `SigningsWarning`.
    """
    options = {
        "format": format,
        "weight": "none" if weight is None else None if weight == AUTO else weight,
        "header": header,
        "vertices": vertices,
        "delimiter": delimiter,
        "decimal": decimal,
        "encoding": encoding,
        "ends": ",".join(map(str, ends or ())) if is_several(ends) else ends,
        "comments": comments,
        "biadjacency": biadjacency,
        "undirected": undirected,
        "signs_only": signs_only,
        "opposite": opposite,
    }
    given = [(key, str(value)) for key, value in options.items() if value is not None]
    return Stream(_native.read(os.fspath(path), given), _arrived)


def write(
    graphs: GraphLike | Iterable[GraphLike], path: PathLike, format: str | None = None
) -> None:
    """Writes one or many graphs or signings to a file, which appears once it is whole.

    The format is "matrix-market", "edges", "matrix", "graphml", "dot" or "tikz",
    or for graphs without signs or weights "graph6" or "sparse6". By default the file's
    suffix chooses it.
    """
    if format is None:
        suffix = Path(path).suffix.lower()
        format = next((name for name in SUFFIXES if suffix in SUFFIXES[name]), None)
    if format is None:
        raise ValueError(
            f"the name {os.fspath(path)} suggests no format; give format= one of: "
            + ", ".join(SUFFIXES)
        )
    is_empty = isinstance(graphs, list | tuple) and not graphs
    each = graphs if is_empty or are_many(graphs) else [graphs]
    converted = (as_graph(graph, AUTO) for graph in each)
    named = ((graph._matrix, [*map(str, graph.nodes)]) for graph in converted)
    _native.write(os.fspath(path), format, named)
