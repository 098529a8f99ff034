//! Shows the rule as it applies to the step under the cursor, or the declaration of a word.

use hashbrown::HashSet;
use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use super::definition::{Declared, holds, imported_at, in_rule_file, under_cursor};
use super::workspace::{Document, Workspace};
use crate::check::{Checker, apply, explain};
use crate::diagnostic::Span;
use crate::edit::{Written, derivation, indentation, line_start, offers};
use crate::kernel::Kernel;
use crate::limits::{FUEL, Fuel};
use crate::proof::{By, ItemKind};
use crate::search::{Derivation, Search};
use crate::syntax::{Style, print};
use crate::term::Term;

/// The most bytes of a declaration that are shown.
const MOST_SHOWN: usize = 2000;

pub fn answer(workspace: &Workspace, document: &Document, asked: HoverParams) -> Option<Hover> {
    let offset = document.text.offset(asked.text_document_position_params.position);
    let (parts, span) = match imported_at(workspace, document, offset) {
        Some(file) => (vec![declaration(&file)], None),
        None if document.is_rule_file => {
            let as_read = rules_at(workspace, document, offset).filter(|rules| !rules.is_empty());
            (
                as_read.unwrap_or_else(|| in_rule_file(workspace, document, offset).iter().map(declaration).collect()),
                None,
            )
        }
        None => workspace.inspect_any(&document.source, |checker| in_proof(checker, document, offset))?,
    };
    let range = span.map(|span| document.text.range(span));
    (!parts.is_empty()).then(|| Hover { contents: HoverContents::Markup(markdown(parts.join("\n\n"))), range })
}

pub fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

/// Users' text goes only into fences, each longer than any run of backquotes in it, so that it stays text.
pub fn fenced(text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}text\n{text}\n{fence}")
}

/// A rule with the values of its metavariables, or without as it is declared.
pub fn rule_figure(kernel: &mut Kernel, rule: usize, values: &[Term]) -> String {
    let values: Vec<Option<Term>> = values.iter().copied().map(Some).collect();
    fenced(&explain::drawn(explain::figure(kernel, &kernel.system.rules[rule], &values, Style::BRIEF)))
}

fn declaration(Declared { source, shown, .. }: &Declared) -> String {
    let (text, margin) = (&source.text, indentation(&source.text, shown.start));
    let end = text.floor_char_boundary(shown.end.min(shown.start + MOST_SHOWN));
    let lines = text[line_start(text, shown.start)..end].lines().map(|line| line.strip_prefix(margin).unwrap_or(line));
    fenced(&(lines.collect::<Vec<_>>().join("\n") + if end < shown.end { " …" } else { "" }))
}

/// The rules that a name after a bar makes, one for each row of its `for`.
fn rules_at(workspace: &Workspace, document: &Document, offset: usize) -> Option<Vec<String>> {
    let system = workspace.system(document)?;
    let mut kernel = Kernel::new(&system, Fuel::new(FUEL));
    let rules = system.rules.iter().enumerate();
    let here =
        rules.filter(|(_, rule)| rule.origin.source.name == document.source.name && holds(rule.origin.span, offset));
    Some(here.map(|(rule, _)| rule_figure(&mut kernel, rule, &[])).collect())
}

fn in_proof(checker: &mut Checker, document: &Document, offset: usize) -> Option<(Vec<String>, Option<Span>)> {
    let (step, word) = under_cursor(checker, document, offset);
    let mut parts: Vec<String> = word.iter().map(declaration).collect();
    parts.extend(step.iter().flat_map(|step| justification(checker, step)));
    Some((parts, step.map(|step| checker.place(Span::new(step.span.start, step.justification.end)))))
}

fn justification(checker: &mut Checker, step: &Written) -> Vec<String> {
    let found = (step.node.is_none() || step.by == By::Auto) && step.by != By::Hole && step.judged.cites.is_none();
    let named = step.rules(checker);
    let applied = match step.judgment().filter(|_| found).and_then(|goal| derivation(checker, goal)) {
        Some(root) => applications(&mut checker.search, root, &named),
        None => Vec::from_iter(step.judged.rule.clone()),
    };
    let blamed = checker.report.diagnostics.iter().find(|diagnostic| diagnostic.span == step.span);
    let attempt = blamed.and_then(|diagnostic| diagnostic.figure.as_deref()).map(fenced);
    let kernel = &mut checker.search.kernel;
    let (heading, figures, rules): (_, Vec<String>, _) = if let Some(item) = step.judged.cites {
        let is_assumed = matches!(checker.proof.items[item].kind, ItemKind::Assume(_));
        let statement =
            checker.items[item].statement.map(|it| print(&kernel.system.grammar, &kernel.store, it, Style::BRIEF));
        (
            if is_assumed { "It is assumed that:" } else { "The theorem states:" },
            statement.iter().map(|it| fenced(it)).collect(),
            Vec::new(),
        )
    } else if step.by == By::Hole {
        let figures = offers(checker, step).into_iter().map(|offer| fenced(&explain::drawn(offer.figure)));
        ("The rules that fit this hole:", figures.collect(), Vec::new())
    } else if applied.is_empty() {
        ("This step does not follow. The nearest that the rule comes:", Vec::from_iter(attempt), named)
    } else {
        let figures = applied.iter().map(|(rule, values)| rule_figure(kernel, *rule, values)).collect();
        ("Here:", figures, applied.iter().map(|&(rule, _)| rule).collect())
    };
    let general = rules.into_iter().map(|rule| rule_figure(&mut checker.search.kernel, rule, &[])).collect();
    let sections = [(heading, figures), ("In general:", general)].into_iter().filter(|section| !section.1.is_empty());
    sections.flat_map(|(heading, figures)| std::iter::once(heading.to_owned()).chain(figures)).collect()
}

/// Of a derivation that the search found: the use of a rule that is named, or else its last rule and its redex.
fn applications(search: &mut Search, root: Derivation, named: &[usize]) -> Vec<(usize, Vec<Term>)> {
    let Search { kernel, derivations, .. } = search;
    let (mut pending, mut seen) = (vec![root], HashSet::new());
    let mut inside = std::iter::from_fn(|| {
        let next = pending.pop()?;
        pending.extend(derivations.premises(next).iter().rev().filter(|&&premise| seen.insert(premise)));
        Some(next)
    });
    let of_name = inside.find(|&step| named.contains(&derivations.rule(step)));
    let mut steps = of_name.map_or_else(|| vec![root, derivations.redex(kernel, root)], |step| vec![step]);
    steps.dedup();
    let application = |step: Derivation| {
        let premises: Vec<_> = derivations.premises(step).iter().map(|&premise| derivations.theorem(premise)).collect();
        let rule = derivations.rule(step);
        Some((rule, apply(kernel, rule, derivations.judgment(step), &premises, true).ok()?.1))
    };
    steps.into_iter().filter_map(application).collect()
}
