use super::*;
use crate::request::Method;

const CLEAN: &str = r#"name = "t"
description = "Erdős–Rényi “graphs”"
properties = ["invertible", "bounded"]
bound = [-1, 2.00000000000000000001, "sqrt(8)"]
samples = 1e4

[[graphs]]
family = "gnp"
n = { from = 4, to = 8, step = 2 }
p = 0.5
method = "sample"

[[graphs]]
file = "cubic.txt"
format = "edges"
"#;

#[test]
fn blocks_inherit_and_override_and_numbers_stay_exact() {
    let config = Config::parse(CLEAN, "t.toml").unwrap();
    let [family, file] = &config.blocks[..] else {
        panic!("two blocks")
    };
    assert_eq!(
        (family.settings().method, file.settings().method),
        (Method::Sample, Method::Auto)
    );
    assert_eq!(
        (file.settings().design.samples, file.tasks.len()),
        (10_000, 4)
    );
    let question = file.tasks[2].question().unwrap();
    assert_eq!(
        question.bound().unwrap().to_string(),
        "200000000000000000001/100000000000000000000"
    );
}

#[test]
fn typography_comments_and_layout_change_nothing() {
    let typeset = CLEAN
        .replace("\"gnp\"", "“gnp” # it's random")
        .replace("\"edges\"", "‘edges’")
        .replace("-1", "−1")
        .replace("p = 0.5", "p\u{a0}=\u{a0}0.50");
    let canonical = |text: &str| Config::parse(text, "t.toml").unwrap().canonical;
    assert_eq!(canonical(&typeset), canonical(CLEAN));
    assert_ne!(canonical(&CLEAN.replace("0.5", "0.6")), canonical(CLEAN));
}

#[test]
fn mistakes_are_named_with_their_line() {
    for (right, wrong, line, hint) in [
        ("samples", "sampels", 5, "did you mean `samples`?"),
        ("method", "metod", 11, "did you mean `method`?"),
        ("family", "famly", 8, "did you mean `family`?"),
        ("format", "fromat", 15, "did you mean `format`?"),
        ("step", "stpe", 9, "did you mean `step`?"),
        ("\"gnp\"", "\"cycel\"", 8, "did you mean `cycle`?"),
        ("\"sample\"", "\"sampled\"", 11, "did you mean `sample`?"),
        ("\"bounded\"", "\"invertible\"", 3, "listed twice"),
        ("\"bounded\"", "\"psd\"", 4, "`bounded` and `radius` only"),
        ("[[graphs]]", "[[graph]]", 7, "[[graphs]]"),
        ("1e4", "0", 5, "from 1 to"),
        ("1e4", "1e999999999", 5, ""),
        ("to = 8", "to = 1e12", 7, "limit"),
        ("0.5", "0,5", 10, "`p = 0,5`"),
        ("\"t\"", "\"../t\"", 1, "slash"),
    ] {
        let error = Config::parse(&CLEAN.replace(right, wrong), "t.toml")
            .err()
            .expect(wrong);
        let message = error.to_string();
        assert!(
            message.starts_with(&format!("t.toml:{line}: ")) && message.contains(hint),
            "{message}"
        );
        assert_eq!(error.kind(), crate::error::ErrorKind::Input);
    }
}
