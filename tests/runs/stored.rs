//! Folders that earlier releases wrote, as tests/data/runs/README.md lists them.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{Desk, cells, rows};

/// The invertible signings of the Petersen graph, and a wrong count. It is planted in stored work, to
/// show that the row is taken from there.
const TRUE_COUNT: &str = ",exact,16384,";
const PLANTED: &str = ",exact,16385,";

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

fn sha256(text: &str) -> String {
    Sha256::digest(text)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

impl Desk {
    fn with_stored(version: &str) -> Self {
        let desk = Self::new();
        let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/runs");
        copy(&data.join(version), &desk.path(""));
        desk
    }

    /// The records of a journal or a checkpoint, without their checksums.
    fn records(&self, file: &str) -> Vec<String> {
        self.read(file)
            .lines()
            .map(|line| line[9..].to_owned())
            .collect()
    }

    /// Writes a journal with sound checksums, and has its manifest, if it has one, agree with it.
    fn forge(&self, folder: &str, records: &[String]) {
        let (mut text, mut checksum) = (String::new(), 0u32);
        for record in records {
            let mut crc = flate2::Crc::new();
            crc.update(&[&checksum.to_le_bytes(), record.as_bytes(), b"\n"].concat());
            checksum = crc.sum();
            text += &format!("{checksum:08x} {record}\n");
        }
        self.write(&format!("{folder}/journal"), &text);
        let name = format!("{folder}/manifest.json");
        if self.path(&name).exists() {
            let mut manifest: Value = serde_json::from_str(&self.read(&name)).unwrap();
            for key in ["build", "totals"] {
                manifest[key] = header(&records[0])["header"]["identity"][key].clone();
            }
            (manifest["files"]["journal"], manifest["checksum"]) =
                (json!(sha256(&text)), json!(""));
            manifest["checksum"] = json!(sha256(&format!("{manifest:#}")));
            self.write(&name, format!("{manifest:#}"));
        }
    }

    /// Makes the stored shards those of a build that no other agrees with: it has other units, and gives
    /// each shard the whole rows of the next. A count is planted in them.
    fn divide_otherwise(&self) {
        let name = |set: &str, index: usize| format!("{set}/shard-{index}-of-3");
        let finished = [0, 1, 2].map(|index| self.records(&(name("shards", index) + "/journal")));
        for index in 0..3 {
            let is_share = |record: &&String| record.contains("\"share\"");
            let whole = finished[(index + 1) % 3][1..]
                .iter()
                .filter(|record| !is_share(record));
            let mut records = Vec::from_iter(
                whole
                    .chain(finished[index].iter().filter(is_share))
                    .cloned(),
            );
            records.sort_by_key(|record| row_of(record));
            let mut header = header(&finished[index][0]);
            for row in 0..12 {
                header["header"]["schedule"]["exceptions"][row.to_string()] =
                    json!(match records.iter().find(|record| row_of(record) == row) {
                        Some(record) if is_share(&record) => "part",
                        Some(_) => "whole",
                        None => "none",
                    });
            }
            header["header"]["identity"]["build"]["split_version"] = json!(2);
            header["header"]["identity"]["totals"]["digest"] = json!("other");
            records.insert(0, format!("v1 {header}"));
            let records = Vec::from_iter(
                records
                    .iter()
                    .map(|record| record.replace(TRUE_COUNT, PLANTED)),
            );
            self.forge(&name("shards", index), &records);
            for set in ["shards", "stopped"] {
                copy(
                    &self.path("finished/graphs"),
                    &self.path(&name(set, index)).join("graphs"),
                );
            }
            let begun = records.iter().position(|record| is_share(&record)).unwrap();
            self.forge(&name("stopped", index), &records[..begun]);
            fs::remove_file(self.path(&(name("stopped", index) + "/checkpoint"))).unwrap();
        }
    }

    /// Gathers a shard of each of the named sets in `out`, finishes them and merges them. An empty name
    /// is for a shard that has not started. Gives what `merge` says.
    fn finish_shards(&self, sets: [&str; 3], out: &str, folder: &str) -> String {
        let place = |index: usize| format!("{out}/{}", folder.replace('I', &index.to_string()));
        for (index, set) in sets.iter().enumerate().filter(|(_, set)| !set.is_empty()) {
            copy(
                &self.path(&format!("{set}/shard-{index}-of-3")),
                &self.path(&place(index)),
            );
        }
        for index in 0..3 {
            self.ok(&format!(
                "run sweep.toml --shard {index}/3 --out {}",
                place(index)
            ));
        }
        self.told(&format!(
            "merge {} --out {out}",
            [0, 1, 2].map(place).join(" ")
        ))
    }
}

fn header(record: &str) -> Value {
    serde_json::from_str(record.strip_prefix("v1 ").unwrap()).unwrap()
}

fn row_of(record: &str) -> u64 {
    let mut numbers = record.split(|c: char| !c.is_ascii_digit());
    numbers.find_map(|digits| digits.parse().ok()).unwrap()
}

#[test]
fn every_stored_state_opens_and_ends_as_a_fresh_run_does() {
    for (version, config) in [("v1-early", "stored.toml"), ("v1", "sweep.toml")] {
        let desk = Desk::with_stored(version);
        desk.ok(&format!("run {config} --out fresh"));
        desk.ok("verify finished");
        let (_, summary, err) = desk.call(&format!("run {config} --out finished"));
        assert!(
            err.contains("finished already") && err.contains("have no guarantee"),
            "{err}"
        );
        assert_eq!(
            rows(&summary).len(),
            rows(&desk.read("fresh/summary.csv")).len()
        );
        let states = rows(&desk.ok("status finished interrupted shards"));
        let states = Vec::from_iter(states.iter().map(|row| &row["state"]));
        assert_eq!(
            states[..4],
            ["finished", "interrupted", "finished", "finished"]
        );

        let (old, new) = (
            rows(&desk.read("finished/summary.csv")),
            rows(&desk.read("fresh/summary.csv")),
        );
        for (old, new) in old
            .iter()
            .zip(&new)
            .filter(|(old, _)| old["instances"] != "1")
        {
            assert_eq!(
                [&old["ci_low"], &old["ci_high"]],
                [&new["approx_low"], &new["approx_high"]]
            );
        }
        let told = desk.told(&format!("run {config} --out interrupted"));
        assert!(
            told.contains("1 row that an earlier release had under way"),
            "{told}"
        );
        assert!(
            told.contains(if version == "v1-early" {
                "Keeping 4 rows"
            } else {
                "Keeping 8 rows"
            }),
            "{told}"
        );
        assert!(
            desk.told(&format!("run {config} --out finished --extend"))
                .contains("leaves 0 rows")
        );
        fs::remove_file(desk.path("graphs.g6")).unwrap();
        assert!(!desk.told("merge shards --out merged").contains("computed"));
        for out in ["interrupted", "finished", "merged"] {
            assert_eq!(desk.tables(out), desk.tables("fresh"), "{version} {out}");
            assert!(!desk.path(out).join("earlier-1").exists());
        }
        desk.ok("verify merged --rows 4");
    }
}

#[test]
fn stored_shards_and_new_ones_make_one_run() {
    let desk = Desk::with_stored("v1");
    desk.ok("run sweep.toml --out fresh");
    for (out, sets) in [("a", ["stopped"; 3]), ("b", ["shards", "stopped", ""])] {
        desk.finish_shards(sets, out, "shard-I-of-3");
        assert_eq!(desk.tables(out), desk.tables("fresh"));
    }
}

#[test]
fn shards_of_another_division_keep_their_rows() {
    let desk = Desk::with_stored("v1");
    desk.divide_otherwise();
    let count = |out: &str| desk.read(&format!("{out}/results.csv")).contains(PLANTED);
    let others = |out: &str| {
        let mut rows = rows(&desk.read(&format!("{out}/results.csv")));
        rows.retain(|row| row["line"] != "2");
        (rows, desk.read(&format!("{out}/histograms.csv")))
    };
    desk.ok("run sweep.toml --out fresh");
    // The planted row is in shard 1. Shares of two splits do not add up, so `merge` counts that short row again.
    for (out, sets, folder, left) in [
        ("a", ["shards"; 3], "shard-I-of-3", None),
        ("b", ["stopped"; 3], "elsewhere-I", None),
        ("c", ["", "stopped", ""], "shard-I-of-3", None),
        ("d", ["stopped", "shards", ""], "shard-I-of-3", None),
        (
            "e",
            ["", "shards", ""],
            "elsewhere-I",
            Some("is computed now"),
        ),
    ] {
        let told = desk.finish_shards(sets, out, folder);
        assert!(told.contains(left.unwrap_or("Wrote")), "{out}: {told}");
        assert_eq!(
            told.contains("is computed now"),
            left.is_some(),
            "{out}: {told}"
        );
        assert!(count(out) || out == "e", "{out}");
        assert_eq!(others(out), others("fresh"), "{out}");
    }
}

#[test]
fn an_interrupted_run_of_version_1_extends_though_its_config_is_lost() {
    // Two samples are of random graphs that show the seed, and one is of a graph too small for that.
    for (from, to, kept) in [
        ("n = [4, 5]", "n = [3, 4, 5]", 7),
        ("samples = 100", "samples = 101", 5),
        ("\nprop", "\nseed = 2\nprop", 5),
    ] {
        let desk = Desk::with_stored("v1");
        desk.edit("sweep.toml", from, to);
        desk.ok("run sweep.toml --out fresh");
        let told = desk.told("run sweep.toml --out interrupted --extend");
        assert!(
            told.contains(&format!("Keeping {kept} rows")) && told.contains("earlier-1 is kept"),
            "{told}"
        );
        assert_eq!(desk.tables("interrupted"), desk.tables("fresh"));
    }
}

#[test]
fn a_report_without_footers_leaves_with_its_tables_but_is_kept() {
    for command in [
        "run sweep.toml --force",
        "run sweep.toml --extend",
        "merge shards --force",
    ] {
        let desk = Desk::with_stored("v1");
        desk.edit(
            "finished/report.tex",
            "\\end{document}",
            "My words.\n\\end{document}",
        );
        let told = desk.told(&format!("{command} --out finished"));
        assert_eq!(told.matches("warning:").count(), 1, "{told}");
        for name in ["report.tex", "figure-psd.svg", "table-counts-psd.tex"] {
            assert!(
                !desk.path("finished").join(name).exists()
                    && desk.path("finished/report.kept-1").join(name).exists()
            );
        }
        assert!(
            desk.read("finished/report.kept-1/report.tex")
                .contains("My words.")
        );
    }
}

/// Whether the tables have the true values of the two rows that version 2 got wrong.
fn is_mended(desk: &Desk, out: &str) -> bool {
    let cells = |table, columns| cells(&desk.read(&format!("{out}/{table}")), columns);
    cells("results.csv", &["property", "fraction"])[0] == "psd 0.5"
        && cells("histograms.csv", &["high", "count"])[..2] == ["-4.5 0", "inf 4"]
}

#[test]
fn rows_that_may_be_wrong_are_computed_again_and_all_others_kept() {
    let desk = Desk::with_stored("v2");
    assert!(!is_mended(&desk, "finished"));
    for (command, warning) in [
        ("status finished", "2 rows stored in finished may be wrong"),
        ("report finished", "2 rows stored in finished may be wrong"),
        ("status interrupted", "1 row stored in interrupted"),
        ("status shards", "2 rows stored in shards/shard-1-of-2"),
    ] {
        assert!(desk.told(command).contains(warning), "{command}");
    }
    for twin in ["extended", "outdated"] {
        copy(&desk.path("finished"), &desk.path(twin));
    }
    // The same, with a small graph for the large one, whose sample takes long.
    desk.write(
        "small.toml",
        desk.read("doubts.toml").replace("n = 2500", "n = 10"),
    );
    let check = |command: &str, out: &str, kept: &str| {
        let told = desk.told(&format!("{command} --out {out}"));
        assert!(
            told.contains("computed again") && told.contains(kept),
            "{command}: {told}"
        );
        assert!(is_mended(&desk, out), "{command}");
        assert!(!desk.told(&format!("status {out}")).contains("wrong"));
        assert!(
            desk.told(&format!("{command} --out {out}"))
                .contains("finished already")
        );
    };
    check("run doubts.toml", "finished", "Keeping 4 rows");
    for (out, kept) in [
        ("interrupted", "Keeping 1 row"),
        ("extended", "Keeping 4 rows"),
    ] {
        let told = desk.told(&format!("run small.toml --extend --out {out}"));
        assert!(
            told.contains("computed again") && told.contains(kept),
            "{told}"
        );
        assert_eq!(desk.tables(out)[0], desk.tables("finished")[0]);
    }
    // One shard mends its own rows, and `merge` needs no input for those of the other.
    desk.ok("run doubts.toml --shard 1/2 --out shards/shard-1-of-2");
    assert!(!desk.told("status shards/shard-1-of-2").contains("wrong"));
    fs::remove_file(desk.path("tadpole.mtx")).unwrap();
    check("merge shards", "outdated", "1 row stored in shards");
    assert_eq!(desk.tables("outdated"), desk.tables("finished"));
}
