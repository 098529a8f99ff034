//! `hence refute`.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use super::target::{self, Target};
use super::{Console, Failure, Status};
use crate::diagnostic::Diagnostic;
use crate::limits::{CASE_SIZE, CASES, ENOUGH_CASES};
use crate::refute::{self, Conjecture, Counterexample, End, Options, Report, Source, Verdict};
use crate::system::{BUILT_IN, Import, System};
use crate::typeset::Item;
use crate::words::{closest, count, list, quote, single_spaced};
use crate::{draw, export, files, present, typeset};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence refute -r fun
  hence refute -r lambda diamond -o diamond.svg
  hence refute -r fun 'e → e1, e1 → e2 ⟹ e → e2'")]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// A property of the rule file, or a statement of your own; without one, all of the file's
    property: Option<String>,
    /// Try this many distinct cases for each property, as far as the fuel goes
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    /// Another seed gives other random cases
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Aim every random case at this size
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=i64::from(CASE_SIZE)))]
    size: Option<u16>,
    /// Take cases from this source only
    #[arg(long)]
    source: Option<Source>,
    /// Write the first counterexample: its evidence as .proof, or its graph as .svg, .dot, .tex or .html
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

struct Stated {
    name: String,
    statement: String,
    conjecture: Conjecture,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Result<Status, Failure> {
    let mut output =
        arguments.output.as_deref().map(|path| Ok::<_, Failure>((path, graph_format(path)?))).transpose()?;
    let system = arguments.target.load()?;
    let options = Options {
        seed: arguments.seed,
        cases: arguments.limit.unwrap_or(CASES),
        enough: arguments.limit.unwrap_or(ENOUGH_CASES),
        fuel: arguments.target.fuel,
        size: arguments.size.map(usize::from),
        source: arguments.source,
        style: arguments.target.style(),
        watcher: Some(console.watcher("cases")),
    };
    let mut status = Status::Yes;
    for (number, stated) in chosen(&system, arguments.property.as_deref())?.iter().enumerate() {
        let report = refute::refute(&system, &stated.conjecture, &options);
        if console.json {
            console.print_json(&report_json(stated, &report))?;
        } else {
            console.print(&format!("{}{}", if number > 0 { "\n" } else { "" }, report_text(stated, &report)))?;
        }
        if let Some(counterexample) = &report.counterexample
            && let Some((path, format)) = output.take()
        {
            let content = evidence(use_line(&arguments.target, path), &system, stated, counterexample, format)?;
            files::write(path, &content)?;
        }
        status = status.max(match report.verdict() {
            Verdict::Refuted => Status::No,
            Verdict::Unrefuted if report.end != End::Interrupted => Status::Yes,
            _ => Status::Undecided,
        });
        if console.take_interrupt() {
            status = status.max(Status::Undecided);
            break;
        }
    }
    if let Some((path, _)) = output {
        console.remark(&format!("there is no counterexample, so `{}` was not written", path.display()));
    }
    Ok(status)
}

/// `None` for a proof file.
fn graph_format(path: &Path) -> Result<Option<draw::Format>, Failure> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    match draw::Format::from_extension(&extension) {
        None if extension != "proof" => Err(Failure::usage(
            format!("the name `{}` does not say what to write", path.display()),
            "end it in .proof for the evidence, or in .svg, .dot, .tex or .html for the graph",
        )),
        format => Ok(format),
    }
}

fn chosen(system: &System, wanted: Option<&str>) -> Result<Vec<Stated>, Failure> {
    let wanted = wanted.map(target::argument).transpose()?;
    let mut stated = Vec::new();
    for property in
        system.properties.iter().filter(|property| wanted.as_ref().is_none_or(|name| *name == property.name))
    {
        let located = |error: Diagnostic| error.moved(|_| property.origin.span).in_source(&property.origin.source);
        let conjecture = Conjecture::new(system, system.claim(property)?).map_err(located)?;
        stated.push(Stated { name: property.name.clone(), statement: single_spaced(&property.text), conjecture });
    }
    let names: Vec<&str> = system.properties.iter().map(|property| property.name.as_str()).collect();
    let own = "state one as in `hence refute -r SYS 'premise, premise ⟹ conclusion'`";
    match wanted {
        _ if !stated.is_empty() => Ok(stated),
        None => Err(Failure::usage(format!("`{}` states no property", system.name), own)),
        Some(name) if name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c)) => {
            let help = match closest(&name, names.iter().copied()) {
                Some(meant) => format!("did you mean {}?", quote(meant)),
                None if names.is_empty() => own.into(),
                None => format!("it has {}", list(&names.iter().map(|name| quote(name)).collect::<Vec<_>>(), "and")),
            };
            Err(Failure::usage(format!("`{}` has no property {}", system.name, quote(&name)), help))
        }
        Some(text) => {
            let conjecture = system.read_claim(&text).and_then(|claim| Conjecture::new(system, claim));
            let conjecture = conjecture.map_err(|error| Failure::in_argument("property", &text, error))?;
            Ok(vec![Stated { name: single_spaced(&text), statement: single_spaced(&text), conjecture }])
        }
    }
}

/// A proof file's `use` is relative to the file, so one that is written to another folder names its rules in full.
fn use_line(target: &Target, output: &Path) -> Item {
    let is_elsewhere = output.parent().is_some_and(|folder| !folder.as_os_str().is_empty());
    let is_file = Path::new(&target.rules).is_file() && BUILT_IN.iter().all(|(name, _)| *name != target.rules);
    match std::path::absolute(&target.rules) {
        Ok(path) if is_elsewhere && is_file => Item::Directive(Import::new(&path.to_string_lossy()).use_line()),
        _ => target.use_line(),
    }
}

/// The graph; or the derivations, for a proof file and for a case in which nothing reduces.
fn evidence(
    use_line: Item,
    system: &System,
    stated: &Stated,
    counterexample: &Counterexample,
    format: Option<draw::Format>,
) -> Result<String, Failure> {
    let instead = "a file ending in .proof holds the evidence";
    let layout = match (format, &counterexample.picture) {
        (None, _) => {
            let items = counterexample.proof_file(use_line, &stated.statement);
            return Ok(typeset::render(&items, export::usual_format(system), &export::options(system)));
        }
        (Some(format), Some(picture)) => {
            let picture = draw::Picture { title: format!("A counterexample to {}", stated.name), ..picture.clone() };
            return picture.render(format).map_err(|error| Failure::usage(error.to_string(), instead));
        }
        (Some(draw::Format::Dot), None) => {
            return Err(Failure::usage("this counterexample has no graph, since nothing in it reduces", instead));
        }
        (Some(draw::Format::Svg), None) => typeset::Format::Svg,
        (Some(draw::Format::Html), None) => typeset::Format::Html,
        (Some(_), None) => typeset::Format::Ebproof,
    };
    let options = typeset::Options { standalone: layout == typeset::Format::Html, ..export::options(system) };
    Ok(typeset::render(&counterexample.proofs, layout, &options))
}

fn report_json(stated: &Stated, report: &Report) -> Value {
    let counterexample = report.counterexample.as_ref();
    let bindings = counterexample.map(|found| found.bindings.iter().map(|(name, term)| (name.clone(), json!(term))));
    let sources = report.sources().map(|(source, tally)| {
        (
            source.name().to_owned(),
            json!({ "cases": tally.cases, "mean_size": tally.mean_size(), "largest_size": tally.largest }),
        )
    });
    json!({
        "property": stated.name,
        "statement": stated.statement,
        "verdict": report.verdict().name(),
        "cases": report.all.cases,
        "counterexample": bindings.map(Map::from_iter),
        "size": counterexample.map(Counterexample::size),
        "reasons": counterexample.map(|found| &found.reasons),
        "undecided": report.all.undecided,
        "mean_size": report.all.mean_size(),
        "largest_size": report.all.largest,
        "sources": Map::from_iter(sources),
        "unused_rules": report.unused_rules,
        "end": report.end.name(),
    })
}

fn report_text(stated: &Stated, report: &Report) -> String {
    let verdict = match report.verdict() {
        Verdict::Refuted => format!("refuted after {}", count(report.all.cases, "case")),
        Verdict::Unrefuted => "no counterexample found".into(),
        Verdict::Untested => "untested".into(),
    };
    let mut lines = Vec::from_iter((stated.name != stated.statement).then(|| stated.statement.clone()));
    if let Some(counterexample) = &report.counterexample {
        let width = counterexample.bindings.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        lines.extend(counterexample.bindings.iter().map(|(name, term)| format!("  {name:width$} = {term}")));
    } else if report.all.cases > 0 {
        let rows = report.sources().filter(|(_, tally)| tally.cases > 0).map(|(source, tally)| {
            let mean = format!("{:.1}", tally.mean_size());
            [
                source.name().into(),
                tally.cases.to_string(),
                tally.undecided.to_string(),
                mean,
                tally.largest.to_string(),
            ]
        });
        let table = present::table(["source", "cases", "undecided", "mean size", "largest"], rows, |column| column > 0);
        lines.extend(table.lines().map(String::from));
    }
    lines.extend(report.summary());
    lines.iter().fold(format!("{}: {verdict}\n", stated.name), |text, line| text + "  " + line + "\n")
}
