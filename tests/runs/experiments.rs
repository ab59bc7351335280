//! An undisturbed `run`, its tables, and `verify`.

use crate::{Desk, Row, rows};

#[test]
fn a_run_has_the_rows_of_count_and_sample_on_any_threads() {
    let desk = Desk::new();
    assert_eq!(
        desk.ok("run mixed.toml --threads 1"),
        desk.read("results/mixed/summary.csv")
    );
    desk.ok("run mixed.toml --threads 2 --out two");
    assert_eq!(desk.tables("results/mixed"), desk.tables("two"));
    let stored = rows(&desk.read("two/results.csv"));
    for (block, command) in [
        ("1", "count --family gnp:n=[5,7],p=0.5 --instances 15"),
        (
            "3",
            "sample --family regular:n=20,d=3 --instances 2 --samples 2000 --width 0.08",
        ),
        ("5", "count in.g6"),
    ] {
        let mut stored: Vec<_> = stored
            .iter()
            .filter(|row| row["block"] == block)
            .cloned()
            .collect();
        stored
            .iter_mut()
            .for_each(|row| row.retain(|column, _| column != "block" && column != "graph_file"));
        assert_eq!(
            stored,
            rows(&desk.ok(&format!("{command} -p invertible,ramanujan")))
        );
    }
    assert!(rows(&desk.ok("verify two")).len() >= 2);
}

#[test]
fn the_summary_takes_its_interval_from_the_spread_between_graphs() {
    let desk = Desk::new();
    desk.write("t.toml", r#"properties = "invertible"
        graphs = [{ file = "in.g6" }, { family = "gnp", n = 2, p = 1, instances = 10 }, { family = "gnp", n = 4, p = 0.5 }]
        confidence = 0.5"#);
    // The fractions are 1/2, 1 and 1/2, and with two degrees of freedom the quantile is √(2/3).
    let summary = rows(&desk.ok("run t.toml"));
    let number = |row: usize, column: &str| summary[row][column].parse::<f64>().unwrap();
    assert!((number(0, "mean_fraction") - 2.0 / 3.0).abs() < 1e-11);
    assert!((number(0, "approx_high") - 2.0 / 3.0 - (2.0f64 / 3.0).sqrt() / 6.0).abs() < 1e-11);
    let extremes = [
        "min_fraction",
        "min_at",
        "max_fraction",
        "max_at",
        "max_graph",
    ];
    assert_eq!(
        extremes.map(|column| &summary[0][column]),
        ["0.5", "1", "1", "2", "C~"]
    );
    assert!((number(1, "approx_low") - 0.25f64.powf(0.1)).abs() < 1e-11);
    assert_eq!(
        [&summary[0]["interval"], &summary[2]["ci_low"]],
        ["betting", ""]
    );
    assert!(number(0, "ci_low") < number(0, "approx_low") && number(1, "ci_high") == 1.0);
    let advice = desk.told("run t.toml");
    assert!(
        advice.contains("1 graph of gnp:n=4,p=0.5") && advice.contains("raise `instances`"),
        "{advice}"
    );
}

#[test]
fn the_interval_holds_the_mean_of_a_skewed_family_where_students_does_not() {
    // Most of these graphs have a fraction near 1, and a few have 0.
    let blocks =
        (1..=100).map(|seed| format!("{{ family = 'gnp', n = 14, p = 0.42, seed = {seed} }},"));
    let desk = Desk::new();
    let options = "properties = 'invertible'\ninstances = 12\nmethod = 'sample'\nsamples = 128";
    desk.write(
        "t.toml",
        format!("{options}\ngraphs = [{}]", String::from_iter(blocks)),
    );
    let summary = rows(&desk.ok("run t.toml"));
    let number = |row: &Row, column: &str| row[column].parse::<f64>().unwrap();
    // That of all 1,200 graphs stands for the family's.
    let mean = summary
        .iter()
        .map(|row| number(row, "mean_fraction"))
        .sum::<f64>()
        / 100.0;
    let misses = |low, high| {
        summary
            .iter()
            .filter(|row| !(number(row, low)..=number(row, high)).contains(&mean))
            .count()
    };
    assert!(misses("ci_low", "ci_high") <= 5 && misses("approx_low", "approx_high") > 15);
}

#[test]
fn graphs_that_fit_no_cell_are_kept_beside_the_table() {
    let desk = Desk::new();
    desk.write("thirds.txt", "a b 1/3\nb c 2\nc d 1\nd a 1/6\n");
    desk.write(
        "t.toml",
        r#"properties = "invertible"
        graphs = [{ file = "thirds.txt", format = "edges" }, { family = "path", n = 14000 }]"#,
    );
    desk.ok("run t.toml --out out");
    for row in rows(&desk.read("out/results.csv")) {
        let again = rows(&desk.ok(&format!("count out/{} -p invertible", row["graph_file"])));
        assert_eq!([&row["graph"], &again[0]["count"]], ["", &row["count"]]);
    }
    std::fs::remove_file(desk.path("thirds.txt")).unwrap();
    desk.ok("verify out");
}

#[test]
fn auto_samples_what_exact_refuses_and_a_dry_run_writes_nothing() {
    let desk = Desk::new();
    let config = r#"properties = ["ramanujan"]
        graphs = [{ family = "regular", n = [8, 90], d = 4 }]"#;
    desk.write("t.toml", config);
    let plan = rows(&desk.ok("run t.toml --dry-run"));
    assert_eq!([&plan[0]["exact"], &plan[1]["sampled"]], ["1"; 2]);
    desk.write("t.toml", format!("method = 'exact'\n{config}"));
    desk.fails(
        "run t.toml",
        2,
        &["regular:n=90,d=4", "would take", "`sample`"],
    );
    assert!(!desk.path("results").exists());
}

#[test]
fn the_starter_and_the_quickstart_are_sound_in_any_encoding() {
    let desk = Desk::new();
    desk.ok("init");
    desk.fails("init", 2, &["exists"]);
    desk.edit("experiment.toml", "instances = 200", "instances = 3");
    let expected = desk.ok("run experiment.toml");
    let typeset = desk
        .read("experiment.toml")
        .replace("\"regular\"", "“regular”")
        .replace('\n', "\r\n");
    let utf16 = format!("\u{feff}{typeset}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect::<Vec<_>>();
    desk.write("wide.toml", utf16);
    assert_eq!(desk.ok("run wide.toml"), expected);
    desk.write(
        "quickstart.toml",
        include_str!("../../experiments/quickstart.toml")
            .replace("instances = 300", "instances = 2"),
    );
    let plan = rows(&desk.ok("run quickstart.toml --dry-run"));
    assert!(
        ["exact", "sampled"]
            .iter()
            .all(|&method| plan.iter().any(|step| step[method] != "0"))
    );
}

#[test]
fn a_config_in_a_code_page_is_read_rightly_or_refused() {
    let desk = Desk::new();
    let words = "Сколько расстановок знаков обратимы?";
    let config =
        format!("description = '{words}'\nproperties = 'psd'\ngraphs = [{{ file = 'in.g6' }}]");
    desk.write("t.toml", encoding_rs::WINDOWS_1251.encode(&config).0);
    desk.fails("run t.toml", 2, &["t.toml:1", "windows-1251"]);
    desk.write(
        "t.toml",
        encoding_rs::WINDOWS_1251
            .encode(&format!("# encoding: cp1251\n{config}"))
            .0,
    );
    desk.ok("run t.toml");
    assert!(
        desk.read("results/t/manifest.json")
            .contains(&format!("\"description\": \"{words}\""))
    );

    let western = config.replace(words, "Combien de signatures sont régulières ?");
    desk.write("t.toml", encoding_rs::WINDOWS_1252.encode(&western).0);
    assert!(
        desk.told("run t.toml --extend")
            .contains("warning: t.toml:1")
    );
    let manifest = desk.read("results/t/manifest.json");
    assert!(
        manifest.contains("régulières") && manifest.contains("t.toml:1: the text is not UTF-8")
    );
}

#[test]
fn the_warnings_of_the_readers_are_given_once_and_kept_in_the_manifest() {
    let desk = Desk::new();
    desk.write("e.csv", "0,1,2\n1,2,1\n1,3,-1\n2,3,1\n3,4,1\n");
    desk.write(
        "t.toml",
        "properties = 'psd'\ngraphs = [{ file = 'e.csv' }]",
    );
    assert_eq!(
        desk.told("run t.toml --out whole")
            .matches("warning: e.csv:")
            .count(),
        1
    );
    desk.ok("run t.toml --shard 0/1 --out shard");
    desk.ok("merge shard --out merged");
    for out in ["whole", "merged"] {
        let manifest: serde_json::Value =
            serde_json::from_str(&desk.read(&format!("{out}/manifest.json"))).unwrap();
        assert!(
            manifest["warnings"][0]
                .as_str()
                .unwrap()
                .starts_with("e.csv:")
        );
    }
}

#[test]
fn only_force_replaces_a_finished_run_and_it_spares_other_files() {
    let desk = Desk::new();
    desk.write(
        "t.toml",
        "properties = 'invertible'\ngraphs = [{ file = 'in.g6', distributions = 'rank' }]",
    );
    desk.ok("run t.toml --out out");
    let manifest = desk.read("out/manifest.json");
    desk.edit("t.toml", "\n", " # a comment changes nothing\n");
    desk.ok("run t.toml --out out");
    assert_eq!(desk.read("out/manifest.json"), manifest);
    desk.edit("in.g6", "Cl", "Cr");
    desk.fails("run t.toml --out out", 2, &["different input", "--force"]);
    desk.edit("t.toml", ", distributions = 'rank'", "");
    desk.write("out/notes.txt", "mine");
    desk.ok("run t.toml --out out --force");
    assert!(desk.read("out/results.csv").contains(",Cr,"));
    assert!(desk.path("out/notes.txt").exists() && !desk.path("out/histograms.csv").exists());
    desk.write("results.csv", "mine");
    desk.fails("run t.toml --out .", 2, &["without a manifest"]);
}

#[test]
fn verify_names_what_was_changed() {
    let desk = Desk::new();
    desk.write("t.toml", r#"properties = "invertible"
        graphs = [{ file = "in.g6", distributions = "rank" }, { family = "cycle", n = 8, method = "sample", samples = 77 }]"#);
    desk.ok("run t.toml --out out");
    let checked = rows(&desk.ok("verify out --rows 3 --seed 5"));
    assert_eq!(
        checked
            .iter()
            .map(|way| way["rows"].parse::<u64>().unwrap())
            .sum::<u64>(),
        3
    );
    for (file, from, to, place) in [
        (
            "results.csv",
            ",64,64,",
            ",63,64,",
            "results.csv:3 (in.g6, line 2, invertible): `count`",
        ),
        (
            "results.csv",
            ",77,",
            ",78,",
            "results.csv:5 (cycle:n=8, instance 0, invertible): `total`",
        ),
        (
            "results.csv",
            "cycle,n=8",
            "path,n=8",
            "not the one that the family",
        ),
        (
            "histograms.csv",
            ",6,1024,",
            ",6,1025,",
            "(in.g6, line 3, rank): `count`",
        ),
        ("summary.csv", "0.666", "0.667", "summary.csv:2"),
        ("summary.csv", "\n", "\r\n", "checksum"),
        (
            "manifest.json",
            "\"seed\": 1",
            "\"seed\": 2",
            "manifest.json: damaged",
        ),
        (
            "manifest.json",
            "\"format_version\": 3",
            "\"format_version\": 99",
            "later release",
        ),
    ] {
        let name = format!("out/{file}");
        let sound = desk.read(&name);
        desk.edit(&name, from, to);
        desk.fails("verify out", 1, &[place]);
        desk.write(&name, sound);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_shows_the_own_interval_of_a_single_random_graph() {
    let desk = Desk::new();
    let config = "properties = 'psd'\nmethod = 'sample'\nsamples = 10";
    desk.write(
        "t.toml",
        format!("{config}\ngraphs = [{{ family = 'regular', n = 8, d = 3 }}]"),
    );
    let output = std::process::Command::new("script")
        .args(["-qc", "\"$SIGNINGS\" run t.toml", "/dev/null"])
        .envs([("SIGNINGS", crate::PROGRAM), ("SHELL", "/bin/sh")])
        .current_dir(desk.path(""))
        .stdin(std::process::Stdio::null())
        .output()
        .expect("this test needs `script`");
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("[0, 0.3"), "{text}");
}
