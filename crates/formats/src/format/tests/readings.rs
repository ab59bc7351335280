//! Texts as people and programs write them, and what each must read as.

use super::{outcome, report};
use crate::format::{decode_config, spreadsheet_text};

pub const PAW: &str = "4: 0-1 0-2 1-2 2-3";
pub const PAW_FROM_ONE: &str = "4: 1-2 1-3 2-3 3-4";
pub const PAW_NAMED: &str = "4: a-b a-c b-c c-d";
pub const WEIGHTED: &str = "4: 0-1=0.5 0-2=-1 1-2=2 2-3";

const RATINGS: &str = "a b 2\nb a 3\nb c 4\nc b 4\nc a -1\na c 0.5\nc d -1\nd c 1\n";

/// The text, the flags and the reading.
pub type Case = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
pub const EDGE_LISTS: &[Case] = &[
    ("0 1\n0 2\n1 2\n2 3\n", "", PAW),
    ("1 2\n1 3\n2 3\n3 4", "", PAW_FROM_ONE),
    ("0 1\n1 2\n2 0\n", "", "3: 0-1 0-2 1-2"),
    ("0 1\n", "", "2: 0-1"),
    ("c d\nb c\na b\nc a\n", "", PAW_NAMED),
    ("0,1\n1,0\n0,2\n2,0\n1,2\n2,1\n2,3\n3,2\n", "", PAW),
    ("# a paw\n% in four lines\n0\t1 # first\n\n0\t2\n// half\n1\t2\n2\t3\n", "", PAW),
    ("0 1 {}\n0 2 {}\n1 2 {}\n2 3 {}\n", "", PAW),
    ("0 1 {}\n1 2 {}\n", "", "3: 0-1 1-2"),
    ("0,1,{}\n0,2,{'color': 'red, dark', 'weight': 1}\n1,2,{}\n2,3,{}\n", "", PAW),
    ("0 1 {'weight': np.float64(0.5)}\n0 2 {'sign': -1}\n1 2 {'weight': Fraction(4, 2)}\n2 3 {}\n", "", WEIGHTED),
    ("0 1 {'cost': 3, 'weight': 2}\n", "--weight cost", "2: 0-1=3"),
    ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "", "3: (0, 0)-(0, 1) (0, 1)-(1, 1)"),
    ("0 1 0.5\n0 2 -1\n1 2 2\n2 3\n", "--format edges", WEIGHTED),
    ("0 1 0,5\n0 2 −1\n1 2 2,0\n2 3 1\n", "", WEIGHTED),
    ("0 1 +\n0 2 -\n1 2 +\n2 3 +1\n", "", "4: 0-1 0-2=-1 1-2 2-3"),
    ("0 1 1/3\n1 2 0\n", "", "3: 0-1=1/3"),
    ("0.000000e+00 1.000000e+00\n0.0 2.0\n1.0 2.0\n2.0 3.0\n", "", PAW),
    ("source,target\n0,1\n1,2\n", "", "3: 0-1 1-2"),
    ("source,target\na,b\na,c\nb,c\nc,d\n", "", PAW_NAMED),
    ("u v\n0 1\n0 2\n1 2\n2 3\n", "", PAW),
    ("u v\nv w\n", "", "3: u-v v-w"),
    ("source target\nsource a\na target\n", "", "3: a-source a-target source-target"),
    ("von;nach;Gewicht\n0;1;0,5\n0;2;-1\n1;2;2\n2;3;1\n", "", WEIGHTED),
    ("sep=;\n0;1;0,5\n0;2;-1\n1;2;2\n2;3;1\n", "", WEIGHTED),
    ("u,v,w\n0,1,1\n1,2,1\n0,2,-1\n", "", "3: 0-1 0-2=-1 1-2"),
    (",source,target,weight\n0,0,1,0.5\n1,0,2,-1.0\n2,1,2,2.0\n3,2,3,1.0\n", "", WEIGHTED),
    (",source,target\n0,0,1\n1,1,2\n", "", "3: 0-1 1-2"),
    (",0,1\n0,0,1\n1,0,2\n2,1,2\n3,2,3\n", "", PAW),
    ("\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"a\" \"c\"\n\"3\" \"b\" \"c\"\n\"4\" \"c\" \"d\"\n", "", PAW_NAMED),
    ("weight,target,source\n0.5,1,0\n-1,2,0\n2,2,1\n1,3,2\n", "", WEIGHTED),
    ("Source,Target,Type,Id,Weight\n0,1,Undirected,7,0.5\n0,2,Undirected,8,-1\n1,2,Undirected,9,2\n2,3,Undirected,10,1\n", "", WEIGHTED),
    ("source,target,year\n0,1,1999\n1,2,2004\n", "", "3: 0-1 1-2"),
    ("source,target,cost,time2\n0,1,3,4\n1,2,5,6\n", "--weight time2", "3: 0-1=4 1-2=6"),
    ("0 1 7 1700000000\n1 2 8 1700000001\n", "--weight none", "3: 0-1 1-2"),
    ("The paw, exported in May\n\nsource,target\n0,1\n0,2\n1,2\n2,3\n", "", PAW),
    ("Paw,,\nsource,target,\n0,1,\n0,2,\n,,\n1,2,\n2,3,\n,,\n", "", PAW),
    ("Edges of the paw graph\n0 1\n0 2\n1 2\n2 3\n", "", PAW),
    ("Paw graph\n0 1 0.5\n0 2 -1\n1 2 2\n2 3 1\n", "", WEIGHTED),
    ("Title: paw\nsource target\na b\na c\nb c\nc d\n", "", PAW_NAMED),
    ("from,to\n\"Doe, J.\",New York\nNew York,\"say \"\"hi\"\"\"\n", "", "3: Doe, J.-New York New York-say \"hi\""),
    ("0 -- 1;\n0 -- 2;\n1 -- 2;\n2 -- 3;\n", "", PAW),
    ("0,\t1\n0,\t2\n1,\t2\n2,\t3\n", "", PAW),
    ("0 1\t0.5\n0 2\t-1\n1 2\t2\n2 3\t1\n", "", WEIGHTED),
    ("a1 A1\nA1 0E+00\n", "", "3: 0-A1 A1-a1"),
    ("v10 v2\nv2 v1\n", "", "3: v1-v2 v2-v10"),
    ("10 20\n20 30\n30 10\n", "", "3: 10-20 10-30 20-30"),
    ("0 99999999999\n99999999999 5\n5 0\n", "", "3: 0-5 0-99999999999 5-99999999999"),
    ("0 1\n1 3\n3 0\n", "--vertices 4", "4: 0-1 0-3 1-3"),
    ("0 1\n1 3\n3 0\n", "--vertices 3", "3: 0-1 0-3 1-3"),
    ("0 1\n1 2\n", "--vertices 5", "5: 0-1 1-2"),
    ("a b\nb c\n", "--vertices 4", "4: a-b b-c"),
    ("# Nodes: 4 Edges: 1\n# FromNodeId\tToNodeId\n0\t1\n", "", "4: 0-1"),
    ("", "--vertices 2", "2:"),
    ("5 3\n1 2\n2 3\n1 3\n", "--header yes", "5: 1-2 1-3 2-3"),
    ("3 2\n2 1\n1 3\n", "--header no", "3: 1-2 1-3 2-3"),
    ("a b\nc d\n", "--header no", "4: a-b c-d"),
    ("0 1\n1 2\n", "--format edges", "3: 0-1 1-2"),
    ("0 1\n1 2\n", "path.edgelist.gz", "3: 0-1 1-2"),
    ("0 0 3\n0 1 1\n", "", "2: 0-0=3 0-1"),
    ("5 3\n1 2 1\n2 3 -1\n3 4 1\n", "", "5: 1-2 2-3=-1 3-4"),
    ("from to\n1 1 2\n2 1 3\n3 2 3\n4 3 4\n", "", PAW_FROM_ONE),
    ("from to\n1 a b\n2 a c\n3 b c\n4 c d\n", "", PAW_NAMED),
    ("a b w\n1 0 1 0.5\n2 0 2 -1\n3 1 2 2\n4 2 3 1\n", "", WEIGHTED),
    ("from to\n1 2 0.5\n2 3 -1\n3 4 2\n", "", "4: 1-2=0.5 2-3=-1 3-4=2"),
    ("   0  1\n0  a  b\n1  a  c\n2  b  c\n3  c  d\n", "", PAW_NAMED),
    (",0,1,2\n0,0,1,0.5\n1,0,2,-1\n2,1,2,2\n3,2,3,1\n4,3,3,0\n", "", WEIGHTED),
    ("     [,1] [,2]\n[1,]    1    2\n[2,]    1    3\n[3,]    2    3\n[4,]    3    4\n", "", PAW_FROM_ONE),
    ("1 1 2\n2 1 3\n3 2 3\n4 3 4\n", "--ends 2,3", PAW_FROM_ONE),
    ("1 2 5\n2 3 7\n3 4 2\n4 1 3\n", "", "4: 1-2=5 1-4=3 2-3=7 3-4=2"),
    ("x,p,q\n7,a,b\n8,b,c\n", "--ends p,q --weight x", "3: a-b=7 b-c=8"),
    ("id,friend,weight\n1,2,3\n1,3,4\n", "", "3: 1-2=3 1-3=4"),
    ("weight,gene,partner\n3,a,b\n4,b,c\n", "", "3: a-b=3 b-c=4"),
    ("Nr,Gene,Partner\n1,a,b\n2,b,c\n", "", "3: a-b b-c"),
    ("1,2,1,1000\n1,3,-1,1001\n", "--weight 3", "3: 1-2 1-3=-1"),
    ("1,2,10,1407470400\n1,3,-1,1407470401\n", "", "3: 1-2=10 1-3=-1"),
    ("# source,target,year\n0,1,1999\n1,2,2004\n", "", "3: 0-1 1-2"),
    ("# edges from a to b\n0 1\n0 2\n1 2\n2 3\n# part 2\n", "", PAW),
    ("source,target,trust\na,b,0.5\n", "", "2: a-b=0.5"),
    ("a,b,weight\n1,2,3\n2,3,4\n3,1,5\n", "", "3: 1-2=3 1-3=5 2-3=4"),
    ("Source;Target;Weight;sign\n0;1;1;1\n0;2;1;-1\n", "", "3: 0-1 0-2=-1"),
    ("1,1,0.5\n1,2,2\n2,2,3\n", "--biadjacency", "4: r1-c1=0.5 r1-c2=2 r2-c2=3"),
    ("Order: 5, size: 4\n0 1\n0 2\n1 2\n2 3\n", "", "5: 0-1 0-2 1-2 2-3"),
    ("% 5 5 4\n1 2\n1 3\n2 3\n3 4\n", "", "5: 1-2 1-3 2-3 3-4"),
    ("```text\n# 4 4\n1 2\n1 3\n2 3\n3 4\n```\n", "", PAW_FROM_ONE),
    ("My data\n% BIP UNWEIGHTED\n1 1\n1 2\n2 2\n", "", "4: r1-c1 r1-c2 r2-c2"),
    ("a b friend\nb c enemy\n", "", "3: a-b b-c=-1"),
    ("from;to;type\na;b;Positive\nb;c;Negative\n", "", "3: a-b b-c=-1"),
    ("source,target,label\n0,1,1\n0,2,2\n1,2,3\n2,3,4\n", "", PAW),
    ("a,b,knows\nc,d,knows\n", "--weight none", "4: a-b c-d"),
    ("0 1 {'weight': 1.0, 'sign': -1, 'color': 'red'}\n", "", "2: 0-1=-1"),
    ("source,target\na,#x\n#x,b\n", "--comments no", "3: #x-a #x-b"),
    ("# Graph with 5 nodes and 4 edges\n0 1\n0 2\n1 2\n2 3\n", "", "5: 0-1 0-2 1-2 2-3"),
    ("n=5 m=4\n0 1\n0 2\n1 2\n2 3\n", "", "5: 0-1 0-2 1-2 2-3"),
    ("n=5 m=4\n0 1\n0 2\n1 2\n2 3\n", "--header yes", "5: 0-1 0-2 1-2 2-3"),
    ("vertices: 5\nedges: 4\n0 1\n0 2\n1 2\n2 3\n", "", "5: 0-1 0-2 1-2 2-3"),
    ("# Barabasi-Albert, n=4, m=2\n# negative edges: 0\n# vertices 0..3\n0 1\n0 2\n1 2\n2 3\n", "", PAW),
    ("# Directed graph\n# Nodes: 2 Edges: 2\n0\t1\n1\t0\n", "", "2: 0-1"),
    ("% asym unweighted\n1 2\n2 1\n2 3\n", "--undirected", "3: 1-2 2-3"),
    ("% sym signed\n% 2 3 3\n1 2 -1 100\n2 3 1 200\n", "", "3: 1-2=-1 2-3"),
    ("% bip unweighted\n% 2 2 3\n1 1 \n1 2 \n", "", "5: r1-c1 r1-c2"),
    ("1 1\n1 2\n2 2\n", "--biadjacency", "4: r1-c1 r1-c2 r2-c2"),
    ("1 1 1\n1 2 -1\n2 2 1\n", "--biadjacency", "4: r1-c1 r1-c2=-1 r2-c2"),
    ("1 1\n1 3\n2 1\n", "--biadjacency --vertices 5", "5: r1-c1 r1-c3 r2-c1"),
    ("source,target\na,x\nb,x\n", "--biadjacency", "3: a-x b-x"),
    ("source,target\na,a\nb,a\n", "--biadjacency", "3: r_a-c_a r_b-c_a"),
    ("[(0, 1, None), (0, 2, None),\n (1, 2, None), (2, 3, None)]\n", "--format edges", PAW),
    (RATINGS, "--opposite mean", "4: a-b=2.5 a-c=-0.25 b-c=4"),
    (RATINGS, "--opposite sum", "4: a-b=5 a-c=-0.5 b-c=4"),
    (RATINGS, "--opposite drop", "4: b-c=4"),
    (RATINGS, "--signs-only --opposite mean", "4: a-b b-c"),
    ("a b -1/3\nb a -7\nb c 1e30\nc b 0.5\nc d 0\n", "--signs-only", "4: a-b=-1 b-c"),
    ("0 2 0 0\n3 0 -1 0\n0 -2 0 0\n0 0 0 0\n", "--opposite mean", "4: 0-1=2.5 1-2=-1.5"),
    ("(0, 1)\n(0, 2)\n(1, 2)\n(2, 3)\n", "--format edges", PAW),
    ("{{1, 2}, {1, 3}, {2, 3}, {3, 4}}", "--format edges", PAW_FROM_ONE),
];

#[rustfmt::skip]
pub const MATRICES: &[Case] = &[
    ("0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "", PAW),
    ("0,1,1,0,0\n1,0,1,0,0\n1,1,0,1,0\n0,0,1,0,0\n0,0,0,0,0", "", "5: 0-1 0-2 1-2 2-3"),
    ("0;0,5;-1;0\n0,5;0;2;0\n-1;2;0;1\n0;0;1;0\n", "", WEIGHTED),
    ("0\t1/2\t−1\t0\n5.000000e-01\t0\t2\t0\n-1\t2\t0\t1\n0\t0\t1\t-0.0\n", "", WEIGHTED),
    ("0,\"0,5\",-1,0\n\"0,5\",0,2,0\n-1,2,0,1\n0,0,1,0\n", "", WEIGHTED),
    (",a,b,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n", "", PAW_NAMED),
    ("name,a,b,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n", "", PAW_NAMED),
    ("a b c d\na 0 1 1 0\nb 1 0 1 0\nc 1 1 0 1\nd 0 0 1 0\n", "", PAW_NAMED),
    ("a,b,c,d\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", "", PAW_NAMED),
    ("a,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n", "", PAW_NAMED),
    (",0,1,2,3\n0,0,1,1,0\n1,1,0,1,0\n2,1,1,0,1\n3,0,0,1,0\n", "", PAW),
    ("id,1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n", "", PAW_FROM_ONE),
    ("   0  1  2  3\n0  0  1  1  0\n1  1  0  1  0\n2  1  1  0  1\n3  0  0  1  0\n", "", PAW),
    ("0,1,2,3\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", "", PAW),
    ("1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n", "", PAW_FROM_ONE),
    ("\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",0,1,1,0\n\"2\",1,0,1,0\n\"3\",1,1,0,1\n\"4\",0,0,1,0\n", "", PAW_FROM_ONE),
    ("0 1 2 3\n1 0 1 2\n2 1 0 1\n3 2 1 0\n", "", "4: 0-1 0-2=2 0-3=3 1-2 1-3=2 2-3"),
    (",a,b\na,0,1\nb,1,0\n", "", "2: a-b"),
    (",0,1,2\n0,0,1,1\n1,1,0,1\n2,1,1,0\n", "", "3: 0-1 0-2 1-2"),
    (",a\na,5\n", "", "1: a-a=5"),
    ("Adjacency matrix\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "", PAW),
    ("The paw graph\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "", PAW),
    ("Paw;;;;\n;;;;\n;a;b;c;d\na;0;1;1;0\nb;1;0;1;0\nc;1;1;0;1\nd;0;0;1;0\n", "", PAW_NAMED),
    ("4\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "", PAW),
    ("0110\n1010\n1101\n0010\n", "", PAW),
    ("0 1 1 0\n1 0 1 0\n\n1 1 0 1\n0 0 1 0\n\n0 1\n1 0\n\n0\n", "", "4: 0-1 0-2 1-2 2-3 | 2: 0-1 | 1:"),
    ("0 1\n1 0\n", "", "2: 0-1"),
    ("0 1 0\n1 0 1\n0 1 0\n", "", "3: 0-1 1-2"),
    ("2 -1 0\n-1 2 -1\n0 -1 2\n", "", "3: 0-0=2 0-1=-1 1-1=2 1-2=-1 2-2=2"),
    ("0.5 1\n1 0.25\n", "", "2: 0-0=0.5 0-1 1-1=0.25"),
    ("0 1 1\n1 0 1\n1 1 0\n", "--format matrix", "3: 0-1 0-2 1-2"),
    ("-7\n", "", "1: 0-0=-7"),
    ("++\n+-\n", "", "2: 0-0 0-1 1-1=-1"),
    ("+ +\n+ -\n", "", "2: 0-0 0-1 1-1=-1"),
    ("0 - +\n- 0 -\n+ - 0\n", "", "3: 0-1=-1 0-2 1-2=-1"),
    ("0 - -\n- 0 -\n- - 0\n", "", "3: 0-1=-1 0-2=-1 1-2=-1"),
    ("Hadamard matrix\n11\n1-\nAutomorphism group of order 8\n", "", "2: 0-0 0-1 1-1=-1"),
    ("H1\n++\n+−\nH2\n-+\n++\n", "", "2: 0-0 0-1 1-1=-1 | 2: 0-0=-1 0-1 1-1"),
    ("3\n011\n100\n100\n2\n01\n10\n", "", "3: 0-1 0-2 | 2: 0-1"),
    ("3\n0 1 1\n1 0 0\n1 0 0\n3\n0 0 0\n0 0 0\n0 0 0\n", "", "3: 0-1 0-2 | 3:"),
    ("FALSE,TRUE\nTRUE,FALSE\n", "", "2: 0-1"),
    ("a;b;c\nFALSCH;WAHR;FALSCH\nWAHR;FALSCH;WAHR\nFALSCH;WAHR;FALSCH\n", "", "3: a-b b-c"),
    ("0 0.25-100\n0.25E-100 0\n", "--format matrix --weight none", "2: 0-1"),
    ("0 2 -3 0\n2 0 1 0\n-3 1 0 5\n0 0 5 0\n", "--weight none", PAW),
    ("0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "--vertices 4", PAW),
    ("0 1 1 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n", "--undirected", PAW),
    ("V1 V2 V3 V4\n1 0 1 1 0\n2 1 0 1 0\n3 1 1 0 1\n4 0 0 1 0\n", "", PAW_FROM_ONE),
    ("1 0 1\n0 1 -1\n", "--biadjacency", "5: r0-c0 r0-c2 r1-c1 r1-c2=-1"),
    ("1 0\n1 1\n0 1\n", "--biadjacency", "5: r0-c0 r1-c0 r1-c1 r2-c1"),
    (",x,y\na,1,0\nb,2,1\nc,0,1\n", "--biadjacency", "5: a-x b-x=2 b-y c-y"),
    (",0,1\n0,1,0\n1,1,1\n2,0,1\n", "--biadjacency", "5: r_0-c_0 r_1-c_0 r_1-c_1 r_2-c_1"),
    ("id,x,y,z\n1,1,0,0\n2,0,1,0\n3,0,0,1\n", "--biadjacency", "6: r1-c_x r2-c_y r3-c_z"),
    ("+-0\n0++\n", "--biadjacency", "5: r0-c0 r0-c1=-1 r1-c1 r1-c2"),
    ("[[1, 0, 1], [0, 1, 0]]", "--biadjacency", "5: r0-c0 r0-c2 r1-c1"),
    ("0;1.234\n1.234;0\n", "--decimal comma --format matrix", "2: 0-1=1234"),
    ("0;1.234\n1.234;0.5\n", "", "2: 0-1=1.234 1-1=0.5"),
    ("0\t1,234.5\n1234.5\t0\n", "--decimal point", "2: 0-1=1234.5"),
    ("[[0, 1, 1, 0], [1, 0, 1, 0], [1, 1, 0, 1], [0, 0, 1, 0]]", "", PAW),
    ("{{0, 1/2, -1., 0}, {5.*^-1, 0, 2, 0},\n {-1, 2, 0, 1}, {0, 0, 1, 0}}\n", "", WEIGHTED),
    ("[[0. 1. 1.\n  0.]\n [1. 0. 1. 0.]\n [1. 1. 0. 1.]\n [0. 0. 1. 0.]]\n", "", PAW),
    ("A = np.array([[0, 1],\n   [1, 0]], dtype=int8)\n", "", "2: 0-1"),
    ("matrix(ZZ, [[0, 1], [1, 2]])", "", "2: 0-1 1-1=2"),
    ("[\n  [\n    0,\n    1\n  ],\n  [\n    1,\n    0\n  ]\n]\n", "", "2: 0-1"),
    ("[0 1 1 0]\n[1 0 1 0]\n[1 1 0 1]\n[0 0 1 0]\n", "", PAW),
    ("A = [0 1 1; 1 0 1\n1 1 0];", "", "3: 0-1 0-2 1-2"),
    ("[[Fraction(1, 3)]]\n[]\n{{2}}\n", "", "1: 0-0=1/3 | 0: | 1: 0-0=2"),
];

#[rustfmt::skip]
pub const OTHERS: &[Case] = &[
    ("%%MatrixMarket matrix coordinate pattern symmetric\n% paw\n\n4 4 4\n2 1\n3 1\n2 3\n4 3\n", "", PAW_FROM_ONE),
    ("%%MatrixMarket MATRIX Coordinate Integer General\n3 3 4\n1 2 -2\n2 1 -2\n1 3 0\n2 2 1\n", "", "3: 1-2=-2 2-2"),
    ("%%MatrixMarket matrix array real symmetric\n3 3\n1\n2\n3\n4\n5\n6D-1\n", "", "3: 1-1 1-2=2 1-3=3 2-2=4 2-3=5 3-3=0.6"),
    ("%%MatrixMarket matrix array integer general\n2 2\n0\n7\n7\n0\n", "", "2: 1-2=7"),
    ("%%MatrixMarket matrix coordinate real symmetric\n0 0 0\n%%MatrixMarket matrix coordinate real symmetric\n2 2 0\n", "", "0: | 2:"),
    ("c a paw\nc\np edge 5 4\nn 1 9\ne 1 2\ne 1 3\nc half\ne 2 3\ne 3 4\n", "", "5: 1-2 1-3 2-3 3-4"),
    ("p col 2 2\ne 1 2\ne 2 1\np edge 2 1\ne 1 2\ne 2 1\n", "", "2: 1-2 | 2: 1-2"),
    ("p sp 2 2\na 1 2 -3\na 2 1 -3\n", "", "2: 1-2=-3"),
    ("1: 2 3\n2: 1 3\n3: 1 2 4\n4: 3\n5:\n\n1: 2\n2: 1\n", "", "5: 1-2 1-3 2-3 3-4 | 2: 1-2"),
    ("a: b, c\nb: c\nc: d\n", "", PAW_NAMED),
    ("Al Bo\nBo\n", "", "2: Al-Bo"),
    ("0 1 2\n1 2\n2 3\n3\n", "", PAW),
    ("a b c\nb a c\nc a b d\nd c\n", "", PAW_NAMED),
    ("0 1 2 3\n1 0 2 4\n2 0 1 5\n3 0 4 5\n4 1 3 5\n5 2 3 4\n", "", "6: 0-1 0-2 0-3 1-2 1-4 2-5 3-4 3-5 4-5"),
    ("#-c\n# GMT Mon May  4 10:00:00 2026\n# \n0\n1 2\n2\n", "", "3: 1-2"),
    ("0 1 2\n1 0 2\n2 0 1\n", "--format adjacency", "3: 0-1 0-2 1-2"),
    ("{0: [1, 2], 1: [2], 2: [3], 4: []}", "", "5: 0-1 0-2 1-2 2-3"),
    ("{\n  \"a\": [\"b\", \"c\"],\n  \"c\": [\"b\", \"d\"]\n}\n", "", PAW_NAMED),
    ("\nGraph 1, order 4.\n  0 : 1 2;\n  1 : 0\n   2;\n  2 : 0 1 3;\n  3 : 2;\n\nGraph 2, order 1.\n  0 : ;\n", "", "4: 0-1 0-2 1-2 2-3 | 1:"),
    ("\nGraph 1, order 5.\n5 4\n0 1  0 2  1 2\n2 3\n", "", "5: 0-1 0-2 1-2 2-3"),
    ("\nGraph 1, order 4.\n0110\n1010\n1101\n0010\n", "", PAW),
    (">>graph6<<Cx\n\n@\n?\nA_", "", "4: 0-1 0-2 1-2 2-3 | 1: | 0: | 2: 0-1"),
    (">A geng -c 4\nCx\n>Z 1 graphs generated\n", "", PAW),
    ("Connected graphs on four vertices\nCx\n", "", PAW),
    ("Bw++-\nBw+2+1/2-\n", "", "3: 0-1 0-2 1-2=-1 | 3: 0-1=2 0-2=0.5 1-2=-1"),
    (">>sparse6<<:Fa@x^\n", "", "7: 0-1 0-2 1-2 5-6"),
    ("Bw\n;f\n;f\n", "", "3: 0-1 0-2 1-2 | 3: 0-2 1-2 | 3: 0-1 0-2 1-2"),
    (":@^\n:@N\n:@\n:?\n", "", "1: 0-0 | 1: 0-0 | 1: | 0:"),
];

pub fn check(cases: &[Case]) {
    report(cases.iter().filter_map(|&(text, flags, expected)| {
        let found = outcome(text, flags);
        (found != expected).then(|| format!("{text:?} {flags}\n    gave {found}"))
    }));
}

#[test]
fn edge_lists() {
    check(EDGE_LISTS);
}

#[test]
fn matrices() {
    check(MATRICES);
}

#[test]
fn formats_with_marks_of_their_own() {
    check(OTHERS);
}

#[test]
fn code_pages() {
    assert_eq!(outcome(b"Erd\xf5s R\xe9nyi\n", ""), "2: Erdõs-Rényi !1");
    assert_eq!(
        outcome(b"Erd\xf5s R\xe9nyi\n", "--encoding cp1250"),
        "2: Erdős-Rényi"
    );
    assert_eq!(outcome(b"a b \x961\n", ""), "2: a-b=-1");
    assert!(
        outcome(b"\xc3\xa9 a\n\xe9 a\n", "").contains("input:2: only part of the text is UTF-8")
    );
}

#[test]
fn configs_are_decoded_alike() {
    let expected = "name = \"é\"\n\nseed = 1\n";
    let utf16: Vec<u8> = "\u{feff}name = \"é\"\r\n\r\nseed = 1"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [
        &utf16[..],
        b"name = \"\xe9\"\r\rseed = 1\r",
        b"\xef\xbb\xbfname = \"\xc3\xa9\"\n\nseed = 1\n",
    ] {
        assert_eq!(decode_config(bytes, "c").unwrap().0, expected);
    }
}

#[test]
fn a_config_in_a_code_page_is_read_rightly_or_refused() {
    for (label, words, is_western) in [
        ("cp1252", "Erdös–Rényi, Größe ±1", true),
        ("cp1252", "Graphes signés à n sommets", true),
        ("cp1250", "Erdős–Rényi", false),
        ("cp1250", "Łuczak", false),
        ("cp1250", "Nešetřil a Dvořák", false),
        ("cp1251", "Кубические графы", false),
        ("cp1253", "Κυβικά γραφήματα", false),
        ("cp1254", "İşaretli çizgeler", false),
        ("shift_jis", "符号付きグラフ", false),
        ("gbk", "符号图的实验", false),
    ] {
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
        let text = format!("seed = 1\ndescription = \"{words}\"\n");
        match decode_config(&encoding.encode(&text).0, "c") {
            Ok((found, warning)) => assert_eq!((found, warning.unwrap().line()), (text.clone(), 2)),
            Err(error) => assert!(
                !is_western && error.to_string().starts_with("c:2: the text is not UTF-8"),
                "{words}: {error}"
            ),
        }
        let text = format!("# encoding: {label}\n{text}");
        assert_eq!(
            decode_config(&encoding.encode(&text).0, "c"),
            Ok((text.clone(), None))
        );
    }
}

#[test]
fn formulas_stay_text_and_numbers_stay_numbers() {
    for text in ["=1+1", "+a", "@SUM(A1)", "-2+3", "-a.g6", "\t=1"] {
        assert_eq!(spreadsheet_text(text), format!("'{text}"));
    }
    for text in ["@", "-", "-3", "-1.5e-7", "-1/3", "-inf", "a=b", "C~", ""] {
        assert_eq!(spreadsheet_text(text), text);
    }
}
