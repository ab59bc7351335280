//! `--shard` and `merge`.

use std::fs;

use crate::{Desk, rows};

#[test]
fn one_three_and_twenty_four_shards_give_the_bytes_of_one_run() {
    let desk = Desk::new();
    desk.ok("run mixed.toml --out whole");
    for count in [1, 3, 24] {
        for index in 0..count {
            desk.ok(&format!("run mixed.toml --shard {index}/{count}"));
        }
    }
    assert!(
        desk.read("results/mixed/shard-2-of-3/journal")
            .contains("\"share\"")
    );
    for input in ["mixed.toml", "in.g6"] {
        fs::remove_file(desk.path(input)).unwrap();
    }
    for count in [1, 3, 24] {
        let shuffled =
            (0..count).map(|i| format!("results/mixed/shard-{}-of-{count}", (5 * i + 2) % count));
        desk.ok(&format!(
            "merge {} --out m{count}",
            Vec::from_iter(shuffled).join(" ")
        ));
        assert_eq!(desk.tables(&format!("m{count}")), desk.tables("whole"));
    }
    desk.ok("verify m24 --rows 20");
}

#[test]
fn merge_names_every_shard_that_does_not_fit() {
    let desk = Desk::new();
    let config =
        "properties = 'invertible'\ngraphs = [{ family = 'gnp', n = 5, p = 0.5, instances = 30 }]";
    desk.write("t.toml", config);
    desk.write("other.toml", format!("seed = 2\n{config}"));
    for (index, out) in ["a", "b", "c"].iter().enumerate() {
        desk.ok(&format!("run t.toml --shard {index}/3 --out {out}"));
    }
    desk.ok("run other.toml --shard 2/3 --out foreign");
    desk.ok("run t.toml --shard 1/2 --out half");
    desk.fails("run t.toml --shard 3/3", 2, &["0/4"]);
    desk.fails("merge a c --out m", 2, &["shard 1/3 is missing"]);
    desk.fails("merge a b c b --out m", 2, &["shard 1/3 in b is repeated"]);
    desk.fails(
        "merge foreign a b --out m",
        2,
        &["in foreign is from another experiment", "2/3 is missing"],
    );
    desk.fails(
        "merge a half c nowhere --out m",
        2,
        &["in half is from another division", "nowhere holds no shard"],
    );
    desk.fails("merge a b c --out b --force", 2, &["one of the shards"]);

    let journal = desk.read("c/journal");
    desk.write("c/journal", &journal[..journal.len() - 9]);
    desk.fails("merge a b c --out m", 1, &["c/journal: damaged"]);
    fs::remove_file(desk.path("b/manifest.json")).unwrap();
    desk.fails("merge a b c --out m", 2, &["shard 1/3 in b is unfinished"]);
    assert_eq!(rows(&desk.ok("status a b"))[1]["state"], "interrupted");
    assert!(!desk.path("m").exists());

    desk.ok("run t.toml --shard 1/3 --out b");
    desk.ok("run t.toml --shard 2/3 --out c");
    desk.ok("run other.toml --out m");
    desk.fails("merge a b c --out m", 2, &["--force"]);
    let merged = desk.ok("merge a b c --out m --force");
    assert_eq!(desk.ok("merge c b a --out m"), merged);
    assert_eq!(desk.ok("run t.toml"), merged);

    // The shards of an earlier config do not pass for those of the one that was submitted.
    let id = |config: &str| {
        let told = desk.told(&format!("run {config} --dry-run"));
        told.split_once("Experiment ").unwrap().1[..16].to_owned()
    };
    let command = format!("merge a b c --out m --experiment {}", id("other.toml"));
    desk.fails(&command, 2, &["shard 0/3 in a is not of experiment"]);
    desk.ok("run other.toml --out m --force");
    desk.ok(&format!(
        "merge a b c --out m --extend --experiment {}",
        id("t.toml")
    ));
    assert_eq!(desk.read("m/summary.csv"), merged);
    desk.ok("verify m/earlier-1");
}
