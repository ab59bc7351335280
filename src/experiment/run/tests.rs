//! Saved work, cut and damaged all along, and relabelled as another build's.

use std::fs;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use tempfile::TempDir;

use super::*;
use crate::error::Result;
use crate::experiment::config::Config;
use crate::experiment::plan::shard::Shard;
use crate::experiment::plan::source::Experiment;
use crate::experiment::store::assembly::assemble;
use crate::experiment::store::folder::{
    CHECKPOINT, Folder, JOURNAL, RESULTS, shard_folders, shard_name,
};
use crate::experiment::store::journal::{self, Encoder, Partition, Reader, Record};
use crate::experiment::store::ownership::Policy;
use crate::family::Family;
use crate::prove::{Property, Question};
use crate::request::parallel::Meter;
use crate::request::table::row::graph_cell;
use crate::request::{Method, Settings};
use crate::sample::Sampler;

const CONFIG: &str = r#"
properties = ["invertible"]
method = "sample"
width = 0.3
graphs = [{ family = "cycle", n = [4, 6, 8, 12] }]
"#;

fn computed(order: RunOrder) -> Result<Box<Run>> {
    let Opened::Ready(mut run) = Run::open(order, &Meter::default())? else {
        panic!("the run is finished");
    };
    run.compute(Duration::from_secs(60), &AtomicBool::new(false))?;
    Ok(run)
}

struct Scene(TempDir);

impl Scene {
    /// In memory where possible: thousands of runs would spend their time waiting for the disk.
    fn new() -> Self {
        let scratch = TempDir::new_in("/dev/shm")
            .or_else(|_| TempDir::new())
            .unwrap();
        fs::write(scratch.path().join("t.toml"), CONFIG).unwrap();
        Self(scratch)
    }

    fn out(&self) -> std::path::PathBuf {
        self.0.path().join("out")
    }

    fn compute(&self, shard: Option<Shard>) -> Result<Box<Run>> {
        let experiment = Experiment::load(&self.0.path().join("t.toml"))?;
        let out = self.out().join(shard.map(shard_name).unwrap_or_default());
        computed(RunOrder::new(
            experiment,
            Some(out),
            shard,
            Policy::Refuse,
            |_| {},
        ))
    }

    /// The table that a run makes of the given journal and checkpoint.
    fn resume(&self, [journal, checkpoint]: [&[u8]; 2]) -> Result<Vec<u8>> {
        drop(fs::remove_dir_all(self.out()));
        fs::create_dir(self.out())?;
        fs::write(self.out().join(JOURNAL), journal)?;
        fs::write(self.out().join(CHECKPOINT), checkpoint)?;
        self.compute(None)?.finish()?;
        Ok(fs::read(self.out().join(RESULTS))?)
    }

    /// Two rows in the journal, a third with a unit done and one open, and a fourth that waits.
    fn saved(&self, edit: impl Fn(&mut Record)) -> [Vec<u8>; 2] {
        drop(fs::remove_dir_all(self.out()));
        self.compute(None).unwrap();
        let mut rows = records(&self.out().join(JOURNAL));
        let status = records(&self.out().join(CHECKPOINT)).remove(0);
        let cycle = "cycle:n=8"
            .parse::<Family>()
            .unwrap()
            .generate(1, 0)
            .unwrap();
        let mut design = Settings::default().design;
        design.width = Some(0.3);
        let sampler = Sampler::new(
            &cycle,
            &Question::new(Property::Invertible)
                .unwrap()
                .pose(&cycle)
                .unwrap(),
            &design,
        )
        .unwrap();
        let partial = serde_json::json!({
            "units": sampler.units(), "next": 2, "open": [1], "tally": [[0, "1", sampler.run(0).holding.to_string()]],
        });
        let running = Record::Running {
            row: 2,
            heading: Some(Box::new(journal::Heading {
                block: 0,
                task: 0,
                method: Method::Sample,
                origin: Vec::new(),
                graph: graph_cell(&cycle),
                graph_file: String::new(),
                partition: Partition {
                    digest: Some(sampler.digest()),
                    ..Partition::default()
                },
            })),
            partial: serde_json::from_value(partial).unwrap(),
        };
        let checkpoint = vec![status, running, rows.pop().unwrap()];
        [rows[..3].to_vec(), checkpoint].map(|records| {
            let mut encoder = Encoder::default();
            for mut record in records {
                edit(&mut record);
                encoder.push(&record);
            }
            encoder.bytes
        })
    }
}

/// Each offset near the start or the end of a line, and some between.
fn offsets(bytes: &[u8]) -> impl Iterator<Item = usize> {
    (0..=bytes.len()).filter(|&at| {
        at < 16 || at % 37 == 0 || bytes[at - 16..bytes.len().min(at + 2)].contains(&b'\n')
    })
}

fn records(path: &Path) -> Vec<Record> {
    let mut reader = Reader::new(path);
    std::iter::from_fn(|| reader.read().unwrap()).collect()
}

#[test]
fn a_file_cut_at_any_offset_resumes_to_the_same_bytes() {
    let scene = Scene::new();
    let expected = scene.resume([b"", b""]);
    let [journal, checkpoint] = scene.saved(|_| {});
    assert!(expected.is_ok());
    for length in offsets(&journal) {
        assert_eq!(
            scene.resume([&journal[..length], &checkpoint]),
            expected,
            "{length}"
        );
    }
    for length in offsets(&checkpoint) {
        assert_eq!(
            scene.resume([&journal, &checkpoint[..length]]),
            expected,
            "{length}"
        );
    }
}

#[test]
fn saved_work_is_used_and_not_done_again() {
    let scene = Scene::new();
    let expected = String::from_utf8(scene.resume([b"", b""]).unwrap()).unwrap();
    let [journal, checkpoint] = scene.saved(|record| match record {
        Record::Running { partial, .. } => partial.tally = Default::default(),
        Record::Finished(entry) => {
            let journal::Body::Result(line) = &mut entry.body else {
                panic!("a whole row")
            };
            *line = line.replace("signed", "marked");
        }
        _ => {}
    });
    let found = String::from_utf8(scene.resume([&journal, &checkpoint]).unwrap()).unwrap();
    let changed = found.lines().zip(expected.lines()).filter(|(a, b)| a != b);
    assert_eq!(changed.count(), 4);
}

#[test]
fn damage_before_the_last_line_is_named() {
    let scene = Scene::new();
    let sound = scene.saved(|_| {});
    for (file, name) in [JOURNAL, CHECKPOINT].into_iter().enumerate() {
        let lines: Vec<_> = sound[file].split_inclusive(|&byte| byte == b'\n').collect();
        for offset in offsets(&sound[file]).filter(|&at| at < lines[0].len() + lines[1].len() - 1) {
            let mut files = sound.clone();
            files[file][offset] ^= 1 << (offset % 5);
            let error = scene
                .resume([&files[0], &files[1]])
                .unwrap_err()
                .to_string();
            let line = 1 + usize::from(offset >= lines[0].len());
            assert!(
                error.contains(&format!("{name}:{line}: this line is damaged")),
                "{error}"
            );
        }
    }
}

#[test]
fn a_tally_goes_on_only_in_its_own_partition_and_finished_rows_are_kept() {
    let scene = Scene::new();
    let expected = String::from_utf8(scene.resume([b"", b""]).unwrap()).unwrap();
    let other = Some("another digest".to_owned());
    for (split_version, digest, more_units, is_used) in [
        (None, &other, 0, false),
        (Some(4), &None, 0, false),
        (Some(5), &None, 1, false),
        (Some(5), &None, 0, true),
    ] {
        let [journal, checkpoint] = scene.saved(|record| match record {
            Record::Header(header) => header.identity.build.split_version = split_version,
            Record::Status(status) => status.identity.build.split_version = split_version,
            Record::Running {
                heading, partial, ..
            } => {
                heading
                    .as_mut()
                    .unwrap()
                    .partition
                    .digest
                    .clone_from(digest);
                partial.tally = Default::default();
                partial.units += more_units;
            }
            Record::Finished(entry) => {
                let journal::Body::Result(line) = &mut entry.body else {
                    panic!("a whole row")
                };
                *line = line.replace(",0.95,true,", ",0.95,false,");
            }
            Record::Classes(_) => panic!("nothing is listed"),
        });
        let found = String::from_utf8(scene.resume([&journal, &checkpoint]).unwrap()).unwrap();
        let is_marked = found
            .lines()
            .zip(expected.lines())
            .map(|(found, expected)| found != expected);
        assert_eq!(
            Vec::from_iter(is_marked),
            [false, true, true, is_used, true]
        );
    }
}

#[test]
fn lines_that_lack_a_column_gain_it() {
    let scene = Scene::new();
    scene.compute(Some(Shard::ONLY)).unwrap().finish().unwrap();
    let (shard, out) = (scene.out().join(shard_name(Shard::ONLY)), scene.out());
    let tables = || {
        let folder = Folder::lock(&out, |_| {}).unwrap();
        let config = Config::parse(CONFIG, "t.toml").unwrap();
        let tables = assemble(&config, 4, &[&shard], &folder, 0.0, &Meter::default());
        tables.unwrap().unwrap().publish(&folder).unwrap()
    };
    let (expected, mut encoder) = (tables(), Encoder::default());
    for mut record in records(&shard.join(JOURNAL)) {
        let line = match &mut record {
            Record::Header(header) => &mut header.layout.results,
            Record::Finished(journal::Entry {
                body: journal::Body::Result(line),
                ..
            }) => line,
            _ => panic!("a whole row"),
        };
        let mut cells = Vec::from_iter(line.split(','));
        cells.remove(cells.len() - 2);
        *line = cells.join(",");
        encoder.push(&record);
    }
    fs::write(shard.join(JOURNAL), encoder.bytes).unwrap();
    assert_eq!(tables(), expected);
}

#[test]
fn samples_of_other_signings_are_verified_against_new_ones() {
    let (scene, meter) = (Scene::new(), Meter::default());
    let mut manifest = scene.compute(None).unwrap().finish().unwrap();
    manifest.identity.build.stream_version -= 1;
    manifest
        .write(&Folder::lock(&scene.out(), |_| {}).unwrap())
        .unwrap();
    let all = Selection {
        rows: None,
        seed: 1,
        engine: None,
    };
    let ways = verify(&scene.out(), &all, &meter).unwrap().ways;
    assert!(
        ways.iter()
            .any(|(way, &rows)| way.contains("new sample") && rows == 4)
    );
}

#[test]
fn shares_are_added_only_under_one_digest_and_finished_by_their_own_recipe() {
    let scene = Scene::new();
    let text =
        "properties = 'singular'\nengine = 'reference'\ngraphs = [{ family = 'complete', n = 6 }]";
    fs::write(scene.0.path().join("t.toml"), text).unwrap();
    let shards = [0, 1].map(|index| Shard { index, count: 2 });
    let folders = shards.map(|shard| scene.out().join(shard_name(shard)));
    for shard in shards {
        scene.compute(Some(shard)).unwrap().finish().unwrap();
    }
    // A plan of this config would have no units at all, since parity settles the question.
    let config = Config::parse(&text.replace("reference", "auto"), "t.toml").unwrap();
    let (folder, paths) = (
        Folder::lock(&scene.out(), |_| {}).unwrap(),
        [&*folders[0], &folders[1]],
    );
    let joins = || {
        assemble(&config, 1, &paths, &folder, 0.0, &Meter::default())
            .unwrap()
            .is_some()
    };
    assert!(joins());
    let mut encoder = Encoder::default();
    for mut record in records(&folders[1].join(JOURNAL)) {
        if let Record::Finished(journal::Entry {
            body: journal::Body::Share(share),
            ..
        }) = &mut record
        {
            share.heading.partition.digest = Some("another digest".into());
        }
        encoder.push(&record);
    }
    fs::write(folders[1].join(JOURNAL), encoder.bytes).unwrap();
    assert!(!joins());
}

#[test]
fn every_sort_of_split_row_of_earlier_versions_is_finished_from_its_tallies() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/runs");
    for name in ["v1/split", "v2/split", "v2/symmetric"] {
        let (scene, shards) = (Scene::new(), shard_folders(&data.join(name)));
        let experiment = Experiment::load(&data.join(name).with_extension("toml")).unwrap();
        let order = RunOrder::new(experiment, Some(scene.out()), None, Policy::Refuse, |_| {});
        let fresh = computed(order).unwrap().finish().unwrap();
        let (config, rows) = (fresh.parse_config().unwrap(), fresh.identity.totals.rows);
        let folder = Folder::lock(&scene.out().join("merged"), |_| {}).unwrap();
        let paths = Vec::from_iter(shards.iter().map(|shard| &**shard));
        // Without an allowance nothing can be computed.
        let tables = assemble(&config, rows, &paths, &folder, 0.0, &Meter::default());
        assert_eq!(
            tables.unwrap().expect(name).publish(&folder),
            Ok(fresh.files)
        );
    }
}
