//! The text layouts: indent, braces and bars. What they write of a proof is a proof file.

use unicode_width::UnicodeWidthStr;

use super::figure::{self, Content, Figure, Style};
use super::phrase::source_line;
use super::split::{self, Splitter};
use super::{By, Equation, Item, Options, Program, Sequence, Sort, Tree, bars};
use crate::escape::one_line;

/// The deepest indentation. Past it the indent layout starts a new theorem, and the others stop indenting,
/// for the spaces alone would grow with the square of the depth.
pub const MAX_INDENT: usize = 64;

const USUAL_COLUMNS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Indent,
    Braces,
    Bars,
}

pub fn write(items: &[Item], layout: Layout, options: &Options) -> String {
    let page = options.columns(USUAL_COLUMNS).saturating_sub(2);
    let style = match layout {
        Layout::Bars => bars::style(page),
        _ => Style { page: usize::MAX, max_height: MAX_INDENT, ..bars::style(page) },
    };
    let mut splitter = Splitter::new(items, style);
    let mut out = String::new();
    let mut after_directive = false;
    for item in items {
        let lines = match item {
            Item::Directive(line) => vec![source_line(line)],
            Item::Tree(tree) if layout == Layout::Braces => theorem(tree.name.as_deref(), braces(tree)),
            Item::Tree(tree) => parts(tree, layout, &mut splitter),
            Item::Sequence(steps) => sequence(steps),
            Item::Program(annotated) => program(annotated),
            Item::Title(title) => vec![one_line(title), "═".repeat(one_line(title).width())],
            Item::Grammar(sorts) => indented(grammar(sorts, page)),
            Item::Judgment(form) => vec![format!("judgment {}", one_line(form))],
            Item::Rules(rules) => indented(bars::rules(rules, page)),
            Item::Equations(all) => indented(equations(all)),
            Item::Property(property) => {
                vec![format!("property {}:  {}", one_line(&property.name), one_line(&property.statement))]
            }
        };
        let is_directive = matches!(item, Item::Directive(_));
        if !(out.is_empty() || lines.is_empty() || is_directive && after_directive) {
            out.push('\n');
        }
        after_directive = is_directive;
        out.extend(lines.iter().flat_map(|line| [line.as_str(), "\n"]));
    }
    out
}

pub fn theorem_line(name: &str) -> String {
    format!("theorem {}:", one_line(name))
}

fn theorem(name: Option<&str>, body: Vec<String>) -> Vec<String> {
    match name {
        Some(name) => [theorem_line(name)].into_iter().chain(indented(body)).collect(),
        None => body,
    }
}

fn indented(lines: Vec<String>) -> Vec<String> {
    lines.into_iter().map(|line| if line.is_empty() { line } else { format!("  {line}") }).collect()
}

fn margin(depth: usize) -> String {
    "  ".repeat(depth.min(MAX_INDENT))
}

fn parts(tree: &Tree, layout: Layout, splitter: &mut Splitter) -> Vec<String> {
    let mut out = Vec::new();
    for part in splitter.split(tree) {
        let body = if layout == Layout::Bars { bars::tree(&part.figure) } else { indent(&part.figure) };
        out.extend(theorem(part.number.map(split::theorem_name).as_deref().or(tree.name.as_deref()), body));
        out.push(String::new());
    }
    out.pop();
    out
}

fn indent(figure: &Figure) -> Vec<String> {
    let mut lines = Vec::new();
    figure.place(0, &mut |node, _, depth| {
        if let Content::Phrase(text) = node.content {
            lines.push(format!("{}{}{}", margin(depth), one_line(text), by(node.bar.as_deref())));
        }
    });
    lines
}

fn by(rule: Option<&str>) -> String {
    rule.filter(|rule| !rule.is_empty()).map(|rule| format!("  by {}", one_line(rule))).unwrap_or_default()
}

fn braces(tree: &Tree) -> Vec<String> {
    enum Task {
        Open(usize),
        Close,
    }
    let mut lines = Vec::new();
    let mut tasks: Vec<_> = tree.nodes.first().map(|_| (Task::Open(0), 0, "")).into_iter().collect();
    while let Some((task, depth, end)) = tasks.pop() {
        let Task::Open(index) = task else {
            lines.push(format!("{}}}{end}", margin(depth)));
            continue;
        };
        let node = &tree.nodes[index];
        let rule = match &node.by {
            By::Name(name) => one_line(name),
            By::Unnamed | By::Condition => "_".into(),
            By::Hole => "?".into(),
            By::Auto => "auto".into(),
        };
        let head = format!("{}{} by {rule}", margin(depth), one_line(&node.judgment));
        if node.premises.is_empty() {
            lines.push(format!("{head} {{}}{end}"));
        } else {
            lines.push(format!("{head} {{"));
            tasks.push((Task::Close, depth, end));
            let last_first = node.premises.iter().rev().enumerate();
            tasks.extend(last_first.map(|(place, &p)| (Task::Open(p), depth + 1, if place == 0 { "" } else { ";" })));
        }
    }
    lines
}

pub fn sequence(sequence: &Sequence) -> Vec<String> {
    let steps = (sequence.steps.iter())
        .map(|step| format!("{} {}{}", one_line(&step.relation), one_line(&step.term), by(step.rule.as_deref())));
    let end = sequence.irreducible.then(|| "↛".to_string());
    theorem(sequence.name.as_deref(), [one_line(&sequence.first)].into_iter().chain(steps).chain(end).collect())
}

pub fn program(program: &Program) -> Vec<String> {
    let lines = program.lines.iter().map(|line| format!("  {}{}", margin(line.depth), one_line(&line.text)));
    [format!("program {}:", one_line(&program.name))].into_iter().chain(lines).collect()
}

fn spaces_to(width: usize, text: &str) -> String {
    " ".repeat(width.saturating_sub(text.width()))
}

/// The width of a column. A rare long entry sticks out, and does not push all the others aside.
fn column_width(entries: impl Iterator<Item = String>) -> usize {
    entries.map(|entry| entry.width()).filter(|&width| width <= USUAL_COLUMNS / 2).max().unwrap_or(0)
}

fn grammar(sorts: &[Sort], page: usize) -> Vec<String> {
    let width = column_width(sorts.iter().map(|sort| one_line(&sort.name)));
    let mut lines = Vec::new();
    for sort in sorts {
        let name = one_line(&sort.name);
        let name = format!("{}{name}", spaces_to(width, &name));
        let productions = sort.productions.iter().map(|production| one_line(production));
        let rows = figure::rows(productions, |production| production.width(), 5, page.saturating_sub(width + 5));
        for (place, row) in rows.iter().enumerate() {
            let lead = if place == 0 { format!("{name} ::=") } else { format!("{}   |", " ".repeat(width)) };
            lines.push(format!("{lead} {}", row.join("  |  ")));
        }
        match (sort.note.as_deref().map(one_line), lines.last_mut()) {
            (note, _) if rows.is_empty() => lines.push(format!("{name}  :  {}", note.unwrap_or_default())),
            (Some(note), Some(last)) => last.push_str(&format!("    ({note})")),
            _ => {}
        }
    }
    lines
}

fn equations(equations: &[Equation]) -> Vec<String> {
    let width = column_width(equations.iter().map(|equation| one_line(&equation.left)));
    let line = |equation: &Equation| {
        let left = one_line(&equation.left);
        let conditions = one_line(&equation.conditions.join(", "));
        let word = if conditions.is_empty() { "" } else { "    if " };
        format!("{left}{} = {}{word}{conditions}", spaces_to(width, &left), one_line(&equation.right))
    };
    equations.iter().map(line).collect()
}
