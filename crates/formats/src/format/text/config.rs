//! The text of a config, whose words reach reports and so must not be garbled.
//!
//! A config has no `--encoding`. One that is not Unicode names its code page in a comment such as
//! `# encoding: cp1251`, or else has to look Western.

use std::io::Cursor;

use encoding_rs::WINDOWS_1252;

use super::encoding;
use super::lines::Lines;
use crate::error::{Error, Result};
use crate::format::warning::Warning;

/// The text with LF line ends, and a warning if its code page is a guess. Errors name the `file`.
pub fn decode_config(bytes: &[u8], file: &str) -> Result<(String, Option<Warning>)> {
    // An editor that converts a file to UTF-8 leaves the comment as it was.
    let declared = declared_encoding(bytes).filter(|_| str::from_utf8(bytes).is_err());
    let source = Box::new(Cursor::new(bytes.to_vec()));
    let mut lines = Lines::new(source, declared.as_deref()).map_err(|error| error.at(file))?;
    let text = lines.whole().map_err(|error| {
        let message = error.to_string().replace(
            "with --encoding",
            "in a first line such as `# encoding: cp1251`",
        );
        Error::input(message).at(format!("{file}:{}", lines.number()))
    })?;
    let Some(line) = (1..)
        .zip(text.lines())
        .find(|(_, line)| lines.is_legacy() && !line.is_ascii())
    else {
        return Ok((text, None));
    };
    let (line, likely) = (line.0, encoding::likely_code_page(bytes));
    let name = likely.name().to_lowercase();
    let remedy = format!(
        "save it as UTF-8, or name its encoding in a first line such as `# encoding: {name}`"
    );
    let is_harmless = |line: &str| line.is_ascii() || line.trim_start().starts_with('#');
    if likely != WINDOWS_1252 && !text.lines().all(is_harmless) {
        let message = format!("the text is not UTF-8 but in a code page, perhaps {name}; {remedy}");
        return Err(Error::input(message).at(format!("{file}:{line}")));
    }
    let message = format!("the text is not UTF-8, and is read as windows-1252; {remedy}");
    Ok((
        text,
        Some(Warning::new("encoding", line, message).in_file(file)),
    ))
}

/// The name after `coding:` or `coding=` in one of the opening comments, as Python and Emacs have it.
fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1000)]);
    let lines = start.split(['\n', '\r']).map(str::trim);
    let mut comments = lines.take_while(|line| line.is_empty() || line.starts_with('#'));
    comments.find_map(|line| {
        let (_, rest) = line.split_once("coding")?;
        let rest = rest.trim_start().strip_prefix([':', '='])?;
        Some(rest.split_whitespace().next()?.trim_matches('"').to_owned())
    })
}
