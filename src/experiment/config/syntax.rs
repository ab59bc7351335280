//! A config's TOML as keys with exact values and line numbers, forgiving of word processors.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};
use crate::family::Value;

const LISTING: &str = "enumerate";

pub struct Field {
    pub key: String,
    pub value: Value,
    /// The same, with each decimal as the text that it was typed as.
    pub typed: Value,
    /// `file:line`.
    pub place: String,
}

/// The top level, or one `[[graphs]]` block. The fields are in the order of their keys.
pub struct Section {
    pub fields: Vec<Field>,
    pub place: String,
}

/// The top level and the blocks.
pub fn parse(text: &str, file: &str) -> Result<(Section, Vec<Section>)> {
    // Text that is right as it stands is never touched.
    let straight = DeTable::parse(text).is_err().then(|| straighten(text));
    let text = straight.as_deref().unwrap_or(text);
    let breaks: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    let place = |offset| format!("{file}:{}", breaks.partition_point(|&at| at < offset) + 1);
    let top = DeTable::parse(text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let line = text.lines().nth(breaks.partition_point(|&at| at < offset));
        let line = crate::format::quoted(line.unwrap_or_default().trim());
        Error::input(format!("{}, in {line}", error.message())).at(place(offset))
    })?;
    let section = |table: DeTable, own_place| {
        let mut fields = Vec::new();
        for (key, raw) in table {
            // Each key of the table `enumerate` is a field of its own.
            let entries = match raw.get_ref() {
                DeValue::Table(inner) if key.get_ref() == LISTING && !inner.is_empty() => {
                    Vec::from_iter(
                        inner
                            .iter()
                            .map(|(own, raw)| (format!("{LISTING}.{own}"), own.span(), raw)),
                    )
                }
                _ => vec![(key.get_ref().to_string(), key.span(), &raw)],
            };
            for (key, span, raw) in entries {
                let place = place(span.start);
                let value = match raw.get_ref() {
                    DeValue::Table(_) if key == LISTING => Value::String("switching".into()),
                    _ => convert(raw).map_err(|error| error.at(format!("{place}: `{key}`")))?,
                };
                fields.push(Field {
                    key,
                    typed: as_typed(raw, &value),
                    value,
                    place,
                });
            }
        }
        fields.sort_by(|a, b| a.key.cmp(&b.key));
        Ok::<_, Error>(Section {
            fields,
            place: own_place,
        })
    };
    let mut top = top.into_inner();
    let mut blocks = Vec::new();
    if let Some(graphs) = top.remove("graphs") {
        let misshapen = Error::input("start each block of graphs with the line [[graphs]]")
            .at(place(graphs.span().start));
        let DeValue::Array(tables) = graphs.into_inner() else {
            return Err(misshapen);
        };
        for table in tables {
            let start = table.span().start;
            let DeValue::Table(table) = table.into_inner() else {
                return Err(misshapen);
            };
            blocks.push(section(table, place(start))?);
        }
    }
    // Only these top-level keys take a table, so any other table is a misspelt heading.
    for (key, value) in &top {
        let first = value.get_ref().get(0).unwrap_or(value);
        if first.get_ref().is_table()
            && !["bound", "negative", "bins", LISTING].contains(&&**key.get_ref())
        {
            let message = format!(
                "`{}` cannot be a table here; did you mean [[graphs]]?",
                key.get_ref()
            );
            return Err(Error::input(message).at(place(key.span().start)));
        }
    }
    Ok((section(top, file.to_owned())?, blocks))
}

fn convert(value: &Spanned<DeValue>) -> Result<Value> {
    match value.get_ref() {
        DeValue::String(text) => Ok(Value::String(text.to_string())),
        DeValue::Boolean(flag) => Ok(Value::Bool(*flag)),
        DeValue::Float(x) => Value::number(x.as_str()),
        DeValue::Integer(x) if x.radix() == 10 => Value::number(x.as_str()),
        DeValue::Integer(x) => match u64::from_str_radix(x.as_str(), x.radix()) {
            Ok(x) => Value::number(&x.to_string()),
            Err(error) => Err(Error::input(error.to_string())),
        },
        DeValue::Datetime(_) => Err(Error::input("put a date in quotes")),
        DeValue::Array(items) => items
            .iter()
            .map(convert)
            .collect::<Result<_>>()
            .map(Value::List),
        DeValue::Table(table) => {
            let fields = table
                .iter()
                .map(|(key, x)| Ok((key.get_ref().to_string(), convert(x)?)));
            Value::range(fields.collect::<Result<_>>()?)
        }
    }
}

fn as_typed(raw: &Spanned<DeValue>, value: &Value) -> Value {
    match (raw.get_ref(), value) {
        (DeValue::Float(x), _) => Value::String(x.as_str().to_owned()),
        (DeValue::Array(raw), Value::List(items)) => Value::List(
            raw.iter()
                .zip(items)
                .map(|(raw, item)| as_typed(raw, item))
                .collect(),
        ),
        _ => value.clone(),
    }
}

/// Undoes typographic quotes, minus signs and spaces, except within strings and comments.
fn straighten(text: &str) -> String {
    // The character that ends the present string or comment, and whether a curly one may.
    let mut open: Option<(char, bool)> = None;
    let mut escaped = false;
    let straight = text.chars().map(|typed| {
        let plain = match typed {
            '“' | '”' | '„' | '«' | '»' => '"',
            '‘' | '’' | '‚' => '\'',
            '−' | '–' | '‑' => '-',
            '\u{a0}' | '\u{2009}' | '\u{202f}' | '\u{200b}' | '\u{feff}' => ' ',
            other => other,
        };
        let Some((end, curly)) = open else {
            open = match plain {
                '"' | '\'' => Some((plain, plain != typed)),
                '#' => Some(('\n', false)),
                _ => None,
            };
            return plain;
        };
        let closes = !escaped && (typed == end || (curly && plain == end));
        escaped = !escaped && end == '"' && typed == '\\';
        open = open.filter(|_| !closes);
        if closes { plain } else { typed }
    });
    straight.collect()
}
