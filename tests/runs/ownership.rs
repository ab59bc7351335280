//! Files that the program did not write, or that were edited since, are never destroyed.

use std::fs;

use crate::Desk;

const CONFIG: &str = "properties = 'invertible'\ngraphs = [{ file = 'in.g6' }, { family = 'partition', b = [1, 2] }]";
const NAMES: [&str; 6] = [
    "journal",
    "checkpoint",
    "manifest.json",
    "results.csv",
    "summary.csv",
    "histograms.csv",
];

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("t.toml", CONFIG);
    desk
}

#[test]
fn a_strangers_file_is_refused_and_with_force_set_aside() {
    let desk = desk();
    desk.ok("run t.toml --shard 0/1 --out shard");
    for (number, command) in ["run t.toml", "merge shard"].into_iter().enumerate() {
        for (name, text) in NAMES
            .into_iter()
            .zip(["Dear diary", "step 1\nstep 2\n"].into_iter().cycle())
        {
            let out = format!("{name}-{number}");
            fs::create_dir(desk.path(&out)).unwrap();
            for name in [name, "results.csv.tmp"] {
                desk.write(&format!("{out}/{name}"), text);
            }
            let (status, _, err) = desk.call(&format!("{command} --out {out}"));
            assert!(status != 0 && err.contains(name), "{err}");
            assert_eq!(desk.read(&format!("{out}/{name}")), text);
            assert!(
                desk.told(&format!("{command} --out {out} --force"))
                    .contains("warning:")
            );
            for name in [&format!("{name}.kept-1"), "results.csv.tmp"] {
                assert_eq!(desk.read(&format!("{out}/{name}")), text);
            }
        }
    }
}

#[test]
fn an_empty_journal_does_not_vouch_for_tables() {
    let desk = desk();
    desk.write("journal", "");
    desk.write("results.csv", "mine");
    desk.fails("run t.toml --out .", 2, &["results.csv without a manifest"]);
}

#[test]
fn what_a_user_adds_to_a_finished_run_or_edits_in_it_is_kept() {
    for change in ["--force", "--extend"] {
        let desk = desk();
        desk.ok("run t.toml --out out");
        for name in ["journal", "checkpoint", "histograms.csv"] {
            desk.write(&format!("out/{name}"), format!("my {name}"));
        }
        desk.ok("run t.toml --out out");
        desk.ok("status out");
        desk.write("out/summary.csv", "my summary.csv");
        desk.edit("t.toml", "'invertible'", "['invertible', 'psd']");
        desk.ok(&format!("run t.toml --out out {change}"));
        for name in ["journal", "checkpoint", "histograms.csv", "summary.csv"] {
            assert_eq!(
                desk.read(&format!("out/{name}.kept-1")),
                format!("my {name}"),
                "{change}"
            );
        }
        desk.ok("verify out");
    }
}

#[test]
fn a_kept_graph_that_was_edited_or_is_an_input_stays() {
    let desk = desk();
    desk.ok("run t.toml --out out");
    let graph = format!("out/graphs/{}", desk.names("out/graphs")[0]);
    desk.write(
        "again.toml",
        format!("properties = 'psd'\ngraphs = [{{ file = '{graph}' }}]"),
    );
    desk.ok("run again.toml --out out --force");
    desk.write(&graph, "mine");
    desk.ok("run t.toml --out out --force");
    assert_eq!(desk.read(&format!("{graph}.kept-1")), "mine");
}

#[test]
fn a_report_leaves_with_its_tables_but_for_what_the_user_made_of_it() {
    for change in [
        "run t.toml --force",
        "run t.toml --extend",
        "merge shard --force",
    ] {
        let desk = desk();
        desk.ok("run t.toml --out out");
        desk.ok("report out");
        desk.write("out/figure-copy.tex", desk.read("out/report.tex"));
        desk.write("out/table-mine.tex", "mine");
        desk.edit(
            "out/report.tex",
            "\\end{document}",
            "My words.\n\\end{document}",
        );
        desk.edit("t.toml", "'invertible'", "['invertible', 'psd']");
        desk.ok("run t.toml --shard 0/1 --out shard");
        assert!(
            desk.told(&format!("{change} --out out"))
                .contains("report.tex was edited")
        );
        let mut left = desk.names("out");
        left.retain(|name| {
            [".tex", ".svg", ".html"]
                .iter()
                .any(|kind| name.contains(kind))
        });
        assert_eq!(
            left,
            ["figure-copy.tex", "report.tex.kept-1", "table-mine.tex"]
        );
    }
}

#[test]
fn a_finished_folder_is_only_read() {
    let desk = desk();
    let summary = desk.ok("run t.toml --out out");
    desk.ok("run t.toml --shard 0/1 --out shard");
    // Permissions do not bind root, but nobody can open a folder as a lock.
    for lock in ["out/.lock", "shard/.lock"] {
        fs::remove_file(desk.path(lock)).unwrap();
        fs::create_dir(desk.path(lock)).unwrap();
    }
    for command in [
        "run t.toml --out out",
        "run t.toml --out out --extend",
        "merge shard --out out",
    ] {
        assert_eq!(desk.ok(command), summary);
    }
    for command in [
        "run t.toml --shard 0/1 --out shard",
        "status out",
        "verify out",
    ] {
        desk.ok(command);
    }
}

#[test]
fn a_file_named_like_a_folder_of_the_run_is_set_aside_or_left() {
    let desk = desk();
    fs::create_dir(desk.path("out")).unwrap();
    for name in ["graphs", "earlier-1", "shard-0-of-1"] {
        desk.write(&format!("out/{name}"), "mine");
    }
    assert!(desk.told("run t.toml --out out").contains("graphs.kept-1"));
    desk.edit("t.toml", "'invertible'", "'singular'");
    assert!(
        desk.told("run t.toml --out out --extend")
            .contains("earlier-2 is kept")
    );
    desk.ok("status out");
    let told = desk.told("run t.toml --out out --force");
    assert!(
        told.contains("discards the earlier run in out/earlier-2"),
        "{told}"
    );
    for name in ["graphs.kept-1", "earlier-1", "shard-0-of-1"] {
        assert_eq!(desk.read(&format!("out/{name}")), "mine");
    }
}

#[test]
fn a_report_takes_the_lock_and_clears_the_drafts_of_a_killed_one() {
    let desk = desk();
    desk.ok("run t.toml --out out");
    let lock = fs::File::open(desk.path("out/.lock")).unwrap();
    lock.lock().unwrap();
    desk.fails("report out", 1, &["in use by another process"]);
    lock.unlock().unwrap();
    for name in ["report.html", "table-a-name-that-is-cut-off-before-its-"] {
        desk.write(&format!("out/.signings-7-0-{name}.tmp"), "half");
    }
    desk.ok("report out");
    assert!(!desk.names("out").iter().any(|name| name.ends_with(".tmp")));
    desk.fails("report nowhere", 2, &["is no folder"]);
    assert!(!desk.path("nowhere").exists());
}
