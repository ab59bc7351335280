//! Texts that are read with a warning, and the option that settles each.

use super::{read, report};

/// The text, its flags, the line of the one warning, and flags that the warning names and that end it.
type Case = (&'static str, &'static str, u64, &'static str);

#[rustfmt::skip]
pub const DOUBTFUL: &[Case] = &[
    ("source,target,weight,type\n1,2,3,+\n2,3,4,-\n", "", 3, "--weight type"),
    ("source,target,weight,cost\n1,2,3,0.5\n2,3,4,7\n", "", 2, "--weight cost"),
    ("source,target,label\n1,2,0.5\n2,3,7\n", "", 2, "--weight none"),
    ("source,target,type\na,b,friend\nb,c,enemy\n", "", 3, "--weight type"),
    ("source,target,layer\na,b,1\nb,c,2\n", "", 1, "--weight none"),
    ("source,target,sign\na,b,1\nb,c,0\n", "", 3, "--weight none"),
    ("0 1 {'relation': 1}\n1 2 {'relation': -1}\n", "", 2, "--weight relation"),
    ("0 1 # +\n1 2 # negative\n2 0\n", "", 2, "--weight text"),
    ("5 3\n2 3\n1 3\n1 2\n", "a.metis", 1, "--vertices 5"),
    ("0 1 1700000000\n1 2 1700000050\n", "", 1, "--weight none"),
    ("1 1 2\n2 1 3\n3 2 3\n4 3 4\n", "", 1, "--ends 2,3"),
    ("from to\n2 1 3\n5 2 3\n7 3 4\n8 1 4\n", "--vertices 9", 1, "--ends 2,3"),
    ("0,1,2\n1,2,1\n1,3,-1\n2,3,1\n3,4,1\n", "", 1, "--header yes"),
    ("0,1\n1,2\n1,3\n2,3\n", "", 1, "--header yes"),
    ("4 5\n1 2\n1 3\n2 3\n3 4\n", "", 1, "--header no"),
    ("4 20\n1 2 1\n1 3 -1\n2 3 1\n3 4 1\n", "--format edges", 1, "--header no"),
    ("4 4 7\n2 1 1\n3 1 1\n3 2 -1\n4 3 1\n", "", 1, "--header no"),
    ("person,other,relation\na,b,knows\nb,c,knows\n", "--weight none", 1, "--header yes"),
    ("Edges\n0 1\n1 2\n2 3\n3 4\n", "--header yes", 2, "--comments yes"),
    ("vertex neighbours\n1 2 3\n2 3\n3 4\n4\n", "--format adjacency", 1, "--header yes"),
    ("0 1 0.5\n0 2 -1\n1 2 2\n2 3\n", "", 4, "--format edges"),
    ("0 1\n#1 2\n2 0\n2 3\n", "", 2, "--comments yes"),
    ("source,target\na,b\n#x,#y\nb,c\n", "", 3, "--comments no"),
    ("# Nodes: 4 Edges: 6\n0 1\n0 2\n1 2\n2 3\n", "", 1, "--comments yes"),
    ("# the Petersen graph, 10 vertices\n0 1\n0 2\n1 2\n2 3\n", "", 1, "--comments yes"),
    ("# 5 vertices\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "", 1, "--comments yes"),
    ("# a bipartite graph\n1 1\n1 2\n2 3\n", "", 1, "--biadjacency"),
    ("# Directed graph\n0 1\n0 2\n1 2\n", "", 1, "--undirected"),
    ("0 1\n1 0\n1 2\n", "", 3, "--undirected"),
    ("a -> b\nb -> c\n", "", 1, "--undirected"),
    ("Source,Target,Type\n0,1,Directed\n1,2,Directed\n", "", 2, "--undirected"),
    ("*Vertices 2\n*Arcs\n1 2\n", "", 2, "--undirected"),
    ("graph [\ndirected 1\nnode [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]", "", 2, "--undirected"),
    ("<graphml>\n<graph edgedefault='directed'>\n<node id='a'/><node id='b'/><edge source='a' target='b'/></graph></graphml>", "", 2, "--undirected"),
    (",x,y,z\na,1,1,0\nb,1,0,1\nc,0,1,1\n", "", 1, "--biadjacency"),
    ("1 1 0\n0 1 1\n", "", 1, "--biadjacency"),
    ("user,item\n1,1\n1,2\n2,2\n3,1\n", "", 1, "--biadjacency"),
    ("e1 1 2\ne2 1 3\ne3 2 3\ne4 3 4\n", "", 1, "--ends 2,3"),
    ("1-2 1\n1-3 1\n2-3 2\n", "", 1, "--format edges"),
    ("a,b\na,c\nb,c\nTotal,3\n", "", 1, "--format edges"),
    ("id,from,to\n1,1,2\n2,1,3\n3,2,3\nTotal,40,80\n", "", 5, "--weight none"),
    ("#x,a\n# note\na,b\nb,c\n", "", 1, "--comments yes"),
    ("# vertices: 5 (one isolated)\n1 2\n1 3\n2 3\n3 4\n", "", 1, "--comments yes"),
    ("*Vertices 3\n*Edges :1 \"work\"\n1 2\n*Edges :2 \"home\"\n2 3\n", "", 4, "--format pajek"),
    ("1 pp 2\n3 pp 4\n5 pp 6\n", "", 1, "--ends 1,3 --weight none"),
    ("1 2\n2 3\n# negative edges\n1 3\n", "", 3, "--comments yes"),
    ("5 6\n0 1\n0 2\n1 2\n2 3\n3 4\n", "", 1, "--header no"),
    ("1 1\n1 3\n2 1\n", "--biadjacency", 1, "--vertices 5"),
    ("0,1,2,3\n1,0,0,1\n0,1,1,0\n", "--biadjacency", 1, "--header yes"),
    ("- 1 0 1\n1 - 1 0\n0 1 - 1\n1 0 1 -\n", "", 1, "--format matrix"),
];

#[test]
fn each_doubt_names_its_line_and_the_option_that_ends_it() {
    let warnings = |text, flags: &str| read(text, flags).map(|records| records[0].warnings.clone());
    report(DOUBTFUL.iter().filter_map(|&(text, flags, line, remedy)| {
        let (before, after) = (warnings(text, flags), warnings(text, &format!("{flags} {remedy}")));
        let is_named = matches!(before.as_deref(), Ok([only]) if only.line() == line && only.message().contains(remedy));
        (!is_named || after != Ok(Vec::new())).then(|| format!("{text:?} {flags}\n    gave {before:?}\n    then {after:?}"))
    }));
}

#[test]
fn a_file_of_many_graphs_gives_each_warning_once() {
    let records = read("*Vertices 2\n*Arcs\n1 2\n".repeat(50), "many.net").unwrap();
    let warnings: Vec<_> = records.iter().flat_map(|record| &record.warnings).collect();
    assert_eq!((records.len(), warnings.len()), (50, 1));
    let first = warnings[0].to_string();
    assert!(first.starts_with("many.net:2: the graph is directed"));
}
