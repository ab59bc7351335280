//! The classes of one graph as a stream of replies, each small enough for one thread to finish.

use std::collections::VecDeque;
use std::sync::Arc;

use rayon::prelude::*;

use super::matrix_kind::Places;
use super::parallel::Meter;
use super::pose::Poser;
use super::reply::{BoundText, Outcome, Reply};
use super::verb::{Request, Verb};
use crate::algebra::berkowitz::WIDTH;
use crate::enumerate::{Class, Listing};
use crate::error::Result;
use crate::graph::Matrix;

/// A listing that is under way.
pub struct Classes {
    verb: usize,
    bound: Option<Arc<BoundText>>,
    listing: Option<Listing>,
    places: Option<Places>,
    /// The classes that the limit still allows.
    left: u64,
    /// So many of the next ones are passed over.
    unwanted: u64,
    ready: VecDeque<Class>,
    /// The most classes in a reply.
    share: usize,
}

impl Classes {
    /// Starts on a verb of the request, unless that is not `enumerate`.
    pub fn start(request: &Request, index: usize, poser: &mut Poser) -> Result<Option<Self>> {
        let (verb, matrix) = (&request.verbs[index], poser.matrix);
        let Verb::Enumerate {
            up_to,
            question,
            diagonal,
            spectrum,
            frustration,
            limit,
            matrix: kind,
        } = verb
        else {
            return Ok(None);
        };
        verb.check_reach(matrix)?;
        let query = question.as_ref().map(|asked| poser.pose(asked, *kind));
        let asked = kind.of(matrix);
        let (query, n) = (query.transpose()?, matrix.order());
        let each = if *spectrum || *frustration {
            n * n / 128 + 1
        } else {
            1
        };
        let steps = (matrix.size() + 1).saturating_mul(each);
        let posed = question.as_ref().zip(query.as_ref());
        Ok(Some(Self {
            verb: index,
            bound: posed.and_then(|(question, query)| BoundText::posed(question, query)),
            listing: Some(Listing::new(&asked, *up_to, *diagonal, query.as_ref())),
            places: Places::new(*kind, matrix, &asked),
            left: limit.unwrap_or(u64::MAX),
            unwanted: 0,
            ready: VecDeque::new(),
            // Spectra are found several at a time.
            share: match ((1 << 13) / steps).clamp(1, 256) {
                few @ ..WIDTH => few,
                many => many / WIDTH * WIDTH,
            },
        }))
    }

    /// Goes on for a short stretch.
    pub(super) fn search(&mut self) {
        let listing = self.listing.as_mut().filter(|_| self.left > 0);
        let Some(mut batch) = listing.and_then(Listing::next_batch) else {
            self.listing = None;
            return;
        };
        batch.truncate(self.left.try_into().unwrap_or(usize::MAX));
        let passed = self.unwanted.min(batch.len() as u64);
        (self.left, self.unwanted) = (self.left - batch.len() as u64, self.unwanted - passed);
        batch.drain(..passed as usize);
        if let Some(places) = &self.places {
            batch
                .iter_mut()
                .for_each(|class| places.restore(&mut class.negative));
        }
        self.ready.extend(batch);
    }

    /// A reply that is yet to be completed. It is empty where a stretch of the search found nothing.
    pub(super) fn next_reply(&mut self) -> Option<Reply> {
        if self.ready.is_empty() {
            self.search();
            self.listing.as_ref()?;
        }
        let classes = self.ready.drain(..self.share.min(self.ready.len()));
        Some(Reply {
            certificate: None,
            verb: self.verb,
            bound: self.bound.clone(),
            outcome: Outcome::Classes(classes.collect(), Default::default()),
        })
    }

    /// The next replies, completed on all threads.
    pub fn next_replies(&mut self, request: &Request, matrix: &Matrix) -> Option<Vec<Reply>> {
        let mut replies = vec![self.next_reply()?];
        while !self.ready.is_empty() && replies.len() < 4 * rayon::current_num_threads() {
            replies.extend(self.next_reply());
        }
        replies
            .par_iter_mut()
            .for_each(|reply| reply.complete(request, matrix));
        Some(replies)
    }
}

impl Request {
    /// Hands over the replies to any one verb, without the first `skip` classes of a listing.
    pub fn each_reply(
        &self,
        index: usize,
        poser: &mut Poser,
        skip: u64,
        meter: &Meter,
        emit: &mut dyn FnMut(Reply) -> Result<()>,
    ) -> Result<()> {
        let Some(mut classes) = Classes::start(self, index, poser)? else {
            let mut replies = Vec::new();
            self.answer_verb(index, poser, meter, &mut replies)?;
            return replies.into_iter().try_for_each(emit);
        };
        classes.unwanted = skip;
        while let Some(replies) = classes.next_replies(self, poser.matrix) {
            replies.into_iter().try_for_each(&mut *emit)?;
            meter.check()?;
        }
        Ok(())
    }
}
