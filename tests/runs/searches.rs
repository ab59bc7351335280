//! `find`, `minimize` and `enumerate` in configs.

use std::fs;

use crate::{Desk, cells, rows};

const FILES: [&str; 6] = [
    "results.csv",
    "findings.csv",
    "optima.csv",
    "listings.csv",
    "classes.csv",
    "summary.csv",
];

/// The lists of the last block take several chunks each.
const CONFIG: &str = r#"
find = ["invertible", "radius"]
bound = 2
minimize = "radius"
enumerate = "isomorphism"

[[graphs]]
file = "in.g6"
properties = "invertible"

[[graphs]]
file = "named.txt"
format = "edges"
find = "singular"
enumerate = { property = "invertible", spectrum = true }

[[graphs]]
family = "complete"
n = [6, 5, 7]
find = []
minimize = []
enumerate = { up_to = "nothing", limit = 1500 }
"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("t.toml", CONFIG);
    desk.write("in.g6", "Cl\nC~\nIheA@GUAo\nCs\n");
    desk.write("named.txt", "ann bob\nbob cy\ncy eve\neve ann\n");
    desk
}

impl Desk {
    fn all_tables(&self, folder: &str) -> [String; 6] {
        FILES.map(|name| self.read(&format!("{folder}/{name}")))
    }
}

#[test]
fn the_rows_are_those_of_the_commands_and_the_summary_names_the_extremes() {
    let desk = desk();
    let summary = desk.ok("run t.toml --out out");
    for (command, file, block, property) in [
        ("find radius --bound 2 in.g6", "findings", "1", "radius"),
        ("find singular named.txt", "findings", "2", "singular"),
        ("minimize in.g6", "optima", "1", ""),
        ("enumerate --up-to isomorphism in.g6", "classes", "1", ""),
        (
            "enumerate -p invertible --spectrum named.txt",
            "classes",
            "2",
            "",
        ),
    ] {
        let (printed, mut stored) = (
            rows(&desk.ok(command)),
            rows(&desk.read(&format!("out/{file}.csv"))),
        );
        stored.retain(|row| {
            row["block"] == block && row.get("property").is_none_or(|own| own == property)
        });
        assert_eq!(printed.len(), stored.len(), "{command}");
        for (printed, stored) in printed.iter().zip(&stored) {
            assert!(
                printed.iter().all(|(column, cell)| stored[column] == *cell),
                "{command}: {stored:?}"
            );
        }
    }
    let columns = ["command", "yes", "no", "no_graph", "min_graph", "max_graph"];
    let summed = cells(&summary, &columns);
    // The star has no invertible signing, and neither K_4 nor the Petersen graph one of radius 2.
    assert_eq!(summed[1..3], ["find 3 1 Cs  ", "find 2 2 C~  "]);
    assert_eq!(summed[4], "minimize    Cl C~");
    assert_eq!(summed[6], "enumerate 4 0  Cs IheA@GUAo");
    let listed = cells(
        &desk.read("out/listings.csv"),
        &["classes", "signings", "limit_reached"],
    );
    assert_eq!(listed[2], "6 32768 false");
    assert_eq!(
        listed[5..],
        ["1500 1500 true", "1024 1024 false", "1500 1500 true"]
    );
    assert!(desk.ok("verify out").contains("relabelled and counted"));
    desk.ok("report out");
    assert!(
        desk.read("out/table-find.tex").contains("Cs")
            && desk.read("out/report.html").contains("all proved")
    );
    assert!(!desk.read("out/table-find.tex").contains("negative"));
    assert_eq!(rows(&desk.ok("status out"))[0]["rows"], "26");
    let plan = cells(&desk.ok("run t.toml --dry-run"), &["task", "exact"]);
    assert!(plan.contains(&"minimize radius 4".into()), "{plan:?}");

    for (file, from, to, column) in [
        ("findings", ",no,", ",yes,", "`answer`"),
        ("classes", ",7680,", ",7681,", "`signings`"),
    ] {
        desk.edit(&format!("out/{file}.csv"), from, to);
        desk.fails("verify out", 1, &[column]);
    }
}

#[test]
fn threads_shards_and_a_cut_anywhere_in_the_journal_change_no_byte() {
    let desk = desk();
    desk.ok("run t.toml --out whole --threads 1");
    let expected = desk.all_tables("whole");
    for index in 0..3 {
        desk.ok(&format!("run t.toml --shard {index}/3 --threads 4"));
    }
    desk.ok("merge results/t --out merged");
    assert_eq!(desk.all_tables("merged"), expected);

    desk.ok("run t.toml --shard 0/1 --out one --threads 4");
    let journal = desk.read("one/journal");
    for cut in [journal.len() / 3, journal.len() - 2000] {
        fs::remove_file(desk.path("one/manifest.json")).unwrap();
        desk.write("one/journal", &journal[..cut]);
        assert!(
            desk.told("run t.toml --shard 0/1 --out one")
                .contains("Resuming")
        );
        desk.ok("merge one --out merged --force");
        assert_eq!(desk.all_tables("merged"), expected, "{cut}");
    }
}

#[test]
fn an_extension_keeps_just_the_searches_that_would_come_out_the_same() {
    for (file, from, to, kept) in [
        ("in.g6", "Cl\n", "C]\nCl\n", "Keeping 26 rows"),
        (
            "t.toml",
            "\"invertible\", \"radius\"",
            "\"radius\", \"psd\"",
            "Keeping 22 rows",
        ),
        (
            "t.toml",
            "bound = 2",
            "bound = 2\nbudget = 1e9",
            "Keeping 12 rows",
        ),
        ("named.txt", "ann bob\nbob", "ann bo\nbo", "Keeping 23 rows"),
    ] {
        let desk = desk();
        desk.ok("run t.toml --out tables");
        desk.ok("run t.toml --out journal --shard 0/1");
        desk.edit(file, from, to);
        desk.ok("run t.toml --out fresh");
        for out in ["tables", "journal --shard 0/1"] {
            let told = desk.told(&format!("run t.toml --extend --out {out}"));
            assert!(told.contains(kept), "{to}: {told}");
        }
        desk.ok("merge journal --out merged");
        for out in ["tables", "merged"] {
            assert_eq!(desk.all_tables(out), desk.all_tables("fresh"), "{to} {out}");
        }
    }
}

#[test]
fn a_key_without_effect_and_an_endless_list_are_refused() {
    let desk = desk();
    for (config, message) in [
        (
            "bound = 2\ngraphs = [{ family = 'petersen', find = 'psd' }]",
            "t.toml:1: `bound` goes with",
        ),
        (
            "budget = 5\ngraphs = [{ family = 'petersen', enumerate = 'switching' }]",
            "t.toml:1: `budget` goes with",
        ),
        (
            "enumerate = { limt = 2 }\ngraphs = [{ family = 'petersen' }]",
            "`enumerate.limit`",
        ),
        (
            "graphs = [{ family = 'complete', n = 12, enumerate = {} }]",
            "give it a `limit`",
        ),
    ] {
        desk.write("t.toml", config);
        desk.fails("run t.toml", 2, &[message]);
    }
    desk.write(
        "t.toml",
        "bound = 2\ngraphs = [{ family = 'petersen', find = 'radius', bound = 3 }]",
    );
    assert!(
        desk.told("run t.toml")
            .contains("warning: t.toml:1: this `bound` has no effect")
    );
}

#[test]
fn a_users_file_with_the_name_of_a_table_that_is_not_written_stays() {
    let desk = desk();
    desk.write("classes.csv", "mine");
    desk.write("t.toml", "find = 'psd'\ngraphs = [{ file = 'in.g6' }]");
    desk.ok("run t.toml --out .");
    desk.ok("run t.toml --out . --force");
    assert_eq!(desk.read("classes.csv"), "mine");
}

#[test]
fn a_run_and_a_merge_write_the_certificates_of_the_command() {
    let desk = desk();
    let asked = "find = 'radius'\nbound = 2\ngraphs = [{ file = 'in.g6' }]";
    desk.write("t.toml", format!("certificate = 'c.jsonl'\n{asked}"));
    desk.ok("find radius --bound 2 in.g6 --certificate c.jsonl");
    for command in [
        "run t.toml --out a",
        "run t.toml --out s/0 --shard 0/2",
        "run t.toml --out s/1 --shard 1/2",
        "merge s/0 s/1 --out b",
    ] {
        desk.ok(command);
    }
    let expected = desk.read("c.jsonl");
    assert!(expected.contains("none-within") && expected.contains("\"within"));
    assert_eq!(
        [desk.read("a/c.jsonl"), desk.read("b/c.jsonl")],
        [&*expected; 2]
    );
    desk.write("t.toml", format!("certificate = '../results.csv'\n{asked}"));
    desk.fails("run t.toml", 2, &["t.toml:1", ".jsonl"]);
}
