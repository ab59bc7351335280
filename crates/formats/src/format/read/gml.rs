//! GML: keys with values, where a value is a number, a string or a list of keys in brackets.

use quick_xml::escape::unescape;

use super::basics::{Lines, Parsed, ReadOptions, Record, limits, quoted, refuse, words};
use super::entries::Entries;
use super::network::{self, Network};
use super::weights;

/// The keys that GML itself defines. They are read in either case of letters.
const OWN_KEYS: [&str; 7] = [
    "graph", "node", "edge", "id", "source", "target", "directed",
];

/// What follows the key `graph` at the start of `line`.
fn after_graph(line: &str) -> Option<&str> {
    let (key, rest) = line.trim().split_at_checked(5)?;
    (key.eq_ignore_ascii_case("graph") && !rest.starts_with(char::is_alphanumeric)).then_some(rest)
}

/// Whether a file that goes on with `next` starts with `line`.
pub fn is_start(line: &str, next: &str) -> bool {
    let Some(rest) = after_graph(line) else {
        return false;
    };
    let inside = if rest.is_empty() { next } else { rest }
        .trim_start()
        .strip_prefix('[')
        .map(str::trim_start);
    inside.is_some_and(|inside| {
        inside.is_empty() || inside.starts_with(|c: char| c.is_ascii_alphabetic())
    })
}

#[derive(PartialEq)]
enum Token {
    Open,
    Close,
    /// A key or a number, which is in the `text` of the scanner.
    Word,
    /// The same for a string.
    Text,
    End,
}

struct Scanner<'a> {
    lines: &'a mut Lines,
    /// How much of the current line has been read, or `None` before the first.
    at: Option<usize>,
    text: String,
}

impl Scanner<'_> {
    fn rest(&self) -> &str {
        self.at
            .map_or("", |at| self.lines.current().1[at..].trim_start())
    }

    /// Moves on by `length` bytes of what is left of the line.
    fn skip(&mut self, length: usize) {
        self.at = Some(self.lines.current().1.len() - self.rest().len() + length);
    }

    fn next(&mut self) -> Parsed<Token> {
        if self.rest().is_empty() || self.rest().starts_with('#') {
            self.at = self.lines.next_data()?.map(|_| 0);
        }
        let mut text = std::mem::take(&mut self.text);
        text.clear();
        let rest = self.rest();
        let (token, length) = match rest.as_bytes() {
            [] => return Ok(Token::End),
            [b'[', ..] => (Token::Open, 1),
            [b']', ..] => (Token::Close, 1),
            [b'"', ..] => return self.string(text),
            _ => {
                let is_mark = |c: char| c.is_whitespace() || "[]\"".contains(c);
                text.push_str(words::split_before(rest, is_mark).0);
                (Token::Word, text.len())
            }
        };
        self.skip(length);
        self.text = text;
        Ok(token)
    }

    /// A string may run over several lines, and spells other letters as XML does.
    fn string(&mut self, mut text: String) -> Parsed<Token> {
        self.skip(1);
        let (start, mut at) = (self.lines.number(), self.at.unwrap_or(0));
        loop {
            let rest = &self.lines.current().1[at..];
            if let Some(length) = rest.find('"') {
                text.push_str(&rest[..length]);
                self.at = Some(at + length + 1);
                self.text = unescape(&text).map_or_else(|_| text.clone(), String::from);
                return Ok(Token::Text);
            }
            limits::LINE.check(text.len() + rest.len())?;
            text.extend([rest, " "]);
            if self.lines.next()?.is_none() {
                return refuse!(start => "the string that starts here is not closed");
            }
            at = 0;
        }
    }

    /// The next key of a list and whether its value is a list too, or `None` at the closing bracket.
    /// Any other value is left in `text`.
    fn pair(&mut self) -> Parsed<Option<(String, bool)>> {
        let token = self.next()?;
        let is_key = self
            .text
            .starts_with(|c: char| c.is_alphabetic() || c == '_');
        let line = self.lines.number();
        let mut key = match token {
            Token::Close => return Ok(None),
            Token::Word | Token::Text if is_key => self.text.clone(),
            Token::End => return refuse!(line => "the input ends before the brackets close"),
            _ => return refuse!(line => "expected a key of GML, such as `node` or `id`"),
        };
        if OWN_KEYS.iter().any(|own| key.eq_ignore_ascii_case(own)) {
            key.make_ascii_lowercase();
        }
        let token = self.next()?;
        if matches!(token, Token::Close | Token::End) {
            return refuse!(self.lines.number() => "{} has no value", quoted(&key));
        }
        // `03` and `3` are one number.
        let is_id = token == Token::Word && matches!(key.as_str(), "id" | "source" | "target");
        let is_padded = is_id && self.text.starts_with(['0', '+']);
        if is_padded && let Ok(id) = self.text.parse::<u64>() {
            self.text = id.to_string();
        }
        Ok(Some((key, token == Token::Open)))
    }

    /// All values within a list that has been opened, at any depth.
    fn list(&mut self) -> Parsed<Vec<(String, String)>> {
        let (mut pairs, mut group, mut depth, mut count, mut bytes) =
            (Vec::new(), String::new(), 1, 0, 0);
        while depth > 0 {
            count = limits::ATTRIBUTES.check(count + 1)?;
            match self.pair()? {
                None => depth -= 1,
                Some((key, true)) if matches!(key.as_str(), "graph" | "node" | "edge") => {
                    return refuse(self.lines.number(), network::NESTED);
                }
                Some((key, true)) => {
                    depth = limits::NESTING.check(depth + 1)?;
                    group = if depth == 2 { key } else { group };
                }
                Some((mut key, false)) => {
                    if depth > 1 {
                        key = weights::nested(&group, &key);
                    }
                    bytes = limits::LINE.check(bytes + key.len() + self.text.len())?;
                    pairs.push((key, self.text.clone()));
                }
            }
        }
        Ok(pairs)
    }

    /// Steps over the keys outside a graph, such as `Creator`, up to a line that opens one.
    fn skip_outside(&mut self) -> Parsed<()> {
        for _ in 0..limits::ATTRIBUTES.most {
            let is_over = self.rest().is_empty() || self.rest().starts_with('#');
            if is_over {
                self.at = None;
                let next = self.lines.peek_data()?;
                if next.is_none_or(|(_, line)| after_graph(line).is_some()) {
                    return Ok(());
                }
            }
            match self.pair()? {
                Some((key, true)) if !OWN_KEYS.contains(&key.as_str()) => drop(self.list()?),
                Some((_, false)) => {}
                _ => {
                    return refuse!(self.lines.number() =>
                        "this follows the closing bracket of the graph");
                }
            }
        }
        Err(limits::ATTRIBUTES.exceeded().into())
    }
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let mut scanner = Scanner {
        lines,
        at: None,
        text: String::new(),
    };
    let mut idle = 0;
    while scanner
        .pair()?
        .is_none_or(|(key, is_list)| key != "graph" || !is_list)
    {
        idle = limits::ATTRIBUTES.check(idle + 1)?;
    }
    let start = scanner.lines.number();
    let mut network = Network::new(Entries::default(), options);
    while let Some((key, is_list)) = scanner.pair()? {
        let line = scanner.lines.number();
        let pairs = if is_list { scanner.list()? } else { Vec::new() };
        let value = |key: &str| Some(pairs.iter().find(|pair| pair.0 == key)?.1.as_str());
        let needed = |name: &str| {
            value(name).map_or_else(|| refuse!(line => "this {key} has no `{name}`"), Ok)
        };
        match key.as_str() {
            "node" => {
                network.add_node(needed("id")?, value("label").or(value("name")), line)?;
                if value("isGroup") == Some("1") {
                    network.mark_frame();
                }
            }
            "edge" => {
                for (key, text) in &pairs {
                    if !matches!(key.as_str(), "source" | "target" | "directed") {
                        network.attributes.add(key, text);
                    }
                }
                let (ends, directed) = ([needed("source")?, needed("target")?], value("directed"));
                network.directed = network.directed.or((directed == Some("1")).then_some(line));
                network.add_edge(ends, directed == Some("0"), line)?;
            }
            "directed" => network.directed = (scanner.text != "0").then_some(line),
            _ if value("source").and(value("target")).is_some() => network.add_stray(&key, line),
            _ => {}
        }
        if key != "node" && key != "edge" {
            idle = limits::BLANK_LINES.check(idle + 1)?;
        }
    }
    scanner.skip_outside()?;
    network.finish(start)
}
