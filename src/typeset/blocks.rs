//! Lays a document out as the few kinds of block that LaTeX, Typst, SVG and HTML all have.
//! What is shown, and where lines break, is decided here once for the four of them.

use super::figure::{self, Content, Figure, Style};
use super::phrase::source_line;
use super::split::{Part, Splitter};
use super::{Equation, Item, Mark, Program, Sequence, Sort, text};
use crate::escape::one_line;

/// The space between rule figures.
pub const RULE_GAP: usize = 300;

/// One level of indentation in a program.
pub const INDENT: usize = 150;

/// The most rows in a table. TeX holds a whole table in memory, so a longer one is continued in the next.
const MAX_ROWS: usize = 200;

pub enum Block<'a> {
    /// Proof-file lines for the checker, which the reader of the page does not see.
    Source(Vec<String>),
    Title(String),
    /// Stays with the block after it.
    Caption(Vec<Span>),
    Paragraph(Vec<Span>),
    /// A judgment's form, in a box.
    Form(String),
    Part(Part<'a>),
    Rules(Vec<Figure<'a>>),
    Table(Vec<Row<'a>>),
}

#[derive(Clone)]
pub enum Span {
    Words(String),
    Strong(String),
    Math(String),
    Label(String),
}

/// The lead is set flush right, the sign centred, and the body and the note flush left.
#[derive(Clone, Default)]
pub struct Row<'a> {
    pub lead: String,
    pub sign: String,
    pub depth: usize,
    pub body: String,
    pub note: Note,
    pub is_assertion: bool,
    pub mark: Option<&'a Mark>,
}

#[derive(Clone, Default)]
pub enum Note {
    #[default]
    None,
    Rule(String),
    Remark(String),
    Condition(String),
}

impl Note {
    pub fn spans(&self) -> Vec<Span> {
        match self {
            Self::None => Vec::new(),
            Self::Rule(name) => vec![Span::Label(one_line(name))],
            Self::Remark(words) => vec![Span::Words(one_line(words))],
            Self::Condition(condition) => vec![Span::Words("if ".into()), Span::Math(condition.clone())],
        }
    }
}

pub fn blocks<'a>(items: &'a [Item], style: Style) -> Vec<Block<'a>> {
    let mut splitter = Splitter::new(items, style);
    let mut out = Vec::new();
    for item in items {
        match item {
            Item::Directive(line) => {
                out.push(Block::Source(vec![source_line(line)]));
                out.extend(directive(&one_line(line)).map(Block::Paragraph));
            }
            Item::Tree(tree) => {
                if let Some(name) = &tree.name {
                    out.extend([caption("Theorem", name), Block::Source(vec![text::theorem_line(name)])]);
                }
                out.extend(splitter.split(tree).into_iter().map(Block::Part));
            }
            Item::Sequence(steps) => {
                out.push(Block::Source(text::sequence(steps)));
                out.extend(steps.name.iter().map(|name| caption("Theorem", name)));
                out.extend(tables(sequence(steps), &style));
            }
            Item::Program(annotated) => {
                out.extend([Block::Source(text::program(annotated)), caption("Program", &annotated.name)]);
                out.extend(tables(program(annotated), &style));
            }
            Item::Title(title) => out.push(Block::Title(one_line(title))),
            Item::Grammar(sorts) => out.extend(tables(grammar(sorts, &style), &style)),
            Item::Judgment(form) => out.push(Block::Form(form.clone())),
            Item::Rules(rules) => {
                let figures = rules.iter().map(|rule| style.rule(rule));
                let rows = figure::rows(figures, |figure| figure.shape.width, RULE_GAP, style.page);
                out.extend(rows.into_iter().map(Block::Rules));
            }
            Item::Equations(equations) => out.extend(tables(equations.iter().map(equation).collect(), &style)),
            Item::Property(property) => {
                let mut spans = heading("Property", &property.name);
                spans.extend([Span::Words(" ".into()), Span::Math(property.statement.clone())]);
                out.push(Block::Paragraph(spans));
            }
        }
    }
    out
}

fn heading(kind: &str, name: &str) -> Vec<Span> {
    vec![Span::Strong(kind.into()), Span::Words(format!(" ({}).", one_line(name)))]
}

fn caption(kind: &str, name: &str) -> Block<'static> {
    Block::Caption(heading(kind, name))
}

/// The sentence for a directive that the proofs below cannot be understood without.
fn directive(line: &str) -> Option<Vec<Span>> {
    let (word, rest) = line.split_once(' ')?;
    let (opening, closing) = match word {
        "def" | "function" => ("Let ", "."),
        "given" => ("Let ", " be arbitrary."),
        "assume" => ("Assume ", "."),
        _ => return None,
    };
    let words = |text: &str| Span::Words(text.into());
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let middle = match (word, rest.split_once(": "), rest.rsplit_once(" if ")) {
        ("assume", Some((name, judgment)), _) if is_name(name) => {
            vec![Span::Label(name.into()), words(": "), Span::Math(judgment.into())]
        }
        ("function", _, Some((equation, condition))) if !condition.contains(" then ") => {
            vec![Span::Math(equation.into()), words(" if "), Span::Math(condition.into())]
        }
        _ => vec![Span::Math(rest.into())],
    };
    Some([words(opening)].into_iter().chain(middle).chain([words(closing)]).collect())
}

fn sequence(sequence: &Sequence) -> Vec<Row<'_>> {
    let first = Row { body: sequence.first.clone(), ..Row::default() };
    let steps = sequence.steps.iter().map(|step| Row {
        sign: step.relation.clone(),
        body: step.term.clone(),
        note: step.rule.clone().map_or(Note::None, Note::Rule),
        mark: step.mark.as_ref(),
        ..Row::default()
    });
    let end =
        sequence.irreducible.then(|| Row { sign: "↛".into(), mark: sequence.end_mark.as_ref(), ..Row::default() });
    [first].into_iter().chain(steps).chain(end).collect()
}

fn program(program: &Program) -> Vec<Row<'_>> {
    let rows = program.lines.iter().map(|line| Row {
        depth: line.depth,
        body: line.text.clone(),
        is_assertion: line.is_assertion,
        mark: line.mark.as_ref(),
        ..Row::default()
    });
    rows.collect()
}

/// Lines end between productions, so they are filled no further than the other columns allow.
fn grammar(sorts: &[Sort], style: &Style) -> Vec<Row<'static>> {
    let within = |room: usize| Vec::from_iter(sorts.iter().flat_map(|each| sort(each, room, style)));
    within(room(&within(style.page), style).min(style.page / 2))
}

fn sort(sort: &Sort, room: usize, style: &Style) -> Vec<Row<'static>> {
    let lines = figure::rows(&sort.productions, |production| width(production, style), 120, room);
    let body = |line: &Vec<&String>| line.iter().map(|production| production.as_str()).collect::<Vec<_>>().join(" | ");
    let mut rows: Vec<Row> =
        lines.iter().map(|line| Row { sign: "|".into(), body: body(line), ..Row::default() }).collect();
    match rows.first_mut() {
        Some(first) => first.sign = "::=".into(),
        None => rows.push(Row::default()),
    }
    rows[0].lead = sort.name.clone();
    rows[0].note = sort.note.clone().map_or(Note::None, Note::Remark);
    rows
}

fn equation(equation: &Equation) -> Row<'static> {
    let conditions = equation.conditions.join(", ");
    let note = if conditions.is_empty() { Note::None } else { Note::Condition(conditions) };
    Row { lead: equation.left.clone(), sign: "=".into(), body: equation.right.clone(), note, ..Row::default() }
}

fn width(text: &str, style: &Style) -> usize {
    style.content_width(Content::Phrase(text), false)
}

/// The width that the other columns leave to the bodies.
fn room(rows: &[Row], style: &Style) -> usize {
    let widest = |measure: &dyn Fn(&Row) -> usize| rows.iter().map(measure).max().unwrap_or(0);
    let notes = widest(&|row| match &row.note {
        Note::None => 0,
        Note::Rule(text) | Note::Remark(text) | Note::Condition(text) => width(text, style) + 300,
    });
    let others = notes + widest(&|row| width(&row.lead, style) + width(&row.sign, style)) + INDENT;
    style.page.saturating_sub(others).max(style.page / 3)
}

/// Breaks each body that is too long for its room.
fn tables<'a>(rows: Vec<Row<'a>>, style: &Style) -> Vec<Block<'a>> {
    let (room, mut broken) = (room(&rows, style), Vec::new());
    for row in rows {
        let depth = row.depth.min(room / 2 / INDENT);
        let body = one_line(&row.body);
        let lines = figure::rows(body.split(' '), |word| width(word, style), 0, room - depth * INDENT);
        let mut lines = lines.iter().map(|words| words.join(" "));
        let is_assertion = row.is_assertion;
        broken.push(Row { depth, body: lines.next().unwrap_or_default(), ..row });
        broken.extend(lines.map(|body| Row { depth: depth + 1, body, is_assertion, ..Row::default() }));
    }
    broken.chunks(MAX_ROWS).map(|rows| Block::Table(rows.to_vec())).collect()
}
