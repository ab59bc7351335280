//! The lines of a text, streamed, with a look ahead for the detection of its format.
//!
//! A line ends in LF, CRLF or CR. Blank lines are skipped, and counted.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, ErrorKind};

use super::encoding::{self, Source};
use super::fault::refuse;
use super::{directive, number};
use crate::error::Result;
use crate::format::limits;

/// Remarks beyond so many, or so long, are dropped unseen.
const MOST_REMARKS: usize = 10_000;

/// A comment or a title that has been stepped over.
#[derive(Debug, Clone, PartialEq)]
pub struct Remark {
    pub line: u64,
    pub text: String,
    pub is_title: bool,
}

pub struct Lines {
    comments: Comments,
    remarks: Vec<Remark>,
    remark_bytes: usize,
    source: BufReader<Source>,
    /// Whether the text must be UTF-8, or `None` until a line that is not ASCII shows which.
    is_utf8: Option<bool>,
    /// The first line that is not UTF-8, and the start of all such lines.
    legacy_sample: Option<(u64, Vec<u8>)>,
    after_return: bool,
    /// The number of lines taken from the source.
    count: u64,
    ahead: VecDeque<(u64, String)>,
    current: String,
    number: u64,
}

impl Lines {
    pub fn new(source: Source, encoding: Option<&str>) -> Result<Self> {
        let (source, encoding) = encoding::decoded(source, encoding)?;
        Ok(Self::over(source, encoding.map(|_| true)))
    }

    fn over(source: Source, is_utf8: Option<bool>) -> Self {
        Self {
            comments: Comments::Skipped,
            remarks: Vec::new(),
            remark_bytes: 0,
            source: BufReader::with_capacity(1 << 16, source),
            is_utf8,
            legacy_sample: None,
            after_return: false,
            count: 0,
            ahead: VecDeque::new(),
            current: String::new(),
            number: 0,
        }
    }

    pub fn with_comments(self, comments: Comments) -> Self {
        Self { comments, ..self }
    }

    pub fn comments(&self) -> Comments {
        self.comments
    }

    /// The comments and titles that have been stepped over, and not yet taken.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    pub fn take_remarks(&mut self) -> Vec<Remark> {
        self.remark_bytes = 0;
        std::mem::take(&mut self.remarks)
    }

    #[cold]
    fn remember(&mut self, line: u64, text: &str) {
        if directive::content(text) == directive::HASH_ONLY {
            self.comments = Comments::Hash;
        }
        let is_wanted = match directive::content(text).starts_with(directive::NAMES) {
            true => self.remark_bytes < limits::NAMES.most,
            false => self.remarks.len().max(text.len()) < MOST_REMARKS,
        };
        if is_wanted {
            self.remark_bytes += text.len() + 64;
            self.remarks.push(Remark {
                line,
                text: text.into(),
                is_title: !self.comments.include(text),
            });
        }
    }

    /// All of a small text with LF line ends, blank lines included.
    pub fn whole(&mut self) -> Result<String> {
        let mut text = String::new();
        self.number = 1;
        while let Some(line) = self.read(String::new())? {
            limits::CONFIG.check(text.len() + line.len())?;
            text += &line;
            text.push('\n');
            self.number += 1;
        }
        Ok(text)
    }

    /// The first line in a code page that is not named, if the lines so far suggest one other than
    /// Windows-1252, and that code page.
    pub fn doubtful_code_page(&self) -> Option<(u64, &'static str)> {
        let (line, sample) = self.legacy_sample.as_ref()?;
        let likely = encoding::likely_code_page(sample);
        (likely != encoding_rs::WINDOWS_1252).then_some((*line, likely.name()))
    }

    /// Whether the text is not Unicode, and names no code page.
    pub fn is_legacy(&self) -> bool {
        self.is_utf8 == Some(false)
    }

    /// The line last read or found faulty, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The lines taken from the source so far, blank ones included.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The next line that is not blank, with its number.
    #[inline]
    pub fn next(&mut self) -> Result<Option<(u64, &str)>> {
        let line = match self.ahead.pop_front() {
            Some(line) => Some(line),
            None => {
                let spare = std::mem::take(&mut self.current);
                self.read_filled(spare)?
            }
        };
        Ok(line.map(|line| {
            (self.number, self.current) = line;
            (self.number, self.current.as_str())
        }))
    }

    /// The next line that is neither blank nor a comment.
    #[inline]
    pub fn next_data(&mut self) -> Result<Option<(u64, &str)>> {
        Ok(self
            .advance(|_| false)?
            .then_some((self.number, &self.current)))
    }

    /// Steps over comments, and shows the line after them.
    pub fn peek_data(&mut self) -> Result<Option<(u64, &str)>> {
        self.skip_while(|_| false)?;
        self.peek(0)
    }

    /// Steps over comments and over the lines that `is_skipped`.
    #[inline]
    pub fn skip_while(&mut self, is_skipped: impl Fn(&str) -> bool) -> Result<()> {
        if self.advance(is_skipped)? {
            self.put_back();
        }
        Ok(())
    }

    /// Moves on to a line that is no comment and is not skipped. False at the end.
    #[inline]
    pub fn advance(&mut self, is_skipped: impl Fn(&str) -> bool) -> Result<bool> {
        for _ in 0..=limits::BLANK_LINES.most {
            let comments = self.comments;
            match self.next()? {
                Some((number, line)) if comments.include(line) => {
                    let text = std::mem::take(&mut self.current);
                    self.remember(number, &text);
                    self.current = text;
                }
                Some((_, line)) if is_skipped(line) => {}
                line => return Ok(line.is_some()),
            }
        }
        Err(limits::BLANK_LINES.exceeded())
    }

    /// The line last read, with its number.
    pub fn current(&self) -> (u64, &str) {
        (self.number, &self.current)
    }

    /// Makes the line last read the next one again.
    pub fn put_back(&mut self) {
        self.ahead
            .push_front((self.number, std::mem::take(&mut self.current)));
    }

    /// Takes the lines before the given one, which have been peeked at, for titles.
    pub fn skip_to(&mut self, number: u64) {
        while self.ahead.front().is_some_and(|line| line.0 < number) {
            let (line, text) = self.ahead.pop_front().unwrap_or_default();
            self.remember(line, &text);
        }
    }

    /// Peeks at `count` lines other than comments, or fewer long ones. True if the text ends there.
    pub fn look_ahead(&mut self, count: usize) -> Result<bool> {
        let (mut at, mut found, mut bytes, comments) = (0, 0, 0, self.comments);
        while found < count && (bytes < 1 << 20 || found < 2) && at < 1 << 12 {
            let Some((_, line)) = self.peek(at)? else {
                return Ok(bytes < 1 << 20);
            };
            (at, bytes) = (at + 1, bytes + line.len());
            found += usize::from(!comments.include(line));
        }
        Ok(false)
    }

    /// The lines that have been peeked at.
    pub fn ahead(&self) -> impl Iterator<Item = (u64, &str)> {
        self.ahead
            .iter()
            .map(|(number, line)| (*number, line.as_str()))
    }

    /// A text of just the lines that have been peeked at.
    pub fn replay(&self) -> Self {
        Self {
            ahead: self.ahead.clone(),
            comments: self.comments,
            ..Self::over(Box::new(std::io::empty()), None)
        }
    }

    /// What the call of [`Lines::next`] after `skip` others will give.
    pub fn peek(&mut self, skip: usize) -> Result<Option<(u64, &str)>> {
        while self.ahead.len() <= skip {
            // Detection waits for no more after lines as long as these.
            if self.ahead().map(|(_, line)| line.len()).sum::<usize>() > 1 << 24 {
                break;
            }
            match self.read_filled(String::new())? {
                Some(line) => self.ahead.push_back(line),
                None => break,
            }
        }
        Ok(self
            .ahead
            .get(skip)
            .map(|(number, text)| (*number, text.as_str())))
    }

    #[inline]
    fn read_filled(&mut self, mut spare: String) -> Result<Option<(u64, String)>> {
        for _ in 0..=limits::BLANK_LINES.most {
            let line = self.read(spare);
            match line.inspect_err(|_| self.number = self.count + 1)? {
                Some(line) if line.trim_start().is_empty() => spare = line,
                line => return Ok(line.map(|line| (self.count, line))),
            }
        }
        self.number = self.count;
        Err(limits::BLANK_LINES.exceeded())
    }

    /// The next line, in the memory of `spare`.
    #[inline]
    fn read(&mut self, spare: String) -> Result<Option<String>> {
        let mut bytes = spare.into_bytes();
        bytes.clear();
        loop {
            let chunk = match self.source.fill_buf() {
                Ok([]) if bytes.is_empty() => return Ok(None),
                Ok([]) => break,
                Ok(chunk) => chunk,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(encoding::unreadable(error)),
            };
            if std::mem::take(&mut self.after_return) && chunk[0] == b'\n' {
                self.source.consume(1);
                continue;
            }
            let length = chunk.iter().position(|&byte| byte < b' ' && byte != b'\t');
            let (text, rest) = chunk.split_at(length.unwrap_or(chunk.len()));
            limits::LINE.check(bytes.len() + text.len())?;
            limits::reserve(&mut bytes, text.len())?;
            bytes.extend_from_slice(text);
            let (length, end) = (text.len(), rest.first().copied());
            self.source.consume(length + usize::from(end.is_some()));
            match end {
                None => {}
                // Form feed and the end-of-file mark of DOS end a line too.
                Some(end @ (b'\n' | b'\r' | 0x0c | 0x1a)) => {
                    self.after_return = end == b'\r';
                    break;
                }
                Some(byte) => {
                    return refuse!(_ => "this is not text: it holds the byte {byte:#04x}");
                }
            }
        }
        let line = self.decode(bytes)?;
        self.count += 1;
        Ok(Some(line))
    }

    #[inline]
    fn decode(&mut self, bytes: Vec<u8>) -> Result<String> {
        match String::from_utf8(bytes) {
            Ok(line) if line.is_ascii() => Ok(line),
            // Joined files carry byte-order marks within, and pasted text zero-width spaces.
            Ok(mut line) if *self.is_utf8.get_or_insert(true) => {
                line.retain(|c| !matches!(c, '\u{feff}' | '\u{200b}'));
                Ok(line)
            }
            Err(error) if !*self.is_utf8.get_or_insert(false) => {
                let (bytes, empty) = (error.as_bytes(), (self.count + 1, Vec::new()));
                limits::LINE.check(3 * bytes.len())?;
                let (_, sample) = self.legacy_sample.get_or_insert(empty);
                sample.extend(bytes.iter().chain(b"\n").take(4096 - sample.len()));
                Ok(encoding::legacy(bytes))
            }
            _ => refuse!(_ => "only part of the text is UTF-8; name its code page with --encoding"),
        }
    }
}

/// Whether a text has comments.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Comments {
    #[default]
    Skipped,
    /// Only whole lines that start with `#` are comments.
    Hash,
    /// Their marks are letters like any other.
    None,
}

impl Comments {
    /// Whether `line` starts with `#`, `%`, `//` or a prompt, or is one of Mathematica's `(* … *)`.
    /// A spreadsheet's `#N/A` and the banner of Matrix Market are no comments.
    #[inline]
    pub fn include(self, line: &str) -> bool {
        let line = line.trim_start();
        let is_marked = match line.as_bytes() {
            [b'#', ..] => !number::starts_with_error(line),
            [b'/', b'/', ..] => true,
            [b'%', ..] => !directive::is_banner(line),
            [b'>', ..] => matches!(line.split(' ').next(), Some(">" | ">>" | ">>>")),
            // A fence of Markdown is too short for graph6.
            [b'`', b'`', b'`', ..] => line.len() < 20,
            [b'(', b'*', ..] => line.find("*)") == Some(line.trim_end().len() - 2),
            _ => false,
        };
        is_marked && (self == Self::Skipped || (self == Self::Hash && line.starts_with('#')))
    }
}
