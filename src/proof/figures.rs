//! Builds a proof from a document's transcript. Every figure becomes a tree or a part of one, or is passed over with a note.

use hashbrown::{HashMap, HashSet};

use super::reader::{Notation, Reader};
use super::transcript::{self, Abbreviation, Figure, Transcript};
use super::{By, ItemKind, Node, Proof};
use crate::diagnostic::{Diagnostic, Severity, Span};
use crate::document::Citation;
use crate::words::quote;

/// A figure with one bar at most.
pub struct LoneStep<'t> {
    pub premises: Vec<&'t str>,
    pub conclusion: &'t str,
    pub label: Option<&'t str>,
    pub condition: Option<&'t str>,
}

/// Tells a system's rules, as a document recalls them, from their uses. `defined` are the words declared so far.
pub trait Rules {
    /// The name of the rule that the step only restates.
    fn restated(&mut self, step: &LoneStep, defined: &HashSet<&str>) -> Option<String>;
    /// Whether the text is the side condition of some rule, with that rule's own metavariables.
    fn has_condition(&mut self, text: &str) -> bool;
}

pub struct Read {
    pub proof: Proof,
    pub errors: Vec<Diagnostic>,
    /// Warnings and notes.
    pub remarks: Vec<Diagnostic>,
    pub passed_over: usize,
}

struct Builder<'t, 'r> {
    transcript: &'t Transcript,
    reader: Reader<'t>,
    rules: Option<&'r mut dyn Rules>,
    /// For each figure, whether it is written out in the place of its name.
    is_spliced: Vec<bool>,
    /// The nodes that cite a figure.
    citations: Vec<(usize, usize)>,
    remarks: Vec<Diagnostic>,
}

/// Without `rules`, all that is written is kept.
pub fn read_figures<'t>(
    transcript: &'t Transcript,
    notation: &'t mut dyn Notation,
    rules: Option<&mut dyn Rules>,
) -> Read {
    let (reader, remarks) = (Reader::new(notation), transcript.warnings.clone());
    let is_spliced = spliced(&transcript.figures);
    let mut builder = Builder { transcript, reader, rules, is_spliced, citations: Vec::new(), remarks };
    let (mut names, mut passed_over) = (vec![None; transcript.figures.len()], 0);
    for (index, figure) in transcript.figures.iter().enumerate() {
        builder.reader.read_lines(&transcript.text, figure.lines_before);
        if builder.passes_over(figure) {
            passed_over += 1;
            continue;
        }
        builder.define_abbreviations(figure);
        if !builder.is_spliced[index] {
            names[index] = builder.add_tree(index);
        }
    }
    builder.reader.read_lines(&transcript.text, transcript.last_lines);
    let (mut proof, mut errors) = builder.reader.finish();
    for (node, figure) in builder.citations {
        proof.nodes[node].by = names[figure].map_or(By::Hole, By::Name);
    }
    errors.extend(transcript.errors.iter().cloned());
    Read { proof, errors, remarks: builder.remarks, passed_over }
}

/// A figure takes the place of its name if that is its only use, and no declaration between the two could change
/// what its words mean. Otherwise it is cited as a theorem.
fn spliced(figures: &[Figure]) -> Vec<bool> {
    let mut runs = Vec::new();
    for figure in figures {
        let declares = !figure.lines_before.range().is_empty()
            || figure.nodes.iter().any(|node| node.abbreviation.is_some() && node.named_judgment.is_none());
        runs.push(runs.last().copied().unwrap_or(0) + usize::from(declares));
    }
    let mut spliced: Vec<Option<bool>> = vec![None; figures.len()];
    for (citing, figure) in figures.iter().enumerate() {
        for citation in figure.nodes.iter().filter_map(|node| node.cites) {
            if let Citation::Name(cited) = citation {
                spliced[cited] =
                    Some(spliced[cited].is_none() && runs[cited] == runs[citing] && !figures[cited].broken);
            }
        }
    }
    for citation in figures.iter().flat_map(|figure| &figure.nodes).filter_map(|node| node.cites) {
        if let Citation::Conclusion(cited) = citation {
            spliced[cited] = Some(false);
        }
    }
    spliced.into_iter().map(Option::unwrap_or_default).collect()
}

impl<'t> Builder<'t, '_> {
    fn written(&self, span: Span) -> &'t str {
        &self.transcript.text[span.range()]
    }

    fn note(&mut self, code: &'static str, span: Span, message: String, help: &str) {
        let mut note = Diagnostic::warning(code, span, message).help(help);
        note.severity = Severity::Note;
        self.remarks.push(note);
    }

    /// A figure that is a theorem, is cited, or cites, is a claim whatever it looks like.
    fn passes_over(&mut self, figure: &Figure) -> bool {
        let Some((root, above)) = figure.nodes.split_last() else { return false };
        let is_claim = self.reader.heading.is_some() || figure.name.is_some() || figure.broken;
        let is_lone = above.iter().all(|node| !node.bar && node.premises.is_empty());
        if is_claim || !is_lone || figure.nodes.iter().any(|node| node.hole || node.cites.is_some()) {
            return false;
        }
        let step = LoneStep {
            premises: above.iter().map(|node| self.written(node.judgment)).collect(),
            conclusion: self.written(root.judgment),
            label: root.label.map(|label| self.written(label)),
            condition: root.condition.map(|condition| self.written(condition)),
        };
        let Some(rule) = self.rules.as_mut().and_then(|rules| rules.restated(&step, &self.reader.defined)) else {
            return false;
        };
        let message = format!("this figure only restates the rule {}, so it is passed over", quote(&rule));
        self.note("restated-rule", root.judgment, message, "it proves nothing, and is not counted as a derivation");
        true
    }

    /// The abbreviation inside a judgment, unless the system reads the judgment as it stands.
    fn abbreviation(&mut self, node: &transcript::Node) -> Option<Abbreviation> {
        let written = node.named_judgment.unwrap_or(node.judgment);
        node.abbreviation.filter(|_| self.rules.is_some() && !self.reads(written))
    }

    /// Declares the abbreviations inside a figure's judgments, from the root up, for the whole figure and from there on.
    fn define_abbreviations(&mut self, figure: &Figure) {
        let mut meanings = HashMap::new();
        for node in figure.nodes.iter().rev().filter(|node| node.named_judgment.is_none()) {
            let Some(Abbreviation { name, meaning, .. }) = self.abbreviation(node) else { continue };
            let squeezed: String = self.written(meaning).split_whitespace().collect();
            match meanings.try_insert(self.written(name), squeezed) {
                Ok(_) => self.reader.push_definition(self.written(name), name, meaning),
                Err(known) if *known.entry.get() == known.value => {}
                Err(_) => {
                    let message = format!("{} is given two meanings in this tree", quote(self.written(name)));
                    let error = Diagnostic::error("duplicate-name", name, message);
                    self.reader.fail(error.help("give each a name of its own, such as `Γ_1` and `Γ_2`"), None);
                }
            }
        }
    }

    /// Returns the name that the tree can be cited by.
    fn add_tree(&mut self, index: usize) -> Option<Span> {
        let figures = &self.transcript.figures;
        let first = self.reader.proof.nodes.len();
        let mut pending = vec![(index, figures[index].nodes.len() - 1, None::<usize>)];
        let mut conditions = Vec::new();
        while let Some((figure, at, parent)) = pending.pop() {
            let node = &figures[figure].nodes[at];
            if let Some(Citation::Name(cited)) = node.cites
                && self.is_spliced[cited]
            {
                pending.push((cited, figures[cited].nodes.len() - 1, parent));
                continue;
            }
            if let Some(parent) = parent.filter(|_| node.is_name && node.cites.is_none())
                && self.is_missing(node.judgment)
            {
                self.reader.proof.nodes[parent].by = By::Hole;
                continue;
            }
            let by = match node.label.map(|label| (label, self.written(label))) {
                _ if node.hole => By::Hole,
                None | Some((_, "_")) => By::Unnamed,
                Some((_, word)) if word.eq_ignore_ascii_case("auto") => By::Auto,
                Some((label, _)) => By::Name(label),
            };
            let text = self.abbreviation(node).map_or(node.named_judgment.unwrap_or(node.judgment), |it| it.judgment);
            let own = self.add_node(text, by, parent, figures[figure].broken);
            conditions.extend(node.condition.map(|condition| (condition, own)));
            match node.cites {
                Some(Citation::Name(cited) | Citation::Conclusion(cited)) => self.citations.push((own, cited)),
                None => pending.extend(node.premises.iter().rev().map(|&premise| (figure, premise, Some(own)))),
            }
        }
        for (condition, parent) in conditions {
            if self.is_checked(condition) {
                self.add_node(condition, By::Unnamed, Some(parent), false);
            }
        }
        let kind = ItemKind::Tree(first..self.reader.proof.nodes.len());
        self.reader.push_figure(kind, figures[index].name, figures[index].span)
    }

    fn add_node(&mut self, text: Span, by: By, parent: Option<usize>, broken: bool) -> usize {
        let nodes = &mut self.reader.proof.nodes;
        let node = nodes.len();
        nodes.push(Node { text, by, premises: Vec::new(), broken });
        parent.into_iter().for_each(|parent| nodes[parent].premises.push(node));
        node
    }

    fn reads(&mut self, span: Span) -> bool {
        self.reader.reads_text(self.written(span))
    }

    /// Whether a leaf is the name of a tree that the document never gives.
    fn is_missing(&mut self, name: Span) -> bool {
        let is_missing = self.rules.is_some() && !self.reads(name);
        if is_missing {
            let message = format!("no tree is given under the name {}", quote(self.written(name)));
            let help = "write the name just before that tree, as in `D_1 = …`; until then the step below is a hole";
            self.remarks.push(Diagnostic::warning("missing-tree", name, message).help(help));
        }
        is_missing
    }

    /// Whether what stands beside a bar is a claim to check. The kernel checks the rule's own conditions in any case.
    fn is_checked(&mut self, condition: Span) -> bool {
        let text = self.written(condition);
        let Some(rules) = &mut self.rules else { return true };
        if rules.has_condition(text) {
            return false;
        }
        let reads = self.reads(condition);
        if !reads {
            let message =
                format!("{} is not a condition in this system's notation, so it is taken as a remark", quote(text));
            self.note("unread-remark", condition, message, "the rule's own side conditions are checked all the same");
        }
        reads
    }
}
