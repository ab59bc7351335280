"""Count, sample, list and find the signings of graphs, with every verdict proved.

A signing negates some entries of a symmetric matrix, and keeps it symmetric.

>>> import signings
>>> signings.count(signings.Family("petersen"), "ramanujan").fraction
Fraction(31, 32)

A graph is one of networkx, Sage, igraph or rustworkx, an array, a sparse matrix, nested
lists, a graph6 string, a `pathlib.Path`, a `Family`, a `Graph`, or a result that holds a
signing. A list or an iterator of graphs gives a list of results, computed in parallel.
These keywords mean the same in every function that has them:

bound     an exact number, text such as "2*sqrt(2)", "cover" or "matching"
strict    whether an eigenvalue that equals the bound fails
diagonal  "signed" or "fixed": whether the diagonal entries take signs
matrix    "adjacency", or "laplacian" to ask about the signed Laplacian D - A
budget    steps of work for a search; 1e9 take about a second of one core
weight    the edge attribute that holds the entries; None makes them all 1
seed      the seed of every random choice, that of a random `Family` included
threads   threads to compute on; by default one for each core
progress  True for a line on standard error, or a function of the fraction done
"""

from ._arguments import Objective, Property, Statistic
from ._counting import count, distribution, sample
from ._graph import Family, Graph, generate, read, write
from ._listing import enumerate, spectrum
from ._messages import SigningsWarning
from ._native import __version__
from ._results import (
    Bin,
    Canonical,
    Class,
    Count,
    Distribution,
    Estimate,
    Finding,
    Frequency,
    Frustration,
    Inertia,
    Inspection,
    Minimum,
    Solvability,
    Spectrum,
)
from ._runs import Run, merge, plan, report, run, status, verify
from ._solving import (
    canonical,
    find,
    frustration,
    inspect,
    lift,
    maximize,
    minimize,
    solvability,
)

__all__ = [
    "Bin",
    "Canonical",
    "Class",
    "Count",
    "Distribution",
    "Estimate",
    "Family",
    "Finding",
    "Frequency",
    "Frustration",
    "Graph",
    "Inertia",
    "Inspection",
    "Minimum",
    "Objective",
    "Property",
    "Run",
    "SigningsWarning",
    "Solvability",
    "Spectrum",
    "Statistic",
    "__version__",
    "canonical",
    "count",
    "distribution",
    "enumerate",
    "find",
    "frustration",
    "generate",
    "inspect",
    "lift",
    "maximize",
    "merge",
    "minimize",
    "plan",
    "read",
    "report",
    "run",
    "sample",
    "solvability",
    "spectrum",
    "status",
    "verify",
    "write",
]
