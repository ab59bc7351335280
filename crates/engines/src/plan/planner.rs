//! Goes through the table of methods, and keeps the cheapest offer.

use super::engine::Engine;
use super::factor::{Factor, Offer};
use super::facts::Facts;
use super::methods::{self, METHODS, Stake};
use crate::kernels::reference::{self, Reference};
use crate::kernels::subject::Subject;
use crate::route::Outcome::Taken;
use crate::routes;

/// The seconds that a method is told are at stake when a test forces it.
const FORCED_STAKE: f64 = 0.02;

/// The cheapest method for a connected matrix, or the verdict on all its classes if that comes to light.
///
/// A search that cannot bring the cost under the `ceiling` is skipped. So what is found does not
/// depend on the ceiling, unless it costs more.
pub fn plan(subject: Subject, engine: Engine, ceiling: f64) -> Result<Factor, bool> {
    if engine == Engine::Reference {
        let build = |subject: &Subject, _| Box::new(Reference::new(subject)) as _;
        let offer = Offer::new(
            "reference engine".into(),
            reference::cost(&subject),
            Box::new(build),
        );
        return Ok(Factor { subject, offer });
    }
    let mut facts = Facts::new(subject, engine, ceiling)?;
    let (mut route, mut offer) = (routes::EVERY_START, methods::every_start(&facts));
    let rivals = if facts.is_in_one_bin() {
        &[][..]
    } else {
        &METHODS
    };
    for method in rivals.iter().filter(|method| method.route.is_chosen(true)) {
        let is_forced = method.route.is_chosen(false);
        let (seconds, to_beat) = match is_forced {
            true => (FORCED_STAKE, f64::INFINITY),
            false => (offer.cost, offer.cost),
        };
        let stake = Stake {
            seconds,
            to_beat,
            plan,
        };
        if (method.applies)(&facts)
            && (is_forced || (method.promises)(&facts, seconds))
            && let Some(better) = (method.price)(&mut facts, &stake)
        {
            (route, offer) = (method.route, better);
            if is_forced {
                break;
            }
        }
    }
    route.note(Taken, true);
    Ok(Factor {
        subject: facts.subject,
        offer,
    })
}
