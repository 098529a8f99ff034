//! A derivation checker for courses on programming-language semantics.
//!
//! The library offers one thing, [`check()`]. All else is the `hence` command, whose `--json` output is for programs.
#![warn(missing_docs)]

mod api;
mod assistant;
mod check;
mod cli;
mod decode;
mod diagnostic;
mod document;
mod draw;
mod edit;
mod escape;
mod explore;
mod export;
mod files;
mod generate;
mod grade;
mod handout;
mod kernel;
mod limits;
mod logic;
mod lsp;
mod outline;
mod parallel;
mod present;
mod proof;
mod refute;
mod relation;
mod render;
mod search;
mod serve;
mod syntax;
mod system;
mod term;
#[cfg(test)]
mod testing;
mod trs;
mod typeset;
mod words;

pub use api::{Diagnostic, Options, Report, check};
pub use check::Verdict;

/// Runs the `hence` command with the process's arguments.
pub fn run() -> std::process::ExitCode {
    cli::main()
}
