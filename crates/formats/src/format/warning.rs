//! Doubts about an input that was read all the same.

use std::fmt;

use super::origin;

/// Something in a file that was dropped, or that could mean another thing.
///
/// It prints as `file:line: message`, and the message names the option that settles it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    /// Equal for the warnings of which a file gives only the first.
    pub(super) topic: &'static str,
    file: String,
    line: u64,
    message: String,
}

impl Warning {
    pub(super) fn new(topic: &'static str, line: u64, message: impl Into<String>) -> Self {
        Self {
            topic,
            file: String::new(),
            line,
            message: message.into(),
        }
    }

    /// The same warning, with the file called by this name.
    #[doc(hidden)]
    pub fn in_file(self, file: &str) -> Self {
        Self {
            file: file.into(),
            ..self
        }
    }

    /// The line that it concerns, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// What is in doubt and how to settle it, without the file and the line.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = origin::place(&self.file, self.line);
        write!(f, "{place}: {}", self.message)
    }
}
