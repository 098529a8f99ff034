//! `hence prove`: the prompt of the proof assistant.

use std::io::{self, BufRead, IsTerminal};
use std::path::{Path, PathBuf};

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Context, Editor};

use super::target::{Layout, argument};
use super::{Console, Failure, Status};
use crate::assistant::{self, Assistant, COMMANDS};
use crate::check::{Checker, Library, Line, Options, Reading, Verdict, check_source};
use crate::diagnostic::{Source, Span};
use crate::files::{self, Disk};
use crate::limits::{FUEL, Fuel};
use crate::proof::By;
use crate::search::{Search, Sketch};
use crate::syntax::Style;
use crate::system::{Import, System};
use crate::term::{Pattern, Sort};
use crate::typeset::{self, Format, Item};
use crate::{decode, export, present};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence prove -r fun '⊢ fun g → g (g 7) : ?'
  hence prove --resume homework.proof
  printf 'Add\\nCst\\nCst\\n' | hence prove -r ea '2 + 5 ==> ?'")]
pub struct Arguments {
    /// A built-in system, or the path of a rule file
    #[arg(short, long, value_name = "SYS", required_unless_present = "resume")]
    rules: Option<String>,
    /// A judgment; each `?` is an unknown
    #[arg(allow_hyphen_values = true, required_unless_present = "resume", conflicts_with = "resume")]
    goal: Option<String>,
    /// Take the holes of a proof file as the goals
    #[arg(long, value_name = "FILE", conflicts_with = "format")]
    resume: Option<PathBuf>,
    /// Print terms in ASCII
    #[arg(long)]
    ascii: bool,
    /// The steps of work that each move may take
    #[arg(long, value_name = "N", default_value_t = FUEL)]
    fuel: u64,
    #[command(flatten)]
    layout: Layout,
}

/// The text that the derivations are written into.
enum Page<'a> {
    New(Import),
    /// A file's text, and its holes with whether each stands among braces.
    Resumed(&'a str, Vec<(Span, bool)>),
}

/// The proof as a proof file, and in the format that was asked for.
struct Written {
    plain: String,
    typeset: Option<String>,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Result<Status, Failure> {
    let (library, rules) = (Library::new(&Disk), arguments.rules.as_deref().map(Import::new));
    let options =
        Options { rules, fuel: arguments.fuel, watcher: Some(console.watcher("steps")), ..Options::default() };
    let (name, written) = match (&arguments.resume, &options.rules) {
        (None, Some(import)) => ("proof".into(), start(arguments, import, &*library.load(import, None)?, console)?),
        (path, _) => {
            let source = files::read(path.as_deref().unwrap_or(Path::new("-")))?;
            let (report, text) = library.inspect(&source, &options, |checker| resume(arguments, checker, console));
            let Some(text) = text.flatten() else { return Err(Failure::Input(report.diagnostics, source)) };
            (source.name, text?)
        }
    };
    let source = Source { name, text: written.plain };
    let report = check_source(&source, &library, &options);
    if console.json {
        let mut value = present::report_json(&report, &source);
        value["proof"] = source.text.into();
        console.print_json(&value)?;
    } else {
        console.print(written.typeset.as_ref().unwrap_or(&source.text))?;
        console.diagnose(
            &report.diagnostics.iter().filter(|diagnostic| diagnostic.code != "hole").cloned().collect::<Vec<_>>(),
            &source,
        );
        console.remark(&format!("the proof is {}", report.verdict.name()));
    }
    Ok(report.verdict.into())
}

fn start(arguments: &Arguments, import: &Import, system: &System, console: &mut Console) -> Result<Written, Failure> {
    let mut search = Search::new(system, Fuel::new(arguments.fuel).watched(Some(console.watcher("steps"))));
    let (text, mut reading, mut sketch) =
        (argument(arguments.goal.as_deref().unwrap_or_default())?, Reading::new(system), Sketch::default());
    let goal =
        reading.goal(&text, Sort::JUDGMENT.into()).map_err(|error| Failure::in_argument("goal", &text, error))?;
    if sketch.add_root(&mut search.kernel, &goal.pattern, &goal.unknowns).is_err() {
        return Err(Failure::usage("a part of this goal has no value", "`hence check` says which"));
    }
    converse(arguments, &mut search, &mut reading, sketch, &Page::New(import.clone()), console)
}

fn resume(arguments: &Arguments, checker: &mut Checker, console: &mut Console) -> Option<Result<Written, Failure>> {
    (checker.report.verdict != Verdict::Unreadable).then_some(())?;
    if checker.transcript.is_some() {
        return Some(Err(Failure::usage(
            "only the indent and braces layouts can be resumed",
            "`hence render --format indent` converts this file",
        )));
    }
    let (mut sketch, mut holes, text) = (Sketch::default(), Vec::new(), checker.text);
    for item in &checker.proof.items {
        let crate::proof::ItemKind::Tree(nodes) = &item.kind else { continue };
        for (node, judged) in checker.proof.nodes[nodes.clone()].iter().zip(&checker.nodes[nodes.clone()]) {
            let (By::Hole, true, &Line::Judgment(goal)) = (node.by, node.premises.is_empty(), &judged.line) else {
                continue;
            };
            let end = node.text.end + text[node.text.end..].find('?')? + 1;
            let end =
                text[end..].trim_start_matches(' ').strip_prefix("{}").map_or(end, |rest| text.len() - rest.len());
            holes.push((
                Span::new(node.text.start, end),
                checker.system().grammar.exact || text[item.span.range()].ends_with('}'),
            ));
            sketch.add_root(&mut checker.search.kernel, &Pattern::Term(goal), &[]).ok()?;
        }
    }
    if holes.is_empty() {
        console.remark("this file has no hole to fill");
    }
    Some(converse(arguments, &mut checker.search, &mut checker.reading, sketch, &Page::Resumed(text, holes), console))
}

impl Page<'_> {
    fn text(&self, assistant: &mut Assistant, system: &System) -> String {
        let options = typeset::Options { width: Some(usize::MAX), ..export::options(system) };
        let (original, holes) = match self {
            Page::Resumed(original, holes) => (original, holes),
            Page::New(import) => {
                return typeset::render(&items(assistant, import), export::usual_format(system), &options);
            }
        };
        let (givens, trees) = assistant.written(holes.len());
        let (mut text, mut copied) = (typeset::render(&givens, Format::Indent, &options).trim_start().to_owned(), 0);
        for (&(span, braced), tree) in holes.iter().zip(trees) {
            let Some(tree) = tree else { continue };
            let line = original[..span.start].rsplit('\n').next().unwrap_or_default();
            let indentation = &line[..line.len() - line.trim_start().len()];
            let filled =
                typeset::render(&[Item::Tree(tree)], if braced { Format::Braces } else { Format::Indent }, &options);
            text += &original[copied..span.start];
            text += &filled.trim().replace('\n', &format!("\n{indentation}"));
            copied = span.end;
        }
        text + &original[copied..]
    }
}

/// Takes commands until all is proved or the user leaves, and returns the proof.
fn converse<'s>(
    arguments: &Arguments,
    search: &mut Search<'s>,
    reading: &mut Reading<'s>,
    sketch: Sketch,
    page: &Page,
    console: &mut Console,
) -> Result<Written, Failure> {
    let system = search.kernel.system;
    let mut assistant =
        Assistant::new(search, reading, sketch, Style { ascii: arguments.ascii, ..Style::WHOLE }, arguments.fuel);
    let mut editor = io::stdin().is_terminal().then(Editor::<Words, DefaultHistory>::new).and_then(Result::ok);
    if editor.is_some() {
        console.remark("Type a rule's name to apply it, or `help`.");
    }
    let mut changed = true;
    loop {
        if changed {
            console.remark(&if assistant.is_done() {
                "no goal is left: `save FILE` writes the proof, and `quit` prints it".into()
            } else {
                assistant.state()
            });
        }
        let Some(line) = read_line(editor.as_mut(), &mut assistant, console)? else { break };
        let said = match line.split_once(' ').map_or((&*line, ""), |(word, rest)| (word, rest.trim())) {
            ("quit" | "exit", _) => break,
            ("", _) => Some(assistant.state()),
            ("help", _) => Some(assistant::help()),
            ("show", _) => Some(page.text(&mut assistant, system)),
            ("save", path) => {
                let path = Some(Path::new(path.trim_matches('"')))
                    .filter(|_| !path.is_empty())
                    .or(arguments.resume.as_deref());
                Some(match path.map(|path| (path.display(), files::write(path, &page.text(&mut assistant, system)))) {
                    None => "write `save FILE`".into(),
                    Some((path, Ok(()))) => format!("saved in {path}"),
                    Some((_, Err(error))) => error.message.clone(),
                })
            }
            _ => assistant.command(&line).unwrap_or_else(Some),
        };
        console.take_interrupt();
        changed = said.inspect(|said| console.remark(said)).is_none();
    }
    let typeset = match page {
        Page::New(import) if arguments.layout.is_chosen() => {
            Some(arguments.layout.render(system, &items(&mut assistant, import)))
        }
        _ => None,
    };
    Ok(Written { plain: page.text(&mut assistant, system), typeset })
}

fn items(assistant: &mut Assistant, import: &Import) -> Vec<Item> {
    let (givens, trees) = assistant.written(1);
    [Item::Directive(import.use_line())]
        .into_iter()
        .chain(givens)
        .chain(trees.into_iter().flatten().map(Item::Tree))
        .collect()
}

fn read_line(
    editor: Option<&mut Editor<Words, DefaultHistory>>,
    assistant: &mut Assistant,
    console: &mut Console,
) -> io::Result<Option<String>> {
    let Some(editor) = editor else {
        let mut bytes = Vec::new();
        io::stdin().lock().read_until(b'\n', &mut bytes)?;
        let line = decode::tidy(String::from_utf8_lossy(&bytes).into_owned());
        console.remark(&format!("\n{}{}", if line.is_empty() { "" } else { "hence> " }, line.trim()));
        return Ok(Some(line.trim().to_owned()).filter(|_| !line.is_empty()));
    };
    let commands = COMMANDS[2..].iter().filter_map(|(command, _)| command.split(' ').next()).map(str::to_owned);
    editor.set_helper(Some(Words(assistant.fitting().into_iter().chain(commands).collect())));
    match editor.readline("\nhence> ") {
        Ok(line) => {
            let _: Result<bool, ReadlineError> = editor.add_history_entry(&line);
            Ok(Some(decode::tidy(line).trim().to_owned()))
        }
        Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
        Err(ReadlineError::Io(error)) => Err(error),
        Err(_) => Ok(None),
    }
}

/// What Tab completes to.
struct Words(Vec<String>);

impl rustyline::completion::Completer for Words {
    type Candidate = String;

    fn complete(&self, line: &str, at: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..at].rfind(' ').map_or(0, |space| space + 1);
        let typed = line[start..at].to_lowercase();
        Ok((start, self.0.iter().filter(|word| word.to_lowercase().starts_with(&typed)).cloned().collect()))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::Helper for Words {}
