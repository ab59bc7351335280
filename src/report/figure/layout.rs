//! Sorts points into series and panels, and never joins two of them.
//!
//! Each block of the config puts on the horizontal axis whatever gives its points the longest
//! series. A *series* is the points that agree in everything else, from whichever block. A *panel*
//! is one picture: some series that share an axis, few enough to tell apart.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hash;

use num_integer::Integer;

use super::points::{Point, Settings, lookup};
use crate::prove::Bound;
use crate::report::labels::FAIR;
use crate::report::text::abridged;

/// In one panel: as many as there are colours.
pub const MOST_SERIES: usize = 10;
/// Of the names along one axis.
const MOST_CATEGORIES: usize = 24;

/// What a horizontal axis shows. Of two that do equally well, the lesser is taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Abscissa<'a> {
    /// The number of vertices.
    Order,
    /// A setting whose values are numbers.
    Number(&'a str),
    /// A setting whose values are only names, such as files or lists.
    Name(&'a str),
}

pub struct Panel<'a> {
    pub along: Abscissa<'a>,
    /// What sets it apart from the other panels with this axis.
    pub facets: Vec<String>,
    /// The names at positions 0, 1, … of the axis, if it shows names.
    pub categories: Vec<&'a str>,
    pub series: Vec<Series<'a>>,
}

pub struct Series<'a> {
    /// What its points share.
    pub settings: Settings,
    /// With their positions, from left to right.
    pub points: Vec<(f64, &'a Point)>,
}

/// The points of a series, before they have positions.
type LooseSeries<'a> = (Settings, Vec<&'a Point>);

/// The panels of the points, each block along what it sweeps furthest.
pub fn by_sweep<'a>(points: &[&'a Point]) -> Vec<Panel<'a>> {
    let namer = SeriesNamer::new(points);
    let axes = namer.best_axes(points);
    let groups = grouped(points.iter().copied(), |point| axes[&point.block].1);
    let panels = groups
        .into_iter()
        .map(|(along, points)| namer.panels(&points, along));
    panels.flatten().collect()
}

/// The panels of the points, all along the number of vertices.
pub fn by_order<'a>(points: &[&'a Point]) -> Vec<Panel<'a>> {
    let mut panels = SeriesNamer::new(points).panels(points, Abscissa::Order);
    panels.retain(|panel| !panel.series.is_empty());
    panels
}

/// Knows which settings go without saying in the name of a series.
struct SeriesNamer {
    diagonal_varies: bool,
    /// Whether any signs are not equally likely.
    is_biased: bool,
    /// The blocks with a graph whose sides `a` and `b` differ. In the others they grow together.
    oblong: HashSet<u64>,
}

impl SeriesNamer {
    fn new(points: &[&Point]) -> Self {
        let diagonal = |point: &&Point| point.get("diagonal") != points[0].get("diagonal");
        let all = || points.iter();
        let oblong = all().filter(|point| point.get("a") != point.get("b"));
        Self {
            diagonal_varies: all().any(diagonal),
            is_biased: all().any(|point| point.get("negative") != Some(FAIR)),
            oblong: oblong.map(|point| point.block).collect(),
        }
    }

    /// The settings of a point that its place on the axis does not tell.
    fn rest(&self, point: &Point, along: Abscissa) -> Settings {
        let on_axis = match along {
            Abscissa::Order => size_key(point),
            Abscissa::Number(key) | Abscissa::Name(key) => Some(key),
        };
        let shape = side_ratio(point).filter(|_| along == Abscissa::Order);
        let is_told = |key: &str| match key {
            _ if Some(key) == on_axis => true,
            "diagonal" => !self.diagonal_varies,
            "negative" => !self.is_biased,
            "b" => shape.is_some(),
            _ => false,
        };
        let rest = point.settings.iter().filter(|(key, _)| !is_told(key));
        let rest = rest.map(|(key, value)| match (along, key.as_str()) {
            (_, "a") if shape.is_some() => ("a:b".into(), shape.clone().unwrap_or_default()),
            (Abscissa::Order, "a") if !self.oblong.contains(&point.block) => {
                (key.clone(), "b".into())
            }
            (Abscissa::Order, "file") => (key.clone(), file_pattern(point)),
            _ => (key.clone(), value.clone()),
        });
        rest.collect()
    }

    /// For each block, how long the series of its points are at most, and along which axis.
    fn best_axes<'a>(&self, points: &[&'a Point]) -> HashMap<u64, (usize, Abscissa<'a>)> {
        let choices = points
            .iter()
            .flat_map(|&point| candidates(point).map(move |along| (along, point)));
        let loose = grouped(choices, |&(along, point)| (along, self.rest(point, along)));
        let mut lengths: BTreeMap<(u64, Abscissa), usize> = BTreeMap::new();
        for ((along, _), members) in loose {
            // Files that differ only in their order are no reason to put files on the axis.
            let places = members.iter().map(|&(_, point)| match along {
                Abscissa::Name("file") => file_pattern(point),
                _ => place(point, along),
            });
            let length = HashSet::<String>::from_iter(places).len();
            for (_, point) in members {
                *lengths.entry((point.block, along)).or_default() += length;
            }
        }
        let mut best = HashMap::new();
        for ((block, along), length) in lengths {
            let known = best.entry(block).or_insert((length, along));
            if length > known.0 {
                *known = (length, along);
            }
        }
        // Where some values of a key are no numbers, all of them are shown as names.
        for point in points {
            if let Some((_, along @ Abscissa::Number(_))) = best.get_mut(&point.block)
                && let Abscissa::Number(key) = *along
                && point.get(key).and_then(number).is_none()
            {
                *along = Abscissa::Name(key);
            }
        }
        best
    }

    fn panels<'a>(&self, points: &[&'a Point], along: Abscissa<'a>) -> Vec<Panel<'a>> {
        let loose = grouped(points.iter().copied(), |point| self.rest(point, along));
        let loose = loose.into_iter().flat_map(|own| untangled(own, along));
        let mut parts = Vec::new();
        divide(loose.collect(), Vec::new(), &mut parts);
        let mut panels = Vec::new();
        for (facets, loose) in parts {
            let Abscissa::Name(key) = along else {
                let position = |point: &Point| number(&place(point, along));
                panels.push(Panel::new(along, facets, Vec::new(), &loose, position));
                continue;
            };
            let points = loose.iter().flat_map(|(_, points)| points).copied();
            let names = grouped(points, |&point| point.get(key));
            let names = Vec::from_iter(names.into_iter().filter_map(|(name, _)| name));
            for (part, names) in even_parts(names, MOST_CATEGORIES) {
                let position = |point: &Point| {
                    let at = names.iter().position(|&name| Some(name) == point.get(key));
                    at.map(|at| at as f64)
                };
                let facets = [&facets, part.as_slice()].concat();
                panels.push(Panel::new(along, facets, names.clone(), &loose, position));
            }
        }
        panels
    }
}

impl<'a> Panel<'a> {
    /// Takes the points to which `position` gives one.
    fn new(
        along: Abscissa<'a>,
        facets: Vec<String>,
        categories: Vec<&'a str>,
        loose: &[LooseSeries<'a>],
        position: impl Fn(&Point) -> Option<f64>,
    ) -> Self {
        let series = loose.iter().filter_map(|(settings, points)| {
            let placed = |&point| Some((position(point)?, point));
            let mut points: Vec<(f64, &Point)> = points.iter().filter_map(placed).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            let settings = settings.clone();
            (!points.is_empty()).then_some(Series { settings, points })
        });
        Self {
            along,
            facets,
            categories,
            series: series.collect(),
        }
    }

    pub fn points(&self) -> impl Iterator<Item = &'a Point> {
        let placed = self.series.iter().flat_map(|series| &series.points);
        placed.map(|&(_, point)| point)
    }
}

impl Series<'_> {
    /// As in `regular d=3 connected bound=2.72`.
    pub fn name(&self) -> String {
        let words = self.settings.iter().map(|(key, value)| word(key, value));
        match Vec::from_iter(words).join(" ") {
            name if name.is_empty() => "files".to_owned(),
            name => name,
        }
    }

    /// Its settings without those of the question.
    pub fn graphs(&self) -> Settings {
        let mut settings = self.settings.clone();
        settings.retain(|(key, _)| !["bound", "negative", "diagonal", "block"].contains(&&**key));
        settings
    }
}

fn word(key: &str, value: &str) -> String {
    match (key, value) {
        ("family" | "file", _) => value.to_owned(),
        ("block", _) => format!("(block {value})"),
        (_, "true") => key.to_owned(),
        _ => format!("{key}={value}"),
    }
}

/// Parts a series that has two points in one place, as when two blocks ask the same question.
fn untangled<'a>((settings, points): LooseSeries<'a>, along: Abscissa) -> Vec<LooseSeries<'a>> {
    let is_tangled = |points: &[&Point]| {
        let places = points.iter().map(|point| place(point, along));
        HashSet::<String>::from_iter(places).len() < points.len()
    };
    if !is_tangled(&points) {
        return vec![(settings, points)];
    }
    let blocks = grouped(points, |point| point.block);
    let (is_shared, mut loose) = (blocks.len() > 1, Vec::new());
    for (block, points) in blocks {
        // Within a block, only files such as `n8.g6` and `n08.g6` can meet.
        let by_file = is_tangled(&points);
        for (file, points) in grouped(points, |&point| point.get("file").filter(|_| by_file)) {
            let mut settings = settings.clone();
            if let Some(file) = file {
                settings[0].1 = file.to_owned();
            }
            settings.extend(is_shared.then(|| ("block".to_owned(), block.to_string())));
            loose.push((settings, points));
        }
    }
    loose
}

/// Divides series among panels: by family, and then by the setting with the fewest values.
fn divide<'a>(
    loose: Vec<LooseSeries<'a>>,
    facets: Vec<String>,
    parts: &mut Vec<(Vec<String>, Vec<LooseSeries<'a>>)>,
) {
    if loose.len() <= MOST_SERIES {
        return parts.push((facets, loose));
    }
    let keys = loose.iter().flat_map(|(settings, _)| settings);
    let keys = grouped(keys, |&(key, _)| key).into_iter().map(|(key, _)| {
        let values = loose.iter().map(|(settings, _)| lookup(settings, key));
        (HashSet::<Option<&str>>::from_iter(values).len(), key)
    });
    // A key that would leave most series alone in their panels does not help.
    let keys = keys.filter(|&(values, _)| 1 < values && 2 * values <= loose.len());
    let key = keys.min_by_key(|&(values, key)| (key != "family", values));
    let Some(key) = key.map(|(_, key)| key.clone()) else {
        for (part, loose) in even_parts(loose, MOST_SERIES) {
            parts.push(([&facets, part.as_slice()].concat(), loose));
        }
        return;
    };
    let value = |(settings, _): &LooseSeries| lookup(settings, &key).map(str::to_owned);
    for (value, loose) in grouped(loose, value) {
        let facet = value.map(|value| word(&key, &abridged(&value, 60)));
        divide(loose, [&facets, facet.as_slice()].concat(), parts);
    }
}

/// The fewest runs of at most `most` items and nearly equal length, named if there are several.
fn even_parts<T>(items: Vec<T>, most: usize) -> Vec<(Option<String>, Vec<T>)> {
    let (length, count) = (items.len(), items.len().div_ceil(most));
    let mut items = items.into_iter();
    let parts = (1..=count).map(|part| {
        let size = length * part / count - length * (part - 1) / count;
        let name = (count > 1).then(|| format!("part {part} of {count}"));
        (name, items.by_ref().take(size).collect())
    });
    parts.collect()
}

/// The items of each key, with the keys in the order in which they first appear.
fn grouped<T, K: Clone + Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<(K, Vec<T>)> {
    let (mut groups, mut index) = (Vec::<(K, Vec<T>)>::new(), HashMap::new());
    for item in items {
        let at = *index.entry(key(&item)).or_insert_with_key(|key| {
            groups.push((key.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[at].1.push(item);
    }
    groups
}

/// The axes that a point could lie along. A switch has too few values to make one.
fn candidates(point: &Point) -> impl Iterator<Item = Abscissa<'_>> {
    let settings = point.settings.iter();
    let swept = settings.filter_map(|(key, value)| match key.as_str() {
        "family" | "diagonal" => None,
        "file" => Some(Abscissa::Name("file")),
        key if Some(key) == size_key(point) || value == "true" => None,
        key if value.starts_with('[') => Some(Abscissa::Name(key)),
        key => Some(Abscissa::Number(key)),
    });
    [Abscissa::Order].into_iter().chain(swept)
}

/// A point's value on an axis, as text.
fn place(point: &Point, along: Abscissa) -> String {
    match along {
        Abscissa::Order => point.order.to_string(),
        Abscissa::Number(key) | Abscissa::Name(key) => {
            point.get(key).unwrap_or_default().to_owned()
        }
    }
}

/// The setting that the order determines, once the others are given.
fn size_key(point: &Point) -> Option<&'static str> {
    match point.get("family") {
        Some("c4-union") => Some("k"),
        Some("hypercube") => Some("d"),
        Some("bipartite-gnp" | "complete-bipartite" | "grid") => Some("b"),
        _ => point.get("n").map(|_| "n"),
    }
}

/// The sides of a biregular graph in lowest terms, as in `3:4`. With them and `d`, the degrees of both
/// sides stay the same as the graph grows.
fn side_ratio(point: &Point) -> Option<String> {
    let side = |key| point.get(key)?.parse::<u64>().ok().filter(|&side| side > 0);
    let (a, b) = (side("a")?, side("b")?);
    let common = a.gcd(&b);
    (point.get("family") == Some("biregular")).then(|| format!("{}:{}", a / common, b / common))
}

/// The value of a setting, if it is a number that an axis can show.
fn number(text: &str) -> Option<f64> {
    let exact = || Some(text.parse::<Bound>().ok()?.to_f64());
    let value: f64 = text.parse().ok().or_else(exact)?;
    (value.abs() < 1e15).then_some(value)
}

/// `cubic-*.g6` for a file `cubic-12.g6` whose graphs all have 12 vertices, and else its name.
fn file_pattern(point: &Point) -> String {
    let file = point.get("file").unwrap_or_default();
    let pattern = pattern(file, &point.order.to_string()).filter(|_| point.get("n").is_none());
    pattern.unwrap_or_else(|| file.to_owned())
}

/// The file's name with a star for the last number in it that is the graphs' order.
fn pattern(file: &str, order: &str) -> Option<String> {
    let is_whole = |&(at, _): &(usize, &str)| {
        let (before, after) = (&file[..at], &file[at + order.len()..]);
        let is_digit = |letter: char| letter.is_ascii_digit();
        let is_extension = after.is_empty() || after == ".gz";
        let is_format = is_extension && [".g", ".s"].iter().any(|end| before.ends_with(end));
        let before = before.strip_suffix('0').unwrap_or(before);
        !before.ends_with(is_digit) && !after.starts_with(is_digit) && !is_format
    };
    let (at, _) = file.rmatch_indices(order).find(is_whole)?;
    let before = file[..at].trim_end_matches('0');
    Some(format!("{before}*{}", &file[at + order.len()..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_order_becomes_a_star() {
        assert_eq!(pattern("cubic-6.g6", "6").unwrap(), "cubic-*.g6");
        assert_eq!(pattern("d3/n08.s6.gz", "8").unwrap(), "d3/n*.s6.gz");
        assert_eq!(pattern("cubic-16.g6", "6"), None);
    }
}
