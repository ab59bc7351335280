//! What the commands print on a terminal, which `script` of util-linux provides.
#![cfg(target_os = "linux")]

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

/// Both streams of a command on a terminal of that width. Every line must fit it.
#[track_caller]
fn on_terminal(dir: &Path, width: usize, arguments: &str) -> String {
    let command = format!("stty cols {width} rows 50; \"$SIGNINGS\" {arguments}");
    let output = Command::new("script")
        .args(["-qc", &command, "/dev/null"])
        .env("SIGNINGS", env!("CARGO_BIN_EXE_signings"))
        .env("SHELL", "/bin/sh")
        // No progress bar is drawn on this kind.
        .env("TERM", "dumb")
        .current_dir(dir)
        .stdin(Stdio::null())
        .output()
        .expect("this test needs `script`");
    let text = String::from_utf8(output.stdout).unwrap().replace('\r', "");
    let fits = text.lines().all(|line| line.width() <= width);
    assert!(fits && !text.is_empty(), "{arguments} at {width}:\n{text}");
    text
}

fn unfolded(text: &str) -> String {
    text.replace([' ', '\n', '↵'], "")
}

#[test]
fn every_command_fits_and_loses_nothing() {
    let dir = TempDir::new().unwrap();
    let config = "properties = ['invertible', 'radius']\nbound = 2.72\nsamples = 20
        [[graphs]]\nfamily = 'regular-bipartite'\nn = [8, 10]\nd = 3\ninstances = 3
        [[graphs]]\nfamily = 'c4-union'\nk = 64";
    fs::write(dir.path().join("e.toml"), config).unwrap();
    on_terminal(dir.path(), 80, "run e.toml");
    // Of the 2^160 signings of 40 disjoint 4-cycles, 2^120 are invertible.
    let count = (1u128 << 120).to_string();
    let commands = [
        ("run e.toml", "radius≤2.72"),
        ("run e.toml --dry-run", "regular-bipartite:n=10,d=3"),
        ("status results/e", "finished"),
        ("verify results/e --rows 2", "Verified"),
        ("report results/e", "report.html"),
        ("count --family c4-union:k=[1,40] -p invertible", &count),
        (
            "sample --family petersen -p radius --bound 'sqrt(8)' --samples 9",
            "radius≤sqrt(8)",
        ),
        ("distribution rank --family c4-union:k=[1,40]", &count),
        (
            "find invertible --family complete:n=[6,20]",
            "negative_edges",
        ),
        ("minimize --family hypercube:d=[2,3]", "value_high"),
        (
            "solvability --family complete-bipartite:a=1,b=[9,30]",
            "added_edges",
        ),
        ("inspect --family cycle:n=[5,6]", "deficiency"),
        ("count --family regular:n=7,d=3 -p invertible", "mustbeeven"),
    ];
    for width in [20, 45, 80, 110] {
        for (arguments, part) in commands {
            let text = on_terminal(dir.path(), width, arguments);
            assert!(unfolded(&text).contains(part), "{arguments}:\n{text}");
        }
    }
}

#[test]
fn a_long_list_of_edges_is_shown_whole() {
    let dir = TempDir::new().unwrap();
    let arguments = "find ramanujan --family regular:n=[40,60],d=3";
    let text = unfolded(&on_terminal(dir.path(), 60, arguments));
    let mut program = Command::new(env!("CARGO_BIN_EXE_signings"));
    let csv = program.args(arguments.split(' ')).output().unwrap().stdout;
    let rows = csv::Reader::from_reader(&csv[..]).into_deserialize::<HashMap<String, String>>();
    let rows = Vec::from_iter(rows);
    assert_eq!(rows.len(), 2);
    for row in rows {
        let edges = unfolded(&row.unwrap()["negative_edges"]);
        assert!(edges.len() > 60 && text.contains(&edges), "{text}");
    }
}

#[test]
fn intervals_are_rounded_outwards_and_cells_lose_their_guard() {
    let dir = TempDir::new().unwrap();
    fs::write(dir.path().join("=a.g6"), "A_\n").unwrap();
    // With 11 hits of 11 the lower end is 0.025^(1/11) = 0.715086.
    let text = on_terminal(dir.path(), 110, "sample =a.g6 -p invertible --samples 11");
    assert!(
        text.contains("[0.7150, 1]") && text.contains("\n=a.g6:1"),
        "{text}"
    );
}

#[test]
fn ramanujan_of_an_irregular_graph_points_once_to_the_cover() {
    let dir = TempDir::new().unwrap();
    let config = "properties = 'ramanujan'\ngraphs = [{ family = 'path', n = [3, 4] }]";
    fs::write(dir.path().join("e.toml"), config).unwrap();
    for (arguments, hints) in [
        (
            "count --family path:n=[3,4] -p ramanujan,ramanujan-upper",
            1,
        ),
        ("find ramanujan --family path:n=[3,4]", 1),
        ("enumerate --family path:n=[3,4] -p ramanujan", 1),
        ("run e.toml", 1),
        ("count --family petersen -p ramanujan", 0),
        ("count --family path:n=3 -p invertible", 0),
        ("count --family path:n=3 -p ramanujan 2>&1 | cut -c1-70", 0),
    ] {
        let text = on_terminal(dir.path(), 80, arguments);
        assert_eq!(text.matches("cover").count(), hints, "{arguments}:\n{text}");
    }
}

#[test]
fn chosen_columns_are_those_of_the_csv_and_a_sample_keeps_its_interval() {
    let dir = TempDir::new().unwrap();
    let arguments = "count --family petersen -p ramanujan --columns total,cycle_rank,count";
    let text = on_terminal(dir.path(), 80, arguments);
    assert_eq!(text, "total  cycle_rank  count\n32768           6  31744\n");
    for width in [20, 45, 80] {
        for verb in ["sample -p invertible", "distribution rank"] {
            let arguments = format!("{verb} --family path:n=[2,4] --samples 11");
            let text = unfolded(&on_terminal(dir.path(), width, &arguments));
            assert_eq!(text.matches(",1]").count(), 2, "{text}");
        }
    }
}
