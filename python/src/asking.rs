//! Asks a request of one graph or of many. A graph is the package's `Graph`.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{self, TrySendError};
use std::time::{Duration, Instant};

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use signings::binding::asking::{self, Asking, Batch, Given, News};
use signings::binding::call::{Place, Running};

use crate::call::{How, POLL, Result, abandon, directly};
use crate::graphs::Matrix;
use crate::results::{Maker, Subject};
use crate::stream::Stream;

/// Graphs go to the threads in batches of this many, or of those that come within `PAUSE`.
const BATCH: usize = 128;
const PAUSE: Duration = Duration::from_millis(1);
/// The batches that may wait for the threads.
const QUEUE: usize = 16;

#[derive(FromPyObject)]
enum Keyword {
    Truth(bool),
    Text(String),
    List(Vec<String>),
}

/// A request, with the means to make its results.
#[pyclass(frozen, module = "signings._native")]
pub struct Request {
    asking: Asking,
    maker: Arc<Maker>,
    warn: Py<PyAny>,
}

#[pymethods]
impl Request {
    /// `make` gets a copy of `blank` with the fields filled in, and the graph.
    #[new]
    fn new(
        py: Python,
        keywords: Vec<(String, Keyword)>,
        blank: Bound<PyDict>,
        make: Py<PyAny>,
        warn: Py<PyAny>,
    ) -> Result<Self> {
        let given = |(key, value)| match value {
            Keyword::Truth(truth) => (key, Given::Truth(truth)),
            Keyword::Text(text) => (key, Given::Text(text)),
            Keyword::List(texts) => (key, Given::List(texts)),
        };
        let keywords = keywords.into_iter().map(given).collect();
        Ok(Self {
            asking: directly(py, || Asking::new(keywords))?,
            maker: Maker::new(blank, make)?.into(),
            warn,
        })
    }

    fn answer(&self, py: Python, graph: Bound<PyAny>, how: How) -> Result<Vec<Py<PyAny>>> {
        let (subject, asking) = (subject(graph)?, self.asking.clone());
        let (doubts, answers) = how.compute(py, &subject.matrix, move |matrix, call| {
            asking.answer(matrix, call)
        })?;
        self.tell(py, doubts)?;
        let mut results = Vec::new();
        self.maker.make(py, &subject, &answers, &mut results)?;
        Ok(results)
    }

    fn classes(&self, py: Python, graph: Bound<PyAny>, threads: usize) -> Result<Stream> {
        let (subject, asking) = (subject(graph)?, self.asking.clone());
        let started = How(threads, None).compute(py, &subject.matrix, move |matrix, call| {
            let mut classes = asking.classes(matrix)?;
            // A short list is whole before any thread is started. A long search waits to be asked.
            let ready = match call.is_trial() {
                true => classes.pull()?,
                false => Vec::new(),
            };
            Ok((asking.doubts(matrix), ready, classes))
        });
        let ((doubts, ready, rest), maker) = (started?, self.maker.clone());
        self.tell(py, doubts)?;
        Ok(Stream::new(
            ready,
            rest,
            threads,
            move |py, answers, out| maker.make(py, &subject, &answers, out),
        ))
    }

    /// The results for all graphs of an iterator, which has `count` of them, or 0 if that is not
    /// known. A listing gives a list for each graph. The threads work while Python converts.
    fn census(&self, py: Python, graphs: Bound<PyAny>, count: u64, how: How) -> Result<Py<PyAny>> {
        let ((feed, batches), (sender, news)) = (mpsc::sync_channel(QUEUE), mpsc::channel());
        let asking = self.asking.clone();
        let mut running = Running::start(how.0, Place::Feeder, move |call| {
            asking.census(batches, count, &sender, call)
        })?;
        let (mut graphs, mut feed) = (graphs.try_iter()?, Some(feed));
        // The graphs from number `first` on, which may yet get results.
        let (mut waiting, mut first) = (VecDeque::new(), 0);
        let (mut batch, mut polled) = (Batch::new(), Instant::now());
        let mut results = Vec::from_iter((!self.asking.is_listing()).then(Vec::new));
        let mut step = |running: &mut Running<()>| -> Result<bool> {
            let (start, mut has_ended) = (Instant::now(), false);
            while feed.is_some() && batch.len() < BATCH && start.elapsed() < PAUSE && !has_ended {
                let Some(graph) = graphs.next() else {
                    has_ended = true;
                    continue;
                };
                let subject = subject(graph?)?;
                batch.push((subject.matrix.clone(), subject.source.clone()));
                waiting.push_back(subject);
                results.extend(self.asking.is_listing().then(Vec::new));
            }
            let sent = feed
                .as_ref()
                .map(|to| to.try_send(std::mem::take(&mut batch)));
            let patience = match sent {
                Some(Ok(())) => Duration::ZERO,
                Some(Err(TrySendError::Full(own))) => {
                    batch = own;
                    PAUSE
                }
                _ => PAUSE,
            };
            feed.take_if(|_| has_ended && batch.is_empty());
            let outcome = py.detach(|| running.wait(patience));
            for item in news.try_iter() {
                match item {
                    News::Doubt(doubt) => self.tell(py, vec![doubt])?,
                    News::Answers(index, answers) => {
                        waiting.drain(..index - std::mem::replace(&mut first, index));
                        let own = &mut results[if self.asking.is_listing() { index } else { 0 }];
                        self.maker.make(py, &waiting[0], &answers, own)?;
                    }
                }
                py.check_signals()?;
            }
            py.check_signals()?;
            if polled.elapsed() > POLL {
                polled = Instant::now();
                let is_known = count > 0 || feed.is_none();
                how.tell(py, if is_known { running.fraction() } else { 0.0 })?;
            }
            Ok(outcome.transpose()?.is_some())
        };
        let finished = std::iter::repeat_with(|| step(&mut running))
            .find(|is_over| !matches!(is_over, Ok(false)));
        drop(feed);
        if let Some(Err(error)) = finished {
            abandon(py, running, Place::Pool);
            return Err(error);
        }
        Ok(match self.asking.is_listing() {
            true => results.into_pyobject(py)?.unbind(),
            false => results.swap_remove(0).into_pyobject(py)?.unbind(),
        })
    }
}

impl Request {
    fn tell(&self, py: Python, doubts: Vec<String>) -> PyResult<()> {
        (doubts.into_iter()).try_for_each(|doubt| self.warn.call1(py, (doubt,)).map(drop))
    }
}

fn subject(graph: Bound<PyAny>) -> PyResult<Subject> {
    let py = graph.py();
    let matrix: Py<Matrix> = graph.getattr(intern!(py, "_matrix"))?.extract()?;
    Ok(Subject {
        matrix: matrix.get().0.clone(),
        source: graph.getattr(intern!(py, "source"))?.extract()?,
        graph: graph.unbind(),
    })
}

#[pyfunction]
pub fn with_keywords(message: &str) -> String {
    asking::with_keywords(message)
}
