//! What `hence check` does with verification conditions: which solver helps, their table, and their SMT-LIB files.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Value, json};

use super::Failure;
use crate::check::{Condition, Report, Status};
use crate::diagnostic::{Lines, Source};
use crate::limits::{FUEL, SOLVER_SECONDS};
use crate::logic::Prover;
use crate::{escape, files, present};

/// The width past which a cell of the table is broken at a space.
const WIDEST_FORMULA: usize = 64;
const WIDEST_STATUS: usize = 28;

#[derive(clap::Args)]
#[group(id = "hoare")]
#[command(next_help_heading = "Hoare logic")]
pub struct Arguments {
    /// List the verification conditions, each with its origin and status
    #[arg(long)]
    pub conditions: bool,
    /// The SMT solver for what stays undecided: a program, or `none` [default: z3 or cvc5, if on the PATH]
    #[arg(long, value_name = "PROGRAM")]
    solver: Option<String>,
    /// The solver's time for one condition
    #[arg(long, value_name = "SECONDS", default_value_t = SOLVER_SECONDS, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    solver_time: u64,
    /// Write each condition into this folder, as an SMT-LIB file
    #[arg(long, value_name = "FOLDER")]
    pub smtlib: Option<PathBuf>,
}

impl Arguments {
    /// Its steps for one condition grow and shrink with the fuel.
    pub fn prover(&self, fuel: u64) -> Prover {
        let steps = Prover::default().steps() as u128 * u128::from(fuel) / u128::from(FUEL);
        let prover = Prover::default().with_steps(steps.min(u128::from(u32::MAX)) as usize);
        match self.solver.as_deref() {
            Some("none") => prover,
            program => prover.with_solver(program, Duration::from_secs(self.solver_time)),
        }
    }
}

pub fn json(report: &Report, source: &Source) -> Value {
    let lines = Lines::new(&source.text);
    let entry = |Condition { span, origin, formula, status, .. }: &Condition| {
        let mut value =
            json!({ "line": lines.line(span.start), "origin": origin, "formula": formula, "status": status.name() });
        match status {
            Status::Valid(None) => {}
            Status::Valid(Some(solver)) => value["solver"] = json!(solver),
            Status::Invalid(state) => value["counterexample"] = present::state_json(state),
            Status::Unknown(reason) => value["reason"] = json!(reason),
        }
        value
    };
    report.conditions.iter().map(entry).collect()
}

fn wrapped(text: &str, width: usize) -> String {
    let (mut lines, mut column) = (String::new(), 0);
    for word in escape::terminal(text).split_whitespace() {
        let length = word.chars().count();
        let is_full = column + 1 + length > width;
        lines += if column == 0 {
            ""
        } else if is_full {
            "\n"
        } else {
            " "
        };
        lines += word;
        column = if column == 0 || is_full { length } else { column + 1 + length };
    }
    lines
}

pub fn table(report: &Report, source: &Source) -> String {
    let (lines, name) = (Lines::new(&source.text), escape::terminal(&source.name));
    if report.conditions.is_empty() {
        return format!("{name} has no verification conditions\n");
    }
    let rows = report.conditions.iter().map(|Condition { span, origin, formula, status, .. }| {
        let status = match status {
            Status::Valid(Some(solver)) => format!("valid, by {solver}"),
            Status::Invalid(state) if !state.is_empty() => {
                let values: Vec<String> = state.iter().map(|(name, value)| format!("{name}={value}")).collect();
                format!("invalid: {}", values.join(", "))
            }
            other => other.name().into(),
        };
        let line = lines.line(span.start).to_string();
        [line, wrapped(origin, WIDEST_STATUS), wrapped(formula, WIDEST_FORMULA), wrapped(&status, WIDEST_STATUS)]
    });
    format!("{name}\n{}", present::table(["line", "origin", "condition", "status"], rows, |column| column == 0))
}

/// The report's conditions as SMT-LIB, each with the end of its file's name.
pub fn scripts(report: &Report, source: &Source) -> Vec<(String, Option<String>)> {
    let (lines, stem) =
        (Lines::new(&source.text), Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy());
    let stem: String = stem.chars().filter(|&c| c.is_alphanumeric() || c == '_').take(40).collect();
    let script = |condition: &Condition| {
        let heading =
            format!("; {}\n; `unsat` means that the condition is valid.\n", wrapped(&condition.origin, usize::MAX));
        let name =
            format!("{}-line{}.smt2", if stem.is_empty() { "input" } else { &stem }, lines.line(condition.span.start));
        (name, condition.script.as_ref().map(|script| heading + script))
    };
    report.conditions.iter().map(script).collect()
}

/// Numbers the files in order, and returns what to say of them.
pub fn export(folder: &Path, scripts: &[(String, Option<String>)]) -> Result<String, Failure> {
    files::make_folder(folder)?;
    let mut written = 0;
    for (number, (name, script)) in (1..).zip(scripts) {
        let Some(script) = script else { continue };
        files::write(&folder.join(format!("{number:03}-{name}")), script)?;
        written += 1;
    }
    let left_out = if written < scripts.len() {
        format!("; {} could not be put as a formula", scripts.len() - written)
    } else {
        String::new()
    };
    Ok(format!("wrote {} into {}{left_out}", crate::words::count(written, "condition"), folder.display()))
}
