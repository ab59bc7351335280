//! Formats of text that are not read, each with a way to convert it. Binary ones are told by their
//! first bytes, where the encoding is.

use super::basics::{Lines, Parsed, Remark, number, refuse};

const DOT: &str =
    "this is Graphviz's DOT, which is not read; convert it with `gv2gml in.dot > out.gml`";
const TGF: &str = "this is the Trivial Graph Format (TGF), which is not read; keep its edges with `sed '1,/^#/d' in.tgf > out.edges`, and count its vertices with --vertices";
const LGL: &str = "this is LGL, which is not read; convert it with igraph: `Graph.Read_Lgl('in.lgl', directed=False).write_graphml('out.graphml')`";
const SIF: &str = "this is Cytoscape's SIF, which is not read; if each line is one edge, give --format edges --ends 1,3, and --weight 2 if signs stand between the ends";
pub const GEXF: &str = "this is GEXF, which is not read; export GraphML from Gephi, or convert it with networkx: `write_graphml(read_gexf('in.gexf'), 'out.graphml')`";
const LEDA: &str = "this is LEDA's format, which is not read; convert it with networkx: `write_graphml(read_leda('in.gw'), 'out.graphml')`";
const DL: &str = "this is UCINET's DL, which is not read; convert it with igraph: `Graph.Read_DL('in.dl', directed=False).write_graphml('out.graphml')`";
const GDF: &str = "this is GDF, which is not read; export GraphML from Gephi";
const JSON: &str = "this is a graph in node-link JSON, which is not read; convert it with networkx: `write_graphml(node_link_graph(json.load(open('in.json'))), 'out.graphml')`";
const BOEING: &str = "this is a Harwell-Boeing file, which is not read; convert it with SciPy: `mmwrite('out.mtx', hb_read('in.rb'))`";
const IGRAPH: &str =
    "this is igraph's summary of a graph, which is not read; write the graph as GraphML";
const MAGMA: &str = "this is a graph for Magma, GRAPE or an HCP solver, which is not read; give the graph6 that it was listed from";

/// Refuses a text in one of these formats. `opening` is the comment above its first line.
pub fn check(lines: &mut Lines, extension: &str, opening: Option<&Remark>) -> Parsed<()> {
    let Some((start, _)) = lines.peek(0)? else {
        return Ok(());
    };
    let by_name = match extension {
        "tgf" => Some(TGF),
        "lgl" => Some(LGL),
        "sif" => Some(SIF),
        "rb" | "rsa" | "psa" | "rua" | "hb" => Some(BOEING),
        _ => None,
    };
    lines.peek(1)?;
    let starts = lines
        .ahead()
        .map(|(_, line)| format!("{:.200} ", line.trim()));
    let text: String = starts.take(2).collect();
    let found = match by_start(&text).or(by_name) {
        None if is_tgf(lines)? => Some(TGF),
        None if is_lgl(lines, opening)? => Some(LGL),
        found => found,
    };
    found.map_or(Ok(()), |message| refuse(start, message))
}

fn by_start(text: &str) -> Option<&'static str> {
    let lower = text.to_lowercase();
    let is_dot = lower.split_once('{').is_some_and(|(before, _)| {
        let before = before.strip_prefix("strict ").unwrap_or(before);
        let name = before
            .strip_prefix("graph")
            .or(before.strip_prefix("digraph"));
        let is_name = |name: &str| name.contains('"') || !name.contains(['=', '(', ':']);
        name.is_some_and(|name| name.is_empty() || (name.starts_with(' ') && is_name(name)))
    });
    let is_json = text.starts_with('{')
        && ["\"directed\":", "\"nodes\":", "\"multigraph\":"]
            .iter()
            .any(|key| text.contains(key));
    let magma = [":= Graph<", "isGraph:=", "TYPE : HCP"];
    Some(match () {
        () if is_dot || text.starts_with("/* Created by igraph") => DOT,
        () if text.starts_with("IGRAPH ") => IGRAPH,
        () if is_json => JSON,
        () if text.starts_with("LEDA.GRAPH") => LEDA,
        () if lower.starts_with("dl n=") || lower.starts_with("dl n =") => DL,
        () if lower.starts_with("nodedef>") => GDF,
        () if magma.iter().any(|mark| text.contains(mark)) => MAGMA,
        () => return None,
    })
}

/// Whether numbered vertices come first, a line each, and then a lone `#`.
fn is_tgf(lines: &mut Lines) -> Parsed<bool> {
    let mut previous = None;
    for at in 0..4_000 {
        let mut words = lines.peek(at)?.unwrap_or_default().1.split_whitespace();
        let (first, label) = (words.next().unwrap_or_default(), words.next());
        let Some(vertex) = number::natural(first) else {
            return Ok(first == "#" && label.is_none() && at > 1);
        };
        let is_label = label
            .and_then(number::natural)
            .is_none_or(|label| label == vertex || label + 1 == vertex);
        let before = previous.replace(vertex);
        if !is_label || before.map_or(vertex > 1, |before| before + 1 != vertex) {
            break;
        }
    }
    Ok(false)
}

/// Whether lines `# vertex` head lists of single neighbours, and one of those heads a list too.
fn is_lgl(lines: &mut Lines, opening: Option<&Remark>) -> Parsed<bool> {
    fn head(line: &str) -> Option<&str> {
        line.trim()
            .strip_prefix("# ")
            .filter(|name| !name.contains(' '))
    }
    if opening.and_then(|remark| head(&remark.text)).is_none() {
        return Ok(false);
    }
    lines.look_ahead(64)?;
    let texts = || lines.ahead().map(|(_, line)| line).take(128);
    let is_listed = |name| texts().any(|line| line.split(' ').next() == Some(name));
    Ok(texts().all(|line| line.split_whitespace().count() <= 2)
        && texts().filter_map(head).any(is_listed))
}
