//! What other programs print and save, and what each must read as.

use super::readings::{Case, PAW, PAW_FROM_ONE, check};

const EDGE: &str = "2: 1-2=-1";

#[rustfmt::skip]
pub const PRINTED: &[Case] = &[
    ("     [,1] [,2]\n[1,]    0    1\n[2,]    1    0\n[3,]    0    2\n     [,3]\n[1,]    0\n[2,]    2\n[3,]    0\n", "", "3: 1-2 2-3=2"),
    ("  a b\na 0 1\nb 1 0\nc 0 2\n  c\na 0\nb 2\nc 0\n", "", "3: a-b b-c=2"),
    ("      [,1]  [,2]\n[1,] FALSE  TRUE\n[2,]  TRUE FALSE\n", "", "2: 1-2"),
    ("2 x 2 sparse Matrix of class \"dsCMatrix\"\n     \n[1,]  . -1\n[2,] -1  .\n", "", EDGE),
    ("3 x 3 sparse Matrix of class \"dsCMatrix\", with 1 entries \n  i j  x\n1 1 2 -1\n", "", "3: 1-2=-1"),
    ("structure(c(0L, 2L, 2L, 0L), dim = c(2L, 2L), dimnames = list(\n  c(\"a\", \"b\"), NULL))", "", "2: a-b=2"),
    ("A <- matrix(c(1, 0, 1, 0, 1, 0), nrow = 2, byrow = TRUE)", "--biadjacency", "5: r1-c1 r1-c3 r2-c2"),
    ("A =\n\n   1.0e+03 *\n\n         0    1.5000\n    1.5000         0\n", "", "2: 1-2=1500"),
    ("A =\n\n Columns 1 and 2:\n\n   0   1\n   1   0\n   0   2\n\n Column 3:\n\n   0\n   2\n   0\n", "", "3: 1-2 2-3=2"),
    ("A =\n\n  0  1  1  0\n  1  0  1  0\n  1  1  0  1\n  0  0  1  0\n\nB =\n\n  0  2\n  2  0\n", "", "4: 0-1 0-2 1-2 2-3 | 2: 0-1=2"),
    ("S =\n\n   (3,1)       -1\n   (1,3)       -1\n", "", "3: 1-3=-1"),
    ("S =\n  3×3 sparse double matrix (2 nonzeros)\n   (2,1)  -1\n   (1,2)  -1\n", "", "3: 1-2=-1"),
    ("Compressed Column Sparse (rows = 3, cols = 3, nnz = 2 [22%])\n\n  (2, 1) -> -1\n  (1, 2) -> -1\n", "", "3: 1-2=-1"),
    ("  (1, 2)\t0.5\n  (2, 1)\t0.5\n", "", "3: 1-2=0.5"),
    ("# Created by Octave\n# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 0 1\n 1 2\n\n\n# name: B\n# type: bool matrix\n# ndims: 2\n 2 2\n 0\n 1\n 1\n 0\n", "", "2: 0-1 1-1=2 | 2: 1-2"),
    ("# name: D\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n3\n4\n", "", "2: 1-1=3 2-2=4"),
    ("# name: E\n# type: matrix\n# rows: 4\n# columns: 2\n 1 2\n 1 3\n 2 3\n 3 4\n", "", PAW_FROM_ONE),
    ("4×4 Matrix{Int64}:\n ⋅  1  1  ⋅\n 1  ⋅  1  ⋅\n 1  1  ⋅  1\n ⋅  ⋅  1  ⋅\n", "", PAW),
    (">> A > 0\nans =\n  3×3 logical array\n   0   1   1\n   1   0   0\n   1   0   0\n>> \n", "", "3: 0-1 0-2"),
    ("0 1 1 1\n1 0 1 -\n1 1 0 1\n1 - 1 0\n", "", "4: 0-1 0-2 0-3 1-2 1-3=-1 2-3"),
    ("⎡0   -1⎤\n⎢      ⎥\n⎣-1  0 ⎦\n", "", EDGE),
    ("A := Matrix(2, 2, [[0, 1], [1, 0]], datatype = integer):", "", "2: 0-1"),
    ("Matrix(3,3,{(1, 2) = -1},datatype = anything,storage = triangular[upper],order = Fortran_order,shape = [symmetric])", "", "3: 1-2=-1"),
    ("Matrix(2, 2, [0, -1, -1, 0])", "", EDGE),
    ("<<0, -1>|<-1, 0>>;", "", EDGE),
    ("Out[3]= {{0, 1}, {1, 0}}", "", "2: 0-1"),
    ("SparseArray[{{1, 2} -> -1, \n {2, 1} -> -1}, {3, 3}]", "", "3: 1-2=-1"),
    ("{{1, 2} -> -1, {2, 1} -> -1, {_, _} -> 0}", "", EDGE),
    ("SparseArray[Automatic, {3, 3}, 0, {1, {{0, 1, 1, 2}, {{3}, {1}}}, {1/2, 1/2}}]", "", "3: 1-3=0.5"),
    ("SparseArray[Automatic, {2, 2}, 0, {1, {{0, 1, 2}, {{2}, {1}}}, Pattern}]", "", "2: 1-2"),
    ("\\[\nA = \\left(\n\\begin{array}{r|r}\n\\phantom{-}0 & -\\frac{1}{2} \\\\[2pt] \\hline % first\n-\\tfrac12 & 0 \\\\\n\\end{array}\n\\right).\n\\]\n", "", "2: 0-1=-0.5"),
    ("$\\begin{bmatrix}+&+\\\\+&-\\end{bmatrix}$", "", "2: 0-0 0-1 1-1=-1"),
    ("\\begin{tabular}{lrr}\n\\toprule\n & a & b \\\\\n\\midrule\na & 0 & 3 \\\\\nb & 3 & 0 \\\\\n\\bottomrule\n\\end{tabular}\n", "", "2: a-b=3"),
];

#[rustfmt::skip]
pub const GRAPHS: &[Case] = &[
    ("% a path and a vertex\n4 2\n3\n\n% third\n1 4\n3\n", "", "4: 1-3 3-4"),
    ("3 1 011\n7 2 -5\n8 1 -5\n9\n", "", "3: 1-2=-5"),
    ("4 4\n2 4\n1 3\n2 4\n1 3\n", "", "4: 1-2 1-4 2-3 3-4"),
    ("p ocr 1 2 2\n1 2\n1 3\n", "", "3: 1-2 1-3"),
    ("p edge 2 1\ne 1 2 0\ns col 2\nl 1 1\n", "--weight none", "2: 1-2"),
    ("%%MatrixMarket matrix coordinate real general\n1 2 2\n1 1 3\n1 2 4\n", "--biadjacency", "3: r1-c1=3 r1-c2=4"),
    ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", "--biadjacency", "4: r1-c2 r2-c1"),
    ("Graph 1:\n\n1 : 2\n2 : 1\nTaillenweite: 0\n\n1 : 2 1\nOrdnung: 2\n\nGraph 2:\n1 : 2 3\n2 : 1\n3 : 1\n", "", "2: 1-2 | 3: 1-2 1-3"),
    ("3 0\n\n3 2\n1 3  2 3\n", "", "3: | 3: 1-3 2-3"),
    ("2\n  0 : 1;\n  1 : 0;\n1\n  0 : ;\n", "", "2: 0-1 | 1:"),
    ("\nGraph 1, order 4.\n110\n10\n1\n\nGraph 2, order 1.\n\nGraph 3, order 2.\n1\n", "", "4: 0-1 0-2 1-2 2-3 | 1: | 2: 0-1"),
    ("!Graph 1.\nn=2 $=1 g\n  1 : 2;\n  2 : 1;\n$$\n", "", "2: 1-2"),
    (";n4g1 2;2;3.\n;n3g.\n", "", "4: 0-1 0-2 1-2 2-3 | 3:"),
    ("Creator \"me\"\ngraph\n[\n edge [ source 7 target 5 value -2 graphics [ width 3 ] ]\n node [ id 5 label \"&#233;\" ]\n node [ id 7 label \"a ] b\" ]\n]\n", "", "2: é-a ] b=-2"),
    ("graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 sign \"-\" ] edge [ source 2 target 1 sign \"-\" ] ]\ngraph [ ]", "", "2: 1-2=-1 | 0:"),
    ("<graphml><key id='w' for='edge' attr.name='sign'><default>-1</default></key><graph><node id='b'/><node id='a&amp;'/><edge source='b' target='a&amp;'/><edge source='b' target='b'><data key='w'>1</data></edge></graph><graph/></graphml>", "", "2: b-b b-a&=-1 | 0:"),
    ("<?xml version=\"1.0\"?>\n<!-- igraph -->\n<graphml>\n<key id=\"v\" for=\"node\" attr.name=\"name\"/>\n<graph>\n<node id=\"n0\"><data key=\"v\">x</data><data key=\"y\"><y:Shape><y:Fill/></y:Shape></data></node>\n<edge\n source=\"n0\" target=\"n0\"/>\n</graph>\n</graphml>\n", "", "1: x-x"),
    ("*Network net\n*Vertices 3\n1 \"a b\" 0.1 0.2\n2 \"c\"\n3 d\n*Arcs\n*Edges\n1 2 -1 c Red p Dots w 3\n2 3 1.0 sign -\n*Partition p\n*Vertices 3\n1\n1\n2\n", "", "3: a b-c=-1 c-d=-1"),
    ("3 bc,ca,ab\n3 b,ac,b\n", "", "3: a-b a-c b-c | 3: a-b b-c"),
    ("graph [ node [ id 9 isGroup 1 ] node [ id 1 isGroup 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]\nCreator \"me\"\ngraph [ ]", "", "2: 1-2 | 0:"),
    ("<g:graphml xmlns:g='x'><g:graph edgedefault='directed'><g:node id='a'/><g:node id='b'/><g:edge source='a' target='b' directed='false'/></g:graph></g:graphml>", "a.graphml", "2: a-b"),
    ("*vertices 4\n*edgeslist\n1 2 3\n3 2 4\n", "", PAW_FROM_ONE),
    ("*Vertices 2\n*Matrix\n0 -1\n-1 0\n", "", EDGE),
    ("*Vertices 3 1\n*Matrix\n1 -1\n", "", "3: 1-2 1-3=-1"),
];

#[test]
fn printed_matrices() {
    check(PRINTED);
}

#[test]
fn graph_formats() {
    check(GRAPHS);
}
