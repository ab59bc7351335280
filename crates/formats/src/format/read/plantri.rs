//! The text of `plantri -a`: a graph on each line, as its order and the neighbours of `a`, of `b`
//! and so on, as in `4 bcd,adc,abd,acb`.

use super::basics::{Labels, Lines, Parsed, ReadOptions, Record, number, refuse};
use super::entries::{Entries, Mirror};
use super::weights::ONE;

/// The order and the lists, if `line` has this form. After `z` the letters go on through ASCII.
pub fn split(line: &str) -> Option<(u8, &str)> {
    let (order, lists) = line.trim().split_once(' ')?;
    let order = number::natural(order).filter(|order| (3..=30).contains(order))? as u8;
    let is_list =
        |list: &str| !list.is_empty() && list.bytes().all(|v| (b'a'..b'a' + order).contains(&v));
    (lists.split(',').all(is_list) && lists.split(',').count() == order.into())
        .then_some((order, lists))
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let (line, text) = lines.next_data()?.unwrap_or_default();
    let Some((order, lists)) = split(text) else {
        return refuse!(line => "expected a graph of plantri, such as `3 bc,ca,ab`");
    };
    let mut entries = Entries::default();
    for (u, list) in (0..).zip(lists.split(',')) {
        list.bytes()
            .try_for_each(|v| entries.push(u, (v - b'a').into(), ONE, line))?;
    }
    let names = (0..order).map(|v| char::from(b'a' + v).to_string().into());
    let labels = Labels::named(names.collect());
    entries.into_record(order.into(), Mirror::Required, labels, line, options)
}
