//! Replies as the rows of a table, with their vertices named as the input names them.

use std::fmt::Write;
use std::sync::OnceLock;

use csv::StringRecord;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::fields::{self, Field, READING, Rows};
use super::row::{Subject, graph_cell, histogram_columns, result_columns};
use crate::format::{self, Choice, Input, Origin, number, spreadsheet_text};
use crate::integer::ones;
use crate::request::matrix_kind::MatrixKind;
use crate::request::reply::{Outcome, Reply};
use crate::request::verb::{Request, Verb};

const GRAPH: [&str; 3] = ["graph", "n", "m"];

/// An input, with the text that its rows share. Each part of that is made when it is first needed.
pub struct Named {
    pub input: Input,
    subject: OnceLock<Subject>,
    /// The cells of the origin and the graph.
    start: OnceLock<StringRecord>,
    /// Each edge, as in `(0,3) `.
    edges: OnceLock<StringRecord>,
}

impl Named {
    pub fn new(input: Input) -> Self {
        Self {
            input,
            subject: OnceLock::new(),
            start: OnceLock::new(),
            edges: OnceLock::new(),
        }
    }

    fn start(&self) -> &StringRecord {
        self.start.get_or_init(|| {
            let Input { matrix, origin, .. } = &self.input;
            let sizes = [matrix.order(), matrix.size()].map(|size| size.to_string());
            let cells = origin.cells().into_iter().chain([graph_cell(matrix)]);
            cells.chain(sizes).collect()
        })
    }

    /// A vertex's name, in quotes if it could be taken for part of a list.
    fn vertex(&self, vertex: usize) -> String {
        let name = self.input.labels.name(vertex);
        if name.is_empty() || name.contains(|c: char| c.is_whitespace() || "(),:\"".contains(c)) {
            format!("\"{}\"", name.replace('"', "\"\""))
        } else {
            name
        }
    }

    fn edges(&self) -> &StringRecord {
        self.edges.get_or_init(|| {
            let matrix = &self.input.matrix;
            let names = Vec::from_iter((0..matrix.order()).map(|v| self.vertex(v)));
            let mut edges = StringRecord::with_capacity(8 * matrix.size(), matrix.size());
            let mut text = String::new();
            for (u, v) in matrix.edges() {
                text.clear();
                text.extend(["(", &names[u], ",", &names[v], ") "]);
                edges.push_field(&text);
            }
            edges
        })
    }
}

/// The columns of a table.
pub struct Form {
    pub columns: Vec<&'static str>,
    /// People see a bound as it was typed, and nothing that goes without saying.
    pub is_for_people: bool,
}

impl Form {
    /// For verbs of one name, of which there is at least one: each column that any of them has.
    pub fn new(verbs: &[&Verb], has_partition: bool) -> Self {
        let columns = match verbs[0].task() {
            Some(task) if task.question().is_some() => result_columns(),
            Some(_) => histogram_columns(),
            None => {
                let mut all = fields::columns(verbs[0], has_partition);
                for verb in &verbs[1..] {
                    let own = fields::columns(verb, has_partition);
                    (all.iter_mut().zip(own)).for_each(|(any, (_, is_had))| any.1 |= is_had);
                }
                let own = all.into_iter().filter(|&(_, is_had)| is_had);
                let start = Origin::COLUMNS.into_iter().chain(GRAPH);
                start.chain(own.map(|(name, _)| name)).collect()
            }
        };
        Self {
            columns,
            is_for_people: false,
        }
    }

    pub fn rows(&self, request: &Request, graph: &Named, reply: &Reply) -> Vec<StringRecord> {
        let verb = &request.verbs[reply.verb];
        if let (Verb::Tally(task), Outcome::Tally(answer, threshold)) = (verb, &reply.outcome) {
            let Input { matrix, origin, .. } = &graph.input;
            let subject = || Subject::new(origin.cells().into(), matrix);
            let subject = graph.subject.get_or_init(subject);
            return subject.rows(task, threshold.as_ref(), answer);
        }
        let mut rows = Vec::new();
        self.each_row(verb, graph, reply, &mut |row| rows.push(row.clone()));
        rows
    }

    /// Appends the rows of a verb other than a tally as CSV, without keeping each.
    pub fn write_csv(&self, request: &Request, graph: &Named, reply: &Reply, bytes: &mut Vec<u8>) {
        let mut csv = csv::Writer::from_writer(bytes);
        self.each_row(&request.verbs[reply.verb], graph, reply, &mut |row| {
            (csv.write_byte_record(row.as_byte_record())).expect("memory takes any row");
        });
    }

    fn each_row(
        &self,
        verb: &Verb,
        graph: &Named,
        reply: &Reply,
        emit: &mut dyn FnMut(&StringRecord),
    ) {
        let mut writer = Writer {
            form: self,
            graph,
            has_reading: matches!(verb, Verb::Inspect { .. }),
            row: graph.start().clone(),
            text: String::new(),
            emit,
        };
        fields::describe(verb, reply, &mut writer);
    }
}

struct Writer<'a> {
    form: &'a Form,
    graph: &'a Named,
    has_reading: bool,
    /// The row under way. It is used again, so that it seldom has to grow.
    row: StringRecord,
    text: String,
    emit: &'a mut dyn FnMut(&StringRecord),
}

impl Rows for Writer<'_> {
    fn put(&mut self, name: &'static str, field: Field) {
        let (done, rest) = self.form.columns.split_at(self.row.len());
        let Some(gap) = rest.iter().position(|&column| column == name) else {
            debug_assert!(!done.contains(&name), "`{name}` is out of order");
            return;
        };
        (0..gap).for_each(|_| self.row.push_field(""));
        self.text.clear();
        self.write(field);
        self.row.push_field(&self.text);
    }

    fn end_row(&mut self, matrix: MatrixKind) {
        let (reading, labels) = (&self.graph.input.reading, &self.graph.input.labels);
        // A family was not read.
        if self.has_reading && !reading.format.is_empty() {
            let list = |names: &[String]| spreadsheet_text(&names.join(", ")).into_owned();
            let header = reading.header.map(|line| format!("line {line}"));
            let cells = [
                reading.format.into(),
                header.unwrap_or("none".into()),
                list(&reading.used),
                list(&reading.dropped),
                labels.numbering().into(),
            ];
            for (name, cell) in READING.into_iter().zip(&cells) {
                self.put(name, Field::Word(cell));
            }
        }
        if matrix != MatrixKind::Adjacency || !self.form.is_for_people {
            self.put("matrix", Field::Word(&matrix.name()));
        }
        (self.row.len()..self.form.columns.len()).for_each(|_| self.row.push_field(""));
        (self.emit)(&self.row);
        self.row.truncate(Origin::COLUMNS.len() + GRAPH.len());
    }
}

impl Writer<'_> {
    fn write(&mut self, field: Field) {
        let (graph, is_for_people, text) = (self.graph, self.form.is_for_people, &mut self.text);
        let mut show = |value: &dyn std::fmt::Display| {
            write!(text, "{value}").expect("memory takes any text");
        };
        let joined =
            |items: &mut dyn Iterator<Item = String>, between| Vec::from_iter(items).join(between);
        // A list of a user's names must be safe to open in a spreadsheet.
        let names = |items: &mut dyn Iterator<Item = String>| {
            spreadsheet_text(&joined(items, " ")).into_owned()
        };
        match field {
            Field::Mark(false) => {}
            Field::Strict(false) if is_for_people => {}
            Field::Missing(word) => show(&word),
            Field::Word(word) => show(word),
            Field::Truth(truth) | Field::Mark(truth) | Field::Strict(truth) => show(&truth),
            Field::Size(size) => show(&size),
            Field::Count(count) => match count.to_u64() {
                Some(short) => text.push_str(itoa::Buffer::new().format(short)),
                None => show(count),
            },
            Field::Exact(exact) => show(&number::write(exact)),
            Field::Number(number) => show(number),
            Field::Bound(bound) if is_for_people => show(&bound.typed),
            Field::Bound(bound) => text.push_str(&bound.cell),
            Field::BoundValue(bound) if is_for_people && bound.value == bound.typed => {}
            Field::BoundValue(bound) => text.push_str(&bound.value),
            Field::Signing(negative) => {
                let edges = graph.edges();
                // Whether an edge is negative cannot be predicted, so no branch asks it.
                for (word, first) in negative.chunks(64).zip((0..).step_by(64)) {
                    let mask = word
                        .iter()
                        .rev()
                        .fold(0, |mask, &own| mask << 1 | u64::from(own));
                    ones(mask).for_each(|edge| text.push_str(&edges[first + edge]));
                }
                text.pop();
            }
            Field::Partition(negative) => {
                let sum = |items: Vec<BigRational>| match items.is_empty() {
                    true => "0".into(),
                    false => joined(&mut items.iter().map(number::write), "+"),
                };
                if let Some(sets) = fields::partition(&graph.input.matrix, negative) {
                    show(&sets.map(sum).join(" = "));
                }
            }
            Field::Vertices(vertices) => {
                show(&names(&mut vertices.iter().map(|&v| graph.vertex(v))))
            }
            Field::Edges(edges) => {
                let edge = |&(u, v): &_| format!("({},{})", graph.vertex(u), graph.vertex(v));
                show(&names(&mut edges.iter().map(edge)));
            }
            Field::Vector(entries) => {
                let entry = |(v, x): &(usize, _)| format!("{}:{x}", graph.vertex(*v));
                show(&names(&mut entries.iter().map(entry)));
            }
            Field::Polynomial(terms) => number::push_all(terms, text),
            Field::Eigenvalues(all) => {
                for eigenvalue in all {
                    eigenvalue.push_to(text);
                    text.push(' ');
                }
                text.pop();
            }
            Field::Graph(matrix) => show(&format::encode(matrix).expect("it has no weights")),
            Field::Probability(_) | Field::Float(_) | Field::Middle(_) | Field::Inertia(_) => {
                unreachable!("only Python has this field")
            }
        }
    }
}
