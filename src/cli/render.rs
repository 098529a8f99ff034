//! `hence render`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use super::{Console, Failure, Status};
use crate::check::{Library, Options, Verdict};
use crate::diagnostic::{Severity, Source};
use crate::files::{self, Disk};
use crate::present;
use crate::render::Rendering;
use crate::system::{BUILT_IN, Import};
use crate::typeset::Format;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence render homework.proof --format bussproofs
  hence render homework.tex -r while -o marked.html
  hence render course.rules --format typst --standalone")]
pub struct Arguments {
    /// A proof file, a document, a rule file or a built-in system; `-` is standard input
    #[arg(value_name = "PATH")]
    path: PathBuf,
    /// What to write; by default what the ending of --output says, else bars
    #[arg(short, long, value_name = "F", value_parser = format_parser())]
    format: Option<Format>,
    /// A built-in system or a rule file; it wins over a file's `use` line
    #[arg(short, long, value_name = "SYS")]
    rules: Option<String>,
    /// Write each annotated program as the derivation that was built for it
    #[arg(long)]
    derivation: bool,
    /// Write a whole document, and not a fragment to paste into one
    #[arg(long)]
    standalone: bool,
    /// The page's width in characters; a wider tree is split into named parts
    #[arg(long, value_name = "N")]
    width: Option<usize>,
    /// Write to a file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.map(Format::name))
        .try_map(|name| Format::from_name(&name).ok_or("no such format"))
}

impl Arguments {
    fn format(&self) -> Format {
        let ending = self.output.as_ref().and_then(|path| path.extension()?.to_str());
        self.format.unwrap_or(match ending {
            Some("tex") => Format::Bussproofs,
            Some("typ") => Format::Typst,
            Some("svg") => Format::Svg,
            Some("html") => Format::Html,
            Some("proof") => Format::Indent,
            _ => Format::Bars,
        })
    }

    /// The system that the path names, if it is no proof.
    fn system(&self) -> Option<Import> {
        let name = self.path.to_str()?;
        if name.ends_with(".rules") || name.ends_with(".trs") {
            return Some(Import::Path(name.into()));
        }
        (!self.path.is_file() && BUILT_IN.iter().any(|(known, _)| *known == name)).then(|| Import::new(name))
    }
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Result<Status, Failure> {
    let (library, format) = (Library::new(&Disk), arguments.format());
    let (mut rendering, source) = match arguments.system() {
        Some(import) => {
            let source = Source { name: import.name().into(), text: String::new() };
            (Rendering::of_system(&*library.load(&import, None)?), source)
        }
        None => {
            let source = files::read(&arguments.path)?;
            let (rules, watcher) = (arguments.rules.as_deref().map(Import::new), Some(console.watcher("steps")));
            let render = if arguments.derivation { Rendering::elaborated } else { Rendering::of };
            match render(&source, &library, &Options { rules, watcher, ..Options::default() }, format) {
                Ok(rendering) => (rendering, source),
                Err(errors) => return Err(Failure::Input(errors, source)),
            }
        }
    };
    (rendering.options.standalone, rendering.options.width) = (arguments.standalone, arguments.width);
    let (text, report) = (rendering.write(format), &rendering.report);
    if let Some(path) = &arguments.output {
        if path.canonicalize().is_ok_and(|path| arguments.path.canonicalize().is_ok_and(|own| own == path)) {
            return Err(Failure::usage("the output would replace the file that is rendered", "name another file"));
        }
        files::write(path, &text)?;
    }
    if console.json {
        console.print_json(&json!({
            "file": source.name, "format": format.name(), "trees": rendering.trees, "nodes": rendering.nodes,
            "verdict": rendering.is_checked.then(|| report.verdict.name()), "text": text,
            "diagnostics": present::diagnostics_json(&report.diagnostics, &source),
        }))?;
    } else {
        remark(&rendering, &source, console);
        if arguments.output.is_none() {
            console.print(&text)?;
        }
    }
    Ok(if report.verdict == Verdict::Unreadable { Status::Unreadable } else { Status::Yes })
}

/// What could not be read or was left out may be missing from the output, so it is shown. Wrong steps are all there.
fn remark(rendering: &Rendering, source: &Source, console: &mut Console) {
    let report = &rendering.report;
    let is_shown =
        |severity, code| report.verdict == Verdict::Unreadable || severity == Severity::Note || code == "missing-file";
    let shown: Vec<_> = report.diagnostics.iter().filter(|it| is_shown(it.severity, it.code)).cloned().collect();
    console.diagnose(&shown, source);
    if ![Verdict::Valid, Verdict::Unreadable].contains(&report.verdict) {
        console.remark(&format!(
            "note: the verdict on {} is `{}`; `hence check` says why",
            source.name,
            report.verdict.name()
        ));
    }
}
