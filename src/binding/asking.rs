//! Requests from keywords, and their replies for one graph or a stream of them.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::call::Call;
use super::stream::Stream;
use crate::error::{Error, Result};
use crate::family;
use crate::format::{Input, Origin};
use crate::graph::Matrix;
use crate::prove::{Bound, Enclosure, Value};
use crate::report;
pub use crate::request::MatrixKind;
use crate::request::pose::Poser;
use crate::request::table::fields::describe;
pub use crate::request::table::fields::{Field, Rows, partition};
use crate::request::table::form::Named;
use crate::request::table::row::graph_cell;
use crate::request::work::Answer;
use crate::request::{
    CertificateFile, Classes, Doubts, Labelled, Options, Outcome, Reply, Request, Spelling, Verb,
};

/// The value of a keyword. A number is given as text.
#[allow(missing_docs)]
pub enum Given {
    Truth(bool),
    Text(String),
    List(Vec<String>),
}

/// A request that has passed its checks.
#[derive(Clone)]
pub struct Asking(Arc<Request>);

/// Some replies for one graph.
pub struct Answers {
    asking: Asking,
    replies: Vec<Reply>,
    /// The column `graph`.
    pub code: Arc<str>,
}

/// What a census sends back, in the order of its graphs.
pub enum News {
    /// A warning.
    Doubt(String),
    /// With the graph's place in the stream.
    Answers(usize, Answers),
}

/// Graphs for a census, each with where it came from if that is known.
pub type Batch = Vec<(Arc<Matrix>, Option<String>)>;

impl Asking {
    /// The names are those that a config has for its keys.
    pub fn new(keywords: Vec<(String, Given)>) -> Result<Self> {
        fn parsed<T: std::str::FromStr<Err = Error>>(texts: &[String]) -> Result<Vec<T>> {
            texts.iter().map(|text| text.parse()).collect()
        }
        let mut options = Options::default();
        for (key, given) in keywords {
            let value = match (key.as_str(), given) {
                // A program's lists may repeat an item, which in a config would be a slip.
                ("properties", Given::List(names)) => {
                    options.properties = parsed(&names)?;
                    continue;
                }
                ("find", Given::List(names)) => {
                    options.find = parsed(&names)?;
                    continue;
                }
                ("bound", Given::List(texts)) => {
                    options.bounds = parsed(&texts)?;
                    continue;
                }
                (_, Given::Truth(truth)) => family::Value::Bool(truth),
                (_, Given::Text(text)) => family::Value::String(text),
                (_, Given::List(texts)) => {
                    family::Value::List(texts.into_iter().map(family::Value::String).collect())
                }
            };
            options.set(&key, &value, &value)?;
        }
        Ok(Self(options.checked()?.into()))
    }

    /// Whether its replies come as a stream, from [`Asking::classes`].
    pub fn is_listing(&self) -> bool {
        matches!(self.0.verbs[0], Verb::Enumerate { .. })
    }

    /// The warnings that it calls for on this matrix.
    pub fn doubts(&self, matrix: &Matrix) -> Vec<String> {
        Doubts::new(&self.0).about(matrix)
    }

    fn answers(&self, code: Arc<str>, replies: Vec<Reply>) -> Answers {
        Answers {
            asking: self.clone(),
            replies,
            code,
        }
    }

    /// All replies for one matrix, after the warnings that they call for.
    pub fn answer(&self, matrix: &Matrix, call: &Call) -> Result<(Vec<String>, Answers)> {
        let (mut warnings, mut replies) = (self.doubts(matrix), Vec::new());
        self.0.answer(matrix, &call.meter(), &mut replies)?;
        if let Some(mut file) = self.0.certificate.as_deref().map(CertificateFile::new) {
            file.add(Labelled::take(None, &mut replies))?;
            warnings.extend(file.finish()?);
        }
        Ok((warnings, self.answers(graph_cell(matrix).into(), replies)))
    }

    /// The classes of one matrix, which are found as they are asked for.
    pub fn classes(&self, matrix: &Matrix) -> Result<Stream<Answers>> {
        let classes = Classes::start(&self.0, 0, &mut Poser::new(matrix))?;
        let mut classes = classes.expect("it is a listing");
        let (own, code) = (self.clone(), Arc::<str>::from(graph_cell(matrix)));
        let matrix = matrix.clone();
        Ok(Stream::new(std::iter::from_fn(move || {
            let replies = classes.next_replies(&own.0, &matrix)?.into_iter();
            let filled = replies.filter(|reply| !reply.signings().is_empty());
            let answers = filled.map(|reply| own.answers(code.clone(), vec![reply]));
            Some(Ok(answers.collect()))
        })))
    }

    /// Answers the graphs as they arrive, until their sender is dropped. It must run as the feeder
    /// of its call. `count` is their number, or 0 if that is not known.
    pub fn census(
        &self,
        graphs: Receiver<Batch>,
        count: u64,
        news: &Sender<News>,
        call: &Call,
    ) -> Result<()> {
        let input = |((matrix, source), instance): ((_, Option<String>), u64)| {
            Ok(Input {
                matrix: Arc::unwrap_or_clone(matrix),
                labels: Default::default(),
                reading: Default::default(),
                // Without parameters, messages show only the name.
                origin: Origin::Family {
                    name: source.unwrap_or_else(|| format!("graph {instance}")),
                    parameters: String::new(),
                    instance,
                },
            })
        };
        let show = |graph: &Named, replies| {
            let Origin::Family { instance, .. } = graph.input.origin else {
                unreachable!("it was made above");
            };
            let code = graph_cell(&graph.input.matrix).into();
            News::Answers(instance as usize, self.answers(code, replies))
        };
        let meter = call.meter();
        meter.expect(count);
        self.0.census(
            &mut graphs.into_iter().flatten().zip(0..).map(input),
            &meter,
            &|doubt| drop(news.send(News::Doubt(doubt))),
            &show,
            &mut |answers| (news.send(answers)).map_err(|_| Error::failure("nobody listens")),
        )
    }
}

/// Draws a figure as SVG when it is called.
pub type Figure = Box<dyn Fn() -> Result<String> + Send + Sync>;

/// A value with its signings or samples, and for samples their interval.
pub type Frequency = (Value, BigUint, Option<(f64, f64)>);

impl Answers {
    /// Whether they are classes.
    pub fn is_listing(&self) -> bool {
        self.asking.is_listing()
    }

    /// Hands over a row for each result. A distribution is one result, which this gives only in
    /// part: see [`Answers::distribution`].
    pub fn describe(&self, rows: &mut dyn Rows) {
        for reply in &self.replies {
            describe(&self.asking.0.verbs[reply.verb], reply, rows);
        }
    }

    /// The values of a distribution in increasing order, and the figure that a report would have,
    /// which calls the graph by its `source`.
    pub fn distribution(
        &self,
        matrix: &Arc<Matrix>,
        source: Option<&str>,
    ) -> Option<(Vec<Frequency>, Figure)> {
        let (task, reply) = (self.asking.0.verbs[0].task()?, self.replies.first()?);
        let Outcome::Tally(answer, _) = &reply.outcome else {
            return None;
        };
        let rows = match answer {
            Answer::Frequencies(rows) => Vec::from_iter(
                rows.clone()
                    .into_rows()
                    .into_iter()
                    .map(|(x, count)| (x, count, None)),
            ),
            Answer::Estimates(rows, _) => Vec::from_iter(
                rows.iter()
                    .map(|(x, own)| (x.clone(), own.hits.into(), Some((own.low, own.high)))),
            ),
            _ => return None,
        };
        let unnamed = || format!("a graph on {} vertices", matrix.order());
        let name = source.map_or_else(unnamed, str::to_owned);
        let (matrix, task, answer) = (matrix.clone(), task.clone(), answer.clone());
        let figure = move || report::distribution_svg(&name, &matrix, &task, &answer);
        Some((rows, Box::new(figure)))
    }
}

/// The value of the field `matrix`.
pub fn matrix_name(kind: MatrixKind) -> &'static str {
    crate::format::Choice::name(kind)
}

/// A message, with its flags spelt as keywords.
pub fn with_keywords(message: &str) -> String {
    Spelling::Keyword.message(message)
}

/// The double nearest to a bound that is a number, or one next to it.
pub fn nearest(bound: &Bound) -> f64 {
    let [low, high] = bound.number().expect("it is a number").interval(1);
    middle(&Enclosure { low, high })
}

/// The double nearest to the middle.
pub fn middle(ends: &Enclosure) -> f64 {
    let middle = (&ends.low + &ends.high) / BigInt::from(2);
    middle.to_f64().unwrap_or(f64::NAN)
}
