//! The graphs that fit no cell of a table, kept as files beside it.

use std::fs;
use std::io::Write;
use std::path::Path;

use super::folder::{Folder, GRAPHS, io_at};
use crate::error::{Error, Result};
use crate::experiment::digest::sha256;
use crate::format::{self, ReadOptions};
use crate::graph::Matrix;
use crate::request::parallel::locked;

/// Each is named by so many digits of its own SHA-256.
const NAME_DIGITS: usize = 16;

impl Folder {
    /// Stores a graph beside the table, and gives its `graph_file` cell.
    pub fn keep_graph(&self, matrix: &Matrix) -> Result<String> {
        let mut bytes = Vec::new();
        let extension = match format::encode(matrix) {
            Some(code) => {
                writeln!(bytes, "{code}")?;
                if code.starts_with(':') { "s6" } else { "g6" }
            }
            None => format::write_matrix_market(matrix, &mut bytes).map(|()| "mtx")?,
        };
        let name = format!("{GRAPHS}/{}.{extension}", &sha256(&bytes)[..NAME_DIGITS]);
        self.keep(&name, &bytes).map(|()| name)
    }

    /// Makes sure that a `graph_file` of the folder `from` is sound, and is in this one too.
    pub fn adopt_graph(&self, from: &Path, name: &str) -> Result<()> {
        self.keep(name, &kept_bytes(from, name)?)
    }

    fn keep(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let _alone = locked(&self.keeping);
        if fs::read(self.path().join(name)).is_ok_and(|stored| stored == bytes) {
            return Ok(());
        }
        if self.has(name) {
            self.set_aside(name, "was edited")?;
        }
        self.make_folder(GRAPHS)?;
        self.write(name, bytes)
    }
}

/// The `graph_file` of each kept graph of a folder that is as it was written.
pub fn sound_graphs(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder.join(GRAPHS))
        .into_iter()
        .flatten()
        .flatten();
    let names = entries.map(|entry| format!("{GRAPHS}/{}", entry.file_name().to_string_lossy()));
    names
        .filter(|name| kept_bytes(folder, name).is_ok())
        .collect()
}

fn kept_hash(name: &str) -> Option<&str> {
    let (hash, extension) = name
        .strip_prefix(GRAPHS)?
        .strip_prefix('/')?
        .split_once('.')?;
    let is_hash = hash.len() == NAME_DIGITS && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
    (is_hash && ["g6", "s6", "mtx"].contains(&extension)).then_some(hash)
}

fn kept_bytes(folder: &Path, name: &str) -> Result<Vec<u8>> {
    let hash =
        kept_hash(name).ok_or_else(|| Error::failure(format!("`{name}` names no kept graph")))?;
    let path = folder.join(name);
    let bytes = fs::read(&path).map_err(io_at(&path))?;
    if !sha256(&bytes).starts_with(hash) {
        return Err(Error::failure("damaged: its checksum is wrong").at(path.display()));
    }
    Ok(bytes)
}

/// The matrix of a stored row, from its `graph` and `graph_file` cells.
pub fn stored_graph(folder: &Path, graph: &str, graph_file: &str) -> Result<Matrix> {
    if graph_file.is_empty() {
        return format::decode(graph, None);
    }
    kept_bytes(folder, graph_file)?;
    let first = format::open(&folder.join(graph_file), &ReadOptions::default())?.next();
    Ok(first
        .unwrap_or_else(|| Err(Error::failure(format!("{graph_file} is empty"))))?
        .matrix)
}
