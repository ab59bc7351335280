//! One request of many graphs: on all threads, in order, and in bounded memory.

use std::collections::VecDeque;
use std::sync::Arc;

use rayon::prelude::*;

use super::certificates::{CertificateFile, Labelled};
use super::doubts::Doubts;
use super::listing::Classes;
use super::parallel::Meter;
use super::pose::Poser;
use super::reply::{Outcome, Reply};
use super::table::form::Named;
use super::verb::{Request, Verb};
use crate::error::Result;
use crate::format::Input;
use crate::pool;

/// The vertices and edges of the graphs whose listings are started together.
const GROUP_SIZE: usize = 1 << 14;

impl Request {
    /// Asks verbs of one name. `show` gets all replies for a graph, or one of a listing, on the
    /// thread that made them, and `consume` gets its results in order. The meter counts graphs as
    /// rows, and classes as units.
    pub fn census<T: Send>(
        &self,
        inputs: &mut dyn Iterator<Item = Result<Input>>,
        meter: &Meter,
        warn: &(dyn Fn(String) + Sync),
        show: &(dyn Fn(&Named, Vec<Reply>) -> T + Sync),
        consume: &mut (dyn FnMut(T) -> Result<()> + Send),
    ) -> Result<()> {
        let doubts = Doubts::new(self);
        let named = |input: Input| {
            for doubt in doubts.about(&input.matrix) {
                warn(format!("{}: {doubt}", input.origin));
            }
            Named::new(input)
        };
        let (mut inputs, mut graphs) = (inputs.fuse(), 0);
        let inputs = std::iter::from_fn(|| {
            let input = inputs.next();
            match input {
                Some(_) => graphs += 1,
                None => meter.expect(graphs),
            }
            input
        });
        if let Verb::Enumerate { .. } = self.verbs[0] {
            let inputs = inputs.map(|input| Ok(Arc::new(named(input?))));
            let complete = |(graph, mut reply): (Arc<Named>, Reply)| {
                reply.complete(self, &graph.input.matrix);
                if let Outcome::Classes(classes, _) = &reply.outcome {
                    meter.advance(0, classes.len() as u64);
                }
                Ok(show(&graph, vec![reply]))
            };
            return meter.map_in_order(self.listings(inputs, meter), complete, consume);
        }
        let answer = |input| {
            let (graph, mut replies) = (named(input), Vec::with_capacity(self.verbs.len()));
            let Input { matrix, origin, .. } = &graph.input;
            let answered = self.answer(matrix, meter, &mut replies);
            let answered = answered.map_err(|error| error.at(origin));
            let certificates = Labelled::take(Some(&graph.input), &mut replies);
            Ok((show(&graph, replies), certificates, answered))
        };
        let mut file = self.certificate.as_deref().map(CertificateFile::new);
        meter.map_in_order(inputs, answer, |(shown, certificates, answered)| {
            consume(shown).and(answered)?;
            file.as_mut().map_or(Ok(()), |file| file.add(certificates))
        })?;
        if let Some(warning) = file.map(CertificateFile::finish).transpose()?.flatten() {
            warn(warning);
        }
        Ok(())
    }

    /// The replies of all listings in order. The listings are started in groups that grow from one.
    fn listings(
        &self,
        graphs: impl Iterator<Item = Result<Arc<Named>>>,
        meter: &Meter,
    ) -> impl Iterator<Item = Result<(Arc<Named>, Reply)>> {
        let verbs = self.verbs.len();
        let mut asked = graphs.flat_map(move |graph| (0..verbs).map(move |at| (graph.clone(), at)));
        let start = move |(graph, index): (Result<Arc<Named>>, usize)| {
            let graph = graph?;
            let Input { matrix, origin, .. } = &graph.input;
            let classes = Classes::start(self, index, &mut Poser::new(matrix));
            let classes = classes.map_err(|error| error.at(origin))?;
            let mut classes = classes.expect("the verbs have one name");
            // This finishes a small graph, so that many of those are listed side by side.
            for _ in 0..if matrix.size() < 100 { 10 } else { 0 } {
                classes.search();
            }
            Ok((graph, classes, index + 1 == verbs))
        };
        let (mut started, mut width) = (VecDeque::<Result<_>>::new(), 1);
        std::iter::from_fn(move || {
            loop {
                if started.is_empty() {
                    let (mut group, mut size) = (Vec::new(), 0);
                    while group.len() < width
                        && size < GROUP_SIZE
                        && let Some(next) = asked.next()
                    {
                        // Nothing is read after an error.
                        size += next.0.as_ref().map_or(GROUP_SIZE, |graph| {
                            graph.input.matrix.order() + graph.input.matrix.size()
                        });
                        group.push(next);
                    }
                    pool::install(|| started.par_extend(group.into_par_iter().map(start)));
                    width = (2 * width).min(16 * rayon::current_num_threads());
                }
                let (graph, classes, is_last) = match started.front_mut()? {
                    Ok(first) => first,
                    Err(error) => return Some(Err(error.clone())),
                };
                if let Some(reply) = classes.next_reply() {
                    return Some(Ok((graph.clone(), reply)));
                }
                meter.finish_rows(u64::from(*is_last));
                started.pop_front();
            }
        })
    }
}
