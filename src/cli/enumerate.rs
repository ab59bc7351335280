//! The `enumerate` command.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

use csv::StringRecord;
use rayon::prelude::*;

use super::flags::{OutputArgs, QuestionArgs, whole_number};
use super::input::Graphs;
use super::output::rows::{THRESHOLD_COLUMNS, check_destination, edge_list, threshold_cells};
use super::output::{CoverHint, Table, map_in_order, say};
use crate::algebra::spectrum::{self, spectrum};
use crate::enumerate::{Class, Listing, UpTo};
use crate::error::{Error, ErrorKind, Result};
use crate::files::Draft;
use crate::format::{Input, Origin, OutputFormat, Writer, number};
use crate::graph::Diagonal;
use crate::prove::{Property, Question};
use crate::request::table::row::graph_cell;

/// One spectrum may take an hour.
const MAX_SPECTRUM_STEPS: u64 = 3600 * 1_000_000_000;

const SPECTRUM_COLUMNS: [&str; 5] = ["charpoly", "eigenvalues", "positive", "zero", "negative"];

/// List the signings, or one from each class, with their spectra if you like
///
/// Each row is a class. `negative_edges` lists the entries to multiply by -1 for one of its
/// signings, and `signings` says how many it holds. Rows stream in an order that depends on the
/// input alone, and `--output` gets the signed matrix of each in turn. Without a property, loops
/// take signs unless `--diagonal fixed` is given.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings enumerate --family petersen --up-to isomorphism --spectrum
  signings enumerate --family hypercube:d=5 --property radius --bound 'sqrt(5)'
  geng -c 7 | signings enumerate --up-to isomorphism > classes.csv")]
pub struct Args {
    /// Which signings count as the same; `isomorphism` includes switching
    #[arg(long, value_name = "switching|isomorphism|nothing", default_value_t)]
    up_to: UpTo,

    /// Only classes that are invertible, singular, psd, bounded, radius, ramanujan or ramanujan-upper
    #[arg(long, short, value_name = "P")]
    property: Option<Property>,

    #[command(flatten)]
    question: QuestionArgs,

    /// At most this many rows for each graph and bound
    #[arg(long, value_name = "K", value_parser = whole_number)]
    limit: Option<u64>,

    /// Add the exact characteristic polynomial, the eigenvalues and the inertia
    #[arg(long)]
    spectrum: bool,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    graphs: Graphs,
}

pub fn run(args: Args) -> Result<()> {
    let questions = args.question.questions(args.property.as_slice())?;
    let thresholds: &[_] = match args.property {
        Some(property) if property.is_spectral() => &THRESHOLD_COLUMNS,
        _ => &[],
    };
    let mut own = vec!["negative_edges", "signings"];
    own.extend(args.property.map(|_| "undecided"));
    own.extend(SPECTRUM_COLUMNS.iter().filter(|_| args.spectrum));
    let columns = [&Origin::COLUMNS[..], &["graph", "n", "m"], thresholds, &own].concat();
    let mut table = Table::with_optional(&columns, &["graph", "n", "m", "bound_value"]);
    let destination = args.output.destination();
    let mut draft = destination
        .map(|(path, _)| create(path, &args.graphs))
        .transpose()?;
    let open = |((path, format), draft): ((_, OutputFormat), _)| {
        Ok::<_, Error>((path, Writer::new(format, path, draft)?))
    };
    let mut file = destination.zip(draft.as_mut()).map(open).transpose()?;
    let (mut rows, mut undecided) = (0u64, 0);
    let hint = CoverHint::new(&questions);
    let inputs = args.graphs.read()?.flat_map(|input| match input {
        Ok(input) => {
            hint.see(&input.matrix);
            let (input, asked) = (Arc::new(input), 0..questions.len().max(1));
            Vec::from_iter(asked.map(|at| Ok((input.clone(), questions.get(at)))))
        }
        Err(error) => vec![Err(error)],
    });
    let pieces = pieces(inputs, |(input, question)| Job::new(input, question, &args));
    let with_cells = |piece: Piece| Ok((piece.cells(&args), piece));
    let listed = map_in_order(pieces, with_cells, |(cells, piece)| {
        let mut cells = cells.iter();
        for class in &piece.classes {
            if let Some((path, writer)) = &mut file {
                let Input { matrix, labels, .. } = &*piece.subject.input;
                let written = writer.write(&matrix.signed(&class.negative), labels);
                written.map_err(|error| error.at(path.display()))?;
            }
            (rows, undecided) = (rows + 1, undecided + u64::from(class.undecided));
            table.row(
                piece
                    .subject
                    .cells
                    .iter()
                    .chain(cells.by_ref().take(own.len())),
            )?;
        }
        Ok(())
    });
    let listed = listed.and_then(|()| table.finish());
    if undecided > 0 {
        say(format_args!(
            "warning: the property is neither proved nor refuted in the rows marked `undecided` ({undecided} of them)"
        ));
    }
    let is_cut_short = listed
        .as_ref()
        .is_err_and(|error| error.kind() == ErrorKind::ClosedPipe);
    if let Some((path, writer)) = file.filter(|_| listed.is_ok() || is_cut_short) {
        let shown = path.display();
        if rows == 0 {
            say(format_args!("there is no signing to write to {shown}"));
            return listed;
        }
        writer.finish().map_err(|error| error.at(&shown))?;
        let published = draft.map_or(Ok(()), Draft::publish);
        published.map_err(|error| Error::from(error).at(&shown))?;
        if is_cut_short {
            say(format_args!(
                "warning: the table's reader went away, so {shown} ends after signing {rows}"
            ));
        }
    }
    listed
}

fn create(path: &Path, graphs: &Graphs) -> Result<Draft> {
    check_destination(path, graphs)?;
    Draft::create(path).map_err(|error| Error::from(error).at(path.display()))
}

/// A graph, with the text that its rows share.
struct Subject {
    input: Arc<Input>,
    cells: StringRecord,
    edges: Vec<String>,
}

/// Consecutive classes of one graph, for one thread to put into words.
struct Piece {
    subject: Arc<Subject>,
    classes: Vec<Class>,
}

impl Piece {
    /// The cells that differ from class to class, one row after another.
    fn cells(&self, args: &Args) -> StringRecord {
        let (mut cells, mut text) = (StringRecord::new(), String::new());
        for class in &self.classes {
            text.clear();
            let edges = self.subject.edges.iter().zip(&class.negative);
            edges
                .filter(|&(_, &negative)| negative)
                .for_each(|(edge, _)| text.extend([edge, " "]));
            cells.push_field(text.trim_end());
            cells.push_field(&class.signings.to_string());
            cells.extend(
                args.property
                    .map(|_| if class.undecided { "true" } else { "" }),
            );
            if args.spectrum {
                let own = spectrum(&self.subject.input.matrix.signed(&class.negative));
                cells.push_field(&Vec::from_iter(own.charpoly.iter().map(number::write)).join(" "));
                cells.push_field(
                    &Vec::from_iter(own.eigenvalues.iter().map(ToString::to_string)).join(" "),
                );
                cells.extend(
                    [own.inertia.positive, own.inertia.zero, own.inertia.negative]
                        .map(|count| count.to_string()),
                );
            }
        }
        cells
    }
}

/// The listing of one graph, under way.
struct Job {
    subject: Arc<Subject>,
    listing: Option<Listing>,
    /// The rows that `--limit` still allows.
    left: u64,
    ready: VecDeque<Class>,
    /// The most classes in a piece.
    share: usize,
}

impl Job {
    /// Goes far enough to finish a small graph, so that many of those are listed side by side.
    fn new(input: Arc<Input>, question: Option<&Question>, args: &Args) -> Result<Self> {
        let matrix = &input.matrix;
        if args.spectrum && spectrum::steps(matrix) > MAX_SPECTRUM_STEPS {
            let refusal = "one exact spectrum would take over an hour; leave out --spectrum, and give the signings from --output to `inspect`";
            return Err(Error::input(refusal).at(&input.origin));
        }
        let query = question.map(|question| question.pose(matrix)).transpose();
        let query = query.map_err(|error| error.at(&input.origin))?;
        let diagonal = question.map(Question::diagonal).or(args.question.diagonal);
        let listing = Listing::new(
            matrix,
            args.up_to,
            diagonal.unwrap_or(Diagonal::Signed),
            query.as_ref(),
        );
        let asked = question
            .filter(|question| question.property().is_spectral())
            .zip(query);
        let threshold = asked.map(|(question, query)| threshold_cells(question, &query));
        let (n, m) = (matrix.order(), matrix.size());
        let shared = [graph_cell(matrix), n.to_string(), m.to_string()];
        let steps = (m + 1).saturating_mul(if args.spectrum { n * n / 4 + 1 } else { 1 });
        let mut job = Self {
            listing: Some(listing),
            left: args.limit.unwrap_or(u64::MAX),
            ready: VecDeque::new(),
            share: ((1 << 13) / steps).clamp(1, 256),
            subject: Arc::new(Subject {
                cells: input
                    .origin
                    .cells()
                    .into_iter()
                    .chain(shared)
                    .chain(threshold.into_iter().flatten())
                    .collect(),
                edges: matrix
                    .edges()
                    .map(|edge| edge_list(&input.labels, [edge].into_iter()))
                    .collect(),
                input,
            }),
        };
        for _ in 0..if m < 100 { 10 } else { 0 } {
            job.search();
        }
        Ok(job)
    }

    fn search(&mut self) {
        let listing = self.listing.as_mut().filter(|_| self.left > 0);
        let Some(mut batch) = listing.and_then(Listing::next_batch) else {
            self.listing = None;
            return;
        };
        batch.truncate(self.left.try_into().unwrap_or(usize::MAX));
        self.left -= batch.len() as u64;
        self.ready.extend(batch);
    }

    /// A piece is empty where a stretch of the search found nothing.
    fn next_piece(&mut self) -> Option<Piece> {
        if self.ready.is_empty() {
            self.search();
            self.listing.as_ref()?;
        }
        Some(Piece {
            subject: self.subject.clone(),
            classes: self
                .ready
                .drain(..self.share.min(self.ready.len()))
                .collect(),
        })
    }
}

/// The pieces of all graphs in order. The graphs are started in groups that grow from one.
fn pieces<T: Send>(
    mut inputs: impl Iterator<Item = Result<(Arc<Input>, T)>>,
    start: impl Fn((Arc<Input>, T)) -> Result<Job> + Sync,
) -> impl Iterator<Item = Result<Piece>> {
    let (mut jobs, mut width) = (VecDeque::<Result<Job>>::new(), 1);
    std::iter::from_fn(move || {
        loop {
            if jobs.is_empty() {
                let (mut group, mut size) = (Vec::new(), 0usize);
                while group.len() < width
                    && size < 1 << 14
                    && let Some(input) = inputs.next()
                {
                    // Nothing is read after an error.
                    size += input.as_ref().map_or(1 << 14, |(input, _)| {
                        input.matrix.order() + input.matrix.size()
                    });
                    group.push(input);
                }
                jobs.par_extend(group.into_par_iter().map(|input| start(input?)));
                width = (2 * width).min(16 * rayon::current_num_threads());
            }
            match jobs.front_mut()?.as_mut().map(Job::next_piece) {
                Ok(None) => drop(jobs.pop_front()),
                Ok(Some(piece)) => return Some(Ok(piece)),
                Err(error) => return Some(Err(error.clone())),
            }
        }
    })
}
