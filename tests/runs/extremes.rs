//! Canonical forms, own lifts, Laplacians and extremes, from the command line and from configs.

use super::*;

/// With a negative edge, a weight, a loop of each sign and a vertex alone.
const ODD: &str =
    "0 1 -1 0 1 0\n1 1 2 1 0 0\n-1 2 0 1 0 0\n0 1 1 -1 1 0\n1 0 0 1 0 0\n0 0 0 0 0 0\n";
const ODD_LAPLACIAN: &str =
    "3 -1 1 0 -1 0\n-1 4 -2 -1 0 0\n1 -2 4 -1 0 0\n0 -1 -1 5 -1 0\n-1 0 0 -1 2 0\n0 0 0 0 0 0\n";

#[test]
fn the_petersen_graph_has_six_forms_which_read_back() {
    let desk = Desk::new();
    desk.ok("enumerate --family petersen --output all.mtx");
    let columns = ["canonical", "automorphisms", "sign_symmetric"];
    let mut forms = cells(&desk.ok("canonical all.mtx"), &columns);
    forms.sort();
    forms.dedup();
    let mut groups = Vec::from_iter(forms.iter().map(|form| form.split_once(' ').unwrap().1));
    groups.sort();
    // The orbits, of 120 classes over each order, add up to all 64.
    assert_eq!(
        groups,
        [
            "120 false",
            "120 false",
            "4 true",
            "60 true",
            "8 false",
            "8 false"
        ]
    );
    let texts = forms
        .iter()
        .map(|form| form.split(' ').next().unwrap().to_owned() + "\n");
    desk.write("six.txt", texts.collect::<String>());
    assert_eq!(cells(&desk.ok("canonical six.txt"), &columns), forms);
}

/// Users have stored these texts. If this fails, undo the change: never pin new ones.
#[test]
fn the_text_of_a_form_is_that_of_every_release() {
    let desk = Desk::new();
    desk.write("odd.mat", ODD);
    desk.write("halves.txt", "a b 1/2\nb c -3\nc a 1\n");
    let table = desk.ok("canonical odd.mat halves.txt in.g6");
    assert_eq!(
        cells(&table, &["canonical"]),
        [":EeXgxHD-+++++2--+", "Bw+1/2+3-", "C]", "C~", "IQosb?K?w"]
    );
}

#[test]
fn a_signing_lifts_by_its_own_signs() {
    let desk = Desk::new();
    desk.ok("minimize --family petersen --output best.mtx");
    desk.write("once.g6", desk.ok("lift best.mtx --own-signs"));
    let facts = cells(
        &desk.ok("inspect once.g6"),
        &["n", "components", "determinant"],
    );
    assert_eq!(facts, ["20 1 0"]);
    assert_eq!(
        desk.ok("lift best.mtx --own-signs --steps 2"),
        desk.ok("lift once.g6 --steps 2")
    );
    desk.fails("lift best.mtx --steps 1", 2, &["--own-signs"]);
    desk.write("odd.mat", ODD);
    desk.fails(
        "lift odd.mat --own-signs",
        2,
        &["an entry 2", "--signs-only"],
    );
}

#[test]
fn the_exact_value_counts_the_optimal_signings() {
    let desk = Desk::new();
    for graph in [
        "--family grid:a=3,b=4",
        "--family complete:n=7",
        "--family petersen",
    ] {
        let exact = &rows(&desk.ok(&format!("minimize {graph}")))[0]["value_exact"];
        let count = |flags: &str| {
            cells(
                &desk.ok(&format!("count {graph} -p radius --bound {flags}")),
                &["count"],
            )
        };
        let counts = count(&format!("[{exact},0]"));
        assert!(
            counts[0] != "0" && counts[1] == "0" && count(exact)[0] == counts[0],
            "{exact}"
        );
        assert_eq!(count(&format!("{exact} --strict")), ["0"]);
    }
}

#[test]
fn every_verb_asks_of_the_laplacian_what_it_asks_of_that_matrix() {
    let desk = Desk::new();
    desk.write("odd.mat", ODD);
    desk.write("laplacian.mat", ODD_LAPLACIAN);
    for (command, columns) in [
        (
            "count -p bounded,psd --bound [7,cover] --strict",
            &["count", "total"][..],
        ),
        (
            "sample -p bounded --bound 7 --samples 500",
            &["count", "total"],
        ),
        ("distribution spectrum", &["value", "count"]),
        ("find bounded --bound [6,7]", &["answer"]),
        (
            "minimize --objective largest,rank",
            &["value_exact", "optimal"],
        ),
        (
            "maximize --objective largest,rank",
            &["value_exact", "optimal"],
        ),
        (
            "enumerate --spectrum -p bounded --bound 7",
            &["charpoly", "signings"],
        ),
    ] {
        let own = desk.ok(&format!("{command} odd.mat --matrix laplacian"));
        let plain = desk.ok(&format!("{command} laplacian.mat --diagonal fixed"));
        assert_eq!(cells(&own, columns), cells(&plain, columns), "{command}");
        assert_eq!(rows(&own)[0]["matrix"], "laplacian");
    }
    // What is written is a signing of the graph.
    let best = desk.ok("minimize odd.mat --matrix laplacian --objective largest --output best.mtx");
    let facts = desk.ok("inspect best.mtx --matrix laplacian");
    assert_eq!(
        cells(&facts, &["largest_low", "m", "loops"]),
        [rows(&best)[0]["value_low"].clone() + " 9 2"]
    );

    for (command, name) in [
        ("count -p ramanujan", "`ramanujan`"),
        ("enumerate -p ramanujan-upper", "`ramanujan-upper`"),
        ("distribution frustration", "`frustration`"),
        ("maximize --objective frustration", "`frustration`"),
        ("find singular --diagonal signed", "--diagonal signed"),
        ("enumerate --up-to isomorphism", "positive loop"),
    ] {
        desk.fails(
            &format!("{command} odd.mat --matrix laplacian"),
            2,
            &["laplacian", name],
        );
    }
}

#[test]
fn a_laplacian_is_singular_just_where_a_component_is_balanced() {
    let desk = Desk::new();
    // K4 has 8 balanced signings of 64, and the square beside it 8 of 16.
    desk.write(
        "two.txt",
        "a b\na c\na d\nb c\nb d\nc d\ne f\nf g\ng h\nh e\n",
    );
    let table = desk.ok("count two.txt -p invertible --matrix laplacian");
    assert_eq!(
        cells(&table, &["count", "total", "bound_holds"]),
        ["448 1024 "]
    );
    desk.ok("enumerate --family petersen --output all.mtx");
    for row in rows(&desk.ok("inspect all.mtx --matrix laplacian")) {
        assert_ne!(row["balanced"], row["invertible"]);
    }
    let found = desk.ok("find singular --family regular:n=300,d=4 --matrix laplacian --budget 1e9");
    assert_eq!(cells(&found, &["answer"]), ["yes"]);
}

#[test]
fn a_config_asks_of_both_matrices_and_keeps_them_apart() {
    let desk = Desk::new();
    let block = "[[graphs]]\nfamily = \"complete\"\nn = 4\n";
    let asked = "properties = [\"singular\"]\ndistributions = [\"rank\"]\nfind = \"singular\"\n\
                 minimize = \"determinant\"\nmaximize = \"determinant\"\nenumerate = \"switching\"\n";
    desk.write("both.toml", format!("{asked}{block}"));
    desk.ok("run both.toml --out out");
    desk.write(
        "both.toml",
        format!("{asked}{block}{block}matrix = \"laplacian\"\n"),
    );
    desk.ok("run both.toml --out out --extend");
    let results = cells(
        &desk.read("out/results.csv"),
        &["matrix", "count", "verdict_error"],
    );
    assert_eq!(results, ["adjacency 0 0", "laplacian 8 0"]);
    let optima = cells(
        &desk.read("out/optima.csv"),
        &["command", "matrix", "value_exact"],
    );
    let expected = [
        "minimize adjacency 3",
        "maximize adjacency 5",
        "minimize laplacian 0",
        "maximize laplacian 48",
    ];
    assert_eq!(optima, expected);
    desk.ok("verify out");
    desk.ok("report out");
    desk.edit("both.toml", "\"singular\"", "\"ramanujan\"");
    desk.fails(
        "run both.toml --out other",
        2,
        &["matrix = \"laplacian\"", "`ramanujan`"],
    );
}

#[test]
fn the_frustration_index_comes_with_a_switching_that_attains_it() {
    let desk = Desk::new();
    desk.write("rivals.txt", "a b -2\nb c -1\nc a -1\nc d -1\nd d -1\n");
    let found = desk.ok("frustration rivals.txt --output best.mtx");
    let columns = ["frustration_low", "frustration_high", "optimal"];
    assert_eq!(cells(&found, &columns), ["2 2 true"]);
    assert!(rows(&found)[0]["frustrated_edges"].contains("(d,d)"));
    let written = desk.ok("inspect best.mtx");
    assert_eq!(cells(&written, &["negative_entries"]), ["2"]);

    let listed = desk.ok("enumerate --family petersen --up-to isomorphism --frustration");
    let mut indices = cells(&listed, &["frustration"]);
    indices.sort();
    assert_eq!(indices, ["0", "1", "2", "2", "3", "3"]);
    for row in rows(&listed) {
        let negative = row["negative_edges"].matches('(').count();
        assert_eq!(negative.to_string(), row["frustration"]);
    }
    // Each signing stays as it is.
    let all = "enumerate rivals.txt --up-to nothing --columns negative_edges";
    assert_eq!(desk.ok(&format!("{all} --frustration")), desk.ok(all));
    desk.fails(&format!("{all} --budget 5"), 2, &["--budget goes with"]);
}

#[test]
fn every_command_on_one_signed_graph_runs_from_a_config() {
    let desk = Desk::new();
    desk.write("signed.txt", "a b -1\nb c -1\nc a -1\nc d 1\nd a 1\n");
    let asked = "frustration = true\ncanonical = true\nsolvability = true\nspectrum = true\n\
                 inspect = true\nbound = [2, 3]\nown_signs = true\n\
                 enumerate = { frustration = true }\n";
    let graphs = "graphs = [{ file = ['signed.txt', 'in.g6'] }]";
    desk.write("t.toml", format!("{asked}{graphs}"));
    let summary = desk.ok("run t.toml --out out");
    for (command, table) in [
        ("frustration", "frustration"),
        ("canonical", "canonical"),
        ("solvability", "solvability"),
        ("inspect --spectrum", "spectra"),
        ("inspect --bound [2,3]", "inspections"),
        ("enumerate --frustration", "classes"),
    ] {
        let printed = rows(&desk.ok(&format!("{command} signed.txt in.g6")));
        let stored = rows(&desk.read(&format!("out/{table}.csv")));
        assert_eq!(printed.len(), stored.len(), "{command}");
        for (printed, stored) in printed.iter().zip(&stored) {
            let shared = printed
                .iter()
                .filter(|(name, _)| stored.contains_key(*name));
            assert!(shared.clone().count() + 5 >= printed.len(), "{command}");
            shared.for_each(|(name, cell)| assert_eq!(stored[name], *cell, "{command}"));
        }
    }
    let lifts = cells(&desk.read("out/lifts.csv"), &["lift"]).join("\n") + "\n";
    assert_eq!(lifts, desk.ok("lift --own-signs signed.txt in.g6"));
    let summed = cells(&summary, &["command", "optimal", "max_value"]);
    assert!(summed.contains(&"frustration 1 1".into()), "{summed:?}");
    desk.ok("verify out");
    desk.ok("report out");
    assert!(desk.read("out/report.html").contains("frustration index"));
    for shard in 0..2 {
        desk.ok(&format!("run t.toml --shard {shard}/2"));
    }
    desk.ok("merge results/t --out merged");
    for table in ["frustration.csv", "inspections.csv", "summary.csv"] {
        let [own, merged] = ["out", "merged"].map(|out| desk.read(&format!("{out}/{table}")));
        assert_eq!(own, merged);
    }
}
