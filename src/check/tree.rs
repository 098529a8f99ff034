//! Checks a tree from its leaves down. Each node is judged by its premises as they are written, right or wrong.

use std::ops::Range;

use smallvec::SmallVec;

use super::explain::{self, Misstep};
use super::{Checker, Line, Verdict, step};
use crate::diagnostic::{Diagnostic, Span};
use crate::kernel::{Refusal, Theorem};
use crate::proof::By;
use crate::search::{Derivation, Doubt, Outcome};
use crate::term::{Builtin, Pattern, Term, View};
use crate::words::list;

/// What every step may spend, even after searches have used up the file's fuel.
const STEP_FUEL: u64 = 20_000;

impl Checker<'_, '_> {
    /// Returns whether the kernel proved all of it.
    pub(super) fn check_tree(&mut self, item: usize, nodes: Range<usize>, in_circle: &dyn Fn(usize) -> bool) -> bool {
        let mut theorems: Vec<Option<Theorem>> = vec![None; nodes.len()];
        let mut proved = true;
        for node in nodes.clone().rev() {
            self.keep_fuel_for_a_step();
            let judged = match self.nodes[node].line.clone() {
                Line::Unread => Err(self.nodes[node].verdict),
                Line::Condition(condition) => self.check_condition(node, &condition),
                Line::Judgment(judgment) => {
                    let premises = self.proof.nodes[node]
                        .premises
                        .iter()
                        .filter(|&&premise| !matches!(self.nodes[premise].line, Line::Condition(_)));
                    let premises: Option<SmallVec<[Theorem; 4]>> =
                        premises.map(|premise| theorems[premise - nodes.start]).collect();
                    let judged = match premises.filter(|_| !self.proof.nodes[node].broken) {
                        Some(premises) => self.check_node(node, judgment, &premises, in_circle),
                        None => Err(Verdict::Unknown),
                    };
                    theorems[node - nodes.start] = Some(judged.unwrap_or(self.search.kernel.suppose(judgment)));
                    judged
                }
            };
            self.nodes[node].verdict = judged.err().unwrap_or_default();
            proved &= judged.is_ok_and(Theorem::is_proved);
        }
        self.items[item].theorem = theorems[0];
        proved
    }

    pub(super) fn keep_fuel_for_a_step(&mut self) {
        if self.search.kernel.fuel.left() < STEP_FUEL / 10 {
            self.search.kernel.fuel.allow(STEP_FUEL / 10);
        }
    }

    fn check_condition(&mut self, node: usize, condition: &Pattern) -> Result<Theorem, Verdict> {
        let span = self.proof.nodes[node].text;
        if let Some(&extra) = self.proof.nodes[node]
            .premises
            .iter()
            .find(|&&premise| matches!(self.nodes[premise].line, Line::Judgment(_)))
        {
            let error =
                Diagnostic::error("extra-premise", span, "a condition is computed, and has no judgment as a premise");
            return Err(self.tell(
                Verdict::Invalid,
                error.label(self.proof.nodes[extra].text, "this stands under it").help("is it indented too far?"),
            ));
        }
        if let Some(verdict) = self.check_assertion(span, condition) {
            return Err(verdict);
        }
        self.search.kernel.verify(condition).map_err(|refusal| {
            self.doubt(refusal).map(|doubt| self.undecided(span, doubt)).unwrap_or_else(|| {
                let why = explain::false_condition(&mut self.search.kernel, condition, &[]);
                self.tell(
                    Verdict::Invalid,
                    Diagnostic::error("false-condition", span, format!("this does not hold: {why}")),
                )
            })
        })
    }

    /// Why a refusal leaves a step undecided. A step that merely fails for some values of the arbitrary terms is wrong.
    fn doubt(&self, refusal: Refusal) -> Option<Doubt> {
        let store = &self.search.kernel.store;
        match refusal {
            Refusal::Wrong => None,
            Refusal::Limit(limit) => Some(Doubt::Limit(limit)),
            Refusal::Open(term) => {
                let is_equation = matches!(store.view(term), View::Stuck(op, _) if op == Builtin::Equal.op());
                let sides = if is_equation { store.parts(term) } else { std::slice::from_ref(&term) };
                (self.assumes_equations || sides.iter().any(|&side| store.is_unfinished(side)))
                    .then_some(Doubt::Open(term))
            }
        }
    }

    pub(super) fn undecided(&mut self, span: Span, doubt: Doubt) -> Verdict {
        self.tell(Verdict::Unknown, explain::undecided(&self.search.kernel, span, doubt))
    }

    fn check_node(
        &mut self,
        node: usize,
        judgment: Term,
        premises: &[Theorem],
        in_circle: &dyn Fn(usize) -> bool,
    ) -> Result<Theorem, Verdict> {
        let (written, system) = (&self.proof.nodes[node], self.system());
        let op = self.search.kernel.store.op(judgment).unwrap_or_default();
        let named;
        let rules = match (written.by, self.nodes[node].cites) {
            (By::Hole, _) => return Err(self.hole(written.text, judgment)),
            (By::Auto, _) | (_, Some(_)) if !premises.is_empty() => {
                let error = Diagnostic::error(
                    "extra-premise",
                    written.text,
                    "a step that cites a theorem, or is left to `auto`, has no premises",
                );
                return Err(self.tell(
                    Verdict::Invalid,
                    error.help("remove them, or name the rule that they are the premises of"),
                ));
            }
            (By::Auto, _) => return self.auto(written.text, judgment),
            (_, Some(cited)) => return self.cite(cited, &[judgment], written.text, in_circle(cited)),
            (By::Name(name), _) => {
                named = self.rules_named(op, name);
                &named[..]
            }
            (By::Unnamed, _) => system.rules_for(op),
        };
        let (conditions, mut doubt) = (written.premises.len() - premises.len(), None);
        for &rule in rules.iter().filter(|&&rule| conditions <= explain::computations(system, rule)) {
            match step::apply(&mut self.search.kernel, rule, judgment, premises, self.strict) {
                Ok(_) if self.strict && written.by == By::Unnamed => break,
                Ok((theorem, values)) => {
                    self.list_conditions(written.text, rule, &values);
                    self.nodes[node].rule = Some((rule, values));
                    return Ok(theorem);
                }
                Err(refusal) => doubt = doubt.or(self.doubt(refusal)),
            }
        }
        if let Some(judged) = self.check_triple(&Misstep { node, judgment, premises, rules }) {
            return judged;
        }
        Err(doubt.map(|doubt| self.undecided(written.text, doubt)).unwrap_or_else(|| {
            let mark = self.search.kernel.fuel.allow(STEP_FUEL);
            let error = self.explain(&Misstep { node, judgment, premises, rules });
            self.search.kernel.fuel.restore(mark);
            self.tell(Verdict::Invalid, error)
        }))
    }

    pub(super) fn hole(&mut self, span: Span, judgment: Term) -> Verdict {
        let message = format!("{} is still to be proved", explain::shown(&self.search.kernel, judgment));
        let mut rules: Vec<String> = explain::expansions(&mut self.search.kernel, judgment)
            .iter()
            .map(|expansion| format!("`{}`", self.system().rules[expansion.rule].name()))
            .collect();
        rules.dedup();
        let help = if rules.is_empty() {
            "no rule has a conclusion of this form".into()
        } else {
            format!("it has the form of the conclusion of {}", list(&rules, "and of"))
        };
        self.tell(Verdict::Incomplete, Diagnostic::warning("hole", span, message).help(help))
    }

    /// The search is not trusted to have derived what it was asked for.
    pub(super) fn theorem_of(&mut self, span: Span, judgment: Term, found: Derivation) -> Result<Theorem, Verdict> {
        let theorem = self.search.derivations.theorem(found);
        if theorem.statement() == judgment { Ok(theorem) } else { Err(self.undecided(span, Doubt::Unexplored)) }
    }

    pub(super) fn auto(&mut self, span: Span, judgment: Term) -> Result<Theorem, Verdict> {
        if self.strict {
            let error = Diagnostic::error("not-strict", span, "strict checking does not allow `auto`");
            return Err(self.tell(Verdict::Invalid, error.help("write this part of the derivation out")));
        }
        if let Some(judged) = self.auto_triple(span, judgment) {
            return judged;
        }
        match self.search.within(self.fuel, |search| search.prove(judgment)) {
            Outcome::Found(derivation) => self.theorem_of(span, judgment, derivation),
            Outcome::Stopped(doubt) => Err(self.undecided(span, doubt)),
            Outcome::Exhausted(stuck) => {
                let error = Diagnostic::error(
                    "underivable",
                    span,
                    format!("{} has no derivation", explain::shown(&self.search.kernel, judgment)),
                );
                let help = explain::instead(&mut self.search, judgment)
                    .or_else(|| explain::dead_end(&self.search.kernel, judgment, stuck));
                Err(self.tell(Verdict::Invalid, error.help_if(help)))
            }
        }
    }
}
