//! `report`, through the program. scripts/test-latex.sh compiles what it writes.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use assert_cmd::Command;
use tempfile::TempDir;

fn signings(dir: &Path, args: &[&str]) -> assert_cmd::assert::Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_signings"));
    command.current_dir(dir).args(args).assert()
}

/// A folder with a run in `out` and its report. The config and inputs are gone before the report.
struct Report(TempDir);

impl Report {
    fn new(config: &str, inputs: &[(&str, &str)]) -> Self {
        let report = Self(TempDir::new().unwrap());
        report.run(config, inputs);
        report
    }

    fn run(&self, config: &str, inputs: &[(&str, &str)]) {
        let (dir, files) = (self.0.path(), [inputs, &[("e.toml", config)]].concat());
        for (name, text) in &files {
            fs::write(dir.join(name), text).unwrap();
        }
        signings(dir, &["run", "e.toml", "--out", "out", "--force"]).success();
        for (name, _) in &files {
            fs::remove_file(dir.join(name)).unwrap();
        }
        signings(dir, &["report", "out"]).success();
    }

    fn files(&self) -> BTreeMap<String, String> {
        let entries = fs::read_dir(self.0.path().join("out")).unwrap().flatten();
        let files = entries.filter_map(|entry| {
            let text = fs::read_to_string(entry.path()).ok()?;
            Some((entry.file_name().into_string().unwrap(), text))
        });
        files.collect()
    }

    #[track_caller]
    fn has(&self, name: &str, parts: &[&str]) -> String {
        let text = self.files().remove(name).expect(name);
        for part in parts {
            assert!(text.contains(part), "{name} lacks {part}:\n{text}");
        }
        assert!(!text.contains("NaN") && !text.contains("inf,") && !text.contains("inf)"));
        text
    }

    /// The figures whose names start so, in the order of their files.
    fn panels(&self, name: &str) -> Vec<String> {
        let mut files = self.files();
        files.retain(|file, _| {
            file.starts_with(name) && file.ends_with(".svg") && !file.contains("-log")
        });
        files.into_values().collect()
    }
}

/// The symbols within the axes of a figure, which end at the height 330.
fn marks(figure: &str) -> usize {
    let heights = figure
        .lines()
        .filter(|line| line.contains(r#"stroke-width="1.3""#))
        .map(|line| {
            let (_, rest) = line.split_once("cy=\"").or(line.split_once(',')).unwrap();
            rest.split(['"', ' '])
                .next()
                .unwrap()
                .parse::<f64>()
                .unwrap()
        });
    heights.filter(|&y| y < 330.0).count()
}

const PETERSEN: &str = "properties = ['invertible']\n[[graphs]]\nfamily = 'petersen'";

#[test]
fn one_row_gives_a_whole_page_and_the_same_bytes_again() {
    let report = Report::new(PETERSEN, &[]);
    let page = report.has(
        "report.html",
        &[
            "<svg",
            "<table",
            "signings run e.toml",
            "family = 'petersen'",
        ],
    );
    assert!(
        !["http", "src=", "<script", "<link"]
            .iter()
            .any(|part| page.contains(part))
    );
    report.has(
        "figure-bound.svg",
        &["xmlns=", "paper's bound", "sharper", "4-cycles"],
    );
    report.has(
        "report.tex",
        &[r"\input{figure-bound}", r"\input{table-summary-invertible}"],
    );
    let before = report.files();
    signings(report.0.path(), &["report", "out", "--threads", "1"]).success();
    assert_eq!(before, report.files());
}

#[test]
fn fractions_near_zero_and_one_keep_their_digits() {
    let config = "properties = ['invertible', 'singular']
        [[graphs]]\nfamily = 'c4-union'\nk = [17, 2000]";
    let report = Report::new(config, &[]);
    report.has(
        "report.html",
        &["0.9999924", "1 − 8.7 × 10<sup>−603", "8.710 × 10<sup>−603"],
    );
    // 2^68 − 2^51, in full.
    report.has(
        "table-counts-singular.tex",
        &[r"295145653379539140608 & 2\textsuperscript{68}"],
    );
    report.has("figure-bound.tex", &[]);
}

#[test]
fn each_kind_of_point_has_its_own_symbol() {
    let symbol = |settings: &str, legend: &str| {
        let config = format!(
            "properties = ['ramanujan']\nsamples = 100\n{settings}
            [[graphs]]\nfamily = 'regular-bipartite'\nn = 20\nd = 3"
        );
        let report = Report::new(&config, &[]);
        let has_interval = report
            .has("table-summary-ramanujan.tex", &[])
            .contains("& {[}0.");
        let figure = report.has("figure-ramanujan.svg", &[legend, "conjectured limit 0.83"]);
        let circles = [r##"r="3.6" fill="#0072b2""##, r##"r="3.6" fill="#ffffff""##];
        (circles.map(|circle| figure.contains(circle)), has_interval)
    };
    assert_eq!(symbol("method = 'exact'", "exact"), ([true, false], false));
    assert_eq!(
        symbol("method = 'sample'", "sampled"),
        ([false, true], true)
    );
    assert_eq!(
        symbol("method = 'sample'\nlanczos = true", "uncertified"),
        ([false, false], true)
    );
}

#[test]
fn users_text_stays_text() {
    let config = r"description = '</p><script>\input{x} 5% é'
        properties = ['ramanujan']
        [[graphs]]
        file = '&lt; #1_$.g6'";
    let report = Report::new(config, &[("&lt; #1_$.g6", "D^{\nD^{\n")]);
    let page = report.has(
        "report.html",
        &["&lt;/p&gt;&lt;script&gt;", "<code>D^{</code>"],
    );
    assert!(!page.contains("<script"));
    report.has("figure-ramanujan.svg", &["&amp;lt; #1_$.g6"]);
    let document = report.has("report.tex", &[r"input\{x\} 5\% \'{e}"]);
    assert!(document.is_ascii());
    report.has(
        "table-least-ramanujan.tex",
        &[r"\&lt; \#1\_", r"D\symbol{94}\symbol{123}"],
    );
}

#[test]
fn the_least_fraction_passes_over_zeros_and_keeps_ties() {
    // No edge, a path, and the 4-cycle in two labellings.
    let config = "properties = ['invertible']\n[[graphs]]\nfile = 'four.g6'";
    let report = Report::new(config, &[("four.g6", "C?\nCh\nCl\nCr\n")]);
    let table = report.has(
        "table-least-invertible.tex",
        &["4 & 4 & 1 & 0.5000 (1/2)", "Cl}", "Cr}"],
    );
    assert!(!table.contains("Ch}"));
}

#[test]
fn many_rows_give_a_small_report() {
    let config = "properties = ['invertible']
        [[graphs]]\nfamily = 'path'\nn = { from = 1, to = 400 }
        [[graphs]]\nfamily = 'gnm'\nn = [6, 7]\nm = { from = 0, to = 12 }\ninstances = 100";
    let report = Report::new(config, &[]);
    let parts = [
        "3,000 exact counts",
        "first 200 of 426 rows",
        "least and the greatest of each run",
    ];
    assert!(report.has("report.html", &parts).len() < 200_000);
}

#[test]
fn a_sweep_at_one_order_runs_along_its_parameter() {
    let config =
        "properties = ['invertible']\n[[graphs]]\nfamily = 'gnp'\nn = 6\np = [0.2, 0.5, 0.8]";
    Report::new(config, &[]).has("figure-invertible.svg", &[">p</text>", ">gnp n=6<"]);
    let config = "properties = ['radius']\nbound = ['sqrt(5)', 3]\n[[graphs]]\nfamily = 'petersen'";
    Report::new(config, &[]).has("figure-radius.svg", &[">bound</text>", ">petersen<"]);
}

#[test]
fn what_varies_most_is_on_the_axis() {
    let config =
        include_str!("data/reports/many-bounds.toml").replace("5000", "20\nmethod = 'sample'");
    let report = Report::new(&config, &[]);
    let parts = [">bound</text>", ">regular n=50 d=3<", ">regular n=100 d=3<"];
    assert_eq!(marks(&report.has("figure-bounded.svg", &parts)), 42);
    assert!(
        !report
            .has("report.html", &["bound 2.72<"])
            .contains("68/25")
    );

    let config = include_str!("data/reports/many-p.toml").replace("1000", "20\nmethod = 'sample'");
    let report = Report::new(&config, &[]);
    let parts = [">p</text>", ">gnp n=20<", ">gnp n=40<"];
    assert_eq!(marks(&report.has("figure-invertible.svg", &parts)), 22);
    report.has("figure-bound.svg", &[">gnp p=0.3<", ">gnp p=1<"]);
}

#[test]
fn every_swept_value_keeps_its_own_point() {
    let files = Vec::from_iter((0..30).map(|at| (format!("g{at}x.g6"), "Cl\n")));
    let files = Vec::from_iter(files.iter().map(|(name, text)| (name.as_str(), *text)));
    let listed = format!(
        "file = {:?}",
        Vec::from_iter(files.iter().map(|file| file.0))
    );
    // The blocks, their points, their panels, and some of the words in those.
    let cases: [(&[&str], usize, usize, &[&str]); 7] = [
        (
            &["family = 'gnm'\nn = [5, 6, 7, 8, 9]\nm = [3, 4, 5, 6]\nbound = [1.5, 2, 'sqrt(8)']"],
            60,
            3,
            &["signings: bound=sqrt(8)<", ">gnm m=6 bound=1.5<"],
        ),
        (
            &[
                "family = 'gnp'\nn = 5\np = [0.1, 0.2, 0.3]",
                "family = 'gnp'\nn = [6, 7, 8]\np = 0.5",
            ],
            6,
            2,
            &[", by p<", ">gnp n=5 bound=2<", ">gnp p=0.5 bound=2<"],
        ),
        (
            &[
                "family = 'cycle'\nn = [4, 5]",
                "family = 'cycle'\nn = [5, 6]\nmethod = 'sample'",
            ],
            4,
            1,
            &["(block 1)", "(block 2)"],
        ),
        (
            &[
                "family = 'all-ones'\nn = [2, 3]",
                "family = 'all-ones'\nn = [2, 3]\ndiagonal = 'signed'",
            ],
            4,
            1,
            &["diagonal=fixed", "diagonal=signed"],
        ),
        (
            &["family = 'partition'\nb = [[1, 2], [2, 2]]"],
            2,
            1,
            &[">[1,2]<", ">[2,2]<"],
        ),
        (
            &["family = 'grid'\na = [1, 2]\nb = [1, 2]"],
            4,
            1,
            &["grid a=1 ", "grid a=2 "],
        ),
        (
            &[&listed],
            30,
            2,
            &[">file</text>", ">g0x.g6<", ">g29x.g6<"],
        ),
    ];
    for (blocks, points, count, parts) in cases {
        let config = ["properties = ['radius']\nbound = 2\nsamples = 10"]
            .iter()
            .chain(blocks);
        let config = Vec::from_iter(config.copied()).join("\n[[graphs]]\n");
        let panels = Report::new(&config, &files).panels("figure-radius");
        let all = panels.concat();
        assert_eq!((marks(&all), panels.len()), (points, count), "{config}");
        assert!(
            all.contains("</svg>") && parts.iter().all(|part| all.contains(part)),
            "{config}\n{all}"
        );
    }
}

#[test]
fn limits_are_drawn_for_random_regular_graphs_alone() {
    let limits = |graphs: &str| {
        let report = Report::new(
            &format!("properties = ['ramanujan']\n[[graphs]]\n{graphs}"),
            &[],
        );
        let figure = report.has("figure-ramanujan.svg", &[]);
        ["limit 0.69", "limit 0.83"].map(|limit| figure.contains(limit))
    };
    assert_eq!(
        limits("family = 'regular'\nn = [6, 8]\nd = 3"),
        [true, false]
    );
    for graphs in [
        "'regular'\nn = 8\nd = 2",
        "'gnp'\nn = 6\np = 0.5",
        "'heawood'",
    ] {
        assert_eq!(limits(&format!("family = {graphs}")), [false, false]);
    }
}

#[test]
fn the_guard_against_spreadsheets_stays_in_the_csv() {
    let config = "properties = ['bounded']\nbound = '-sqrt(2)'\ndistributions = ['rank']
        [[graphs]]\nfile = ['=a.g6', \"'b.g6\"]";
    let report = Report::new(config, &[("=a.g6", "Cl\nCh\n"), ("'b.g6", "Cl\n")]);
    let results = &report.files()["results.csv"];
    assert!(results.contains("'=a.g6") && results.contains("'-1*sqrt(2)"));
    report.has(
        "table-summary-bounded.tex",
        &["\n=a.g6, bound -sqrt(2)", "\n'b.g6"],
    );
    for (name, text) in report.files() {
        let is_guarded = text.contains("'=a") || text.contains("'-");
        assert!(
            !is_guarded || !name.starts_with("figure-") && !name.starts_with("table-"),
            "{name}"
        );
    }
}

#[test]
fn distributions_alone_are_drawn_and_leave_nothing_stale() {
    let config = "distributions = ['determinant']\n[[graphs]]\nfamily = 'all-ones'\nn = [1, 6]";
    let report = Report::new(config, &[]);
    // OEIS A118990 and A118994.
    report.has("table-distributions.tex", &["907008 & 282240"]);
    let figure = report.has("figure-histogram-1.svg", &["all-ones:n=1"]);
    assert_eq!(figure.matches("<polygon").count(), 2);

    fs::write(report.0.path().join("out/figure-mine.tex"), "mine").unwrap();
    report.run(PETERSEN, &[]);
    assert!(!report.files().contains_key("figure-histogram-1.svg"));
    report.has("figure-mine.tex", &["mine"]);
}

#[test]
fn determinants_may_be_fractions_of_any_size() {
    let config = "distributions = ['determinant']\n[[graphs]]\nfile = ['tiny.txt', 'huge.txt']";
    let inputs = [
        ("tiny.txt", "0.001 0.002\n0.002 0.003\n"),
        ("huge.txt", "0.5 3e200\n3e200 0.25\n"),
    ];
    let report = Report::new(config, &inputs);
    // The determinants are (−4 ± 3) / 10^6, and −9 × 10^400 ± 1/8.
    report.has("table-distributions.tex", &["1 / 1000000 & 8 & 0 & 0"]);
    for (index, label) in [(1, "in units of"), (2, "above its least")] {
        assert_eq!(
            report
                .has(&format!("figure-histogram-{index}.svg"), &[label])
                .matches("<polygon")
                .count(),
            2
        );
    }
}

#[test]
fn the_readers_warnings_are_shown() {
    let report = Report(TempDir::new().unwrap());
    let (dir, config) = (
        report.0.path(),
        [b"# caf\xe9\n", PETERSEN.as_bytes()].concat(),
    );
    fs::write(dir.join("e.toml"), config).unwrap();
    signings(dir, &["run", "e.toml", "--out", "out"]).success();
    signings(dir, &["report", "out"]).success();
    for name in ["report.html", "report.tex"] {
        report.has(name, &["Warning:", "e.toml:1: "]);
    }
}

#[test]
fn a_summary_of_table_version_1_is_shown_with_the_guaranteed_interval() {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/runs/v1-early");
    let read = |name| fs::read_to_string(stored.join(name)).unwrap();
    let fresh = Report::new(
        &read("stored.toml").replace("reference", "auto"),
        &[("graphs.g6", &read("graphs.g6"))],
    );

    let old = Report(TempDir::new().unwrap());
    fs::create_dir_all(old.0.path().join("out/graphs")).unwrap();
    for folder in ["", "graphs"] {
        let entries = fs::read_dir(stored.join("finished").join(folder)).unwrap();
        for entry in entries.flatten().filter(|entry| entry.path().is_file()) {
            let copy = old
                .0
                .path()
                .join("out")
                .join(folder)
                .join(entry.file_name());
            fs::copy(entry.path(), copy).unwrap();
        }
    }
    signings(old.0.path(), &["report", "out"]).success();
    assert!(old.files()["summary.csv"].contains(",0,1,0.95,student-t,"));
    let row = |report: &Report| {
        let table = report.has("table-summary-invertible.tex", &[]);
        table
            .lines()
            .find(|line| line.starts_with("gnp"))
            .unwrap()
            .to_owned()
    };
    assert_eq!(row(&old), row(&fresh));
    assert!(row(&old).contains("{[}0.0"));
}

#[test]
fn only_a_whole_run_is_reported() {
    let report = Report::new(PETERSEN, &[]);
    let dir = report.0.path();
    signings(dir, &["report", "absent"]).code(2);
    signings(dir, &["report", "."]).code(2);
    fs::write(dir.join("out/results.csv"), "block\n").unwrap();
    let refusal = signings(dir, &["report", "out"]).code(1);
    assert!(String::from_utf8_lossy(&refusal.get_output().stderr).contains("results.csv"));
}

#[test]
fn strict_bounds_biased_signs_and_named_bounds_are_kept_apart() {
    let config = "properties = 'radius'\nsamples = 20\ngraphs = [
        { family = 'cycle', n = [4, 5, 6], bound = ['cover', 2.70] },
        { family = 'cycle', n = [4, 5, 6], bound = 'matching', strict = true },
        { family = 'regular', n = 6, d = 3, properties = 'ramanujan', negative = [0.1, 0.2, 0.5] }]";
    let report = Report::new(config, &[]);
    let plain = report.has(
        "figure-radius.svg",
        &["cycle bound=cover<", "cycle bound=2.70<"],
    );
    let strict = report.has(
        "figure-radius-strict.svg",
        &["strictly radius-bounded", "bound=matching"],
    );
    let biased = report.has("figure-ramanujan.svg", &["probability of a negative sign"]);
    assert_eq!(
        [&plain, &strict, &biased].map(|figure| marks(figure)),
        [6, 3, 3]
    );
    assert!(!biased.contains("conjectured"));
    report.has(
        "table-summary-ramanujan.tex",
        &["d=3, negative 0.1 &", "d=3 &"],
    );
    report.has("table-counts-radius-strict.tex", &["1.84775906502257"]);
}

#[test]
fn sparse_families_make_one_series_as_they_grow() {
    let config = "properties = 'invertible'\ngraphs = [
        { family = 'gnp', n = [5, 6, 7], degree = 2 },
        { family = 'biregular', a = 3, b = 2, d = 2 },
        { family = 'biregular', a = 6, b = 4, d = 2 }]";
    let names = [">gnp degree=2<", ">biregular a:b=3:2 d=2<", "vertices"];
    let figure = Report::new(config, &[]).has("figure-invertible.svg", &names);
    assert_eq!(marks(&figure), 5);
}

#[test]
fn distributions_of_eigenvalues_are_drawn_with_their_bounds() {
    let config = "samples = 50\ngraphs = [
        { family = 'complete', n = 4, distributions = ['largest', 'smallest', 'spectrum', 'inertia'] },
        { family = 'grid', a = 2, b = 3, distributions = 'radius', negative = 0.25 },
        { family = 'gnm', n = [4, 5], m = 4, instances = 20, distributions = 'rank' }]";
    let report = Report::new(config, &[]);
    let largest = report.has(
        "figure-histogram-1.svg",
        &["Ramanujan bound", "largest eigenvalue"],
    );
    assert!(largest.contains("2.828") && !largest.contains("universal cover"));
    report.has("figure-histogram-2.svg", &["−2.828", "smallest eigenvalue"]);
    let spectra = report.has("figure-histogram-3.svg", &["spectra"]);
    assert_eq!(spectra.matches("<polygon").count(), 3);
    report.has("figure-histogram-4.svg", &[">2, 2, 0<"]);
    report.has(
        "figure-histogram-5.tex",
        &["universal cover", "50 random signings", "probability 0.25"],
    );
    report.has("figure-histogram-26.svg", &["rank of gnm:n=5,m=4<"]);
    report.has(
        "report.html",
        &["1 0 −6 0 5</td><td>0.7500", "1 sampled distribution"],
    );
}

/// What follows each `key` in a figure, up to the end of that attribute or text.
fn values<'a>(figure: &'a str, key: &str) -> Vec<&'a str> {
    let rests = figure.split(key).skip(1);
    Vec::from_iter(rests.filter_map(|rest| rest.split(['"', '<']).next()))
}

/// The least and the greatest tick of a linear vertical axis.
fn ticks(figure: &str) -> [f64; 2] {
    let labels = values(figure, r#"text-anchor="end">"#);
    [labels[0], labels[labels.len() - 1]].map(|label| label.parse().unwrap())
}

/// The corners of each line within the axes that has the given attribute.
fn lines(figure: &str, attribute: &str) -> Vec<Vec<[f64; 2]>> {
    let all = figure.lines().filter(|line| line.contains(attribute));
    let all = all.flat_map(|line| values(line, "<polyline points=\""));
    let corner =
        |pair: &str| <[_; 2]>::from(pair.split_once(',').unwrap()).map(|x| x.parse().unwrap());
    let all = all.map(|pairs| Vec::<[f64; 2]>::from_iter(pairs.split(' ').map(corner)));
    all.filter(|line| line[0][1] < 330.0).collect()
}

/// The colour of a series in the legend, whose symbol comes just before its name.
fn colour<'a>(figure: &'a str, name: &str) -> &'a str {
    let (before, _) = figure.split_once(&format!(">{name}<")).expect(name);
    values(before, "stroke=\"").pop().unwrap()
}

const BAR: &str = r#"stroke-width="0.7""#;
const CURVE: &str = r#"stroke-width="1.5""#;
/// Of the first series, and of the second.
const BANDS: [&str; 2] = ["#c0dcec", "#f5d7c0"];

#[test]
fn the_axis_fits_means_and_intervals_and_noise_has_no_band() {
    let config = "properties = 'ramanujan'\nmethod = 'sample'\nsamples = 2\ninstances = 300
        [[graphs]]\nfamily = 'regular-bipartite'\nn = [12, 32]\nd = 3";
    let report = Report::new(config, &[]);
    let figure = report.has("figure-ramanujan.svg", &["limit 0.83"]);
    let [low, high] = ticks(&figure);
    assert!(0.78 < low && high < 1.0, "{low} {high}");
    assert_eq!(lines(&figure, BAR).len(), 2);
    // The top of the axis is the top of a bar.
    let heights = lines(&figure, BAR).concat().into_iter().map(|[_, y]| y);
    assert_eq!(heights.fold(330.0, f64::min), 24.0);
    for name in [
        "figure-ramanujan.svg",
        "figure-ramanujan.tex",
        "report.html",
    ] {
        let text = report.has(name, &[]);
        assert!(!text.contains(&BANDS[0][1..]) && !text.contains("band"));
    }
}

#[test]
fn exact_ranges_lie_side_by_side_and_never_flatten_the_means() {
    // A path has the fraction 1, the 4-cycle 1/2, and a graph without edges 0.
    let config = "properties = 'invertible'\n[[graphs]]\nfile = ['a.g6', 'b.g6']";
    let inputs = [("a.g6", "Ch\nCl\nA_\n"), ("b.g6", "Ch\nCh\nCl\nA_\n")];
    let report = Report::new(config, &inputs);
    let figure = report.has("figure-invertible.svg", &["least to the greatest"]);
    let [first, second] = BANDS.map(|band| lines(&figure, band).concat());
    assert!(second[0][0] - first[0][0] > 5.4);
    assert_eq!(ticks(&figure), [0.5, 1.0]);
    report.has("figure-invertible.tex", &["draw=cc0dcec", "draw=cf5d7c0"]);

    let mostly_paths = "Ch\n".repeat(9) + "C?\nA_\n";
    report.run(config, &[("a.g6", &mostly_paths), ("b.g6", "A_\n")]);
    let tip = r##"fill="#c0dcec""##;
    assert_eq!(
        ticks(&report.has("figure-invertible.svg", &[tip])),
        [0.9, 1.0]
    );
}

#[test]
fn few_graphs_do_not_swamp_a_figure_and_equal_series_stay_apart() {
    let config = include_str!("data/reports/many-p.toml").replace("1000", "50\nmethod = 'sample'");
    let report = Report::new(&config, &[]);
    let figure = report.has("figure-invertible.svg", &["wider than 1/3"]);
    // Only p = 0 and p = 1 have bars: those of sampling, since the graph is not random.
    let bars = lines(&figure, BAR);
    assert_eq!(bars.len(), 4);
    assert!(bars.iter().all(|bar| bar[0][1] - bar[5][1] < 30.0));

    let figure = report.has("figure-bound.svg", &[]);
    let ends = lines(&figure, CURVE)
        .into_iter()
        .map(|line| line[line.len() - 1][0]);
    let ends = Vec::from_iter(ends);
    assert!(ends.len() >= 8 && ends.windows(2).all(|pair| pair[1] - pair[0] > 6.0));
    assert!(ends.iter().all(|&x| x < 666.0));
}

#[test]
fn a_series_keeps_its_colour_in_every_figure() {
    let config = "graphs = [
        { family = 'path', n = [4, 6], properties = 'invertible' },
        { family = 'cycle', n = [4, 6], properties = ['invertible', 'singular'] },
        { family = 'complete', n = [4, 6], properties = 'radius', bound = 2 },
        { family = 'cycle', n = [4, 6], properties = 'radius', bound = [1.9, 2] }]";
    let files = Report::new(config, &[]).files();
    let of = |figure: &str, name| colour(&files[&format!("figure-{figure}.svg")], name);
    let cycle = of("invertible", "cycle");
    assert_eq!([of("singular", "cycle"), of("bound", "cycle")], [cycle; 2]);
    assert_eq!(of("radius", "cycle bound=1.9"), cycle);
    let others = [
        of("radius", "cycle bound=2"),
        of("radius", "complete bound=2"),
    ];
    assert!(!others.contains(&cycle) && !others.contains(&of("invertible", "path")));
    assert!(files["figure-singular.tex"].contains(&format!("draw=c{}", &cycle[1..])));
}

#[test]
fn an_excerpt_of_the_results_gives_the_same_figures_and_tables() {
    let config = "properties = 'invertible'\ngraphs = [{ file = 'four.g6' },
        { family = 'regular', n = [6, 8], d = 3, instances = 30, properties = 'ramanujan' }]";
    let report = Report::new(config, &[("four.g6", "C?\nCh\nCl\nCr\n")]);
    let (dir, mut before) = (report.0.path(), report.files());
    fs::remove_file(dir.join("out/results.csv")).unwrap();
    signings(dir, &["report", "out"]).failure();

    let rows = Vec::from_iter(before["results.csv"].lines());
    fs::write(
        dir.join("out/least.csv"),
        [rows[0], rows[4], rows[3]].join("\n"),
    )
    .unwrap();
    signings(dir, &["report", "out"]).success();
    report.has("report.html", &["3 exact means", "lacks <code>results.csv"]);
    before.retain(|name, _| name.starts_with("figure-") || name.starts_with("table-"));
    assert!(before.contains_key("table-least-invertible.tex"));
    let after = report.files();
    before
        .iter()
        .for_each(|(name, text)| assert_eq!(*text, after[name]));
}

#[test]
fn the_shipped_figure_is_current_and_shows_its_fall() {
    let shipped = Path::new(env!("CARGO_MANIFEST_DIR")).join("results/ramanujan-bipartite");
    let report = Report(TempDir::new().unwrap());
    let out = report.0.path().join("out");
    fs::create_dir(&out).unwrap();
    for name in ["manifest.json", "summary.csv", "least.csv"] {
        fs::copy(shipped.join(name), out.join(name)).unwrap();
    }
    signings(report.0.path(), &["report", "out"]).success();
    let figure = report.has("figure-ramanujan.svg", &[]);
    assert_eq!(
        figure,
        fs::read_to_string(shipped.join("figure-ramanujan.svg")).unwrap()
    );
    // From 0.93 to 0.85 is more than a quarter of the axis.
    let cubic = &lines(&figure, CURVE)[0];
    assert!(cubic[cubic.len() - 1][1] - cubic[0][1] > 80.0);
}
