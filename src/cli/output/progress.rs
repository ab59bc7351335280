//! Standard error: messages, and a meter shown as a bar on a terminal and elsewhere as an occasional
//! line or nothing.

use std::io::{IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::screen;
use crate::request::parallel::{Meter, Reading, locked};
use crate::words::{counted, duration, grouped};

const REDRAW: Duration = Duration::from_millis(200);
/// The pause between log lines doubles from the first to the second of these.
const LOG_PAUSES: (Duration, Duration) = (Duration::from_secs(10), Duration::from_secs(600));
const BAR_STEPS: u64 = 1000;
const BAR_WIDTH: usize = 20;

/// The bar on the screen, which other output must step around.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

pub fn suspend<T>(write: impl FnOnce() -> T) -> T {
    let bar = locked(&BAR).clone();
    match bar {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Tells the user something, folded to the terminal if there is one.
pub fn say(message: impl std::fmt::Display) {
    let text = match screen::stderr_width() {
        Some(width) => screen::folded_message(&message.to_string(), width),
        None => format!("{message}\n"),
    };
    // That nobody listens is no reason to stop a run.
    drop(suspend(|| std::io::stderr().write_all(text.as_bytes())));
}

/// Shows progress until dropped. Work that is over in a moment shows nothing.
pub struct Progress(Option<(mpsc::Sender<()>, JoinHandle<()>)>);

/// What the counters of a meter stand for.
#[derive(Clone, Copy)]
pub struct Wording {
    pub verb: &'static str,
    pub row: &'static str,
    /// Whether the units are classes. Other units of work mean nothing to a user.
    pub has_classes: bool,
    /// The seconds after which a budget is likely to end the work on one row.
    pub patience: Option<f64>,
}

impl Wording {
    fn of_rows(verb: &'static str) -> Self {
        Self {
            verb,
            row: "row",
            has_classes: false,
            patience: None,
        }
    }
}

impl Progress {
    /// For a command in a pipeline, which is silent unless on a terminal.
    pub fn on_terminal(wording: Wording, meter: &Arc<Meter>) -> Self {
        if std::io::stderr().is_terminal() {
            Self::start(wording, meter)
        } else {
            Self(None)
        }
    }

    /// For long work, which writes log lines where there is no terminal.
    pub fn logged(verb: &'static str, meter: &Arc<Meter>) -> Self {
        Self::start(Wording::of_rows(verb), meter)
    }

    fn start(wording: Wording, meter: &Arc<Meter>) -> Self {
        let (meter, (sender, dropped)) = (meter.clone(), mpsc::channel());
        let (start, first) = (Instant::now(), meter.read());
        let thread = thread::spawn(move || {
            let is_terminal = std::io::stderr().is_terminal();
            let mut pause = if is_terminal { REDRAW } else { LOG_PAUSES.0 };
            while dropped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let (verb, seconds) = (wording.verb, start.elapsed().as_secs_f64());
                let (part, text) = describe(wording, &first, &meter.read(), seconds);
                if is_terminal {
                    draw(verb, part, text);
                } else {
                    say(format!("{verb}: {text}"));
                    pause = LOG_PAUSES.1.min(2 * pause);
                }
            }
            if let Some(bar) = locked(&BAR).take() {
                bar.finish_and_clear();
            }
        });
        Self(Some((sender, thread)))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            drop(thread.join());
        }
    }
}

fn draw(verb: &'static str, part: Option<f64>, text: String) {
    let bar = locked(&BAR)
        .get_or_insert_with(|| ProgressBar::new(BAR_STEPS))
        .clone();
    let width = screen::stderr_width().unwrap_or(usize::MAX);
    let (template, text) = match part {
        Some(_) if verb.len() + BAR_WIDTH + text.len() + 2 <= width => {
            (format!("{verb} {{bar:{BAR_WIDTH}.cyan}} {{msg}}"), text)
        }
        _ => ("{msg}".to_owned(), fitted(verb, &text, width)),
    };
    bar.set_style(ProgressStyle::with_template(&template).expect("the template is valid"));
    bar.set_position((part.unwrap_or(0.0) * BAR_STEPS as f64) as u64);
    bar.set_message(text);
}

/// Leaves out whole phrases, from the middle first, since half a number would be a wrong one.
fn fitted(verb: &str, text: &str, width: usize) -> String {
    let mut phrases = Vec::from_iter(text.split(", "));
    loop {
        let line = format!("{verb} {}", phrases.join(", "));
        match phrases.len() {
            _ if line.len() <= width => return line,
            0 => return String::new(),
            count @ 3.. => phrases.remove(count - 2),
            count => phrases.remove(count - 1),
        };
    }
}

/// The part that is done, if the whole is known, and the state of things in words.
fn describe(
    wording: Wording,
    first: &Reading,
    now: &Reading,
    seconds: f64,
) -> (Option<f64>, String) {
    let rows = (now.rows - first.rows) as f64;
    // Modelled cost foretells time better than rows do, where there is one.
    let (done, fresh, total) = match now.total_rows {
        Some(total) if now.total == 0.0 => (now.rows as f64, rows, total as f64),
        _ => (now.done, now.fresh, now.total),
    };
    // One row without a model gives no measure of what is done.
    let has_measure = now
        .total_rows
        .is_some_and(|rows| rows > 1 || now.total > 0.0);
    let part = has_measure.then(|| (done / total).min(1.0));
    let mut phrases = Vec::from_iter(part.map(|part| format!("{}%", (part * 100.0).floor())));
    if wording.has_classes {
        phrases.push(counted(now.units, "class"));
    }
    match now.total_rows {
        Some(1) => {}
        Some(all) => phrases.push(format!(
            "{} of {}",
            grouped(now.rows),
            counted(all, wording.row)
        )),
        None => phrases.push(counted(now.rows, wording.row)),
    }
    if rows >= seconds {
        phrases.push(format!("{:.0} {}s/s", rows / seconds, wording.row));
    }
    let left = (total - done).max(0.0) * seconds / fresh;
    match part {
        Some(_) if left.is_finite() => phrases.push(format!("{} left", duration(left.ceil()))),
        None if left.is_finite() && left > 2.0 => {
            phrases.push(format!("at least {} left", duration(left.ceil())))
        }
        _ => phrases.push(format!("{} so far", duration(seconds))),
    }
    if let Some(patience) = wording
        .patience
        .filter(|&own| now.rows == 0 && own > seconds)
    {
        phrases.push(format!("the budget lasts about {}", duration(patience)));
    }
    (part, phrases.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_screen_loses_whole_phrases() {
        let text = "60%, 2 of 4 rows, 300 rows/s, 40 s left";
        assert_eq!(
            [40, 22, 21, 3].map(|width| fitted("running", text, width)),
            [
                "running 60%, 2 of 4 rows, 40 s left",
                "running 60%, 40 s left",
                "running 60%",
                ""
            ]
        );
    }

    #[test]
    fn time_left_rests_on_the_work_of_this_process_alone() {
        let meter = Meter::default();
        meter.expect(4);
        meter.plan(4, 1000);
        meter.restore(500);
        meter.finish_rows(2);
        let first = meter.read();
        meter.advance(100, 300);
        let (part, text) = describe(Wording::of_rows("running"), &first, &meter.read(), 10.0);
        assert_eq!((part, &*text), (Some(0.6), "60%, 2 of 4 rows, 40 s left"));
    }

    #[test]
    fn one_search_tells_its_budget_and_one_listing_its_classes() {
        let (meter, mut wording) = (Meter::default(), Wording::of_rows("searching"));
        let first = meter.read();
        meter.expect(1);
        meter.advance(0, 1500);
        wording.patience = Some(20.0);
        let text = |wording| describe(wording, &first, &meter.read(), 3.0).1;
        assert_eq!(text(wording), "3 s so far, the budget lasts about 20 s");
        (wording.patience, wording.has_classes) = (None, true);
        assert_eq!(text(wording), "1,500 classes, 3 s so far");
    }
}
