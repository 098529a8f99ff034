//! Turns a checked answer into the plain steps that partial credit is counted on.

use hashbrown::HashMap;

use super::credit::{Standing, Step};
use super::paper::loose;
use crate::check::{Checker, Judged, Line, Verdict};
use crate::proof::{By, ItemKind, Sequence};
use crate::syntax::{Style, print};
use crate::term::Term;
use crate::words::abridge;

/// The most steps of an answer that is compared with a model, and of a model.
pub const MOST_STEPS: usize = 20_000;
/// How much of a judgment is compared, in bytes.
const COMPARED: Style = Style { ascii: false, most: 2_000 };

pub enum Work {
    Derivation(Vec<Step>),
    Sequence(Vec<Step>),
}

/// A node of a tree, or a step of the sequence that is some item.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Node(usize),
    Step(usize, usize),
}

/// The parts that the exercise does not accept, whatever the checker said.
pub type Barred = hashbrown::HashSet<Part>;

/// The item that does the work: a tree that only cites another stands for that one.
pub fn worker(checker: &Checker, mut item: usize) -> usize {
    for _ in 0..checker.items.len() {
        let ItemKind::Tree(nodes) = &checker.proof.items[item].kind else { break };
        let root = &checker.nodes[nodes.start];
        match root.cites.filter(|&cited| root.verdict == Verdict::Valid && checker.proof.items[cited].is_derivation()) {
            Some(cited) => item = cited,
            None => break,
        }
    }
    item
}

/// The terms of a sequence, where they could be read.
pub fn terms(checker: &Checker, item: usize, sequence: &Sequence) -> Vec<Option<Term>> {
    let mut terms = vec![None; sequence.steps.len() + 1];
    let statement = checker.items[item].statement.map(|statement| checker.search.kernel.store.parts(statement)[0]);
    terms[0] = statement;
    for (index, (step, judged)) in sequence.steps.iter().zip(&checker.items[item].steps).enumerate() {
        let arrow = checker.reading.arrow(&checker.text[step.relation.range()]);
        if let (Line::Judgment(judgment), Some((arrow, _))) = (&judged.line, arrow) {
            let (ends, back) = (checker.search.kernel.store.parts(*judgment), usize::from(arrow.backwards));
            (terms[index], terms[index + 1]) = (Some(ends[back]), Some(ends[1 - back]));
        }
    }
    terms
}

pub fn work(checker: &Checker, item: usize, barred: &Barred) -> Option<Work> {
    let item = worker(checker, item);
    let leaping =
        barred.iter().filter_map(|part| if let Part::Step(item, _) = part { Some(*item) } else { None }).collect();
    let mut writer = Writer { checker, barred, barred_sequences: leaping, steps: Vec::new(), written: HashMap::new() };
    match &checker.proof.items[item].kind {
        ItemKind::Tree(nodes) => {
            writer.node(nodes.start);
            Some(Work::Derivation(writer.steps))
        }
        ItemKind::Sequence(sequence) => Some(Work::Sequence(writer.sequence(item, sequence))),
        _ => None,
    }
}

struct Writer<'a> {
    checker: &'a Checker<'a, 'a>,
    barred: &'a Barred,
    barred_sequences: hashbrown::HashSet<usize>,
    steps: Vec<Step>,
    written: HashMap<usize, usize>,
}

impl Writer<'_> {
    fn text(&self, term: Term) -> String {
        print(&self.checker.system().grammar, &self.checker.search.kernel.store, term, COMPARED)
    }

    fn standing(&self, part: Part, judged: &Judged) -> Standing {
        let rests_on_fault = judged.cites.is_some_and(|cited| {
            self.checker.items[cited].verdict != Verdict::Valid || self.barred_sequences.contains(&cited)
        });
        match judged.verdict {
            _ if self.barred.contains(&part) => Standing::Open,
            Verdict::Valid if !rests_on_fault => Standing::Right,
            Verdict::Invalid | Verdict::Unreadable => Standing::Wrong,
            _ => Standing::Open,
        }
    }

    /// Writes a node after its premises. A cited tree takes the place of its citation, so its slips cost once.
    fn node(&mut self, node: usize) -> usize {
        if let Some(&step) = self.written.get(&node) {
            return step;
        }
        let (checker, judged) = (self.checker, &self.checker.nodes[node]);
        let cited =
            judged.cites.filter(|_| judged.verdict == Verdict::Valid).map(|cited| &checker.proof.items[cited].kind);
        let step = crate::limits::deep(|| match cited {
            Some(ItemKind::Tree(nodes)) => self.node(nodes.start),
            _ => self.application(node),
        });
        self.written.insert(node, step);
        step
    }

    fn application(&mut self, node: usize) -> usize {
        let (checker, judged, written) = (self.checker, &self.checker.nodes[node], &self.checker.proof.nodes[node]);
        let is_condition = |premise: &&usize| matches!(checker.nodes[**premise].line, Line::Condition(_));
        let (conditions, judgments): (Vec<&usize>, Vec<&usize>) = written.premises.iter().partition(is_condition);
        let premises = judgments.into_iter().map(|&premise| self.node(premise)).collect();
        let mut standing = self.standing(Part::Node(node), judged);
        if standing == Standing::Right
            && conditions.iter().any(|&&condition| checker.nodes[condition].verdict != Verdict::Valid)
        {
            standing = Standing::Wrong;
        }
        let text = match judged.line {
            Line::Judgment(judgment) => self.text(judgment),
            _ => abridge(&checker.text[written.text.range()], COMPARED.most),
        };
        let rule = match (&judged.rule, written.by) {
            (Some((rule, _)), _) => Some(loose(checker.system().rules[*rule].name())),
            (None, By::Name(name)) => Some(loose(&checker.text[name.range()])),
            _ => None,
        };
        self.steps.push(Step { text, rule, standing, premises });
        self.steps.len() - 1
    }

    fn sequence(&self, item: usize, sequence: &Sequence) -> Vec<Step> {
        let spans = [sequence.first].into_iter().chain(sequence.steps.iter().map(|step| step.term));
        let step = |(index, (term, span)): (usize, (Option<Term>, crate::diagnostic::Span))| Step {
            text: term.map_or_else(|| abridge(&self.checker.text[span.range()], COMPARED.most), |term| self.text(term)),
            rule: None,
            standing: index.checked_sub(1).map_or(Standing::Right, |step| {
                self.standing(Part::Step(item, step), &self.checker.items[item].steps[step])
            }),
            premises: Vec::new(),
        };
        terms(self.checker, item, sequence).into_iter().zip(spans).enumerate().map(step).collect()
    }
}
