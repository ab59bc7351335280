"""The graphs and matrices of other libraries, none of which is imported here."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Iterable, Iterator, Sequence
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
Converted: TypeAlias = tuple[_native.Matrix, Sequence[Hashable]]


class Table(NamedTuple):
    """A matrix that may not be square, by its entries that may not be zero."""

    shape: tuple[int, ...]
    rows: list[int]
    columns: list[int]
    values: list[Entry]


def convert(value: Any, weight: str | None, biadjacency: bool) -> Converted:
    is_networkx = _is_a(value, "networkx", "Graph")
    if is_networkx or _is_a(value, "sage.graphs.generic_graph", "GenericGraph"):
        if biadjacency:
            raise ValueError("biadjacency is for matrices and files, not for graphs")
        return (_networkx if is_networkx else _sage)(value, weight)
    if weight not in (AUTO, None):
        raise ValueError(f"a matrix has no attribute {weight!r} to take weights from")
    shape, rows, columns, values = _table(value)
    if weight is None:
        values = [int(_native.number(entry) != 0) for entry in values]
    height, width = shape
    if biadjacency:
        columns = [height + column for column in columns]
        matrix = _native.Matrix(height + width, rows, columns, values)
        return matrix, range(height + width)
    if height != width:
        raise ValueError(
            f"the matrix is not square, but {height} by {width}; for the two sides of "
            "a bipartite graph use Graph(matrix, biadjacency=True), and for a list of "
            "edges Graph.from_edges"
        )
    nodes = _frame_labels(value) if _is_a(value, "pandas", "DataFrame") else None
    return _native.Matrix(height, rows, columns, values, True), nodes or range(height)


def from_edges(nodes: Sequence[Hashable], edges: Iterable[Sequence[Any]]) -> Converted:
    """Each edge is two nodes and a weight."""
    index = {node: at for at, node in enumerate(nodes)}
    rows, columns, values = [], [], []
    for u, v, value in edges:
        rows.append(index[u])
        columns.append(index[v])
        values.append(value if type(value) is int else _edge_weight(u, v, value))
    return _native.Matrix(len(nodes), rows, columns, values), nodes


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
            "a directed graph has no symmetric matrix; use its to_undirected()"
        )
    if is_multigraph:
        raise ValueError(
            "a multigraph may have parallel edges, but a matrix has one entry for "
            "each pair; make it a simple graph, with weights if you need them"
        )


def _networkx(graph: Any, weight: str | None) -> Converted:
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
    return _weighted(nodes, rows, columns, attributes, weight)


def _weighted(
    nodes: Sequence[Hashable],
    rows: list[int],
    columns: list[int],
    attributes: list[dict[Any, Any]],
    weight: str | None,
) -> Converted:
    """Chooses the weights among the attributes, as the readers of files do."""
    if weight is None or not attributes or (weight == AUTO and not any(attributes)):
        return _native.Matrix(len(nodes), rows, columns, None), nodes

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
        values = weights(weight)
    elif len(used) < 2:
        values = weights(used[0]) if used else [1] * len(rows)
    else:
        # Some programs give every edge the weight 1, beside its sign.
        values = weights(used[1])
        pairs = zip(weights(used[0]), values, strict=True)
        is_sign = len(used) == 2 and used[0] in WEIGHTS and used[1] in SIGNS
        if not is_sign or any(size not in (1, sign) for size, sign in pairs):
            raise ValueError(
                f"both {used[0]!r} and {used[1]!r} could be the weight; choose one, "
                f"as in weight={used[1]!r}"
            )
    if weight == AUTO:
        _doubt(attributes, names.difference(used), used, values)
    return _native.Matrix(len(nodes), rows, columns, values), nodes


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


def _sage(graph: Any, weight: str | None) -> Converted:
    _refuse_arcs(graph.is_directed(), graph.has_multiple_edges())
    try:
        nodes = tuple(graph.vertices(sort=True))
    except TypeError:
        nodes = tuple(graph.vertices(sort=False))
    index = {node: at for at, node in enumerate(nodes)}
    rows, columns, attributes = [], [], []
    for u, v, label in graph.edge_iterator():
        rows.append(index[u])
        columns.append(index[v])
        # A graph that came from networkx may have its attributes for labels.
        own = {} if label is None else {"weight": label}
        attributes.append(label if isinstance(label, dict) else own)
    return _weighted(nodes, rows, columns, attributes, weight)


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
        raise TypeError("expected one graph, not an iterator; loop over its graphs")
    raise TypeError(
        "expected a networkx or Sage graph, an array, a sparse matrix, nested lists, "
        f"graph6 text, a Path or a Family, not {type_name(value)}"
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
