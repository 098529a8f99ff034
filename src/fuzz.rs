//! What the fuzzer in `tests/fuzz` does with one input: reads it as the commands would, with little fuel, and draws the
//! messages. It panics if a message has no place in the text, or a verdict does not fit its messages.

use std::sync::LazyLock;

use crate::check::{Library, Options, Verdict, check_source};
use crate::decode::decode;
use crate::diagnostic::{Diagnostic, Source};
use crate::grade::Course;
use crate::limits::Fuel;
use crate::logic::Prover;
use crate::search::Search;
use crate::syntax::Style;
use crate::system::{self, Import, NoFiles, Resolver};
use crate::typeset::{self, Format, Item};
use crate::{explore, export, handout, present};

const FUEL: u64 = 2_000;
const SMALL_TERMS: usize = 10;
/// Parts an input into two files. The second is a proof to check against the first, or any file that the first names.
const SECOND_FILE: &str = "\n====\n";

/// Loading a built-in system takes longer than most inputs do.
static BUILT_IN: LazyLock<Library> = LazyLock::new(|| Library::new(&NoFiles));

struct EveryPath<'a>(&'a str);

impl Resolver for EveryPath<'_> {
    fn read(&self, path: &str, _: Option<&str>) -> Result<Source, Diagnostic> {
        Ok(Source { name: path.into(), text: self.0.into() })
    }
}

/// Treats the bytes as a file with this ending.
pub fn run(ending: &str, bytes: &[u8]) {
    let Ok(text) = decode(bytes.into()) else { return };
    let (first, second) = text.split_once(SECOND_FILE).unwrap_or((&text, ""));
    let source = Source { name: format!("input.{ending}"), text: first.into() };
    match ending {
        "rules" | "trs" => rule_file(&source, second),
        "toml" => sheet(source, second),
        _ if second.is_empty() => proof(&source, &BUILT_IN, None),
        _ => proof(&source, &Library::new(&EveryPath(second)), None),
    }
}

fn proof(source: &Source, library: &Library, rules: Option<Import>) {
    let prover = Prover::default().with_steps(FUEL as usize);
    let options = Options { rules, fuel: FUEL, prover, ..Options::default() };
    let mut report = check_source(source, library, &options);
    if report.diagnostics.first().is_some_and(|first| first.code == "no-system") {
        report = check_source(source, library, &Options { rules: Some(Import::new("fun")), ..options });
    }
    show(&report.diagnostics, source);
    match report.verdict {
        Verdict::Valid => assert!(!report.diagnostics.iter().any(Diagnostic::is_error), "valid, with an error"),
        verdict => assert!(!report.diagnostics.is_empty(), "{verdict:?}, with no message"),
    }
}

fn rule_file(source: &Source, proof_text: &str) {
    let (resolver, import) = (EveryPath(&source.text), Import::Path(source.name.clone()));
    let library = Library::new(&resolver);
    let system = match library.load(&import, None) {
        Ok(system) => system,
        Err(errors) => return show(&errors, source),
    };
    show(&system::warnings(&system), source);
    typeset::render(&handout::handout(&system, Style::WHOLE), Format::Bars, &export::options(&system));
    if source.name.ends_with(".trs") {
        let search = &mut Search::new(&system, Fuel::new(FUEL));
        let report = explore::Report::of_relation(search, &system.relations[0], 10 * FUEL, SMALL_TERMS, 1);
        report.items(search, Item::Directive(import.use_line()), 1, Style::WHOLE);
    }
    proof(&Source { name: "input.proof".into(), text: proof_text.into() }, &library, Some(import));
}

fn sheet(mut source: Source, named_file: &str) {
    source.text.insert_str(0, &format!("fuel = {FUEL}\n"));
    match Course::load(&source, &EveryPath(named_file)) {
        Ok(course) => {
            show(&course.warnings, &source);
            let _ = (course.starter(), course.solutions());
        }
        Err(errors) => show(&errors, &source),
    }
}

fn show(diagnostics: &[Diagnostic], source: &Source) {
    for diagnostic in diagnostics {
        let text = &diagnostic.source.as_deref().unwrap_or(source).text;
        let (labels, fix) = (diagnostic.labels.iter().map(|label| label.0), diagnostic.fix.iter().map(|fix| fix.span));
        for span in labels.chain(fix).chain([diagnostic.span]) {
            assert!(text.get(span.range()).is_some(), "{}: {span:?} is not in the text", diagnostic.code);
        }
    }
    assert!(!present::drawn(diagnostics, source, false).contains('\u{1b}'), "an escape reaches the terminal");
    present::diagnostics_json(diagnostics, source);
}

#[test]
fn inputs_that_once_failed_are_survived() {
    let found = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fuzz/found")).unwrap();
    let fails = |path: &std::path::PathBuf| {
        let (ending, bytes) = (path.extension().unwrap().to_str().unwrap(), std::fs::read(path).unwrap());
        std::panic::catch_unwind(|| run(ending, &bytes)).is_err()
    };
    let failed: Vec<_> = found.map(|entry| entry.unwrap().path()).filter(fails).collect();
    assert!(failed.is_empty(), "{failed:?}");
}
