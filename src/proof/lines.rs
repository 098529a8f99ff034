//! The layouts with one judgment or term on a line: indented trees, and sequences.

use super::reader::Reader;
use super::scan::{self, Scanned, Stop, Until};
use super::{By, Node, Sequence, Step};
use crate::diagnostic::{Diagnostic, Span};

impl Reader<'_> {
    /// Reads what follows a line's judgment.
    fn justified(&mut self, line: Scanned) -> By {
        let (by, end) = match line.stop {
            Stop::By => scan::justification(self.text, line.stop_at, false),
            Stop::Hole => (Some(By::Hole), line.stop_at + 1),
            _ => (Some(By::Unnamed), line.text.end),
        };
        (self.at, self.end) = (end.max(line.stop_at), end);
        let left_over = scan::judgment(self.text, self.at, Until::PhysicalLine);
        if by.is_none() {
            let error =
                Diagnostic::error("syntax", Span::new(line.stop_at, end), "`by` is not followed by the name of a rule");
            self.errors.push(error.help("name the rule, or write `by ?` for a hole"));
        } else if !self.text[left_over.text.range()].trim_matches([' ', '\t', '{', '}', ';']).is_empty()
            || self.text[left_over.text.range()].matches('{').count()
                != self.text[left_over.text.range()].matches('}').count()
        {
            let error = Diagnostic::error("syntax", left_over.text, "this does not belong after the rule's name");
            self.errors.push(error.help("a tree has either braces round all its premises, or indentation alone"));
        }
        self.at = if matches!(left_over.stop, Stop::By | Stop::Hole) {
            self.text[self.at..].find('\n').map_or(self.text.len(), |end| self.at + end)
        } else {
            left_over.stop_at
        };
        by.unwrap_or(By::Hole)
    }

    pub(super) fn sequence(&mut self, first: Scanned) -> Option<Sequence> {
        if first.stop == Stop::By || first.stop == Stop::Hole {
            return None;
        }
        let (start, mut sequence) = (self.at, Sequence { first: first.text, steps: Vec::new(), end: None });
        (self.at, self.end) = (first.stop_at, first.text.end);
        let mut last = &mut sequence.first;
        loop {
            if let Some(length) = scan::final_irreducible(&self.text[last.range()]) {
                sequence.end = Some(Span::new(last.start + length, last.end));
                last.end = last.start + length;
                break;
            }
            let next = scan::skip_blank(self.text, self.at);
            let Some(length) = self.notation.step(&self.text[next..]) else {
                let line = scan::judgment(self.text, next, Until::PhysicalLine);
                if scan::irreducible(&self.text[line.text.range()]).is_some() {
                    sequence.end = Some(line.text);
                    self.justified(line);
                }
                break;
            };
            let line = self.line(next + length);
            let by = self.justified(line);
            sequence.steps.push(Step {
                relation: Span::new(next, next + length),
                term: self.span(self.text[line.text.range()].trim_start()),
                by,
            });
            last = &mut sequence.steps.last_mut()?.term;
        }
        if sequence.steps.is_empty() && sequence.end.is_none() {
            self.at = start;
            return None;
        }
        Some(sequence)
    }

    /// Reads a root and all that is indented under it.
    pub(super) fn indented(&mut self) {
        // The nodes that may still get premises, each with its indentation.
        let mut open: Vec<(usize, &str)> = Vec::new();
        loop {
            let (indentation, node) = (self.indentation(self.at), self.proof.nodes.len());
            if open.first().is_some_and(|(_, root)| root.starts_with(indentation)) {
                return;
            }
            let mut sibling = None;
            while let Some((_, above)) = open.pop_if(|(_, above)| above.starts_with(indentation)) {
                sibling = Some(above);
            }
            let line = self.line(self.at);
            let by = self.justified(line);
            self.proof.nodes.push(Node { text: line.text, by, premises: Vec::new(), broken: false });
            if let Some(&(parent, above)) = open.last() {
                self.proof.nodes[parent].premises.push(node);
                let mixed = !indentation.starts_with(above);
                if mixed || sibling.is_some_and(|sibling| sibling != indentation) {
                    self.misindented(line.text, mixed, open.iter().map(|&(node, _)| node));
                }
            }
            open.push((node, indentation));
            if !self.skip_blank() || self.is_at_end() {
                return;
            }
        }
    }

    fn misindented(&mut self, line: Span, mixed: bool, open: impl DoubleEndedIterator<Item = usize>) {
        let (message, help) = match mixed {
            true => (
                "inconsistent indentation: this line and the one above it mix tabs and spaces differently",
                "indent with spaces only, or with tabs only",
            ),
            false => (
                "inconsistent indentation: this line lines up with no line above it",
                "the premises of one judgment all start in the same column",
            ),
        };
        self.errors.push(Diagnostic::error("indentation", line, message).help(help));
        for node in open.rev().take(if mixed { 1000 } else { 1 }) {
            self.proof.nodes[node].broken = true;
            let earlier = self.proof.nodes[node].premises.iter().rev().nth(1).copied();
            earlier.into_iter().for_each(|earlier| self.proof.nodes[earlier].broken = true);
        }
    }
}
