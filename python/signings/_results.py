"""What the functions give. A list of any of these makes a pandas.DataFrame."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import InitVar, dataclass, fields
from decimal import MAX_EMAX, Context, Decimal
from fractions import Fraction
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


@dataclass(frozen=True, repr=False)
class Result:
    def __repr__(self) -> str:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        usual = {"strict": False, "undecided": 0, "negative": Fraction(1, 2)}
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


def about(graph: Graph) -> dict[str, Any]:
    return {"source": graph.source, "n": graph.n, "m": graph.m}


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


@dataclass(frozen=True, repr=False)
class Frequency(Result):
    """How many signings, or samples, give a value. Only samples have an interval."""

    value: Any
    """A number, the coefficients of det(xI - A), an `Inertia`, or a bin as text."""
    count: int
    fraction: Fraction
    ci_low: float | None
    ci_high: float | None


@dataclass(frozen=True, repr=False)
class Bin(Frequency):
    """The signings with low < eigenvalue <= high. `value` has the exact ends."""

    low: float
    high: float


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

    def __bool__(self) -> bool:
        if self.answer == "unknown":
            raise ValueError("the answer is unknown; a larger budget may settle it")
        return self.answer == "yes"


@dataclass(frozen=True, repr=False)
class Minimum(OfGraph, Signing):
    """The best signing found. Its value is proved to be in [value_low, value_high]."""

    objective: str
    value: float
    value_low: Exact
    value_high: Exact
    optimal: bool
    """Whether it is proved that no signing has a smaller value."""
    negative_edges: list[Edge]
    unsigned: InitVar[Graph]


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


@dataclass(frozen=True, repr=False)
class Spectrum(Result):
    """The spectrum of one signed matrix A."""

    charpoly: tuple[Exact, ...]
    """The coefficients of det(xI - A), from the highest degree down."""
    eigenvalues: tuple[float, ...]
    """From the largest down, each to ten proved digits."""
    inertia: Inertia


@dataclass(frozen=True, repr=False)
class Solvability(OfGraph):
    """The fewest edges to add so that some signing is invertible."""

    deficiency: int
    """n less the largest rank of a signing."""
    index: int | None
    """The number of added edges. None for the 1 by 1 zero matrix."""
    added_edges: list[Edge] | None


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
