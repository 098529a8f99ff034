//! The command line: reads arguments and files, calls the rest, and prints.

mod check;
mod completions;
mod conditions;
mod confluence;
mod console;
mod derive;
mod grade;
mod graph;
mod lsp;
mod prove;
mod refute;
mod render;
mod rules;
mod serve;
mod target;
mod trace;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use console::{Console, Failure, Status};

use crate::limits::Setting;

/// Checks derivations against inference rules that are written as data.
#[derive(Parser)]
#[command(name = "hence", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print results and diagnostics as JSON, one object a line
    #[arg(long, global = true)]
    json: bool,
    /// Move a limit: digits, depth, terms (in memory), reached (by →*), edges or megabytes (of a file)
    #[arg(long, global = true, value_name = "NAME=N", hide_short_help = true)]
    max: Vec<Setting>,
}

const AFTER_HELP: &str = "Example:
  hence check homework.proof

Exit status: 0 yes, 1 no, 2 the input or the call cannot be read, 3 undecided.";

#[derive(Subcommand)]
enum Command {
    /// Check proof files, or every proof file under a folder
    Check(check::Arguments),
    /// Write a proof or a rule file in another layout, or as LaTeX, Typst, SVG or HTML
    Render(render::Arguments),
    /// Mark a class's submissions against an exercise sheet
    Grade(grade::Arguments),
    /// Serve the playground, to write and check proofs in a browser
    Serve(serve::Arguments),
    /// Find a derivation, and fill the unknowns of its goal
    Derive(derive::Arguments),
    /// Print a reduction sequence, as a proof file
    Trace(trace::Arguments),
    /// Build a derivation goal by goal at a prompt
    Prove(prove::Arguments),
    /// List the systems, or show and lint one
    Rules(rules::Arguments),
    /// Explore and draw the reduction graph of a term
    Graph(graph::Arguments),
    /// Search for a counterexample to a property of a system
    Refute(refute::Arguments),
    /// Run the language server, for an editor
    Lsp(lsp::Arguments),
    /// Print the script that completes commands and options in a shell
    Completions(completions::Arguments),
    /// Print or write the man pages
    Man(completions::ManArguments),
    /// Decide the diamond property, local confluence and confluence, from one term or of a whole system
    Confluence(confluence::Arguments),
}

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.max.into_iter().for_each(Setting::apply);
    let mut console = Console::new(arguments.json);
    let result = match arguments.command {
        Command::Graph(arguments) => graph::run(&arguments, &mut console),
        Command::Refute(arguments) => refute::run(&arguments, &mut console),
        Command::Confluence(arguments) => confluence::run(&arguments, &mut console),
        Command::Check(arguments) => check::run(&arguments, &mut console),
        Command::Render(arguments) => render::run(&arguments, &mut console),
        Command::Grade(arguments) => grade::run(&arguments, &mut console),
        Command::Serve(arguments) => serve::run(&arguments, &mut console),
        Command::Derive(arguments) => derive::run(&arguments, &mut console),
        Command::Trace(arguments) => trace::run(&arguments, &mut console),
        Command::Prove(arguments) => prove::run(&arguments, &mut console),
        Command::Rules(arguments) => rules::run(&arguments, &mut console),
        Command::Lsp(arguments) => lsp::run(&arguments, &mut console),
        Command::Completions(arguments) => completions::run(&arguments, &mut console),
        Command::Man(arguments) => completions::man(&arguments, &mut console),
    };
    console.finish(result)
}
