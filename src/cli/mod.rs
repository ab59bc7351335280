//! The command line: one short file per command, over shared arguments for input and output.

mod canonical;
mod choice;
mod completions;
mod count;
mod distribution;
mod enumerate;
mod find;
mod flags;
mod frustration;
mod generate;
mod init;
mod input;
mod inspect;
mod lift;
mod merge;
mod optimize;
mod output;
mod read_flags;
mod report;
mod run;
mod sample;
mod solvability;
mod status;
mod verify;

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::error::{Error, ErrorKind, Result};

/// Count, sample and find signings of graphs and symmetric matrices, with every verdict proved.
#[derive(Parser)]
#[command(version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Threads to compute on [default: every core granted]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

// Each command's help is the doc comment of its `Args`.
#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Count(count::Args),
    Sample(sample::Args),
    Distribution(distribution::Args),
    Enumerate(enumerate::Args),
    Generate(generate::Args),
    Find(find::Args),
    Minimize(optimize::Least),
    Maximize(optimize::Greatest),
    Solvability(solvability::Args),
    Inspect(inspect::Args),
    Frustration(frustration::Args),
    Canonical(canonical::Args),
    Lift(lift::Args),
    Merge(merge::Args),
    Verify(verify::Args),
    Status(status::Args),
    Report(report::Args),
    Init(init::Args),
    Completions(completions::Args),
}

/// The program, with the flags that steer what is printed.
fn command() -> clap::Command {
    Cli::command().mut_subcommands(|mut command| {
        let name = command.get_name().to_owned();
        let is_among = |names: &[&str]| names.contains(&name.as_str());
        if !is_among(&["generate", "lift", "report", "init", "completions"]) {
            let help = "Print only these columns of the CSV, in this order";
            let columns = Arg::new("columns").long("columns").value_name("A,B,…");
            let columns = columns.value_delimiter(',').action(clap::ArgAction::Append);
            command = command.arg(columns.help(help));
        }
        // The other commands have a use of their own for this flag, or none.
        #[rustfmt::skip]
        let only_print = ["count", "sample", "distribution", "solvability", "inspect", "canonical", "generate", "lift"];
        if is_among(&only_print) {
            let file = Arg::new("print_to").long("output").short('o').alias("out");
            let file = file.value_name("FILE").value_parser(clap::value_parser!(PathBuf));
            command = command.arg(file.help("Print to this file instead of standard output"));
        }
        command
    })
}

fn steer_printing(matches: &ArgMatches) -> Result<()> {
    if let Ok(Some(columns)) = matches.try_get_many::<String>("columns") {
        output::Table::choose(columns.map(|name| name.trim().to_owned()).collect());
    }
    if let Ok(Some(path)) = matches.try_get_one::<PathBuf>("print_to") {
        let inputs = matches.try_get_many::<PathBuf>("files").ok().flatten();
        let inputs = Vec::from_iter(inputs.into_iter().flatten().cloned());
        output::destination::redirect(path, &inputs)?;
    }
    Ok(())
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect()).into()
}

/// Runs the program on these arguments, of which the first is its name, and gives its exit status.
pub fn main_with(args: Vec<OsString>) -> u8 {
    let parsed = command().try_get_matches_from(args);
    let parsed = parsed.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches)));
    let (cli, matches) = match parsed {
        Ok(parsed) => parsed,
        Err(error) if error.use_stderr() => {
            output::say(error.render().to_string().trim_end());
            return 2;
        }
        Err(help) => help.exit(),
    };
    let (_, own) = matches.subcommand().expect("a command is required");
    match steer_printing(own).and_then(|()| dispatch(cli)) {
        Ok(()) => 0,
        Err(error) if error.kind() == ErrorKind::ClosedPipe => 0,
        Err(error) => {
            output::say(format_args!("error: {error}"));
            if error.kind() == ErrorKind::Input {
                2
            } else {
                1
            }
        }
    }
}

fn dispatch(cli: Cli) -> Result<()> {
    crate::simd::requested()?;
    rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, NonZeroUsize::get))
        .build_global()
        .map_err(|error| Error::failure(format!("cannot start threads: {error}")))?;
    match cli.command {
        Command::Run(args) => run::run(args),
        Command::Count(args) => count::run(args),
        Command::Sample(args) => sample::run(args),
        Command::Distribution(args) => distribution::run(args),
        Command::Enumerate(args) => enumerate::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Find(args) => find::run(args),
        Command::Minimize(args) => optimize::minimize(args),
        Command::Maximize(args) => optimize::maximize(args),
        Command::Solvability(args) => solvability::run(args),
        Command::Inspect(args) => inspect::run(args),
        Command::Frustration(args) => frustration::run(args),
        Command::Canonical(args) => canonical::run(args),
        Command::Lift(args) => lift::run(args),
        Command::Merge(args) => merge::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Status(args) => status::run(args),
        Command::Report(args) => report::run(args),
        Command::Init(args) => init::run(args),
        Command::Completions(args) => completions::run(args),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_examples_that_parse() {
        for command in Cli::command().get_subcommands() {
            let help = command.get_after_help().expect("an example").to_string();
            let (_, examples) = help.rsplit_once("Example").expect("an example");
            let calls = examples.split(['\n', '|', '&', '>']).filter_map(|piece| {
                let piece = piece
                    .trim()
                    .strip_prefix("source <(")
                    .map_or(piece, |inner| inner.trim_end_matches(')'));
                let words: Vec<_> = piece
                    .split_whitespace()
                    .map(|word| word.trim_matches('\''))
                    .collect();
                (words.first() == Some(&"signings")).then_some(words)
            });
            let mut shown = false;
            for words in calls {
                assert!(
                    super::command().try_get_matches_from(&words).is_ok(),
                    "{words:?}"
                );
                shown |= words[1] == command.get_name();
            }
            assert!(shown, "{}", command.get_name());
        }
    }
}
