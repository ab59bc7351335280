"""Checks the readers and writers against the real tools. Run it through test-formats.sh."""

import csv
import gzip
import io
import json
import os
import resource
import shutil
import subprocess
import tempfile
import unittest
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
import sympy

SIGNINGS = os.environ["SIGNINGS"]
Writer = Callable[[Path], object]


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))


def attempt(*arguments: object, stdin: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [SIGNINGS, *map(str, arguments), "--threads", "2"],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        preexec_fn=cap_memory,
        timeout=60,
        check=False,
    )


def signings(*arguments: object, stdin: str = "") -> str:
    done = attempt(*arguments, stdin=stdin)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return done.stdout


def inspect(*arguments: object, stdin: str = "") -> list[dict[str, str]]:
    output = signings("inspect", *arguments, stdin=stdin)
    return list(csv.DictReader(io.StringIO(output)))


def nauty(program: str, *arguments: str, stdin: str = "") -> str:
    command = [shutil.which(f"nauty-{program}") or program, *arguments]
    done = subprocess.run(
        command, input=stdin, capture_output=True, text=True, check=True
    )
    return done.stdout


def shape(graph: Any) -> tuple[int, list[list[int]]]:
    return len(graph), sorted(sorted(edge) for edge in graph.edges())


def decoded(line: str) -> Any:
    decode = nx.from_sparse6_bytes if line.startswith(":") else nx.from_graph6_bytes
    return decode(line.encode())


def graph_writers(graph: Any) -> dict[str, Writer]:
    """Ways to save the weights of a graph on the vertices 0 to n - 1, in that order."""
    array = nx.to_numpy_array(graph)
    sparse = scipy.sparse.coo_array(array)
    named = nx.relabel_nodes(graph, lambda v: f"é{v}")
    frame, edges = nx.to_pandas_adjacency(named), nx.to_pandas_edgelist(named)
    other = igraph.Graph.Weighted_Adjacency(array.tolist(), mode="undirected")
    other.vs["name"] = [f"v{v}" for v in graph]
    return {
        "nx.txt": lambda path: nx.write_edgelist(graph, path),
        "nx.txt.gz": lambda path: nx.write_edgelist(named, path),
        "nx.csv": lambda path: nx.write_edgelist(graph, path, delimiter=","),
        "nx-both.txt": lambda path: nx.write_edgelist(graph.to_directed(), path),
        "nx-numpy.txt": lambda path: nx.write_edgelist(nx.Graph(array), path),
        "nx-weighted.txt": lambda path: nx.write_weighted_edgelist(graph, path),
        "np.txt": lambda path: np.savetxt(path, array),
        "np.csv.gz": lambda path: np.savetxt(path, array, delimiter=",", header="A"),
        "np-str.txt": lambda path: path.write_text(str(array)),
        "np-repr.txt": lambda path: path.write_text(repr(array)),
        "np.json": lambda path: path.write_text(json.dumps(array.tolist(), indent=1)),
        "np-edges.txt": lambda path: np.savetxt(
            path, np.c_[sparse.row, sparse.col, sparse.data]
        ),
        "array.mtx": lambda path: scipy.io.mmwrite(path, array),
        "array-general.mtx": lambda path: scipy.io.mmwrite(
            path, array, symmetry="general"
        ),
        "sparse.mtx": lambda path: scipy.io.mmwrite(path, sparse, comment="two\nlines"),
        "general.mtx": lambda path: scipy.io.mmwrite(path, sparse, symmetry="general"),
        "pd.csv": frame.to_csv,
        "pd-columns.csv": lambda path: frame.to_csv(path, index=False),
        "pd-rows.csv": lambda path: frame.to_csv(path, header=False),
        "pd-numbers.csv": pd.DataFrame(array).to_csv,
        "pd-numbered-columns.csv": lambda path: pd.DataFrame(array).to_csv(
            path, index=False
        ),
        "pd-numbered-rows.csv": lambda path: pd.DataFrame(array).to_csv(
            path, header=False
        ),
        "pd-quoted.csv": lambda path: frame.to_csv(
            path, quoting=csv.QUOTE_ALL, encoding="utf-8-sig"
        ),
        "pd-german.csv": lambda path: frame.to_csv(
            path, sep=";", decimal=",", encoding="cp1252"
        ),
        "pd-unicode.txt": lambda path: frame.to_csv(path, sep="\t", encoding="utf-16"),
        "pd-printed.txt": pd.DataFrame(array).to_string,
        "pd-edges.csv": edges.to_csv,
        "pd-edges.tsv": lambda path: edges.to_csv(path, sep="\t", index=False),
        "pd-edges-printed.txt": edges.to_string,
        "pd-wrapped.txt": lambda path: frame.to_string(path, line_width=30),
        "nx.graphml": lambda path: nx.write_graphml(named, path),
        "nx-both.graphml": lambda path: nx.write_graphml(graph.to_directed(), path),
        "nx.gml": lambda path: nx.write_gml(named, path),
        "nx.net": lambda path: nx.write_pajek(named, path),
        "ig.graphml": lambda path: other.write_graphml(str(path)),
        "ig.gml": lambda path: other.write_gml(str(path)),
        "ig.net": lambda path: other.write_pajek(str(path)),
        "ig.ncol": lambda path: other.write_ncol(str(path)),
        "ig.csv": other.get_edge_dataframe().to_csv,
    }


def printed_writers(graph: Any) -> dict[str, Writer]:
    """Ways to show the matrix of a graph."""
    array = nx.to_numpy_array(graph)
    exact = sympy.Matrix(array).applyfunc(sympy.nsimplify)
    texts = {
        "sympy": str(exact),
        "sympy-unicode": sympy.pretty(exact, use_unicode=True, num_columns=500),
        "sympy-ascii": sympy.pretty(exact, use_unicode=False, num_columns=500),
        "latex": sympy.latex(exact),
        "maple": sympy.maple_code(exact),
        "mathematica": sympy.mathematica_code(exact),
        "mathematica-sparse": sympy.mathematica_code(sympy.SparseMatrix(exact)),
        "matlab": sympy.octave_code(exact),
    }
    # SciPy abridges what has more entries.
    if np.count_nonzero(array) <= 50:
        texts["scipy"] = str(scipy.sparse.csr_array(array))
    return {name: partial(Path.write_text, data=text) for name, text in texts.items()}


# Each reads the matrix `input`, and saves it in many ways into the folder `out`.
R_PROGRAM = """
A <- unname(as.matrix(read.table("input"))); setwd("out"); options(width = 30)
named <- A; dimnames(named) <- rep(list(paste0("g", 1:nrow(A))), 2)
at <- which(A != 0 & upper.tri(A, diag = TRUE), arr.ind = TRUE)
edges <- data.frame(from = at[, 1], to = at[, 2], weight = A[at])
if (all(A %in% 0:1)) edges$weight <- NULL
sparse <- Matrix::Matrix(A, sparse = TRUE)
for (name in c("A", "named", "edges")) {
  x <- get(name)
  capture.output(print(x), file = paste(name, "print"))
  write.csv(x, paste(name, "csv")); write.csv2(x, paste(name, "csv2"))
  for (quote in c(TRUE, FALSE)) for (rows in c(TRUE, FALSE))
    write.table(x, paste(name, quote, rows), quote = quote, row.names = rows)
}
dput(named, "dput"); invisible(Matrix::writeMM(sparse, "mm"))
capture.output(print(sparse), file = "sparse")
capture.output(print(Matrix::summary(sparse)), file = "summary")
"""
OCTAVE_PROGRAM = """
A = load("input"); S = sparse(A); cd out
save dense A; save sparse S; save -ascii ascii A; csvwrite("csv", A)
for name = {"A", "S", "disp(mat2str(A))"}
  file = fopen(["shown " name{1}], "w"); fputs(file, evalc(name{1})); fclose(file);
end
"""


def weighted_graph() -> Any:
    graph = nx.gnm_random_graph(7, 14, seed=2)
    graph.add_edge(3, 3)
    for index, (u, v) in enumerate(graph.edges()):
        graph[u][v]["weight"] = [0.5, -1.25, 2.0, 0.1][index % 4]
    return graph


def pattern_writers(graph: Any) -> dict[str, Writer]:
    """Ways to save a graph that keep no weights."""
    sparse = nx.to_scipy_sparse_array(graph)
    return {
        "nx.g6": lambda path: nx.write_graph6(graph, path),
        "nx.s6": lambda path: nx.write_sparse6(graph, path),
        "nx-bare.txt": lambda path: nx.write_edgelist(graph, path, data=False),
        "nx-adjlist.txt": lambda path: nx.write_adjlist(graph, path),
        "nx-lines.txt": lambda path: path.write_text(
            "\n".join(nx.generate_adjlist(graph))
        ),
        "nx-dict.txt": lambda path: path.write_text(str(nx.to_dict_of_lists(graph))),
        "truths.txt": lambda path: path.write_text(str(sparse.toarray() > 0)),
        "truths.csv": pd.DataFrame(sparse.toarray() > 0).to_csv,
        "integer.mtx": lambda path: scipy.io.mmwrite(path, sparse),
        "pattern.mtx": lambda path: scipy.io.mmwrite(path, sparse, field="pattern"),
    }


class Formats(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def read_each(self, writers: dict[str, Writer], graph: Any) -> None:
        array = nx.to_numpy_array(graph)
        spectrum = np.linalg.eigvalsh(array)
        for name, write in writers.items():
            with self.subTest(name):
                write(self.folder / name)
                [row] = inspect(self.folder / name)
                self.assertEqual(
                    (int(row["n"]), int(row["m"])), (len(graph), graph.size())
                )
                self.assertAlmostEqual(
                    float(Fraction(row["determinant"])), np.linalg.det(array), 5
                )
                self.assertAlmostEqual(float(row["largest_low"]), spectrum[-1], 5)
                if np.isin(array, [0, 1]).all():
                    self.assertEqual(shape(decoded(row["graph"])), shape(graph))

    def test_graphs_from_python(self) -> None:
        for graph in nx.petersen_graph(), nx.gnm_random_graph(12, 30, seed=1):
            nx.set_edge_attributes(graph, 1, "weight")
            self.read_each(graph_writers(graph) | pattern_writers(graph), graph)
            self.read_each(printed_writers(graph), graph)

    def test_weighted_matrices_from_python(self) -> None:
        graph = weighted_graph()
        self.read_each(graph_writers(graph) | printed_writers(graph), graph)

    def read_what_it_saves(self, *command: str) -> None:
        for graph in nx.petersen_graph(), weighted_graph():
            np.savetxt(self.folder / "input", nx.to_numpy_array(graph))
            (self.folder / "out").mkdir(exist_ok=True)
            subprocess.run(command, cwd=self.folder, check=True, capture_output=True)
            saved = list((self.folder / "out").iterdir())
            self.assertGreater(len(saved), 5)
            self.read_each({path.name: path.rename for path in saved}, graph)

    def test_files_from_r(self) -> None:
        self.read_what_it_saves("Rscript", "-e", R_PROGRAM)

    @unittest.skipUnless(shutil.which("octave"), "Octave is not installed")
    def test_files_from_octave(self) -> None:
        self.read_what_it_saves("octave", "--quiet", "--eval", OCTAVE_PROGRAM)

    def test_formats_that_are_not_read_are_named(self) -> None:
        graph, array = nx.petersen_graph(), np.eye(3)
        other = igraph.Graph.Famous("Petersen")
        writers: dict[str, Writer] = {
            "DOT": lambda path: other.write_dot(str(path)),
            "LGL": lambda path: other.write_lgl(str(path), None, None),
            "LEDA": lambda path: other.write_leda(str(path), None, None),
            "GEXF": lambda path: nx.write_gexf(graph, path),
            "JSON": lambda path: path.write_text(json.dumps(nx.node_link_data(graph))),
            "MAT-file": lambda path: scipy.io.savemat(
                path, {"A": array}, appendmat=False
            ),
            "NumPy": lambda path: np.save(path, array),
        }
        path = self.folder / "file.npy"
        for name, write in writers.items():
            with self.subTest(name):
                write(path)
                done = attempt("inspect", path)
                self.assertEqual(done.returncode, 2)
                self.assertIn(name, done.stderr)

    def write_signing(self, text: str, form: str) -> Path:
        path = self.folder / "signed"
        signings("minimize", "--output", path, "--output-format", form, stdin=text)
        return path

    def test_our_signings_in_networkx(self) -> None:
        # The names are out of order, and `e` is isolated.
        text = ",b,a,d,c,e\nb,2,1,0,1/3,0\na,1,0,1,0,0\nd,0,1,0,1,0\nc,1/3,0,1,0,0\ne,0,0,0,0,0\n"
        expected = scipy.io.mmread(self.write_signing(text, "matrix-market")).toarray()
        self.assertLess(expected.min(), 0)
        self.assertEqual(abs(expected[0]).tolist(), [2, 1, 0, 1 / 3, 0])
        [exact] = inspect(self.folder / "signed")
        readers: dict[str, Callable[[Path], Any]] = {
            "edges": lambda path: nx.to_numpy_array(
                nx.read_weighted_edgelist(path), list("badce")
            ),
            "graphml": lambda path: nx.to_numpy_array(nx.read_graphml(path)),
            "matrix": np.loadtxt,
        }
        for form, read in readers.items():
            with self.subTest(form):
                path = self.write_signing(text, form)
                self.assertEqual(read(path).tolist(), expected.tolist())
                self.assertEqual(inspect(path)[0]["determinant"], exact["determinant"])

    def write_names(self, name: str, form: str, file: str) -> Path | None:
        """A signed triangle on `name`, `b` and `c`, unless that is refused."""
        graph = nx.cycle_graph([name, "b", "c"])
        source, path = self.folder / "in.graphml", self.folder / file
        nx.write_graphml(graph, source)
        output = "--output", path, "--output-format", form
        done = attempt("find", "invertible", source, *output)
        if done.returncode:
            self.assertIn("--output-format graphml", done.stderr)
            return None
        return path

    def test_our_names_stay_names(self) -> None:
        plain = [
            "%x",
            "50%",
            "//x",
            "=1+1",
            "@a",
            "-x",
            "a;b",
            "a'b",
            'a"b',
            "a\\",
            "é",
        ]
        for name in [*plain, "C#", "#", '"q"', "(a", "x,=1", "&lt;", "\\N", "<b>"]:
            with self.subTest(name):
                names = {name, "b", "c"}
                if path := self.write_names(name, "edges", "o.edges"):
                    graph = nx.read_weighted_edgelist(path)
                    self.assertEqual((set(graph), graph.size()), (names, 3))
                self.assertTrue(path or name not in plain)
                for form in "edges", "matrix":
                    if path := self.write_names(name, form, "o.csv"):
                        rows = csv.reader(path.read_text().splitlines())
                        for cell in (cell for row in rows for cell in row):
                            self.assertNotRegex(cell, r"^[=+@]|^-\D")
                        self.assertEqual(inspect(path)[0]["m"], "3")
                path = self.write_names(name, "graphml", "o.graphml")
                self.assertEqual(set(nx.read_graphml(path)), names)
                path = self.write_names(name, "dot", "o.dot")
                drawn = json.loads(
                    subprocess.check_output(["dot", "-Tjson", str(path)])
                )
                texts = {node["_ldraw_"][-1]["text"] for node in drawn["objects"]}
                self.assertEqual(texts, names)

    def test_our_drawings_compile(self) -> None:
        names = ["\\input", "a_b&c%", 'say ""hi""', "Erdős", "Zoë", "$^~#{}", "граф"]
        lines = [f'"{u}","{v}",1/3' for u, v in zip(names, names[1:] + names[:1])]
        text = "\n".join(["from,to,weight", *lines, "Zoë,Zoë,-2"])
        commands = {"dot": ["dot", "-Tsvg"], "tikz": ["pdflatex", "-halt-on-error"]}
        for form, command in commands.items():
            with self.subTest(form):
                path = self.write_signing(text, form)
                done = subprocess.run(
                    [*command, path], cwd=self.folder, capture_output=True, check=False
                )
                self.assertEqual((done.returncode, done.stderr), (0, b""), done.stdout)

    def test_files_from_nauty(self) -> None:
        lines = "".join(nauty("geng", "-q", str(n)) for n in range(1, 7))
        for n in 8, 16, 28, 32, 60, 62, 63, 64:
            lines += nauty("genrang", "-qg", "-P1/12", "-S1", str(n), "4")
        ways = ["copyg -gh", "copyg -s", "copyg -sh", "copyg -i", "listg -b"]
        ways += ["showg", "showg -o1", "showg -a", "showg -A", "showg -e"]
        ways += [
            "showg -t",
            "showg -at",
            "showg -At",
            "showg -d",
            "showg -c",
            "showg -q",
        ]
        ways += ["showg -eq", "listg -W"]
        for way in ways:
            with self.subTest(way):
                rows = inspect(stdin=nauty(*way.split(), stdin=lines))
                self.assertEqual([row["graph"] for row in rows], lines.split())

    def test_sparse6_padding_agrees_with_nauty_and_networkx(self) -> None:
        for n in 2, 4, 8, 16:
            graphs = [nx.gnp_random_graph(n - 1, 0.3, seed=seed) for seed in range(30)]
            for graph in graphs:
                graph.add_edge(n - 2, n - 2)
                graph.add_node(n - 1)
            theirs = b"".join(nx.to_sparse6_bytes(graph) for graph in graphs).decode()
            plain = theirs.replace(">>sparse6<<", "")
            ours = [row["graph"] for row in inspect(stdin=theirs)]
            self.assertEqual(
                [shape(decoded(line)) for line in ours], list(map(shape, graphs))
            )
            listed = nauty("showg", "-qe", stdin="\n".join(ours) + "\n")
            self.assertEqual(listed, nauty("showg", "-qe", stdin=plain))

    def test_our_graphs_in_showg_and_networkx(self) -> None:
        looped = nx.complete_graph(4)
        looped.add_edges_from((v, v) for v in range(4))
        grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 5))
        known = {
            f"path:n={n}": nx.path_graph(n) for n in (1, 2, 62, 63, 64, 128, 1000)
        } | {
            "all-ones:n=4": looped,
            "grid:a=3,b=5": grid,
            "heawood": nx.heawood_graph(),
            "petersen": nx.petersen_graph(),
            "complete-bipartite:a=2,b=3": nx.complete_bipartite_graph(2, 3),
            "circulant:n=8,jumps=[1,4]": nx.circulant_graph(8, [1, 4]),
        }
        for spec, graph in known.items():
            with self.subTest(spec):
                line = signings("generate", "--family", spec)
                self.assertEqual(shape(decoded(line.strip())), shape(graph))
                n, _, *ends = map(int, nauty("showg", "-qe", stdin=line).split())
                edges = [ends[at : at + 2] for at in range(0, len(ends), 2)]
                self.assertEqual((n, sorted(edges)), shape(graph))

    def test_our_matrices_in_scipy(self) -> None:
        path = self.folder / "signed.mtx"
        for weight in "1", "0.1", "1/3", "1e30":
            with self.subTest(weight):
                text = f"0 1 {weight}\n1 2 1\n2 3 {weight}\n3 0 1\n"
                signings("find", "invertible", "--output", path, stdin=text)
                x = float(Fraction(weight))
                expected = [[0, x, 0, 1], [x, 0, 1, 0], [0, 1, 0, x], [1, 0, x, 0]]
                self.assertEqual(
                    abs(scipy.io.mmread(path).toarray()).tolist(), expected
                )
                square = Fraction(weight) ** 2
                determinant = Fraction(inspect(path)[0]["determinant"])
                self.assertIn(determinant, {(square + 1) ** 2, (square - 1) ** 2} - {0})

    def test_bombs_are_refused_under_the_memory_cap(self) -> None:
        bombs = {
            "zeros": (b"", b"\0"),
            "newlines": (b"", b"\n"),
            "comments": (b"", b"# nothing\n"),
            "one line": (b"", b"A"),
            "one row": (b"", b"0 "),
            "one edge": (b"", b"0 1\n"),
            "one fraction": (b"", b"0 1 1e-1000\n"),
            "one neighbour": (b"0:", b" 1"),
            "brackets": (b"[[", b"1,"),
            "entries": (
                b"%%MatrixMarket matrix coordinate real general\n9 9 50000000\n",
                b"1 1 1\n",
            ),
            "sparse6": (b":~?@?", b"?"),
            "XML text": (b"<graphml>", b"a" * 999 + b"\n"),
            "XML depth": (b"<graphml>", b"<a>\n"),
            "XML nodes": (b"<graphml><graph>", b"<node id='a'/>\n"),
            "GML depth": (b"graph [\n", b"a [\n"),
            "Pajek": (b"*Vertices 2\n*Edges\n", b"1 2\n"),
            "printed entries": (b"", b"(1,1) 1\n"),
        }
        path = self.folder / "bomb.gz"
        for name, (start, unit) in bombs.items():
            with self.subTest(name):
                member = gzip.compress(unit * (4 * 10**6 // len(unit)))
                path.write_bytes(gzip.compress(start) + 2500 * member)
                done = attempt("inspect", path)
                self.assertEqual(done.returncode, 2, done.stderr)
                self.assertRegex(done.stderr, r"bomb\.gz(:\d+)?: ")

    def test_many_stated_vertices_are_refused_under_the_memory_cap(self) -> None:
        n = 20_000_000
        for text in (
            f'*Vertices {n}\n1 "a"\n{n} "z"\n*Edges\n1 2\n',
            f"p edge {n} 1\ne 1 2\n",
            f"# {n} vertices\n0 1\n",
            f"%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} 0\n",
            f"SparseArray[{{}}, {{{n}, {n}}}]\n",
            ":~~?@KQs?\n",
        ):
            with self.subTest(text):
                done = attempt("inspect", stdin=text)
                self.assertEqual(done.returncode, 2, done.stderr)
                self.assertIn("too large for the memory", done.stderr)

    def test_long_lines_within_the_limit_do_not_exhaust_memory(self) -> None:
        path = self.folder / "long.gz"
        for start, unit in (
            (b"", b"0 "),
            (b"", b"a,"),
            (b"0:", b" 1"),
            (b"[[", b"1,"),
            (b":~?@?", b"??"),
        ):
            with self.subTest(start + unit):
                path.write_bytes(
                    gzip.compress(start) + 100 * gzip.compress(unit * 10**6)
                )
                done = attempt("inspect", path)
                self.assertEqual(done.returncode, 2, done.stderr)


if __name__ == "__main__":
    unittest.main()
