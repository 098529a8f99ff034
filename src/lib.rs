//! A derivation checker for courses on programming-language semantics.
//!
//! The library offers one thing, [`check()`]. All else is the `hence` command, whose `--json` output is for programs.
//!
//! ```
//! let proof = "use ea\n2 ⊕ 5 ⇓ 8  by Add\n  2 ⇓ 2\n  5 ⇓ 5";
//! let report = hence::check(proof, &hence::Options::default());
//!
//! assert_eq!(report.verdict, hence::Verdict::Invalid);
//! let mistake = &report.diagnostics[0];
//! assert_eq!((mistake.code, mistake.line), ("side-condition", 2));
//! println!("{report}"); // the messages, drawn as in a terminal
//! ```
//!
//! All that is documented here keeps working in later versions, which may add options, fields, variants and codes.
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
#[cfg(any(test, fuzzing))]
mod fuzz;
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

pub use api::{Diagnostic, Options, Report, Severity, Verdict, check};
#[cfg(fuzzing)]
pub use fuzz::run as fuzz;

/// Runs the `hence` command. It is public only for `main.rs`, and is no part of the promise.
#[doc(hidden)]
pub fn run() -> std::process::ExitCode {
    cli::main()
}
