"""Lists of graphs, other libraries' graphs, tables, pictures and warnings."""

import math
import pickle
import sys
import types
import typing
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx

import signings
from signings import Family, Graph, SigningsWarning

ATLAS = nx.graph_atlas_g()[:53]
CODES = [Graph(graph).graph6 for graph in ATLAS]
CALLS = {
    "count": lambda g: signings.count(g, "ramanujan"),
    "sample": lambda g: signings.sample(g, "invertible", 40, seed=3),
    "distribution": lambda g: signings.distribution(g, "inertia"),
    "find": lambda g: signings.find(g, "singular"),
    "minimize": signings.minimize,
    "solvability": signings.solvability,
    "inspect": lambda g: signings.inspect(g, bound="cover"),
    "spectrum": signings.spectrum,
    "lift": signings.lift,
    "enumerate": lambda g: list(signings.enumerate(g, "invertible", spectrum=True)),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_list_gives_what_a_loop_gives(name):
    graphs = [nx.relabel_nodes(graph, "v{}".format) for graph in ATLAS]
    assert CALLS[name](graphs) == [CALLS[name](graph) for graph in graphs]


def test_any_collection_of_graphs_and_one_flat_list():
    arrays = [nx.to_numpy_array(graph) for graph in ATLAS[-9:]]
    expected = signings.count(ATLAS[-9:], "invertible")
    for graphs in (
        arrays,
        np.stack(arrays),
        [array.tolist() for array in arrays],
        tuple(CODES[-9:]),
        pd.Series(CODES[-9:]),
        dict(enumerate(CODES[-9:])).values(),
        (code for code in CODES[-9:]),
    ):
        assert signings.count(graphs, "invertible") == expected
    assert signings.count(iter([]), "invertible") == []
    results = signings.find(["Cl", "Bw"], ["invertible", "radius"], bound=[1, 2, 2])
    assert [own.graph for own in results] == ["Cl"] * 4 + ["Bw"] * 4


def test_a_long_census_keeps_its_order(command):
    Path("many.g6").write_text("\n".join(CODES * 100))
    rows = command("count", "many.g6", "-p", "invertible")
    results = signings.count(signings.read("many.g6"), "invertible", threads=3)
    assert [(row["graph"], int(row["count"]), row["line"]) for row in rows] == [
        (own.graph, own.count, own.source.removeprefix("many.g6:")) for own in results
    ]


def test_an_error_names_its_graph():
    with pytest.raises(ValueError, match="graph 2: .*directed"):
        signings.count(["Cl", "Cl", nx.DiGraph()], "psd")
    with pytest.raises(ValueError, match="graph 1: .*would take"):
        signings.count(["Cl", nx.complete_graph(41), *["Cl"] * 9999], "invertible")
    with pytest.raises(ZeroDivisionError):
        signings.count(("Cl" * (1 // x) for x in (1, 0)), "psd")


def test_igraph_and_rustworkx():
    signed = nx.Graph([("a", "b", {"sign": -1}), ("b", "c"), ("c", "c", {"sign": -1})])
    assert Graph(igraph.Graph.from_networkx(signed)) == Graph(signed)
    assert Graph(igraph.Graph.Ring(4)).graph6 == "Cl"
    assert Graph(igraph.Graph.Formula("x-y")).edges == (("x", "y"),)
    holed = rustworkx.generators.path_graph(4)
    holed.remove_node(1)
    holed.add_edges_from([(3, 0, -2.5), (0, 2, {"weight": 3})])
    assert Graph(holed).weights == {(0, 2): 3, (0, 3): -2.5, (2, 3): 1}
    holed.add_edge(0, 2, None)
    for graph, cause in [
        (holed, "multigraph"),
        (rustworkx.PyDiGraph(), "directed"),
        (igraph.Graph([(0, 1), (0, 1)]), "multigraph"),
        (igraph.Graph([(0, 1)], directed=True), "directed"),
    ]:
        with pytest.raises(ValueError, match=cause):
            Graph(graph)


def test_a_frame_has_floats_and_the_graph():
    table = pd.DataFrame(signings.count(ATLAS, "invertible"))
    assert table["graph"].tolist() == CODES
    assert table["fraction_value"].tolist() == [*map(float, table["fraction"])]
    assert table["fraction_value"].describe()["max"] == 1
    tiny = signings.count(Family("c4-union", k=2000), "invertible")
    assert tiny.log10_fraction == pytest.approx(-2000 * math.log10(2))
    bins = pd.DataFrame(signings.distribution("Cl", "radius", bins=[1.5]))
    assert bins["fraction_value"].tolist() == [0.5, 0.5]


def test_inspect_is_that_of_the_command(command):
    rows = command("inspect", "--family", "cycle:n=4", "--bound", "[2,3]", "--strict")
    results = signings.inspect("Cl", bound=[2, 3], strict=True)
    for row, own in zip(rows, results, strict=True):
        for name in "psd", "ramanujan", "radius", "bound", "strict", "graph":
            assert row[name].lower() == str(getattr(own, name)).lower()
    assert [own.radius for own in results] == [False, True]


def test_to_networkx_keeps_attributes():
    square = nx.cycle_graph("abcd")
    square.graph["name"], square.nodes["a"]["pos"] = "square", (0, 1)
    for edge in square.edges:
        square.edges[edge].update(value=2, colour=edge[0])
    best = pickle.loads(pickle.dumps(signings.minimize(square)))
    signed = best.to_networkx()
    assert signed.name == "square" and signed.nodes["a"] == {"pos": (0, 1)}
    (edge,) = best.negative_edges
    assert signed.edges[edge] == {"value": -2, "weight": -2, "colour": edge[0]}
    assert square.edges[edge]["value"] == 2 and Graph(signed) == best.signed
    square.graph["hook"] = lambda: None
    with pytest.warns(SigningsWarning, match="without its attributes"):
        assert pickle.loads(pickle.dumps(signings.minimize(square))) == best


def test_a_signing_draws_itself():
    best = signings.minimize(nx.relabel_nodes(nx.petersen_graph(), "<{}&\0".format))
    picture = ElementTree.fromstring(best._repr_svg_())
    lines = picture.findall(".//{*}path")
    dashed = [line for line in lines if "stroke-dasharray" in line.attrib]
    assert (len(lines), len(dashed)) == (15, len(best.negative_edges))
    assert "radius ≈ 2.236068, optimal" in picture.itertext()
    for graph in [*ATLAS[1:], [[0.5, 2**5000], [2**5000, -1]]]:
        ElementTree.fromstring(Graph(graph)._repr_svg_())
    assert signings.find("Bg", "invertible")._repr_svg_() is None
    assert Graph(Family("cycle", n=1000))._repr_svg_() is None


def test_progress_in_a_notebook_is_one_output(monkeypatch, capsys):
    outputs = []

    def display(data, raw, display_id):
        outputs.append(data)
        return types.SimpleNamespace(update=lambda new, raw: data.update(new))

    shell = types.SimpleNamespace(kernel=None)
    ipython = types.SimpleNamespace(get_ipython=lambda: shell, display=display)
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    monkeypatch.setitem(sys.modules, "IPython.display", ipython)
    samples = 10_000
    while not outputs:
        samples *= 4
        signings.sample("IheA@GUAo", "ramanujan", samples, progress=True)
    (output,) = outputs
    assert "sampling: done" in output["text/plain"] and not capsys.readouterr().err


def test_questions_that_are_not_meant():
    karate, cube = nx.karate_club_graph(), nx.hypercube_graph(3)
    with pytest.warns(SigningsWarning, match="weight=None") as seen:
        assert [*map(bool, signings.find([karate] * 3, "ramanujan"))] == [False] * 3
    assert len(seen) == 1 and seen[0].filename == __file__
    assert signings.find(karate, "ramanujan", weight=None)
    with pytest.warns(SigningsWarning, match=r'bound="sqrt\(3\)"'):
        assert not signings.find(cube, "radius", bound=math.sqrt(3))
    assert not signings.find(cube, "radius", bound=Fraction(math.sqrt(3)))
    graph = Family("regular", n=14, d=3)
    with pytest.warns(SigningsWarning, match="rounded eigenvalue"):
        signings.count(graph, "radius", bound=signings.minimize(graph).value)
    with pytest.warns(SigningsWarning, match="from_edges"):
        Graph([(0, 1), (1, 2)])
    for matrix in [[0, 1], [1, 2]], [(0, 1), (1, 0)], ((1, 1), (1, -1)):
        assert Graph(matrix).n == 2


def test_messages_name_keywords():
    Path("arcs.csv").write_text("source,target,weight\na,b,3\nb,a,-1\nb,c,-7\nc,b,-2\n")
    Path("small.txt").write_text("0 1\n1 2\n")
    for call, keyword in [
        (lambda: Graph(Path("arcs.csv")), "opposite="),
        (lambda: Graph(Path("small.txt")), 'format="edges"'),
        (lambda: signings.count("Cl", "radius"), "bound="),
        (lambda: signings.distribution(Family("complete", n=41), "rank"), "samples="),
    ]:
        with pytest.raises(ValueError, match=keyword) as raised:
            call()
        assert "--" not in str(raised.value)


@pytest.mark.filterwarnings("ignore::signings.SigningsWarning")
def test_signs_only_and_opposite():
    Path("arcs.csv").write_text("source,target,weight\na,b,3\nb,a,-1\nb,c,-7\nc,b,-2\n")
    (graph,) = signings.read("arcs.csv", signs_only=True, opposite="drop")
    assert graph.weights == {("b", "c"): -1}


def test_graph6_is_written():
    for name, format in ("all.txt", "graph6"), ("all.g6", None), ("all.s6", None):
        signings.write(ATLAS[1:], name, format)
        assert [graph.graph6 for graph in signings.read(name)] == CODES[1:]
    assert len(nx.read_graph6("all.txt")) == len(ATLAS) - 1
    with pytest.raises(ValueError, match="sign"):
        signings.minimize("Cl").write("signed.g6")


@pytest.mark.parametrize(
    ("names", "call"),
    [
        (signings.Property, signings.count),
        (signings.Statistic, signings.distribution),
    ],
)
def test_the_literal_types_have_every_name(names, call):
    with pytest.raises(ValueError, match="expected one of") as raised:
        call("Cl", "?")
    assert str(raised.value).endswith(", ".join(typing.get_args(names)))
