"""What the functions give. A list of any of these makes a pandas.DataFrame."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import InitVar, dataclass, field, fields
from decimal import MAX_EMAX, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal, NamedTuple, overload

from . import _native
from ._graph import Convertible, Edge, Exact, Graph

SHOWN_ITEMS = 12
SHOWN_BITS = 200


class Inertia(NamedTuple):
    """The numbers of positive, negative and zero eigenvalues."""

    positive: int
    negative: int
    zero: int


def _shown(value: object) -> str:
    """Like repr, but short whatever the size of a number or a list."""
    if isinstance(value, int) and (bits := value.bit_length()) > SHOWN_BITS:
        context, shift = Context(prec=20, Emax=MAX_EMAX), bits - SHOWN_BITS
        near = context.multiply(value >> shift, context.power(Decimal(2), shift))
        return f"~{near:.6e}"
    if isinstance(value, Fraction):
        return f"Fraction({_shown(value.numerator)}, {_shown(value.denominator)})"
    if type(value) in (list, tuple, dict) and isinstance(value, list | tuple | dict):
        first = [*value][:SHOWN_ITEMS]
        items = [_shown(item) for item in first]
        if isinstance(value, dict):
            items = [f"{key!r}: {_shown(value[key])}" for key in first]
        if len(value) > SHOWN_ITEMS:
            items.append(f"... {len(value) - SHOWN_ITEMS} more")
        left, right = list(repr(type(value)()))
        return (
            left + ", ".join(items) + "," * (right == ")" and len(value) == 1) + right
        )
    return repr(value)


def _column() -> Any:
    """A field for tables, which says again what other fields or the caller know."""
    return field(default=None, kw_only=True, repr=False, compare=False)


@dataclass(frozen=True, repr=False)
class Result:
    """`graph` is the graph in graph6 or sparse6, or None if it has weights or is huge."""

    def __repr__(self) -> str:
        values = {own.name: getattr(self, own.name) for own in fields(self) if own.repr}
        usual = {
            "strict": False,
            "undecided": 0,
            "negative": Fraction(1, 2),
            "matrix": "adjacency",
        }
        shown = (
            f"{name}={_shown(value)}"
            for name, value in values.items()
            if value is not None and value != usual.get(name)
        )
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, repr=False)
class OfGraph(Result):
    source: str | None
    """The family, or the file and line, that the graph came from."""
    n: int
    m: int


@dataclass(frozen=True, repr=False)
class OfQuestion(OfGraph):
    property: str
    bound: str | None
    """The bound as it was given."""
    bound_value: float | None
    """The threshold in force for this graph, rounded."""
    strict: bool
    diagonal: str


@dataclass(frozen=True, repr=False)
class Count(OfQuestion):
    """Exactly `count` of the `total` signings have the property."""

    count: int
    total: int
    fraction: Fraction
    undecided: int
    """Signings with an eigenvalue too near the bound "cover" for a verdict."""
    fraction_value: float = _column()
    """The fraction as a float, which is 0 where it is too small for one."""
    log10_fraction: float = _column()
    graph: str | None = _column()
    matrix: str = field(default="adjacency", kw_only=True)


@dataclass(frozen=True, repr=False)
class Estimate(OfQuestion):
    """Of `total` random signings, `count` have the property.

    With probability at least `confidence`, the true fraction is in [ci_low, ci_high].
    """

    negative: Fraction
    """The probability with which each sign was negative."""
    count: int
    total: int
    fraction: Fraction
    ci_low: float
    ci_high: float
    confidence: float
    certified: bool
    """Whether the verdict on every sample is proved."""
    undecided: int
    fraction_value: float = _column()
    """The fraction as a float, which is 0 where it is too small for one."""
    log10_fraction: float = _column()
    graph: str | None = _column()
    matrix: str = field(default="adjacency", kw_only=True)


@dataclass(frozen=True, repr=False)
class OfValue(Result):
    value: Any
    """A number, the coefficients of det(xI - A), an `Inertia`, or a bin as text."""
    count: int
    fraction: Fraction
    ci_low: float | None
    ci_high: float | None


@dataclass(frozen=True, repr=False)
class OfBin(OfValue):
    low: float
    high: float


@dataclass(frozen=True, repr=False)
class Frequency(OfValue):
    """How many signings, or samples, give a value. Only samples have an interval."""

    fraction_value: float = _column()
    log10_fraction: float = _column()


@dataclass(frozen=True, repr=False)
class Bin(Frequency, OfBin):
    """The signings with low < eigenvalue <= high. `value` has the exact ends."""


@dataclass(frozen=True, repr=False)
class Distribution(OfGraph, Sequence[Frequency]):
    """A sequence of rows in increasing order. A notebook shows it as a figure.

    If it is sampled, all intervals hold at once with probability `confidence`.
    """

    statistic: str
    diagonal: str
    total: int
    confidence: float | None
    certified: bool
    rows: list[Frequency]
    figure: InitVar[_native.Figure | str]
    graph: str | None = _column()
    matrix: str = field(default="adjacency", kw_only=True)

    def __post_init__(self, figure: _native.Figure | str) -> None:
        vars(self)["_figure"] = figure

    @property
    def counts(self) -> dict[Any, int]:
        """The count of each value."""
        return {row.value: row.count for row in self.rows}

    def to_svg(self) -> str:
        """Its figure, as a report would draw it."""
        return str(vars(self)["_figure"])

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Frequency]:
        return iter(self.rows)

    @overload
    def __getitem__(self, index: int) -> Frequency: ...
    @overload
    def __getitem__(self, index: slice) -> list[Frequency]: ...
    def __getitem__(self, index: int | slice) -> Frequency | list[Frequency]:
        return self.rows[index]


class Signing(Convertible):
    """A result that holds a signing, and converts as the signed graph does."""

    negative_edges: list[Edge] | None

    def __post_init__(self, unsigned: Graph) -> None:
        # It is no field, so that a table of results has no column for it.
        vars(self)["_unsigned"] = unsigned

    @property
    def signed(self) -> Graph:
        """The graph, with the entries of `negative_edges` multiplied by -1."""
        if self.negative_edges is None:
            raise ValueError("this result holds no signing")
        unsigned: Graph = vars(self)["_unsigned"]
        return unsigned.negated(self.negative_edges)

    def _as_graph(self) -> Graph:
        return self.signed

    def _repr_svg_(self) -> str | None:
        return None if self.negative_edges is None else super()._repr_svg_()


@dataclass(frozen=True, repr=False)
class Finding(OfQuestion, Signing):
    """Whether some signing has the property. "yes" and "no" are proved."""

    answer: Literal["yes", "no", "unknown"]
    proof: str | None
    negative_edges: list[Edge] | None
    independent_set: list[Any] | None
    """A set with fewer `neighbours` than members, so that every signing is singular."""
    neighbours: list[Any] | None
    kernel: dict[Any, int] | None
    """The non-zero entries of a vector in the kernel of a singular signing."""
    partition: tuple[list[Exact], list[Exact]] | None
    """For a partition family, the two lists of equal sum."""
    unsigned: InitVar[Graph]
    graph: str | None = _column()
    matrix: str = field(default="adjacency", kw_only=True)

    def __bool__(self) -> bool:
        if self.answer == "unknown":
            raise ValueError("the answer is unknown; a larger budget may settle it")
        return self.answer == "yes"

    def _title(self) -> str:
        bound = f" {'<' if self.strict else '≤'} {self.bound}" if self.bound else ""
        return f"{self.property}{bound or ', strict' * self.strict}: {self.answer}"


@dataclass(frozen=True, repr=False)
class Minimum(OfGraph, Signing):
    """The best signing found. Its value is proved to be in [value_low, value_high]."""

    objective: str
    value: float
    value_low: Exact
    value_high: Exact
    optimal: bool
    """Whether it is proved that no signing has a better value."""
    negative_edges: list[Edge]
    unsigned: InitVar[Graph]
    graph: str | None = _column()
    value_exact: str | None = field(default=None, kw_only=True)
    """The value as `bound` takes it, unless the graph is too large for that."""
    matrix: str = field(default="adjacency", kw_only=True)

    def _title(self) -> str:
        standing = "optimal" if self.optimal else "not proved optimal"
        return f"{self.objective} ≈ {self.value:.7g}, {standing}"


@dataclass(frozen=True, repr=False)
class Class(Result, Signing):
    """A class of so many `signings`, of which one negates `negative_edges`."""

    negative_edges: list[Edge]
    signings: int
    undecided: bool
    """Whether an eigenvalue is too near the bound "cover" for a verdict."""
    charpoly: tuple[Exact, ...] | None
    eigenvalues: tuple[float, ...] | None
    inertia: Inertia | None
    unsigned: InitVar[Graph]
    graph: str | None = _column()
    matrix: str = field(default="adjacency", kw_only=True)
    frustration: int | None = field(default=None, kw_only=True)

    def _title(self) -> str:
        return f"signings in its class: {_shown(self.signings)}"


@dataclass(frozen=True, repr=False)
class Spectrum(Result):
    """The spectrum of one signed matrix A."""

    charpoly: tuple[Exact, ...]
    """The coefficients of det(xI - A), from the highest degree down."""
    eigenvalues: tuple[float, ...]
    """From the largest down, each to ten proved digits."""
    inertia: Inertia
    graph: str | None = _column()
    matrix: str = field(default="adjacency", kw_only=True)


@dataclass(frozen=True, repr=False)
class Frustration(OfGraph, Signing):
    """The best switching found. `signed` is the graph after it."""

    frustration_low: int
    """No switching leaves fewer negative edges."""
    frustration_high: int
    optimal: bool
    """Whether the two bounds are equal, and so are the frustration index."""
    switched: list[Any]
    frustrated_edges: list[Edge]
    """The edges that are negative once the nodes `switched` are switched."""
    unsigned: InitVar[Graph]
    negative_edges: list[Edge] = field(kw_only=True, repr=False, compare=False)
    """The entries that the switching multiplies by -1."""
    graph: str | None = _column()

    def _title(self) -> str:
        return (
            f"frustration index {'=' if self.optimal else '≤'} {self.frustration_high}"
        )


@dataclass(frozen=True, repr=False)
class Canonical(OfGraph):
    """A signed graph up to switching and renumbering."""

    canonical: str
    """Equal for just the graphs of one class, in every release. It is a graph too."""
    automorphisms: int
    """The number of renumberings that some switching undoes."""
    sign_symmetric: bool
    """Whether the negative of the graph is in its class."""
    graph: str | None = _column()


@dataclass(frozen=True, repr=False)
class Solvability(OfGraph):
    """The fewest edges to add so that some signing is invertible."""

    deficiency: int
    """n less the largest rank of a signing."""
    index: int | None
    """The number of added edges. None for the 1 by 1 zero matrix."""
    added_edges: list[Edge] | None
    graph: str | None = _column()


@dataclass(frozen=True, repr=False)
class Inspection(OfGraph):
    """Proved facts about one signed matrix. What the budget did not reach is None."""

    determinant: Exact | None
    rank: int | None
    inertia: Inertia | None
    smallest_low: Exact | None
    smallest_high: Exact | None
    largest_low: Exact | None
    largest_high: Exact | None
    invertible: bool | None
    psd: bool | None
    ramanujan: bool | None
    ramanujan_upper: bool | None
    bounded: bool | None
    """Whether the largest eigenvalue is within the bound, if one was given."""
    radius: bool | None
    """Whether the magnitude of every eigenvalue is within that bound."""
    balanced: bool
    bipartite: bool
    components: int
    loops: int
    negative_entries: int
    min_degree: int
    max_degree: int
    deficiency: int
    bound: str | None = field(default=None, kw_only=True)
    bound_value: float | None = field(default=None, kw_only=True)
    strict: bool = field(default=False, kw_only=True)
    graph: str | None = _column()
    matrix: str = field(default="adjacency", kw_only=True)


Fields = dict[str, Any]


def maker(result: type) -> tuple[Fields, Callable[[Fields, Graph], object]]:
    """The fields that the native module is to fill, and what makes a result of them.

    A census makes millions, so this passes over the constructor of a frozen class.
    """
    if result is Graph:
        return {"lift": None}, _lift
    blank = dict.fromkeys(own.name for own in fields(result))
    has_fraction, has_inertia = "fraction" in blank, "inertia" in blank
    is_signing, is_table = issubclass(result, Signing), result is Distribution
    new, assign = object.__new__, object.__setattr__

    def make(found: Fields, graph: Graph) -> object:
        if has_fraction:
            found.update(_fraction(found["count"], found["total"]))
        elif is_table:
            found["rows"] = [_frequency(found, *row) for row in found["rows"]]
        if has_inertia and found["inertia"]:
            found["inertia"] = Inertia(*found["inertia"])
        if is_signing:
            found["_unsigned"] = graph
        made: object = new(result)
        assign(made, "__dict__", found)
        return made

    return blank, make


@lru_cache(maxsize=4096)
def _fraction(count: int, total: int) -> Fields:
    value = count / total
    if value > 0.5:
        log10 = math.log1p((count - total) / total) / math.log(10)
    elif value > 1e-300:
        log10 = math.log10(value)
    else:
        log10 = math.log10(count) - math.log10(total) if count else -math.inf
    exact = Fraction(count, total)
    return {"fraction": exact, "fraction_value": value, "log10_fraction": log10}


def _frequency(
    table: Fields, value: Any, count: int, interval: Any, ends: Any
) -> Frequency:
    value = Inertia(*value) if table["statistic"] == "inertia" else value
    parts: Fields = {**_fraction(count, table["total"]), "value": value, "count": count}
    parts["ci_low"], parts["ci_high"] = interval
    return Bin(low=ends[0], high=ends[1], **parts) if ends else Frequency(**parts)


def _lift(found: Fields, graph: Graph) -> Graph:
    copies = range(found["lift"].order // max(graph.n, 1))
    nodes = tuple((node, k) for k in copies for node in graph.nodes)
    return Graph._of(found["lift"], nodes)
