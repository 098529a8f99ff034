//! The braces layout: `J by Rule { premise; premise }`.

use super::declarations::keyword;
use super::reader::Reader;
use super::scan::{self, Scanned, Stop, Until};
use super::{By, Node};
use crate::diagnostic::{Diagnostic, Span};
use crate::words::quote;

impl Reader<'_> {
    /// Whether a `{` opens the premises after the first `by`, and all before that is one judgment.
    pub(super) fn is_braced(&mut self, line: Scanned) -> bool {
        let by = match self.next_by.filter(|known| known.stop_at >= line.stop_at) {
            _ if line.stop == Stop::By || line.stop == Stop::Hole => line,
            Some(known) => known,
            None => *self.next_by.insert(scan::judgment(self.text, self.at, Until::Justification)),
        };
        let braced = match by.stop {
            Stop::By => self.opens_premises(scan::justification(self.text, by.stop_at, false).1),
            Stop::Hole => self.notation.is_exact(),
            _ => false,
        };
        if !braced || by.stop_at == line.stop_at {
            return braced;
        }
        let whole = Span::new(self.at, by.text.end);
        let next = &self.text[scan::skip_blank(self.text, line.stop_at)..];
        let is_followed = keyword(next).is_some()
            || self.notation.step(next).is_some()
            || scan::final_irreducible(&self.text[line.text.range()]).is_some();
        self.reads(whole)
            || !(is_followed
                || scan::irreducible(next.lines().next().unwrap_or_default().trim_end()).is_some()
                || self.reads(line.text))
    }

    /// On the next line, a `{` may also start a judgment, and is then closed before any `by`.
    fn opens_premises(&self, after: usize) -> bool {
        let brace = scan::skip_blank(self.text, after);
        if !self.text[brace..].starts_with('{') || scan::same_line(self.text, after, brace) || self.notation.is_exact()
        {
            return self.text[brace..].starts_with('{');
        }
        let inside = scan::judgment(self.text, scan::skip_blank(self.text, brace + 1), Until::Justification);
        let line = scan::judgment(self.text, brace, Until::PhysicalLine);
        inside.stop != Stop::Close || self.text[line.text.range()].trim_matches(['{', '}', ' ', ';']).is_empty()
    }

    /// Reads the tree that starts here, with an explicit stack, and mends slips of punctuation as it reports them.
    pub(super) fn braces(&mut self) {
        // The nodes whose premises are being read, each with its `{`.
        let mut open: Vec<(usize, usize)> = Vec::new();
        loop {
            self.skip_blank();
            let Some(brace) = self.braced_node(open.last().map(|&(parent, _)| parent)) else {
                if self.close_nodes(&mut open) {
                    return;
                }
                continue;
            };
            open.push((self.proof.nodes.len() - 1, brace));
            self.skip_blank();
            if (self.rest().starts_with('}') || self.is_at_end()) && self.close_nodes(&mut open) {
                return;
            }
        }
    }

    /// Reads a judgment and its justification, and returns the `{` after them if there is one.
    fn braced_node(&mut self, parent: Option<usize>) -> Option<usize> {
        let scanned = self.braced_judgment();
        if scanned.text.start == scanned.text.end {
            let found = Span::new(self.at, self.text.ceil_char_boundary(self.at + 1).max(scanned.stop_at));
            self.fail(
                Diagnostic::error(
                    "syntax",
                    found,
                    format!("expected a judgment, but found {}", quote(&self.text[found.range()])),
                ),
                parent,
            );
            if scanned.stop != Stop::By {
                self.at = if scanned.stop == Stop::Close && parent.is_some() { self.at } else { found.end };
                return None;
            }
        }
        let (by, end) = match scanned.stop {
            Stop::By => scan::justification(self.text, scanned.stop_at, true),
            Stop::Hole => (Some(By::Hole), scanned.stop_at + 1),
            _ => (Some(By::Unnamed).filter(|_| !self.notation.is_exact()), scanned.stop_at),
        };
        let node = self.proof.nodes.len();
        self.proof.nodes.push(Node {
            text: scanned.text,
            by: by.unwrap_or(By::Unnamed),
            premises: Vec::new(),
            broken: false,
        });
        parent.into_iter().for_each(|parent| self.proof.nodes[parent].premises.push(node));
        (self.at, self.end) = (end, end);
        let brace = scan::skip_blank(self.text, end);
        if by.is_none() {
            let error = Diagnostic::error(
                "syntax",
                scanned.text,
                "this judgment is not followed by `by` and the name of a rule",
            );
            self.fail(error.help("write `… by Rule { premises }`, or `… ?` for a hole"), Some(node));
        }
        if scanned.stop == Stop::By && self.text[brace..].starts_with('{') {
            self.at = brace + 1;
            return Some(brace);
        }
        if let (Some(By::Name(name)), true) = (by, self.notation.is_exact()) {
            let error =
                Diagnostic::error("syntax", name, format!("expected `{{` after {}", quote(&self.text[name.range()])));
            self.fail(error.help("a rule with no premises is followed by `{}`"), Some(node));
        }
        None
    }

    /// A side condition needs no `by`, so a `;` ends one if what is before it reads.
    fn braced_judgment(&mut self) -> Scanned {
        if !self.notation.is_exact() || self.rest().starts_with(';') {
            let short = scan::judgment(self.text, self.at, Until::Semicolon);
            if short.stop != Stop::Semicolon || short.text.start == short.text.end || self.reads(short.text) {
                return short;
            }
        }
        scan::judgment(self.text, self.at, Until::Justification)
    }

    /// Reads the `;` and `}` after a node. Returns whether the tree has ended.
    fn close_nodes(&mut self, open: &mut Vec<(usize, usize)>) -> bool {
        loop {
            self.skip_blank();
            let separated = self.rest().starts_with(';');
            self.at += usize::from(separated);
            let Some(&(parent, brace)) = open.last() else { return true };
            self.skip_blank();
            if self.rest().starts_with('}') {
                open.pop();
                (self.at, self.end) = (self.at + 1, self.at + 1);
            } else if self.is_at_end() {
                let error = Diagnostic::error("syntax", Span::new(brace, brace + 1), "this `{` is never closed");
                self.fail(error.help("a `}` is missing here, or after one of the premises inside"), Some(parent));
                // Which node lacks its brace is not known, so none that could be is judged.
                self.proof.nodes[open[0].0..].iter_mut().for_each(|node| node.broken |= !node.premises.is_empty());
                return true;
            } else {
                if !separated {
                    let place = Span::new(self.text.floor_char_boundary(self.end - 1), self.end);
                    let error = Diagnostic::error("syntax", place, "expected `;` or `}` after this premise");
                    self.fail(
                        error.help("premises are separated by `;`").fix(Span::new(self.end, self.end), ";"),
                        Some(parent),
                    );
                }
                return false;
            }
        }
    }
}
