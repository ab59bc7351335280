//! `count`, `sample`, `distribution` and experiments, through the program.

mod bounds;
mod commands;
mod distributions;
mod experiments;
mod extensions;
#[cfg(unix)]
mod interruptions;
mod ownership;
mod searches;
mod shards;
mod stored;

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_signings");
const TABLES: [&str; 3] = ["results.csv", "summary.csv", "histograms.csv"];

/// Every kind of row. The reference engine keeps a count of many units slow enough to interrupt.
const MIXED: &str = r#"
properties = ["invertible", "ramanujan"]
samples = 2000

[[graphs]]
family = "gnp"
n = [5, 7]
p = 0.5
instances = 15

[[graphs]]
family = "complete"
n = 7
properties = ["singular"]
distributions = ["determinant"]
engine = "reference"

[[graphs]]
family = "regular"
n = 20
d = 3
instances = 2
method = "sample"
width = 0.08

[[graphs]]
family = "partition"
b = [1, 2, 3, 4]
properties = ["psd"]
distributions = ["rank"]

[[graphs]]
file = "in.g6"
"#;

type Row = HashMap<String, String>;

fn rows(table: &str) -> Vec<Row> {
    csv::Reader::from_reader(table.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

/// Some cells of each row, with spaces between.
fn cells(table: &str, columns: &[&str]) -> Vec<String> {
    let joined = |row: Row| Vec::from_iter(columns.iter().map(|&name| &*row[name])).join(" ");
    rows(table).into_iter().map(joined).collect()
}

/// A scratch folder in which to run the program.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("mixed.toml", MIXED);
        desk.write("in.g6", "Cl\nC~\nIheA@GUAo\n");
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no {from}");
        self.write(name, text.replacen(from, to, 1));
    }

    fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names =
            Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }

    fn tables(&self, folder: &str) -> [Option<String>; 3] {
        assert!(self.path(folder).join("manifest.json").exists());
        TABLES.map(|table| fs::read_to_string(self.path(folder).join(table)).ok())
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command
            .current_dir(self.0.path())
            .args(arguments.split(' '));
        command
    }

    /// The exit status, standard output and standard error.
    fn call(&self, arguments: &str) -> (i32, String, String) {
        let output = self.command(arguments).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        (output.status.code().unwrap(), out, err)
    }

    #[track_caller]
    fn ok(&self, arguments: &str) -> String {
        let (status, out, err) = self.call(arguments);
        assert_eq!(status, 0, "{arguments}: {err}");
        out
    }

    /// The standard error of a command that succeeds.
    #[track_caller]
    fn told(&self, arguments: &str) -> String {
        let (status, _, err) = self.call(arguments);
        assert_eq!(status, 0, "{arguments}: {err}");
        err
    }

    #[track_caller]
    fn fails(&self, arguments: &str, expected: i32, messages: &[&str]) {
        let (status, _, err) = self.call(arguments);
        assert!(
            status == expected && messages.iter().all(|m| err.contains(m)),
            "{arguments}: {status}, {err}"
        );
    }
}
