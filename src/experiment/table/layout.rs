//! The columns that the tables of a run have.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::lines::Columns;
use super::searches;
use crate::experiment::config::Config;
use crate::request::table::row::{histogram_columns, result_columns};

/// The header lines of the tables. A journal names them, so that its lines
/// can be read after columns have been added.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layout {
    pub results: String,
    pub histograms: String,
    /// By the name of the table.
    #[serde(default)]
    pub searches: BTreeMap<String, String>,
}

impl Layout {
    pub fn present(config: &Config) -> Self {
        Self {
            searches: searches::headers(config),
            ..Self::tallies()
        }
    }

    /// The config's block, from 1, comes before the columns of a command, and the name of the
    /// graph's file after them.
    pub fn tallies() -> Self {
        let header = |columns: Vec<&str>| format!("block,{},graph_file", columns.join(","));
        Self {
            results: header(result_columns()),
            histograms: header(histogram_columns()),
            searches: BTreeMap::new(),
        }
    }

    /// Of the results, and of the histograms.
    pub fn columns(&self) -> [Columns; 2] {
        [&self.results, &self.histograms].map(|header| Columns::new(header.split(',')))
    }

    pub fn search_columns(&self, table: &str) -> Columns {
        Columns::new(
            self.searches
                .get(table)
                .map_or("", String::as_str)
                .split(','),
        )
    }

    /// That of the journals of version 1, which do not name it.
    pub fn first() -> Self {
        let start = "block,family,parameters,instance,file,line,graph,n,m";
        Self {
            results: format!(
                "{start},property,bound,diagonal,method,count,total,fraction,log10_fraction,\
                 ci_low,ci_high,confidence,certified,log10_bound_count,log10_bound_fraction,\
                 bound_holds,log10_sharp_bound_fraction,sharp_bound_holds,components,cycle_rank,\
                 min_degree,max_degree,loops,bipartite,perfect_2_matching,graph_file"
            ),
            histograms: format!("{start},statistic,diagonal,value,count,graph_file"),
            searches: BTreeMap::new(),
        }
    }
}
