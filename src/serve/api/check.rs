//! The verdict on a proof, its messages, and its trees, sequences and programs with the place of each step.

use serde::Serialize;
use serde_json::{Value, json};

use super::Budget;
use super::places::Text;
use super::texts::Texts;
use crate::check::{Checker, Condition, Judged, Line, Outcome, Status, Verdict};
use crate::diagnostic::{Lines, Severity, Span};
use crate::proof::{self, By, ItemKind, Sequence, without_comments};
use crate::render::{Speller, WrittenLine, program_lines};
use crate::system::Import;

/// The most bytes of a phrase that is drawn with the usual symbols, which takes reading it again.
const MAX_RESPELLED: usize = 1000;

/// A node of a tree, a step of a sequence, or a line of a program.
#[derive(Default, Serialize)]
struct Step {
    #[serde(skip)]
    span: Span,
    text: String,
    label: String,
    mark: Option<&'static str>,
    role: Role,
    premises: Vec<usize>,
    lead: String,
    depth: usize,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "lowercase")]
enum Role {
    #[default]
    Judgment,
    Condition,
    Assertion,
}

pub fn answer(texts: &Texts, budget: &Budget) -> Value {
    let (report, seen) = texts.check(budget, |checker| {
        (checker.system().name.clone(), (figures(checker, &texts.proof), conditions(checker, &texts.proof)))
    });
    let (system, shown) = seen.unzip();
    let (figures, conditions) = shown.unwrap_or_default();
    let text = texts.proof.tidy();
    json!({
        "verdict": report.verdict.name(),
        "system": system.or_else(|| Some(Import::new(&text[proof::named_system(text)?.range()]).name().into())),
        "assumed": report.assumed,
        "messages": texts.files.messages(&report.diagnostics, &texts.proof),
        "figures": figures,
        "conditions": conditions,
    })
}

fn conditions(checker: &Checker, typed: &Text) -> Vec<Value> {
    let lines = Lines::new(typed.tidy());
    let condition = |Condition { span, origin, formula, status, .. }: &Condition| {
        let span = checker.place(*span);
        let fields = json!({
            "origin": origin,
            "line": lines.line(span.start),
            "formula": formula,
            "status": status.name(),
            "counterexample": if let Status::Invalid(state) = status { &state[..] } else { &[] },
        });
        typed.placed(span, fields)
    };
    checker.report.conditions.iter().map(condition).collect()
}

fn figures(checker: &mut Checker, typed: &Text) -> Vec<Value> {
    let figure = |(item, outcome): (&proof::Item, &Outcome)| {
        let (kind, mut steps): (_, Vec<Step>) = match &item.kind {
            ItemKind::Tree(nodes) => ("tree", nodes.clone().map(|at| node(checker, at, nodes.start)).collect()),
            ItemKind::Sequence(written) => ("sequence", sequence(checker, written, &outcome.steps)),
            ItemKind::Program(span) => ("program", program(checker, *span)),
            _ => return None,
        };
        steps.iter_mut().for_each(|step| step.span = checker.place(step.span));
        Some((kind, item.name.map(|name| phrase(checker, name)), steps))
    };
    let figures = Vec::from_iter(checker.proof.items.iter().zip(&checker.items).filter_map(figure));
    let speller = Speller::new(checker.system(), &mut checker.reading);
    let respell = |text: String| if text.len() > MAX_RESPELLED { text } else { speller.respell(text) };
    let sent = |step: Step| {
        typed.placed(step.span, json!(Step { text: respell(step.text), lead: respell(step.lead), ..step }))
    };
    let sent = |(kind, name, steps): (_, _, Vec<Step>)| json!({ "kind": kind, "name": name, "steps": Vec::from_iter(steps.into_iter().map(sent)) });
    figures.into_iter().map(sent).collect()
}

/// As the student wrote it, abbreviations and all, on one line.
fn phrase(checker: &Checker, span: Span) -> String {
    without_comments(&checker.text[span.range()])
}

fn judged_step(checker: &Checker, span: Span, by: By, judged: &Judged) -> Step {
    let label = match (by, &judged.rule) {
        (By::Name(name), _) => phrase(checker, name),
        (By::Auto, _) => "auto".into(),
        (_, Some((rule, _))) => format!("({})", checker.system().rules[*rule].name()),
        (_, None) => String::new(),
    };
    let mark = match judged.verdict {
        Verdict::Valid => None,
        Verdict::Incomplete => Some("hole"),
        Verdict::Unknown => Some("undecided"),
        Verdict::Invalid | Verdict::Unreadable => Some("wrong"),
    };
    Step { span, text: phrase(checker, span), label, mark, ..Step::default() }
}

fn node(checker: &Checker, at: usize, root: usize) -> Step {
    let (node, judged) = (&checker.proof.nodes[at], &checker.nodes[at]);
    Step {
        role: if matches!(judged.line, Line::Condition(_)) { Role::Condition } else { Role::Judgment },
        premises: node.premises.iter().map(|premise| premise - root).collect(),
        ..judged_step(checker, node.text, node.by, judged)
    }
}

fn sequence(checker: &Checker, sequence: &Sequence, judged: &[Judged]) -> Vec<Step> {
    let first = judged_step(checker, sequence.first, By::Unnamed, &Judged::default());
    let steps = sequence.steps.iter().zip(judged).map(|(step, judged)| Step {
        span: Span::new(step.relation.start, step.term.end),
        lead: phrase(checker, step.relation),
        ..judged_step(checker, step.term, step.by, judged)
    });
    let end = sequence.end.zip(judged.last()).map(|(span, judged)| judged_step(checker, span, By::Unnamed, judged));
    [first].into_iter().chain(steps).chain(end).collect()
}

/// The lines as they are written. Each is marked by the messages that start on it.
fn program(checker: &Checker, body: Span) -> Vec<Step> {
    let diagnostics = &checker.report.diagnostics;
    let step = |WrittenLine { span, depth, is_assertion }| {
        let later = &diagnostics[diagnostics.partition_point(|it| it.span.start < span.start)..];
        let own = later.iter().take_while(|it| it.span.start < span.end).filter(|it| it.severity != Severity::Note);
        let mark = own.map(|it| it.is_error()).max().map(|is_error| if is_error { "wrong" } else { "undecided" });
        let role = if is_assertion { Role::Assertion } else { Role::Judgment };
        Step { span, text: phrase(checker, span), mark, role, depth, ..Step::default() }
    };
    program_lines(checker.text, body).into_iter().map(step).collect()
}
