//! `run --extend`.

use crate::{Desk, rows};

const SWEEP: &str = r#"description = "First"
properties = ["invertible"]
samples = 200

[[graphs]]
family = "regular"
n = [8, 10]
d = 3
instances = 3
method = "sample"

[[graphs]]
file = "in.g6"
distributions = ["rank"]

[[graphs]]
family = "partition"
b = [1, 2, 3]
method = "exact"
"#;

#[test]
fn each_change_costs_only_its_new_rows_and_gives_the_tables_of_a_fresh_run() {
    let desk = Desk::new();
    desk.write("t.toml", SWEEP);
    desk.ok("run t.toml --out out");
    for (file, from, to, new, is_any_dropped) in [
        ("t.toml", "First", "Second", "0 rows", false),
        ("t.toml", "[8, 10]", "[6, 8, 10]", "3 rows", false),
        ("t.toml", "instances = 3", "instances = 4", "3 rows", false),
        (
            "t.toml",
            "[\"invertible\"]",
            "[\"ramanujan\", \"invertible\"]",
            "16 rows",
            false,
        ),
        (
            "t.toml",
            "[[graphs]]",
            "[[graphs]]\nfamily = 'cycle'\nn = 5\n[[graphs]]",
            "2 rows",
            false,
        ),
        ("in.g6", "Cl", "Bw\nCl", "3 rows", false),
        ("t.toml", "samples = 200", "samples = 300", "24 rows", true),
        ("t.toml", "samples = 300", "samples = 200", "0 rows", true),
        (
            "t.toml",
            "method = \"exact\"",
            "method = \"sample\"",
            "2 rows",
            true,
        ),
        ("t.toml", "samples", "seed = 5\nsamples", "26 rows", true),
    ] {
        desk.edit(file, from, to);
        desk.fails("run t.toml --out out", 2, &["--extend"]);
        let plan = rows(&desk.ok("run t.toml --out out --extend --dry-run"));
        let planned = plan
            .iter()
            .flat_map(|step| [&step["exact"], &step["sampled"]]);
        assert_eq!(
            format!(
                "{} rows",
                planned
                    .map(|rows| rows.parse::<u64>().unwrap())
                    .sum::<u64>()
            ),
            new
        );
        let told = desk.told("run t.toml --out out --extend");
        assert!(
            told.contains(&format!("leaves {new} to compute")),
            "{to}: {told}"
        );
        assert_eq!(told.contains("is kept"), is_any_dropped, "{to}: {told}");
        desk.ok("run t.toml --out fresh --force");
        assert_eq!(desk.tables("out"), desk.tables("fresh"), "{to}");
    }
    desk.ok("verify out");
    assert!(
        !desk
            .told("run t.toml --out out --force")
            .contains("Keeping")
    );
    assert_eq!(desk.names("out"), desk.names("fresh"));
}

#[test]
fn shards_find_their_rows_wherever_the_earlier_division_put_them() {
    let desk = Desk::new();
    desk.write(
        "t.toml",
        format!("{SWEEP}[[graphs]]\nfamily = 'complete'\nn = 6\nengine = 'reference'"),
    );
    for index in 0..3 {
        desk.ok(&format!("run t.toml --shard {index}/3"));
    }
    assert!(
        desk.read("results/t/shard-0-of-3/journal")
            .contains("\"share\"")
    );
    desk.edit("t.toml", "[8, 10]", "[6, 8, 10]");
    for index in 0..3 {
        let told = desk.told(&format!("run t.toml --shard {index}/3 --extend"));
        // The earlier run had 14, and the other shards may have added some.
        let (_, kept) = told.split_once("Keeping ").unwrap();
        assert!(kept[..2].parse::<u32>().unwrap() >= 14, "{told}");
    }
    desk.ok("merge results/t --out results/t");
    desk.ok("run t.toml --out fresh");
    assert_eq!(desk.tables("results/t"), desk.tables("fresh"));
}

#[test]
fn a_move_that_was_cut_short_is_finished() {
    let files = [
        "manifest.json",
        "results.csv",
        "summary.csv",
        "histograms.csv",
    ];
    for moved in 0..=files.len() {
        let desk = Desk::new();
        desk.write("t.toml", SWEEP);
        let summary = desk.ok("run t.toml --out out");
        desk.edit("t.toml", "First", "Second");
        std::fs::create_dir(desk.path("out/.earlier-moving")).unwrap();
        for name in &files[..moved] {
            std::fs::rename(
                desk.path("out").join(name),
                desk.path("out/.earlier-moving").join(name),
            )
            .unwrap();
        }
        let (_, out, told) = desk.call("run t.toml --out out --extend");
        assert!(
            out == summary && told.contains("leaves 0 rows") && !told.contains("kept"),
            "{told}"
        );
    }
}

#[test]
fn edited_rows_are_never_taken_over() {
    let desk = Desk::new();
    desk.write("t.toml", SWEEP);
    desk.ok("run t.toml --out out");
    desk.edit("t.toml", "First", "Second");
    desk.edit("out/results.csv", ",64,64,", ",63,64,");
    let names = desk.names("out");
    desk.fails(
        "run t.toml --out out --extend",
        1,
        &["results.csv: damaged or edited"],
    );
    assert_eq!(desk.names("out"), names);
}
