//! Signals, a full disk and rival processes.

use std::fs::File;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Desk, PROGRAM, Row, TABLES, rows};

/// Ends in a count of 2^25 classes, which no test sees the end of.
const ENDLESS: &str = r#"properties = "singular"
method = "exact"
engine = "reference"
graphs = [{ file = "in.g6" }, { family = "gnm", n = 9, m = 33 }]"#;

/// Dies with the test, however that ends.
struct Running(Child);

impl Running {
    fn start(desk: &Desk, arguments: &str) -> Self {
        let mut command = desk.command(&format!("run {arguments} --checkpoint-interval 0.005"));
        Self(
            command
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        )
    }

    fn send(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.0.id());
        Command::new("sh").args(["-c", &kill]).status().unwrap();
    }

    /// Whether it had finished.
    fn signal(mut self, name: &str) -> bool {
        self.send(name);
        self.0.wait().unwrap().success()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        drop((self.0.kill(), self.0.wait()));
    }
}

fn wait_for(desk: &Desk, is_reached: impl Fn(&Row) -> bool) {
    let start = Instant::now();
    while !rows(&desk.call("status out").1).iter().any(&is_reached) {
        assert!(
            start.elapsed() < Duration::from_secs(60),
            "the run does not get there"
        );
        sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_run_killed_at_random_points_ends_with_the_same_bytes() {
    let desk = Desk::new();
    let start = Instant::now();
    desk.ok("run mixed.toml --out calm");
    let (whole, expected) = (start.elapsed(), desk.tables("calm"));
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    desk.write(
        "fewer.toml",
        desk.read("mixed.toml")
            .replace("instances = 15", "instances = 5"),
    );
    desk.ok("run fewer.toml --out fewer");
    let earlier = desk.tables("fewer");
    let (mut kills, mut round) = (0, 0);
    while kills < 40 || round < 2 {
        round += 1;
        let out = format!("out{round}");
        // Every other round extends a finished run.
        let flag = ["", " --extend"][round % 2];
        if !flag.is_empty() {
            desk.ok(&format!("run fewer.toml --out {out}"));
        }
        for attempt in 1.. {
            let running = Running::start(
                &desk,
                &format!(
                    "mixed.toml --out {out} --threads {}{flag}",
                    rng.random_range(1..4)
                ),
            );
            // The pauses lengthen, so that even a loaded machine gets through.
            sleep(whole.mul_f64(rng.random_range(0.0..0.1) * (1.0 + f64::from(attempt) / 20.0)));
            if running.signal(["KILL", "KILL", "TERM", "INT"][rng.random_range(0..4)]) {
                break;
            }
            kills += 1;
            assert!(attempt < 300, "the run makes no headway");
            for ((table, expected), earlier) in TABLES.iter().zip(&expected).zip(&earlier) {
                let found = std::fs::read_to_string(desk.path(&out).join(table)).ok();
                assert!(
                    found.is_none() || found == *expected || found == *earlier,
                    "{table} appeared in part"
                );
            }
        }
        assert_eq!(desk.tables(&out), expected);
        assert!(
            desk.names(&out)
                .iter()
                .all(|name| !name.contains("kept") && !name.ends_with(".tmp"))
        );
    }
}

#[test]
fn a_folder_serves_one_process_and_one_experiment() {
    let desk = Desk::new();
    desk.write("t.toml", ENDLESS);
    let running = Running::start(&desk, "t.toml --out out --threads 1");
    wait_for(&desk, |row| {
        row["state"] == "running"
            && row["rows_done"] != "0"
            && desk.read("out/checkpoint").contains("\"tally\":[[")
    });
    desk.fails(
        "run t.toml --out out --force",
        1,
        &["in use by another process"],
    );
    assert!(!running.signal("KILL"));
    let status = &rows(&desk.ok("status out"))[0];
    assert_eq!([&status["state"], &status["rows"]], ["interrupted", "4"]);
    assert!(desk.read("out/checkpoint").len() < 2000);
    desk.fails("run t.toml --out out --shard 0/2", 2, &["whole experiment"]);
    desk.fails(
        "run mixed.toml --out out",
        2,
        &["unfinished run of a different config"],
    );
    desk.fails("run t.toml --out in.g6", 2, &["in.g6 is a file"]);
    desk.fails("verify out", 2, &["no finished run"]);
    desk.edit("in.g6", "Cl", "Cr");
    desk.fails("run t.toml --out out", 2, &["different input"]);
}

#[test]
fn an_input_that_changes_ends_the_run_and_one_that_is_touched_does_not() {
    let desk = Desk::new();
    desk.write("t.toml", ENDLESS);
    let mut running = Running::start(&desk, "t.toml --out out --threads 1");
    wait_for(&desk, |row| {
        row["state"] == "running" && row["rows_done"] != "0"
    });
    let touched = File::options()
        .append(true)
        .open(desk.path("in.g6"))
        .unwrap();
    touched.set_modified(std::time::UNIX_EPOCH).unwrap();
    // The second of these checkpoints was begun after the touch.
    for _ in 0..2 {
        let saved = desk.read("out/checkpoint");
        wait_for(&desk, |row| {
            row["state"] == "running" && desk.read("out/checkpoint") != saved
        });
    }
    desk.write("in.g6", "Cr\n");
    wait_for(&desk, |row| row["state"] == "interrupted");
    assert_eq!(running.0.wait().unwrap().code(), Some(1));
}

#[test]
fn sigterm_saves_where_the_other_signals_are_ignored_and_an_extension_goes_on_from_there() {
    let desk = Desk::new();
    desk.write("t.toml", ENDLESS);
    let script =
        "trap '' INT HUP; exec \"$0\" run t.toml --out out --threads 1 --checkpoint-interval 999";
    let mut command = Command::new("sh");
    let command = command
        .args(["-c", script, PROGRAM])
        .current_dir(desk.path(""));
    let mut running = Running(command.stderr(Stdio::null()).spawn().unwrap());
    wait_for(&desk, |_| desk.path("out/checkpoint").exists());
    for name in ["INT", "HUP"] {
        running.send(name);
    }
    sleep(Duration::from_millis(200));
    assert!(running.0.try_wait().unwrap().is_none());
    running.send("TERM");
    assert_eq!(running.0.wait().unwrap().code(), Some(1));

    let units_done = || {
        let saved = std::fs::read_to_string(desk.path("out/checkpoint")).ok()?;
        saved
            .split_once("\"next\":")?
            .1
            .split_once(',')?
            .0
            .parse::<u64>()
            .ok()
    };
    let running = Running::start(&desk, "t.toml --out out --threads 1");
    wait_for(&desk, |_| units_done() > Some(10));
    running.signal("TERM");
    let before = units_done();
    desk.edit("t.toml", "[{", "[{ family = 'petersen' }, {");
    let _running = Running::start(&desk, "t.toml --out out --threads 1 --extend");
    wait_for(&desk, |row| row["rows"] == "5" && units_done().is_some());
    assert!(units_done() >= before);
}

#[test]
fn a_run_resumes_after_running_out_of_room() {
    let desk = Desk::new();
    desk.write(
        "t.toml",
        "properties = 'invertible'\ngraphs = [{ family = 'gnp', n = 5, p = 0.5, instances = 200 }]",
    );
    desk.ok("run t.toml --out calm");
    // A limit on file size fails a write halfway, as a full disk does.
    for blocks in [0, 1, 5, 20] {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" run t.toml --out out");
        let output = Command::new("sh")
            .args(["-c", &script, PROGRAM])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        let err = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && err.contains("make room"),
            "{err}"
        );
    }
    desk.ok("run t.toml --out out");
    assert_eq!(desk.tables("out"), desk.tables("calm"));
}
