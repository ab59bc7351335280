//! Reading and generating, as the program's users meet them.

use assert_cmd::cargo::cargo_bin_cmd;

/// The exit status, standard output and standard error.
fn signings(arguments: &str, input: &str) -> (i32, String, String) {
    let mut command = cargo_bin_cmd!("signings");
    let output = command
        .args(arguments.split(' '))
        .write_stdin(input)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

fn column(table: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let at = reader
        .headers()
        .unwrap()
        .iter()
        .position(|header| header == name)
        .unwrap();
    reader
        .records()
        .map(|row| row.unwrap()[at].to_owned())
        .collect()
}

#[test]
fn generate_writes_what_family_gives_the_other_commands() {
    let family = "--family regular:n=[8,10],d=3 --instances 2 --seed 5";
    let (_, lines, _) = signings(&format!("generate {family}"), "");
    let (_, table, _) = signings(&format!("inspect {family}"), "");
    assert_eq!(column(&table, "graph"), lines.lines().collect::<Vec<_>>());
    assert_eq!(column(&table, "instance"), ["0", "1", "0", "1"]);
}

#[test]
fn a_sweep_of_weighted_matrices_can_be_piped() {
    let (_, matrices, _) = signings("generate --family partition:b=[[1,1],[1,2]]", "");
    let (_, table, _) = signings("find singular", &matrices);
    assert_eq!(column(&table, "answer"), ["yes", "no"]);
}

#[test]
fn bad_input_exits_with_2_even_after_good_graphs() {
    for (arguments, input, message) in [
        (
            "inspect",
            "C~\nC~\nD~\n",
            "standard input:3: the line is truncated",
        ),
        ("inspect -", "", "standard input: the input is empty"),
        ("inspect - missing.g6", "C~\n", "cannot open missing.g6"),
        ("inspect src", "", "src: cannot read it"),
        ("generate --family regular:n=5,d=3", "", "must be even"),
    ] {
        let (status, _, errors) = signings(arguments, input);
        assert!(status == 2 && errors.contains(message), "{status} {errors}");
    }
}

#[test]
fn names_stay_text_and_the_one_vertex_graph_stays_itself() {
    assert_eq!(column(&signings("inspect", "@\n").1, "graph"), ["@"]);
    assert_eq!(
        column(&signings("inspect", "A_\n").1, "determinant"),
        ["-1"]
    );
    let (_, table, _) = signings("find invertible", "=a,@b\n=a,+c\n");
    let mut cells = table.split([',', '\n', '"']);
    assert!(
        table.contains("@b") && !cells.any(|cell| cell.starts_with(['=', '@', '+'])),
        "{table}"
    );
}

/// See `tests/data/input/README.md`.
#[test]
fn files_of_many_kinds_are_read_rightly_or_reported() {
    let mut cases = csv::Reader::from_path("tests/data/input/expected.csv").unwrap();
    for case in cases.records().map(Result::unwrap) {
        let (path, must) = (format!("tests/data/input/{}", &case[0]), &case[2]);
        let (status, table, errors) = signings(format!("inspect {path} {}", &case[1]).trim(), "");
        let found = |name| column(&table, name).join("|");
        let figures = ["n", "m", "negative_entries", "determinant"];
        let is_right = status == 0 && figures.map(found).iter().eq(case.iter().skip(3));
        let start = if status == 2 { "error" } else { "warning" };
        let is_said = [0, 2].contains(&status) && errors.starts_with(&format!("{start}: {path}:"));
        let is_met = match must {
            "read" => is_right,
            "read quietly" => is_right && errors.is_empty(),
            "say" => is_said,
            _ => is_right || is_said,
        };
        assert!(is_met, "{case:?}: {table} {errors}");
    }
}

#[test]
fn inspect_tells_how_a_file_was_read() {
    let (_, table, _) = signings(
        "inspect",
        "id,from,to,year,sign\n7,a,b,1999,-\n8,b,c,2001,+\n",
    );
    let cells = [
        "format",
        "header",
        "columns_used",
        "columns_dropped",
        "numbering",
    ]
    .map(|name| column(&table, name).join("|"));
    assert_eq!(
        cells,
        ["edges", "line 1", "from, to, sign", "id, year", "by name"]
    );
}

#[test]
fn a_config_sets_reading_options_and_its_run_keeps_the_warnings() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, text| std::fs::write(folder.path().join(name), text).unwrap();
    write("sides.txt", "1 1\n1 3\n2 1\n");
    write(
        "a.toml",
        "properties = 'invertible'\n[[graphs]]\nfile = 'sides.txt'\nbiadjacency = true\n",
    );
    let mut command = cargo_bin_cmd!("signings");
    command
        .current_dir(&folder)
        .args(["run", "a.toml", "--out", "out"])
        .assert()
        .success();
    let read = |name| std::fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert_eq!(column(&read("results.csv"), "n"), ["4"]);
    assert!(read("manifest.json").contains("sides.txt:1: no edge has vertex 2"));
}
