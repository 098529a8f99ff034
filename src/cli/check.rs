//! `hence check`.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::{Console, Failure, Status, conditions};
use crate::check::{Library, Options, Report, Trees, Verdict, check_source};
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::files::{self, Disk};
use crate::limits::FUEL;
use crate::system::Import;
use crate::words::{count, list};
use crate::{parallel, present};

/// The endings of the files that are checked in a folder: all of the first kind, and the others if they hold trees.
const ENDINGS: [&str; 5] = ["proof", "tex", "md", "typ", "txt"];
const BETWEEN_LOOKS: Duration = Duration::from_millis(200);

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hence check homework.proof\n  hence check -r copl/EvalML3 --json submissions/\n  hence check --conditions --solver none division.proof"
)]
pub struct Arguments {
    /// Proof files, documents (.tex, .md, .typ, .txt) and folders; `-` is standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A built-in system or a rule file; it wins over a file's `use` line
    #[arg(short, long, value_name = "SYS")]
    rules: Option<String>,
    /// Demand every rule named exactly, premises in order, and no `auto`
    #[arg(long)]
    strict: bool,
    /// Check again whenever a file or its rules change
    #[arg(long)]
    watch: bool,
    /// The steps of work that each file may take
    #[arg(long, value_name = "N", default_value_t = FUEL)]
    fuel: u64,
    #[command(flatten)]
    hoare: conditions::Arguments,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Result<Status, Failure> {
    if arguments.watch && arguments.paths.iter().any(|path| path == Path::new("-")) {
        return Err(Failure::usage("standard input cannot be watched", "name a file or a folder"));
    }
    loop {
        let library = Library::new(&Disk);
        let mut before = if arguments.watch { stamps(arguments, &library) } else { Vec::new() };
        let status = check_all(arguments, &library, console)?;
        if !arguments.watch {
            return Ok(status);
        }
        console.remark("watching for changes; Ctrl-C stops");
        // The proofs were stamped before they were read, so that a change meanwhile is not missed.
        before.extend(stamps(arguments, &library).into_iter().skip(before.len()).collect::<Vec<_>>());
        while stamps(arguments, &library) == before {
            if console.take_interrupt() {
                return Ok(status);
            }
            std::thread::sleep(BETWEEN_LOOKS);
        }
    }
}

/// When each proof file, and then each rule file that has been read, was last changed.
fn stamps(arguments: &Arguments, library: &Library) -> Vec<(PathBuf, Option<(SystemTime, u64)>)> {
    let proofs = arguments.paths.iter().flat_map(|path| listed(path).unwrap_or_default());
    let stamp =
        |path: &Path| path.metadata().ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())));
    proofs.chain(library.files_read().into_iter().map(PathBuf::from)).map(|path| (path.clone(), stamp(&path))).collect()
}

fn listed(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let fail = |why: String| {
        Diagnostic::error("unreadable-file", Span::default(), format!("the folder `{}` {why}", path.display()))
    };
    let found = files::under(path, &ENDINGS).map_err(|error| fail(format!("cannot be read: {error}")))?;
    let is_checked = |path: &PathBuf| {
        path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(ENDINGS[0]))
            || files::read(path).ok().is_none_or(|source| Library::new(&Disk).holds_proofs(&source))
    };
    let found: Vec<PathBuf> = found.into_iter().filter(is_checked).collect();
    if found.is_empty() { Err(fail("holds no .proof file, and no document with a tree".into())) } else { Ok(found) }
}

fn check_all(arguments: &Arguments, library: &Library, console: &mut Console) -> Result<Status, Failure> {
    let (rules, watcher) = (arguments.rules.as_deref().map(Import::new), Some(console.watcher("steps")));
    let (hoare, strict, fuel) = (&arguments.hoare, arguments.strict, arguments.fuel);
    let options = Options { rules, strict, fuel, watcher, prover: hoare.prover(fuel), scripts: hoare.smtlib.is_some() };
    let mut jobs: Vec<(PathBuf, Option<Diagnostic>)> = Vec::new();
    for path in &arguments.paths {
        match listed(path) {
            Ok(paths) => jobs.extend(paths.into_iter().map(|path| (path, None))),
            Err(error) => jobs.push((path.clone(), Some(error))),
        }
    }
    let check =
        |(path, error): &(PathBuf, Option<Diagnostic>)| match error.clone().map_or_else(|| files::read(path), Err) {
            Ok(source) => (check_source(&source, library, &options), source),
            Err(error) => {
                (Report::unreadable(vec![error]), Source { name: path.to_string_lossy().into(), text: String::new() })
            }
        };
    let (mut rows, mut scripts) = (Vec::new(), Vec::new());
    parallel::in_order(&jobs, check, |(report, source)| {
        let errors = report.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
        rows.push(Row {
            verdict: report.verdict,
            words: verdict_words(&report),
            nodes: report.nodes,
            trees: report.trees,
            errors,
            name: source.name.clone(),
        });
        scripts.extend(options.scripts.then(|| conditions::scripts(&report, &source)).into_iter().flatten());
        if console.json {
            let mut json = present::report_json(&report, &source);
            if hoare.conditions {
                json["conditions"] = conditions::json(&report, &source);
            }
            return console.print_json(&json);
        }
        console.diagnose(&report.diagnostics, &source);
        if hoare.conditions { console.print(&conditions::table(&report, &source)) } else { Ok(()) }
    })?;
    if let Some(folder) = &hoare.smtlib {
        console.remark(&conditions::export(folder, &scripts)?);
    }
    if !console.json {
        console.print(&summary(&rows))?;
    }
    Ok(rows.iter().map(|row| row.verdict.into()).max().unwrap_or(Status::Yes))
}

struct Row {
    name: String,
    verdict: Verdict,
    words: String,
    nodes: usize,
    trees: Option<Trees>,
    errors: usize,
}

/// A verdict that rests on assumptions, or on an outside solver, never reads as a plain `valid`.
fn verdict_words(report: &Report) -> String {
    let assumed: Vec<String> = report.assumed.iter().map(|assumption| crate::words::quote(assumption)).collect();
    let clause = |verb: &str, items: &[String]| {
        if items.is_empty() { String::new() } else { format!(", {verb} {}", list(items, "and")) }
    };
    format!("{}{}{}", report.verdict.name(), clause("assuming", &assumed), clause("trusting", &report.solvers))
}

/// What became of the trees, if any of the files is a document.
fn tree_words(rows: &[Row]) -> Option<String> {
    let counts = rows.iter().filter_map(|row| row.trees).map(|trees| (trees.checked, trees.passed_over));
    let (checked, passed_over) = counts.reduce(|all, one| (all.0 + one.0, all.1 + one.1))?;
    let rest = if passed_over > 0 { format!(", {passed_over} passed over") } else { String::new() };
    Some(format!("{} checked{rest}", count(checked, "tree")))
}

fn summary(rows: &[Row]) -> String {
    if let [row] = rows {
        let errors = if row.errors > 0 { format!(", {}", count(row.errors, "error")) } else { String::new() };
        let trees = tree_words(rows).map(|words| words + ", ").unwrap_or_default();
        return format!("{}: {} ({trees}{}{errors})\n", row.name, row.words, count(row.nodes, "node"));
    }
    let cells =
        |row: &Row| [row.name.replace('\n', " "), row.words.clone(), row.nodes.to_string(), row.errors.to_string()];
    let table = present::table(["file", "verdict", "nodes", "errors"], rows.iter().map(cells), |column| column >= 2);
    let mut verdicts: Vec<Verdict> = rows.iter().map(|row| row.verdict).collect();
    verdicts.sort_unstable();
    let totals: Vec<String> =
        verdicts.chunk_by(PartialEq::eq).map(|same| format!("{} {}", same.len(), same[0].name())).collect();
    let trees = tree_words(rows).map(|words| format!(" (in documents, {words})")).unwrap_or_default();
    format!("{table}{}: {}{trees}\n", count(rows.len(), "file"), totals.join(", "))
}
