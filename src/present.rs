//! Diagnostics, reports and tables as people and programs get them: drawn for a terminal, or as JSON.

use std::collections::HashMap;
use std::fmt::{self, Display};

use comfy_table::{CellAlignment, Row, Table, presets};
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan,
    SpanContents,
};
use serde_json::{Value, json};

use crate::check::Report;
use crate::diagnostic::{Diagnostic, Lines, Severity, Source, Span};
use crate::escape;

/// The most diagnostics of one file that are drawn; JSON has them all.
const MOST_DRAWN: usize = 50;
/// A longer line is not quoted.
const LONGEST_QUOTED: usize = 600;

/// Runs `show` on each diagnostic with the text that its spans are in.
pub fn each<'a, T>(
    diagnostics: &'a [Diagnostic],
    source: &'a Source,
    mut show: impl FnMut(&Diagnostic, &Source, &Lines) -> T,
) -> Vec<T> {
    let mut indexed: HashMap<*const Source, Lines> = HashMap::new();
    let shown = diagnostics.iter().map(|diagnostic| {
        let source = diagnostic.source.as_deref().unwrap_or(source);
        show(diagnostic, source, indexed.entry(source).or_insert_with(|| Lines::new(&source.text)))
    });
    shown.collect()
}

pub fn diagnostics_json(diagnostics: &[Diagnostic], source: &Source) -> Vec<Value> {
    each(diagnostics, source, |diagnostic, _, lines| diagnostic_json(diagnostic, lines.position(diagnostic.span.start)))
}

/// The one shape that a diagnostic has in the JSON of every command.
pub fn diagnostic_json(diagnostic: &Diagnostic, (line, column): (usize, usize)) -> Value {
    let mut value = json!({
        "severity": diagnostic.severity.name(), "code": diagnostic.code, "line": line, "column": column,
        "message": diagnostic.message, "help": diagnostic.help,
    });
    if let Some(source) = &diagnostic.source {
        value["file"] = json!(source.name);
    }
    if let Some(rule) = &diagnostic.rule {
        value["rule"] = json!(rule);
    }
    if let Some(state) = &diagnostic.counterexample {
        value["counterexample"] = state_json(state);
    }
    value
}

/// An integer too large for JSON readers to hold exactly is given as a string.
pub fn state_json(state: &[(String, String)]) -> Value {
    let number = |digits: &String| digits.parse::<i64>().map_or_else(|_| json!(digits), Value::from);
    Value::Object(state.iter().map(|(name, digits)| (name.clone(), number(digits))).collect())
}

pub fn report_json(report: &Report, source: &Source) -> Value {
    let mut value = json!({ "file": source.name, "verdict": report.verdict.name(), "nodes": report.nodes });
    if !report.assumed.is_empty() {
        value["assumed"] = json!(report.assumed);
    }
    if !report.solvers.is_empty() {
        value["solvers"] = json!(report.solvers);
    }
    if let Some(trees) = report.trees {
        (value["trees"], value["passed_over"]) = (json!(trees.checked), json!(trees.passed_over));
    }
    value["diagnostics"] = diagnostics_json(&report.diagnostics, source).into();
    value
}

/// A table for a terminal, with a line break at its end. Columns of numbers are set to the right.
pub fn table(header: impl Into<Row>, rows: impl IntoIterator<Item: Into<Row>>, is_number: fn(usize) -> bool) -> String {
    let mut table = Table::new();
    table.load_style(presets::UTF8_FULL_CONDENSED).set_header(header).add_rows(rows);
    for column in table.column_iter_mut().filter(|column| is_number(column.index)) {
        column.set_cell_alignment(CellAlignment::Right);
    }
    format!("{table}\n")
}

/// The diagnostics for a terminal.
pub fn drawn(diagnostics: &[Diagnostic], source: &Source, colour: bool) -> String {
    let theme = if colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    let handler =
        GraphicalReportHandler::new_themed(theme).with_context_lines(0).with_wrap_lines(false).with_links(false);
    let first = &diagnostics[..diagnostics.len().min(MOST_DRAWN)];
    let mut text = each(first, source, |diagnostic, source, lines| {
        let mut out = String::new();
        let _: fmt::Result = handler.render_report(&mut out, &Drawing::new(diagnostic, source, lines));
        let figure = diagnostic.figure.iter().flat_map(|figure| ["\n"].into_iter().chain(figure.split_inclusive('\n')));
        out.extend(
            figure
                .map(|line| if line == "\n" { line.to_owned() } else { format!("        {}", escape::terminal(line)) }),
        );
        out.trim_end().to_owned() + "\n\n"
    })
    .concat();
    if diagnostics.len() > first.len() {
        text += &format!("{} more are not shown; --json lists them all\n\n", diagnostics.len() - first.len());
    }
    text
}

struct Drawing<'a> {
    diagnostic: &'a Diagnostic,
    name: String,
    lines: &'a Lines<'a>,
    /// The quoted lines and those between them, fit for a terminal, and the byte at which they start.
    excerpt: (String, usize),
    labels: Vec<LabeledSpan>,
    message: String,
}

impl<'a> Drawing<'a> {
    fn new(diagnostic: &'a Diagnostic, source: &Source, lines: &'a Lines) -> Self {
        let whole = [(diagnostic.span, String::new())];
        let marked = if diagnostic.labels.is_empty() { &whole[..] } else { &diagnostic.labels };
        let around =
            |span: Span| Span::new(lines.span(lines.line(span.start)).start, lines.span(lines.line(span.end)).end);
        let quotable =
            marked.iter().filter(|(span, _)| around(*span).range().len() <= LONGEST_QUOTED && *span != Span::default());
        let (start, end) = quotable.clone().fold((usize::MAX, 0), |(start, end), (span, _)| {
            (start.min(around(*span).start), end.max(around(*span).end))
        });
        // Each byte of a control character becomes one `?`, so that the spans stay right.
        let mut excerpt = String::new();
        for c in source.text.get(start..end).unwrap_or_default().chars() {
            if escape::is_command(c) { excerpt.extend(std::iter::repeat_n('?', c.len_utf8())) } else { excerpt.push(c) }
        }
        let label = |(at, (span, text)): (usize, &(Span, String))| {
            let text = Some(escape::terminal(text).into_owned()).filter(|text| !text.is_empty());
            if at == 0 {
                LabeledSpan::new_primary_with_span(text, span.range())
            } else {
                LabeledSpan::new_with_span(text, span.range())
            }
        };
        let labels: Vec<LabeledSpan> = quotable.enumerate().map(label).collect();
        let (name, (line, column)) =
            (escape::terminal(&source.name).into_owned(), lines.position(diagnostic.span.start));
        let place = if labels.is_empty() && diagnostic.span != Span::default() {
            format!("{name}:{line}:{column}: ")
        } else {
            String::new()
        };
        Self {
            diagnostic,
            message: place + &escape::terminal(&diagnostic.message),
            name,
            lines,
            excerpt: (excerpt, start),
            labels,
        }
    }
}

impl Display for Drawing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl fmt::Debug for Drawing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

impl std::error::Error for Drawing<'_> {}

impl miette::Diagnostic for Drawing<'_> {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(format!("{}[{}]", self.diagnostic.severity.name(), self.diagnostic.code)))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.diagnostic.severity {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
            Severity::Note => miette::Severity::Advice,
        })
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        self.diagnostic.help.as_ref().map(|help| Box::new(escape::terminal(help)) as Box<dyn Display>)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.labels.iter().cloned()))
    }
}

/// Gives whole lines, by the index of lines rather than by reading the file from its start.
impl SourceCode for Drawing<'_> {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let ((line, column), (text, base)) = (self.lines.position(span.offset()), &self.excerpt);
        let last = self.lines.line(span.offset() + span.len().saturating_sub(1));
        let range = self.lines.span(line).start.max(*base)..self.lines.span(last).end.min(base + text.len());
        let data =
            text.as_bytes().get(range.start - base..range.end.saturating_sub(*base)).ok_or(MietteError::OutOfBounds)?;
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            data,
            range.into(),
            line - 1,
            column - 1,
            last + 1 - line,
        )))
    }
}
