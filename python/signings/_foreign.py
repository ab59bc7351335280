"""The graphs and matrices of other libraries, none of which is imported here."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from . import _native
from ._arguments import exact, library, type_name
from ._messages import warn

AUTO = "auto"
WEIGHTS = ("weight", "value")
SIGNS = ("sign", "polarity")
SIGN_WORDS = {"+": 1, "-": -1, "positive": 1, "negative": -1}

Entry: TypeAlias = int | Fraction | str
Data: TypeAlias = dict[Any, Any]


class Attributes(NamedTuple):
    """What a graph carries beside its matrix, by the rows of its nodes."""

    graph: Data
    nodes: dict[int, Data]
    edges: dict[tuple[int, int], Data]
    used: list[str]
    """The attributes of edges that gave the entries."""


class Listed(NamedTuple):
    """A graph of any library, by the rows of its nodes."""

    data: Data
    nodes: Sequence[Hashable]
    node_data: Sequence[Data]
    rows: list[int]
    columns: list[int]
    edge_data: list[Data]


Converted: TypeAlias = tuple[_native.Matrix, Sequence[Hashable], Attributes | None]


class Table(NamedTuple):
    """A matrix that may not be square, by its entries that may not be zero."""

    shape: tuple[int, ...]
    rows: list[int]
    columns: list[int]
    values: list[Entry]


def is_graph(value: Any) -> bool:
    """Whether it is one graph or matrix of a library."""
    is_sympy = library(value) == "sympy" and hasattr(value, "tolist")
    is_matrix = is_sympy or _is_a(value, "sage.structure.element", "Matrix")
    return is_matrix or bool(_lister(value)) or getattr(value, "ndim", 0) == 2


def _lister(value: object) -> Callable[[Any], Listed] | None:
    for module, name, lister in LIBRARIES:
        if _is_a(value, module, name):
            return lister
    return None


def convert(value: Any, weight: str | None, biadjacency: bool) -> Converted:
    if lister := _lister(value):
        if biadjacency:
            raise ValueError("biadjacency is for matrices and files, not for graphs")
        return _weighted(lister(value), weight)
    if weight not in (AUTO, None):
        raise ValueError(f"a matrix has no attribute {weight!r} to take weights from")
    shape, rows, columns, values = _table(value)
    if weight is None:
        values = [int(_native.number(entry) != 0) for entry in values]
    height, width = shape
    if biadjacency:
        columns = [height + column for column in columns]
        matrix = _native.Matrix(height + width, rows, columns, values)
        return matrix, range(height + width), None
    if height != width:
        raise ValueError(
            f"the matrix is not square, but {height} by {width}; for the two sides of "
            "a bipartite graph use Graph(matrix, biadjacency=True), and for a list of "
            "edges Graph.from_edges"
        )
    if _could_be_edges(value):
        warn(
            f"{value!r} is read as the rows of a matrix, but the tuples could be edges; "
            "give Graph.from_edges(...) if they are, or else write the rows as lists"
        )
    nodes = _frame_labels(value) if _is_a(value, "pandas", "DataFrame") else None
    matrix = _native.Matrix(height, rows, columns, values, True)
    return matrix, nodes or range(height), None


def _could_be_edges(value: Any) -> bool:
    """Whether a square matrix is also a list of distinct edges, perhaps with weights."""
    if not isinstance(value, list | tuple) or len(value) not in (2, 3):
        return False
    if not all(isinstance(row, tuple) for row in value):
        return False
    ends = [exact(end) for row in value for end in row[:2]]
    are_nodes = all(isinstance(end, int) and end >= 0 for end in ends)
    return are_nodes and len({frozenset(row[:2]) for row in value}) == len(value)


def from_edges(nodes: Sequence[Hashable], edges: Iterable[Sequence[Any]]) -> Converted:
    """Each edge is two nodes and a weight."""
    index = {node: at for at, node in enumerate(nodes)}
    rows, columns, values = [], [], []
    for u, v, value in edges:
        rows.append(index[u])
        columns.append(index[v])
        values.append(value if type(value) is int else _edge_weight(u, v, value))
    return _native.Matrix(len(nodes), rows, columns, values), nodes, None


def _is_a(value: object, module: str, name: str) -> bool:
    # Whoever holds such a value has imported its module.
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _edge_weight(u: object, v: object, value: object) -> Entry:
    if value is None:
        return 1
    try:
        if isinstance(value, str):
            return SIGN_WORDS.get(value.lower()) or _native.number(value)
        entry = exact(value)
        return _native.number(entry) if isinstance(entry, str) else entry
    except (TypeError, ValueError) as error:
        hint = "if these are no weights, give weight=None"
        raise type(error)(f"edge {(u, v)!r}: {error}; {hint}") from None


def _refuse_arcs(is_directed: bool, is_multigraph: bool) -> None:
    if is_directed:
        raise ValueError(
            "a directed graph has no symmetric matrix; make it undirected, as networkx's "
            "to_undirected() does"
        )
    if is_multigraph:
        raise ValueError(
            "a multigraph may have parallel edges, but a matrix has one entry for "
            "each pair; make it a simple graph, with weights if you need them"
        )


def _networkx(graph: Any) -> Listed:
    _refuse_arcs(graph.is_directed(), graph.is_multigraph())
    nodes = tuple(graph)
    index = {node: at for at, node in enumerate(nodes)}
    rows, columns, attributes = [], [], []
    for u, neighbours in graph.adjacency():
        row = index[u]
        for v, data in neighbours.items():
            if (column := index[v]) >= row:
                rows.append(row)
                columns.append(column)
                attributes.append(data)
    node_data = [data for _, data in graph.nodes(data=True)]
    return Listed(graph.graph, nodes, node_data, rows, columns, attributes)


def _sage(graph: Any) -> Listed:
    _refuse_arcs(graph.is_directed(), graph.has_multiple_edges())
    try:
        nodes = tuple(graph.vertices(sort=True))
    except TypeError:
        nodes = tuple(graph.vertices(sort=False))
    return _labelled({}, nodes, [], graph.edge_iterator())


def _rustworkx(graph: Any) -> Listed:
    _refuse_arcs(_is_a(graph, "rustworkx", "PyDiGraph"), graph.has_parallel_edges())
    data = graph.attrs if isinstance(graph.attrs, dict) else {}
    node_data = [_as_data(payload, "payload") for payload in graph.nodes()]
    nodes = tuple(graph.node_indices())
    return _labelled(data, nodes, node_data, graph.weighted_edge_list())


def _labelled(
    data: Data, nodes: Sequence[Hashable], node_data: list[Data], edges: Iterable[Any]
) -> Listed:
    """Each edge is two nodes and a label."""
    index = {node: at for at, node in enumerate(nodes)}
    listed = Listed(data, nodes, node_data, [], [], [])
    for u, v, label in edges:
        listed.rows.append(index[u])
        listed.columns.append(index[v])
        listed.edge_data.append(_as_data(label, "weight"))
    return listed


def _as_data(label: object, name: str) -> Data:
    # A graph that came from networkx may have its attributes for labels.
    return label if isinstance(label, dict) else {} if label is None else {name: label}


def _igraph(graph: Any) -> Listed:
    def data(items: Any) -> list[Data]:
        # Where igraph has no value, it has None.
        columns = [(name, items[name]) for name in items.attribute_names()]
        return [
            {name: own[at] for name, own in columns if own[at] is not None}
            for at in range(len(items))
        ]

    _refuse_arcs(graph.is_directed(), graph.has_multiple())
    nodes: Sequence[Hashable] = range(graph.vcount())
    # The second is where igraph keeps the nodes of a networkx graph.
    for name in "name", "_nx_name":
        labels = graph.vs[name] if name in graph.vs.attribute_names() else [None]
        if None not in labels and len(set(labels)) == len(nodes):
            nodes = tuple(labels)
            break
    edges = graph.get_edgelist()
    rows, columns = [u for u, _ in edges], [v for _, v in edges]
    own = {name: graph[name] for name in graph.attributes()}
    return Listed(own, nodes, data(graph.vs), rows, columns, data(graph.es))


LIBRARIES = [
    ("networkx", "Graph", _networkx),
    ("sage.graphs.generic_graph", "GenericGraph", _sage),
    ("igraph", "Graph", _igraph),
    ("rustworkx", "PyGraph", _rustworkx),
    ("rustworkx", "PyDiGraph", _rustworkx),
]


def _weighted(graph: Listed, weight: str | None) -> Converted:
    _, nodes, _, rows, columns, edge_data = graph
    values, used = _entries(graph, weight)
    matrix = _native.Matrix(len(nodes), rows, columns, values)
    if not (graph.data or any(graph.node_data) or any(edge_data)):
        return matrix, nodes, None
    # Copies, since the caller may go on to change the graph.
    of_nodes = {v: {**own} for v, own in enumerate(graph.node_data) if own}
    of_edges = {
        (u, v) if u <= v else (v, u): {**own}
        for u, v, own in zip(rows, columns, edge_data, strict=True)
        if own
    }
    return matrix, nodes, Attributes({**graph.data}, of_nodes, of_edges, used)


def _entries(graph: Listed, weight: str | None) -> tuple[list[Entry] | None, list[str]]:
    """Chooses the weights among the attributes, as the readers of files do."""
    _, nodes, _, rows, columns, attributes = graph
    if weight is None or not attributes or (weight == AUTO and not any(attributes)):
        return None, []

    def weights(name: str) -> list[Entry]:
        values = [data.get(name, 1) for data in attributes]
        return [
            value if type(value) is int else _edge_weight(nodes[u], nodes[v], value)
            for u, v, value in zip(rows, columns, values, strict=True)
        ]

    names = set().union(*attributes)
    if weight != AUTO and weight not in names:
        raise ValueError(f"no edge has the attribute {weight!r}")
    used = [name for name in WEIGHTS + SIGNS if name in names]
    if weight != AUTO:
        return weights(weight), [weight]
    if len(used) < 2:
        values: list[Entry] = weights(used[0]) if used else [1] * len(rows)
    else:
        # Some programs give every edge the weight 1, beside its sign.
        values = weights(used[1])
        pairs = [*zip(weights(used[0]), values, strict=True)]
        is_sign = len(used) == 2 and used[0] in WEIGHTS and used[1] in SIGNS
        agree = (size == sign or (is_sign and size == 1) for size, sign in pairs)
        if len(used) > 2 or not all(agree):
            raise ValueError(
                f"both {used[0]!r} and {used[1]!r} could be the weight; choose one, "
                f"as in weight={used[1]!r}"
            )
    _doubt(attributes, names.difference(used), used, values)
    return values, used


def _doubt(
    attributes: list[dict[Any, Any]],
    dropped: set[Any],
    used: list[str],
    values: list[Entry],
) -> None:
    """Warns of signs that are dropped, and of signs that may be written as 0 and 1."""
    for name in sorted(dropped, key=str):
        seen = (data[name] for data in attributes if name in data)
        signs = {str(value).lower().removesuffix(".0") for value in seen}
        if signs <= {"1", "-1", *SIGN_WORDS} and signs & {"-1", "-", "negative"}:
            warn(
                f"the attribute {name!r} is dropped, but it looks like signs; give "
                f"weight={name!r} to use it, or weight=None"
            )
    if used and used[-1] in SIGNS and 0 in values and -1 not in values:
        warn(
            f"an edge whose {used[-1]} is 0 is read as no edge; if 0 stands for a "
            f"negative sign, write -1, or else confirm it with weight={used[-1]!r}"
        )


def _table(value: Any) -> Table:
    if isinstance(value, list | tuple):
        return _nested(value)
    if _is_a(value, "numpy", "ndarray"):
        return _array(value)
    if _is_a(value, "pandas", "DataFrame"):
        return _array(value.to_numpy())
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value):
        _check_dimensions(value.shape)
        sparse = value.tocoo(copy=True)
        sparse.sum_duplicates()
        rows, columns = sparse.row.tolist(), sparse.col.tolist()
        return Table(sparse.shape, rows, columns, _array_values(sparse.data))
    if _is_a(value, "sage.structure.element", "Matrix"):
        if value.base_ring().characteristic():
            raise ValueError(f"the matrix is over {value.base_ring()}, and not real")
        entries = value.dict()
        rows, columns = [u for u, _ in entries], [v for _, v in entries]
        values = list(map(exact, entries.values()))
        return Table(value.dimensions(), rows, columns, values)
    if library(value) == "sympy" and hasattr(value, "tolist"):
        return _nested(value.tolist())
    if isinstance(value, Iterator):
        raise TypeError("expected one graph, not an iterator")
    raise TypeError(
        "expected a graph of networkx, Sage, igraph or rustworkx, an array, a sparse "
        f"matrix, nested lists, graph6 text, a Path or a Family, not {type_name(value)}"
    )


def _check_dimensions(shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        raise ValueError(f"a matrix has two dimensions, but this has the shape {shape}")


def _nested(lists: Sequence[Any]) -> Table:
    rows, columns, values = [], [], []
    for u, row in enumerate(lists):
        if isinstance(row, str | bytes | dict | set) or not hasattr(row, "__len__"):
            raise TypeError(f"row {u} must be a list of numbers, not {type_name(row)}")
        if len(row) != len(lists[0]):
            raise ValueError(
                f"row {u} has length {len(row)}, but row 0 has length {len(lists[0])}"
            )
        for v, value in enumerate(row):
            try:
                entry = value if type(value) is int else exact(value)
            except TypeError as error:
                raise TypeError(f"entry ({u}, {v}): {error}") from None
            if entry:
                rows.append(u)
                columns.append(v)
                values.append(entry)
    return Table((len(lists), len(lists[0]) if lists else 0), rows, columns, values)


def _array(array: Any) -> Table:
    _check_dimensions(array.shape)
    if _is_a(array, "numpy.ma", "MaskedArray") and array.mask.any():
        raise ValueError("some entries are masked; use the array's filled()")
    array = sys.modules["numpy"].asarray(array)
    if array.dtype == object:
        return _nested(array.tolist())._replace(shape=array.shape)
    rows, columns = array.nonzero()
    values = _array_values(array[rows, columns])
    return Table(array.shape, rows.tolist(), columns.tolist(), values)


def _array_values(values: Any) -> list[Entry]:
    if values.dtype.kind in "biu":
        return list(values.tolist())
    if values.dtype.kind != "f":
        raise TypeError(f"expected real numbers, not an array of {values.dtype}")
    # Floats of another width have shortest decimals of their own.
    return list(map(exact, values.tolist() if values.itemsize == 8 else values))


def _frame_labels(frame: Any) -> tuple[Hashable, ...]:
    rows, columns = tuple(frame.index), tuple(frame.columns)
    numbers = tuple(range(len(rows)))
    if numbers not in (rows, columns) and [*map(str, rows)] != [*map(str, columns)]:
        raise ValueError("the rows and the columns of the frame have different labels")
    labels = columns if rows == numbers else rows
    if len(set(labels)) < len(labels):
        raise ValueError("the frame has a label twice")
    return labels
