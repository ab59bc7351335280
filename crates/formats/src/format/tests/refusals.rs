//! Texts that must be refused: on which line, and with which words.

use super::{read, report};
use crate::error::ErrorKind;

/// The text, the flags, the line (0 for none) and a part of the message.
type Case = (&'static str, &'static str, u64, &'static str);

#[rustfmt::skip]
pub const AMBIGUOUS: &[Case] = &[
    ("0 1\n1 2\n", "", 1, "--format edges or --format matrix"),
    ("0,1,1\n1,0,1\n1,1,0\n", "", 1, "--format edges or --format matrix"),
    ("0,1,2\n0,1,1\n1,0,1\n1,1,0\n", "--header no", 2, "conflicting"),
    ("a 0 1\nb 1 0\n", "", 1, "--format edges or --format matrix"),
    ("0 1 1\n1 2 1\n2 0 1\n", "", 3, "give --format edges"),
    ("0 1\n1 3\n3 0\n", "", 1, "--vertices 4 if the unused numbers are isolated vertices, or --vertices 3"),
    ("4 3\n1 2\n2 3\n3 4\n", "", 1, "--header"),
    ("1 0 1 1\n0 1 1 0\n", "", 2, "--biadjacency"),
    ("1 0 1\n0 1 1\n1 0 1\n0 0 1\n", "", 3, "--biadjacency"),
    (",x,y\na,1,0\nb,0,1\nc,1,1\n", "", 4, "--biadjacency"),
    ("1 2 3\n2 2 5\n", "--biadjacency", 1, "--format edges or --format matrix"),
    ("1 1 2 1\n2 1 3 -1\n3 2 3 1\n4 3 4 1\n5 4 1 1\n", "", 5, "--ends 2,3"),
    ("1,2,1,1000\n1,3,-1,1001\n2,3,1,1002\n", "", 3, "--weight 3"),
    ("0,1\n0,1\n0,2\n1,2\n", "", 2, "--header yes"),
    ("4 4 3\n2 1 1\n3 2 1\n4 3 1\n", "", 1, "--header"),
    ("4\n0 1\n1 2\n2 3\n3 0\n", "", 1, "--header"),
    ("Person Friend\nAnn Bob\nBob Eve\n", "", 1, "--header"),
    ("0,1\na,b\nb,c\n", "", 1, "--header"),
    ("0 1 2\n1 0 2\n2 0 1\n3 4 5\n4 3 5\n5 3 4\n", "", 1, "--format adjacency"),
    ("0 1\n1 0 2\n2 1\n", "", 3, "--format adjacency"),
    ("0 1\n1 2\n2 3\nTotal 3\n", "", 4, "--format edges"),
    ("source,target,cost,length\n0,1,2,3\n", "", 1, "--weight"),
    ("0 1 {'weight': 2, 'sign': -1}\n", "", 1, "--weight"),
    ("0\t1\t1,234\n1\t2\t5\n", "", 1, "--decimal"),
    ("0;1;1.234\n1;2;5\n", "", 1, "--decimal"),
    ("0;1;1,5\n1;2;2.5\n", "", 1, "--decimal"),
    ("0;1;1.234,5\n", "", 1, "--decimal"),
    ("[(1, 2), (2, 3)]", "", 1, "--format edges or --format nested"),
    ("0 1 2 3\n1 0 2 3\n2 0 1 3\n3 0 1 2\n", "", 2, "--format adjacency"),
    (",0.5,-1,2\n0.5,0,2,0\n-1,2,0,1\n2,0,1,0\n", "", 1, "--header yes"),
    ("Ann,Bob,n/a\nBob,Eve,1\nEve,Dan,2\n", "", 1, "--header"),
    ("u,v\n", "", 1, "--header"),
    ("3 2\n0 1\n1 0\n1 2\n2 1\n", "", 1, "--header"),
    ("from,to\nAnn,Bob\nBOB.,Eve\n", "", 1, "`BOB.` and `Bob` look like one vertex"),
    ("from,to\nAnn,Zo\u{e9}\nZoe\u{301},Eve\n", "", 1, "look like one vertex"),
    ("u,v,mood\n0,1,fine\n", "", 2, "--weight none"),
    ("1 2\n2 3\n01 3\n", "", 1, "leading zeros"),
];

#[rustfmt::skip]
pub const WRONG: &[Case] = &[
    ("", "", 0, "empty"),
    ("\n \n# nothing\n", "", 3, "empty"),
    (">>graph6<<", "", 1, "empty"),
    ("source,target\n", "", 1, "empty"),
    ("C~\n&DI?AO?\n", "", 2, "digraph6"),
    (">>digraph6<<&DI?AO?\n", "", 1, "digraph6"),
    (":Ab\n", "", 1, "parallel edges"),
    ("C~\nD~\n", "", 2, "truncated"),
    ("D~\n", "", 1, "truncated"),
    ("Dabcd\nC~\n", "", 1, "too long"),
    ("C~~\n", "", 1, "too long"),
    ("~?\n", "", 1, "truncated"),
    ("B~\n", "", 1, "pads"),
    ("C~\nC 1\n", "", 2, "column 2"),
    (":Fa@x^~\n", "", 1, "truncated or too long"),
    (":Fa@x\n", "", 1, "truncated or too long"),
    ("Bw+-\n", "", 1, "3 edges, but 2 signs"),
    ("Bw+-0+\n", "", 1, "magnitude 0"),
    ("Bw++-\n;f\n", "", 2, "no signs"),
    (";f\n", "", 1, "needs a graph before it"),
    ("0 1\n1 2\n0 1\n", "", 3, "parallel edges"),
    ("0 1\n0 1\n", "", 1, "line 2: (0,1) is given twice"),
    ("0 1\n1 0\n0 1\n", "", 3, "parallel edges"),
    ("0 1 2\n1 0 3\n", "", 2, "--signs-only if their signs agree, or --opposite"),
    ("a b 2\nb a 3\nb a 4\n", "--opposite mean", 3, "parallel edges"),
    ("0 1 2\n1 0 3\n1 2 1\n", "", 3, "line 2: conflicting weights"),
    ("a b 1\nb c NaN\n", "", 2, "not a finite number"),
    ("0 1 {'weight': inf}\n", "", 1, "not a finite number"),
    ("0 1\n1 nan\n1 2\n", "", 2, "not a finite number"),
    ("0,1\n#DIV/0!,2\n1,2\n", "", 2, "not a finite number"),
    ("0 1 1/0\n", "", 1, "divides by zero"),
    ("a,b,1\nb,c,\nc,d,2\n", "", 2, "weight is missing"),
    ("a,b\n,c\nc,a\n", "", 2, "vertex is missing"),
    ("0 1\n1 2\n2 3\n3 0\n0\n", "", 5, "1 field"),
    ("(0, 1)\n(1, 2)\n(2, 3)\n", "", 1, "--format edges"),
    ("0 1\n1 2\n2 3\n", "--vertices 3", 1, "too few"),
    ("C~\n", "--vertices 5", 1, "not the 5 stated"),
    ("0 1 2\n", "--weight cost", 1, "no column or attribute"),
    ("0 1 0 0\n1 0 1 0\n0 2 0 1\n0 0 1 0\n", "", 3, "entry (1,2) is `1` but entry (2,1) is `2`"),
    ("0 1 0\n0 0 1\n1 0 0\n", "", 1, "not symmetric"),
    ("0 1 0 0\n1 0 1 0\n0 1 0 1\n", "", 3, "not square"),
    ("0 1 0 0\n1 0 1\n0 1 0 1\n0 0 1 0\n", "", 2, "not square"),
    ("0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n0 0 1 0\n", "", 5, "not square"),
    ("0,1,0,0\n1,0,,0\n0,1,0,1\n0,0,1,0\n", "", 2, "column 3: a number is missing"),
    ("0,1,0,0\n1,0,#N/A,0\n0,1,0,1\n0,0,1,0\n", "", 2, "not a finite number"),
    ("0,l,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", "", 1, "not a number"),
    (",a,b,c,d\nb,0,1,0,0\na,1,0,0,0\nc,0,0,0,1\nd,0,0,1,0\n", "", 1, "different orders"),
    ("1\n2 3\n4 5 6\n", "", 1, "--format"),
    ("[[0, 1], [1, 0]]/2", "", 1, "follows the closing bracket"),
    ("-np.array([[0, 1], [1, 0]])", "--format nested", 1, "expected a list"),
    ("[[0, 1],\n [1, 0]", "", 2, "before the brackets close"),
    ("[[0, 1], [1, 0}]", "", 1, "unexpected"),
    ("[[0,, 1], [1, 0]]", "", 1, "unexpected"),
    ("[[0 ... 1]\n ...\n [1 ... 0]]", "", 1, "not a number"),
    ("[[0, 1], [1, 2], [2, 0]]", "", 1, "not square"),
    ("[[[[[[[[0]]]]]]]]", "", 1, "nested deeper"),
    ("1: 2 3\n2: 1 3\n", "", 1, "incomplete"),
    ("1: 2 -3\n2: 3\n", "", 1, "no signs or weights"),
    ("1: 2 2\n2: 1 1\n", "", 1, "parallel edges"),
    ("1: 2\n2: 1\n1: 2\n", "", 3, "already has its list"),
    ("p edge 3 3\ne 1 2\ne 2 3\n", "", 1, "announces 3 edges, but 2 follow"),
    ("p edge 3 1\ne 0 1\n", "", 2, "out of range"),
    ("p sp 2 1\na 1 2 1\n", "", 2, "not symmetric"),
    ("Graph 1, order 3.\n0 : 1;\n1 : 0;\n", "", 1, "incomplete"),
    ("%%MatrixMarket matrix coordinate real general\n2 3 0\n", "", 2, "not square"),
    ("%%MatrixMarket matrix coordinate real general\n2 2 1\n2 1 1\n", "", 3, "not symmetric"),
    ("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1\n", "", 4, "`general`"),
    ("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n2 1 1\n", "", 3, "truncated"),
    ("%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 1\n2 2 1\n", "", 4, "more entries"),
    ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1 5\n", "", 3, "pattern"),
    ("%%MatrixMarket matrix coordinate integer symmetric\n2 2 1\n2 1 0.5\n", "", 3, "integer"),
    ("%%MatrixMarket matrix coordinate complex hermitian\n", "", 1, "complex"),
    ("%%MatrixMarket matrix coordinate real skew-symmetric\n", "", 1, "skew-symmetric"),
    ("%%MatrixMarket matrix coordinate real symmetric\n% exact entries are multiples of 1/3\n1 1 1\n1 1 0.3\n", "", 4, "delete that comment"),
    ("2 2 1\n2 1 1\n", "a.mtx", 1, "banner"),
    ("PK\x03\x04", "", 0, "workbook"),
    ("MATLAB 5.0 MAT-file, Platform", "", 0, "MAT-file"),
    ("strict digraph \"g\"\n{\n", "", 1, "DOT"),
    ("1 a\n2 b\n#\n1 2\n", "", 1, "TGF"),
    ("# a\nb 1\nc 2\n# b\nc 3\n", "", 2, "LGL"),
    ("<?xml version=\"1.0\"?>\n<gexf>", "", 2, "GEXF"),
    ("% sym dynamic\n1 2 1 5\n", "", 1, "over time"),
    ("%%MatrixMarket matrix coordinate pattern symmetric\n%2 2 1\n2 1\n", "", 2, "is a comment"),
    ("C~\n", "--biadjacency", 1, "--biadjacency does not apply"),
    ("C~\n", "--header yes", 1, "--header yes does not apply"),
    ("p edge 2 1\ne 1 2 5\n", "--weight cost", 1, "--weight NAME does not apply"),
    ("p edge 2 1\ne 1 2 5\n", "--decimal comma", 1, "does not apply"),
    ("\u{feff}a b\n", "--encoding cp1251", 0, "--encoding does not apply"),
    ("[[1, 2], [0, 2], [0, 1]]", "--format adjacency", 1, "as keys"),
    ("0 1\n1 2\n2 3\n", "--weight 3", 2, "nothing in the column"),
    ("Matrix(3, 3, [[0, 1], [1, 0]])", "", 1, "sizes that stand before"),
    ("Matrix(2, 2, {(1, 2) = 1}, shape = [antisymmetric])", "", 1, "unexpected"),
    ("SparseArray[{{1, 2} -> 1, {2, 1} -> 1}, {2, 2}, 7]", "", 1, "unexpected"),
    ("\\frac{1}{2}\\begin{pmatrix}1\\end{pmatrix}", "", 1, "stands before"),
    ("\\begin{pmatrix}2\\end{pmatrix}^{-1}", "", 1, "follows the matrix"),
    ("\\begin{pmatrix}\n0 & 1 \\\\\n\\sqrt{2} & 0\n\\end{pmatrix}", "", 3, "not a number"),
    ("  (0, 1)\t1\n  (1, 0)\t1\n  :\t:\n", "", 3, "left out"),
    ("# name: A\n# type: sparse matrix\n# nnz: 2\n# rows: 2\n# columns: 2\n2 1 1\n", "", 6, "truncated"),
    ("4 4\n2 3\n1 3\n1 2 4\n", "a.graph", 1, "7 neighbours follow"),
    ("*Vertices 2\n*Edges\n1 2\n2 1\n", "", 4, "parallel edges"),
    ("graph [\nnode [ id 0 ]\nedge [ source 0 target 1 ]\n]", "", 3, "not declared"),
    ("graph [\nnode [ id 0 ]\n", "", 2, "before the brackets close"),
    ("<graphml><graph>\n<node id='a'/>\n", "", 2, "truncated"),
    ("<graphml><graph>\n<node id='a'/></graph>\n", "", 2, "truncated"),
    ("<graphml><graph><node id='a'>\n<graph/></node></graph></graphml>", "", 2, "flatten"),
    ("<!DOCTYPE graphml [<!ENTITY a 'b'>]>\n<graphml><graph><node id='&a;'/></graph></graphml>", "", 2, "entity"),
    ("0 1\n\0\0", "", 2, "not text"),
];

#[rustfmt::skip]
pub const TOO_LARGE: &[Case] = &[
    (":~~~~~~~~\n", "", 1, "limit of 20000000 vertices"),
    ("~~~~~~~~\n", "", 1, "limit of 20000000 vertices"),
    ("p edge 10000000000 0\n", "", 1, "limit of 20000000 vertices"),
    ("p edge 5 99999999999999999999999\n", "", 1, "limit of 50000000 edges"),
    ("%%MatrixMarket matrix coordinate real general\n10000000000 10000000000 0\n", "", 2, "limit of 20000000 vertices"),
    ("%%MatrixMarket matrix array real general\n1000000 1000000\n", "", 2, "limit of 100000 columns"),
    ("0 1\n", "--vertices 10000000000", 1, "limit of 20000000 vertices"),
    ("0 1 1e999999999\n", "", 1, "exponent"),
    ("[[1e-99999999999999999999999]]", "", 1, "exponent"),
    ("*Vertices 10000000000\n", "", 1, "limit of 20000000 vertices"),
    ("10000000000 1\n2\n1\n", "--format metis", 1, "limit of 20000000 vertices"),
    ("SparseArray[{}, {10000000000, 10000000000}]", "", 1, "limit of 20000000 vertices"),
];

fn check(cases: &[Case]) {
    report(cases.iter().filter_map(|&(text, flags, line, words)| {
        let found = match read(text, flags) {
            Ok(records) => super::describe(&records),
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Input);
                error.to_string()
            }
        };
        let named_line = found
            .split(':')
            .nth(1)
            .and_then(|line| line.parse().ok())
            .unwrap_or(0);
        (named_line != line || !found.contains(words))
            .then(|| format!("{text:?} {flags}\n    gave {found}"))
    }));
}

#[test]
fn ambiguity_names_the_flag_that_settles_it() {
    check(AMBIGUOUS);
}

#[test]
fn wrong_input_names_line_and_cause() {
    check(WRONG);
}

#[test]
fn limits_are_checked_before_memory_is_spent() {
    check(TOO_LARGE);
    let fails = |text: String, words: &str| {
        let error = read(text, "").unwrap_err().to_string();
        assert!(error.contains(words) && error.len() < 300, "{error}");
    };
    fails(
        format!("0 1 {}\n", "7".repeat(10_001)),
        "limit of 10000 digits",
    );
    fails(
        (2..6000).map(|k| format!("0 {} 1/{k}\n", k - 1)).collect(),
        "common denominator",
    );
    fails("\n".repeat(2_000_002), "without data");
    fails("[".repeat(1 << 20) + "0", "nested deeper");
    fails(
        format!("graph [ {}", "a [ ".repeat(1000)),
        "levels of nesting",
    );
    fails(
        format!("<graphml>{}", "<a>".repeat(1000)),
        "levels of nesting",
    );
}
