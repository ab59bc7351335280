//! The file that `--certificate` names: one certificate after another, in the order of the rows.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::{Compression, write::GzEncoder};

use super::reply::Reply;
use crate::error::{Error, Result};
use crate::files::Draft;
use crate::format::Input;
use crate::solve::Certificate;

/// The certificate of one reply or the reason for none, with the keys that name its graph.
pub struct Labelled {
    certificate: Result<Certificate>,
    source: String,
    names: Option<Vec<String>>,
}

impl Labelled {
    /// Takes the certificates out of the replies for one graph.
    pub fn take(input: Option<&Input>, replies: &mut [Reply]) -> Vec<Self> {
        let labelled = |certificate: Box<Result<Certificate>>| {
            let names = input
                .map(|own| Vec::from_iter((0..own.matrix.order()).map(|v| own.labels.name(v))));
            let are_places = |names: &Vec<String>| {
                (0..)
                    .zip(names)
                    .all(|(v, name): (usize, _)| *name == v.to_string())
            };
            Self {
                certificate: *certificate,
                source: input.map(|own| own.origin.to_string()).unwrap_or_default(),
                names: names.filter(|names| !are_places(names)),
            }
        };
        replies
            .iter_mut()
            .filter_map(|reply| reply.certificate.take())
            .map(labelled)
            .collect()
    }
}

enum Out {
    Plain(Draft),
    Compressed(BufWriter<GzEncoder<Draft>>),
}

impl Out {
    fn create(path: &Path) -> std::io::Result<Self> {
        let draft = Draft::create(path)?;
        Ok(match path.extension().is_some_and(|end| end == "gz") {
            true => Self::Compressed(BufWriter::new(GzEncoder::new(draft, Compression::new(2)))),
            false => Self::Plain(draft),
        })
    }
}

/// It is made at the first certificate, so that no draft lies about during a long search, and takes
/// its name only when it is finished.
pub struct CertificateFile {
    path: PathBuf,
    out: Option<Out>,
    /// The answers without a certificate, and what is said of the first.
    lacking: (u64, String),
}

impl CertificateFile {
    pub fn new(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            out: None,
            lacking: Default::default(),
        }
    }

    pub fn add(&mut self, all: Vec<Labelled>) -> Result<()> {
        let written = all.into_iter().try_for_each(|own| self.write(own));
        written.map_err(|error| Error::from(error).at(self.path.display()))
    }

    fn write(
        &mut self,
        Labelled {
            certificate,
            source,
            names,
        }: Labelled,
    ) -> std::io::Result<()> {
        let mut keys = String::new();
        if !source.is_empty() {
            keys = format!(",\"source\":{}", serde_json::to_string(&source)?);
        }
        if let Some(names) = names {
            keys += &format!(",\"names\":{}", serde_json::to_string(&names)?);
        }
        let out = match &mut self.out {
            Some(out) => out,
            empty => empty.insert(Out::create(&self.path)?),
        };
        let out: &mut dyn Write = match out {
            Out::Plain(out) => out,
            Out::Compressed(out) => out,
        };
        match certificate {
            Ok(certificate) => certificate.write_with(&keys, out),
            Err(reason) => {
                let text = serde_json::to_string(&reason.to_string())?;
                if self.lacking.0 == 0 {
                    self.lacking.1 = if source.is_empty() {
                        reason
                    } else {
                        reason.at(source)
                    }
                    .to_string();
                }
                self.lacking.0 += 1;
                writeln!(
                    out,
                    r#"{{"certificate":1,"claim":"nothing","reason":{text}{keys}}}"#
                )
            }
        }
    }

    /// Gives a warning, unless every answer has its certificate.
    pub fn finish(self) -> Result<Option<String>> {
        let path = self.path.display();
        let draft = match self.out {
            None => return Ok(Some(format!("there is no answer to certify in {path}"))),
            Some(Out::Plain(draft)) => Ok(draft),
            Some(Out::Compressed(out)) => out
                .into_inner()
                .map_err(Into::into)
                .and_then(GzEncoder::finish),
        };
        draft
            .and_then(Draft::publish)
            .map_err(|error| Error::from(error).at(&path))?;
        Ok(match self.lacking {
            (0, _) => None,
            (1, first) => Some(first),
            (count, first) => Some(format!(
                "{first}; in all, {count} answers in {path} have none"
            )),
        })
    }
}
