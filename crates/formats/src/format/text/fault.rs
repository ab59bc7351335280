//! Errors on their way out of a reader, before the file's name is put in front.

use crate::error::{Error, Result};

/// An error, and the line to blame if that is not the last one read.
#[derive(Debug)]
pub struct Fault {
    pub line: Option<u64>,
    pub error: Error,
    pub cause: Cause,
}

/// What a caller may need to know of a fault, to add the right advice.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cause {
    Other,
    /// A field is no number, however the table is read.
    Number,
    /// The rows could be lists of neighbours, and the message says so.
    Lists,
    /// An edge clashes with the one on this line.
    Clash(u32),
}

pub type Parsed<T> = Result<T, Fault>;

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self {
            line: None,
            error,
            cause: Cause::Other,
        }
    }
}

impl Fault {
    pub fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }

    pub fn adding(self, remark: &str) -> Self {
        Self {
            error: Error::input(format!("{}; {remark}", self.error)),
            ..self
        }
    }
}

pub fn refuse<T>(line: u64, message: impl Into<String>) -> Parsed<T> {
    Err(on(line)(Error::input(message)))
}

/// The same with a message to be formatted, as in `refuse!(line => "{count} are too few")`.
/// With `_` for the line, it is the one last read.
macro_rules! refuse_formatted {
    (_ => $($message:tt)*) => {
        Err($crate::error::Error::input(format!($($message)*)).into())
    };
    ($line:expr => $($message:tt)*) => {
        $crate::format::text::fault::refuse($line, format!($($message)*))
    };
}
pub(crate) use refuse_formatted as refuse;

/// For `map_err`: blames the given line.
pub fn on(line: u64) -> impl Fn(Error) -> Fault {
    move |error| Fault {
        line: Some(line),
        ..error.into()
    }
}

/// A user's text in backticks, cut short, for a message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}
