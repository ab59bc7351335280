//! Text as LaTeX, in pure ASCII. Nothing in it can become a command.

use crate::report::text::{Face, Text};

pub fn text(text: &Text) -> String {
    let spans = text.0.iter().map(|span| {
        let words = match span.face {
            Face::Roman => escaped(&span.text),
            Face::Italic => format!("${}$", escaped(&span.text)),
            Face::Code => verbatim(&span.text),
        };
        if span.is_raised {
            format!("\\textsuperscript{{{words}}}")
        } else {
            words
        }
    });
    spans.collect::<String>().replace("}\\textsuperscript{", "")
}

/// In the one font that every TeX has with all of ASCII, so that graph6 can be copied from a PDF.
fn verbatim(code: &str) -> String {
    let letters = String::from_iter(code.chars().map(|letter| match letter {
        // Its own slot has a quotation mark, which makes a ligature with `?`.
        '`' => "\\symbol{18}".into(),
        '.' | '/' => letter.into(),
        _ if letter.is_ascii_punctuation() => format!("\\symbol{{{}}}", u32::from(letter)),
        _ => escaped(&letter.to_string()),
    }));
    format!("{{\\usefont{{OT1}}{{cmtt}}{{m}}{{n}}{letters}}}")
}

pub fn escaped(words: &str) -> String {
    let mut out = String::new();
    for letter in words.chars() {
        match letter {
            '#' | '%' | '&' | '_' | '{' | '}' => out.extend(['\\', letter]),
            '\\' | '$' | '^' | '~' | '"' | '`' => out += &verbatim(&letter.to_string()),
            '<' | '>' | '|' => out += &format!("\\ensuremath{{{letter}}}"),
            // These would be taken for part of `\\`, or of a dash.
            '[' | ']' | '*' => out.extend(['{', letter, '}']),
            '-' if out.ends_with('-') => out += "{}-",
            ' '..='~' => out.push(letter),
            _ if letter.is_whitespace() => out.push(' '),
            _ => out += &spelled(letter),
        }
    }
    out
}

/// Each accent's command, the letters that bear it, and the same without it.
const ACCENTS: [(char, &str, &str); 10] = [
    ('\'', "áćéíńóśúýźÁĆÉÍŃÓŚÚÝŹ", "aceinosuyzACEINOSUYZ"),
    ('`', "àèìòùÀÈÌÒÙ", "aeiouAEIOU"),
    ('^', "âêîôûÂÊÎÔÛ", "aeiouAEIOU"),
    ('"', "äëïöüÿÄËÏÖÜ", "aeiouyAEIOU"),
    ('~', "ãñõÃÑÕ", "anoANO"),
    ('H', "őűŐŰ", "ouOU"),
    ('v', "čěňřšžČĚŇŘŠŽ", "cenrszCENRSZ"),
    ('c', "çşÇŞ", "csCS"),
    ('r', "åůÅŮ", "auAU"),
    ('u', "ăğĂĞ", "agAG"),
];
const IN_TEXT: &str = r"–-- —--- ‘` ’' “`` ”'' …\dots ß\ss ø\o Ø\O ł\l Ł\L æ\ae Æ\AE œ\oe";
const IN_MATH: &str = r"−- ×\times ±\pm ·\cdot ≤\le ≥\ge ≠\ne ≈\approx √\surd ∞\infty →\to ∈\in
    ²^2 ³^3 α\alpha β\beta γ\gamma δ\delta ε\varepsilon θ\theta λ\lambda μ\mu π\pi ρ\rho σ\sigma
    τ\tau φ\varphi χ\chi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Σ\Sigma Ω\Omega";

/// A character beyond ASCII. One that plain LaTeX lacks shows as its code point.
fn spelled(letter: char) -> String {
    let find = |list: &'static str| {
        list.split_whitespace()
            .find_map(|entry| entry.strip_prefix(letter))
    };
    let accented = ACCENTS.iter().find_map(|(accent, letters, bare)| {
        let (_, bare) = letters
            .chars()
            .zip(bare.chars())
            .find(|&(known, _)| known == letter)?;
        Some(format!("\\{accent}{{{bare}}}"))
    });
    accented
        .or_else(|| Some(format!("{{{}}}", find(IN_TEXT)?)))
        .or_else(|| Some(format!("\\ensuremath{{{}}}", find(IN_MATH)?)))
        .unwrap_or_else(|| format!("{{[U+{:04X}]}}", u32::from(letter)))
}
