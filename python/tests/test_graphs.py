"""What is taken for a graph, what is refused, and what results turn into."""

import copy
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import sympy

import signings
from signings import Family, Graph, SigningsWarning

PETERSEN = nx.petersen_graph()
ARRAY = nx.to_numpy_array(PETERSEN)


def with_attributes(*attributes):
    return nx.Graph((i, i + 1, own) for i, own in enumerate(attributes))


def entries(graph, **options):
    return list(Graph(graph, **options).weights.values())


@pytest.mark.parametrize(
    "form",
    [
        PETERSEN,
        PETERSEN.subgraph(range(10)),
        *(ARRAY.astype(kind) for kind in (float, "f4", "f2", "g", "u1", bool, object)),
        np.asfortranarray(ARRAY)[::-1, ::-1].T[::-1, ::-1],
        ARRAY.tolist(),
        list(ARRAY.astype(bool)),
        [[Fraction(x) for x in row] for row in ARRAY],
        *(scipy.sparse.coo_array(ARRAY).asformat(f) for f in ("csr", "dok", "dia")),
        scipy.sparse.csc_matrix(ARRAY),
        pd.DataFrame(ARRAY),
        sympy.Matrix(ARRAY.astype(int)),
        "IheA@GUAo",
        nx.to_graph6_bytes(PETERSEN),
        nx.to_sparse6_bytes(PETERSEN),
    ],
)
def test_every_form_gives_the_same_graph(form):
    assert Graph(form).graph6 == "IheA@GUAo"
    assert signings.count(form, "ramanujan").fraction == Fraction(31, 32)


def test_results_name_the_callers_nodes():
    nodes = ["a", (1, 2), frozenset({3}), 4.5, object()]
    square = nx.cycle_graph(nodes[:4])
    square.add_node(nodes[4])
    best = signings.minimize(square)
    assert len(best.negative_edges) % 2 == 1
    assert all(square.has_edge(*edge) for edge in best.negative_edges)
    signed = best.to_networkx()
    assert list(signed) == nodes
    assert (nx.to_numpy_array(signed) == best.to_numpy()).all()
    assert (best.to_scipy().toarray() == best.to_numpy()).all()
    assert nodes[4] in signings.find(square, "invertible").independent_set
    assert set(signings.find(square, "singular").kernel) <= set(nodes)
    assert nodes[4] in signings.solvability(square).added_edges[0]
    frame = nx.to_pandas_adjacency(nx.path_graph("xyz"))
    assert Graph(frame).edges == (("x", "y"), ("y", "z"))


def test_a_float_is_the_number_in_a_saved_file():
    matrix = np.array([[0.1, 0.3, 1e22], [0.3, 0.9, 1e-30], [1e22, 1e-30, 2 / 3]])
    pd.DataFrame(matrix).to_csv("saved.csv", header=False, index=False)
    nx.write_weighted_edgelist(nx.from_numpy_array(matrix), "saved.edges")
    assert entries(matrix) == entries(Path("saved.csv")) == entries(Path("saved.edges"))
    for form in (matrix[:2, :2], matrix[:2, :2].astype("f4")):
        assert signings.inspect(form).determinant == 0
    mixed = [[Decimal("0.5"), 0.1], [Fraction(1, 10), 2**70]]
    assert entries(mixed) == [Fraction(1, 2), Fraction(1, 10), 2**70]
    assert Graph(Graph(mixed).to_networkx()) == Graph(mixed)
    assert Graph(Graph(mixed).to_numpy(object)) == Graph(mixed)


def test_weights_and_signs():
    assert entries(with_attributes({"weight": 0.5}, {})) == [0.5, 1]
    assert entries(with_attributes({"sign": -1}, {"sign": "-"}, {})) == [-1, -1, 1]
    assert entries(with_attributes({"weight": 1, "sign": -1})) == [-1]
    both = with_attributes({"weight": 2, "sign": -1})
    assert entries(both, weight="sign") == [-1] and entries(both, weight=None) == [1]
    assert entries([[0, 0.5], [0.5, 0]], weight=None) == [1]
    with pytest.raises(ValueError, match="could be the weight"):
        Graph(both)
    with pytest.raises(ValueError, match="no edge has"):
        Graph(both, weight="wieght")
    with pytest.warns(SigningsWarning, match="'kind' is dropped"):
        Graph(with_attributes({"kind": -1}, {"kind": 1}))
    with pytest.warns(SigningsWarning, match="no edge"):
        Graph(with_attributes({"sign": 0}, {"sign": 1}))


def test_sparse_duplicates_add_up_and_the_input_is_left_alone():
    matrix = scipy.sparse.coo_array(([1, 2, 3, 0], ([0, 0, 1, 1], [1, 1, 0, 1])))
    assert entries(matrix) == [3] and matrix.nnz == 4


def test_biadjacency_and_empty_graphs():
    assert Graph([[1, 1, 0]], biadjacency=True).edges == ((0, 1), (0, 2))
    for empty in ([], nx.Graph(), np.zeros((0, 0)), "?"):
        assert signings.count(empty, "invertible").total == 1


@pytest.mark.parametrize(
    ("graph", "error", "cause"),
    [
        (nx.DiGraph([(0, 1), (1, 0)]), ValueError, "directed"),
        (nx.MultiGraph([(0, 1), (0, 1)]), ValueError, "multigraph"),
        ([[0, 1], [2, 0]], ValueError, "not symmetric"),
        (np.array([[0, 0], [0.5, 0]]), ValueError, "not symmetric"),
        (scipy.sparse.csr_array([[0, 1], [0, 0]]), ValueError, "not symmetric"),
        (np.array([[np.nan]]), ValueError, "not a finite"),
        ([[0, np.inf], [np.inf, 0]], ValueError, r"\(0, 1\).*not a finite"),
        (with_attributes({"weight": np.nan}), ValueError, r"\(0, 1\).*not a finite"),
        (with_attributes({"weight": "heavy"}), ValueError, "not a number"),
        (np.ones((2, 3)), ValueError, "not square"),
        (np.ones(4), ValueError, "two dimensions"),
        ([[0, 1], [1]], ValueError, "row 1"),
        (np.ma.masked_equal([[1]], 1), ValueError, "masked"),
        (pd.DataFrame(np.eye(2), ["a", "b"], ["b", "a"]), ValueError, "labels"),
        ("graph.g6", ValueError, "Path"),
        ("", ValueError, "graph6"),
        ("&C]|w", ValueError, "directed"),
        (Path("missing.g6"), ValueError, "cannot open"),
        (Family("cycle", n=[3, 4]), ValueError, "sweep"),
        (Family("complete", n=41), ValueError, "would take"),
        (None, TypeError, "NoneType"),
        ([signings.generate("petersen")], TypeError, "row 0"),
        ({0: [1]}, TypeError, "dict"),
        ([1, 2], TypeError, "row 0"),
        ([[None]], TypeError, "entry"),
        ([["1"]], TypeError, "entry"),
        (np.array([[1j]]), TypeError, "real"),
        (with_attributes({"weight": [1]}), TypeError, "edge"),
    ],
)
def test_bad_graphs(graph, error, cause):
    with pytest.raises(error, match=cause):
        signings.count(graph, "invertible")


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: signings.count("Cl", "ramanujam"), ValueError, "did you mean"),
        (lambda: signings.count("Cl", 3), TypeError, "property"),
        (lambda: signings.count("Cl", []), ValueError, "empty"),
        (lambda: signings.count("Cl", "radius"), ValueError, "needs a bound"),
        (lambda: signings.count("Cl", "psd", bound=1), ValueError, "goes with"),
        (lambda: signings.count("Cl", "singular", strict=True), ValueError, "strict"),
        (lambda: signings.count("Cl", "radius", bound=np.nan), ValueError, "nan"),
        (lambda: signings.count("Cl", "radius", bound=1j), TypeError, "bound"),
        (lambda: signings.count("Cl", "psd", threads=0), ValueError, "threads"),
        (lambda: signings.count("Cl", "psd", threads=10**6), ValueError, "threads"),
        (lambda: signings.count("Cl", "psd", progress="yes"), TypeError, "progress"),
        (lambda: signings.count("Cl", "psd", diagonal="free"), ValueError, "fixed"),
        (lambda: signings.sample("Cl", "psd", -1), ValueError, "samples"),
        (lambda: signings.sample("Cl", "psd", 2.5), ValueError, "samples"),
        (lambda: signings.sample("Cl", "psd", "9"), TypeError, "samples"),
        (lambda: signings.sample("Cl", "psd", negative=2), ValueError, "probability"),
        (lambda: signings.distribution("Cl", "radius", bins=9), TypeError, "edges"),
        (lambda: signings.distribution("Cl", "rank", width=0.1), ValueError, "samples"),
        (lambda: signings.enumerate("Cl", up_to="iso"), ValueError, "up to"),
        (lambda: signings.lift("Cl", 2**40), ValueError, "too many"),
        (lambda: signings.find("Bg", "invertible").signed, ValueError, "no signing"),
        (lambda: Family("regular", n=5, d=3), ValueError, "regular"),
        (lambda: Graph.from_edges(["ab", "ba"]), ValueError, "twice"),
        (lambda: signings.run("missing.toml"), ValueError, "missing.toml"),
        (lambda: signings._native.decode("Cl").signed([]), RuntimeError, "fault"),
    ],
)
def test_bad_arguments(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_files_with_options_warnings_and_errors():
    Path("named.csv").write_text("source,target,kind\na,b,-1\nb,c,1\n")
    with pytest.warns(SigningsWarning, match=r"named.csv:\d") as seen:
        assert Graph(Path("named.csv")).edges == (("a", "b"), ("b", "c"))
    assert seen[0].filename == __file__
    (graph,) = signings.read("named.csv", weight="kind")
    assert entries(graph) == [-1, 1] and graph.reading["format"] == "edges"
    Path("many.g6").write_text("Cl\nBw\nC\n")
    graphs = signings.read("many.g6")
    assert [next(graphs).source for _ in range(2)] == ["many.g6:1", "many.g6:2"]
    with pytest.raises(ValueError, match="many.g6:3"):
        next(graphs)
    with pytest.raises(ValueError, match="several"):
        signings.count(Path("many.g6"), "psd")


def test_written_signings_read_back():
    best = signings.minimize(nx.relabel_nodes(PETERSEN, "v{}".format))
    for name in ("s.mtx", "s.edges", "s.csv", "s.graphml"):
        best.write(name)
        assert signings.spectrum(Path(name)) == signings.spectrum(best)
    assert Graph(nx.read_graphml("s.graphml")) == best.signed
    assert (scipy.io.mmread("s.mtx").toarray() == best.to_numpy()).all()
    signings.write(signings.enumerate(PETERSEN, up_to="isomorphism"), "six.mtx")
    with pytest.raises(ValueError, match="one matrix"):
        signings.write([best, best], "six.mtx", "edges")
    assert len(list(signings.read("six.mtx"))) == 6
    for form in (PETERSEN, ARRAY, ARRAY.tolist(), list(ARRAY), "IheA@GUAo"):
        for given, count in ((form, 1), ([form, form], 2)):
            signings.write(given, "some.mtx")
            read = [graph.graph6 for graph in signings.read("some.mtx")]
            assert read == ["IheA@GUAo"] * count


@pytest.mark.parametrize(
    "make",
    [
        lambda g: signings.count(g, "radius", bound=2.5),
        lambda g: signings.sample(g, "ramanujan", 100),
        lambda g: signings.distribution(g, "radius"),
        lambda g: signings.distribution(g, "inertia", samples=50),
        lambda g: signings.distribution(g, "spectrum")[0],
        lambda g: next(signings.enumerate(g, spectrum=True)),
        lambda g: signings.find(g, "singular"),
        signings.minimize,
        signings.solvability,
        signings.inspect,
        signings.spectrum,
    ],
)
def test_results_pickle_print_and_make_tables(make):
    result = make(nx.relabel_nodes(PETERSEN, str))
    again = pickle.loads(pickle.dumps(result))
    assert again == result == copy.deepcopy(result)
    if hasattr(result, "signed"):
        assert again.signed == result.signed
    if hasattr(result, "rows"):
        assert (result.confidence is None) == (result[0].ci_low is None)
        assert again._repr_svg_() == result._repr_svg_()
        assert result._repr_svg_().startswith("<svg xmlns=")
        assert pd.DataFrame(result)["count"].sum() == result.total
    else:
        table = pd.DataFrame([result, again])
        assert set(table) == {name for name in vars(result) if name[0] != "_"}
    assert repr(result).startswith(type(result).__name__ + "(")


def test_counts_of_any_length():
    result = signings.count(Family("c4-union", k=5000), "invertible")
    assert result.count == 2**15000 and result.fraction == Fraction(1, 2**5000)
    assert "count=~2.817961e+4515" in repr(result)
    assert pd.DataFrame([result, result])["count"][1] == 2**15000
