//! The text of GENREG: `Graph 1:`, an adjacency list, and then the girth and the automorphisms.

use super::adjacency::{self, Lists};
use super::basics::{Lines, Parsed, ReadOptions, Record, Row, limits, number, quoted, refuse};
use super::entries::Mirror;

pub fn is_heading(line: &str) -> bool {
    let count = line
        .trim()
        .strip_prefix("Graph ")
        .and_then(|rest| rest.strip_suffix(':'));
    count.is_some_and(|count| number::natural(count.trim()).is_some())
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let Some((start, _)) = lines.next_data()?.filter(|(_, line)| is_heading(line)) else {
        return refuse!(lines.number() => "expected a heading such as `Graph 1:`");
    };
    let (mut lists, mut row, mut skipped) = (Lists::default(), Row::default(), 0);
    while let Some((at, line)) = lines.next_data()? {
        if is_heading(line) {
            lines.put_back();
            break;
        }
        match adjacency::split_head(line) {
            Some(("Taillenweite" | "Girth" | "Ordnung" | "Order", _)) => skipped += 1,
            // The generators of the group look like lists.
            Some(_) if skipped > 0 => skipped += 1,
            Some((head, rest)) => {
                adjacency::fill(&mut row, at, head, rest)?;
                lists.push(&row)?;
            }
            None => {
                return refuse!(at => "{} is not what GENREG prints here", quoted(line.trim()));
            }
        }
        limits::BLANK_LINES.check(skipped)?;
    }
    let mut record = lists.finish(Mirror::AllOrNone, options)?;
    if record.matrix.order() == 0 {
        return refuse!(start => "there is no graph under this heading");
    }
    record.line = start;
    record
        .reading
        .dropped
        .extend((skipped > 0).then(|| "girth and automorphisms".into()));
    Ok(record)
}
