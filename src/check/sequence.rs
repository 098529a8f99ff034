//! Checks a reduction sequence: the search finds each step's derivation, and the kernel joins them.

use super::reading::{Arrow, Length};
use super::{Checker, Judged, Line, Verdict, explain, step};
use crate::diagnostic::{Diagnostic, Span};
use crate::kernel::{Refusal, Theorem};
use crate::proof::{By, Sequence, Step};
use crate::search::{Derivation, Doubt, Outcome};
use crate::system::{Closure, Relation};
use crate::term::Term;
use crate::words::{list, quote};

const MOST_REDUCTS_SHOWN: usize = 4;

impl<'s> Checker<'s, '_> {
    /// Returns whether the kernel proved all of it.
    pub(super) fn check_sequence(
        &mut self,
        item: usize,
        sequence: &Sequence,
        in_circle: &dyn Fn(usize) -> bool,
    ) -> bool {
        let terms = std::mem::take(&mut self.items[item].terms);
        let mut steps: Vec<Option<(Arrow, Theorem)>> = Vec::new();
        let mut relation = self.system().relations.first();
        for (index, written) in sequence.steps.iter().enumerate() {
            self.keep_fuel_for_a_step();
            let arrow = self.reading.arrow(self.written(written.relation)).map(|(arrow, _)| arrow);
            relation = arrow.map(|arrow| arrow.relation).or(relation);
            let (Some(arrow), Some(from), Some(to)) = (arrow, terms[index], terms[index + 1]) else {
                self.items[item].steps[index].verdict = Verdict::Unknown;
                steps.push(None);
                continue;
            };
            let ends = if arrow.backwards { [to, from] } else { [from, to] };
            let op = closure(arrow).map_or(arrow.relation.step, |closure| closure.op);
            let (judgment, span) =
                (self.search.kernel.store.assemble(op, &ends), Span::new(written.relation.start, written.term.end));
            let judged = match (written.by, self.items[item].steps[index].cites) {
                (By::Hole, _) => Err(self.hole(span, judgment)),
                (_, Some(cited)) => {
                    let single = self.search.kernel.store.assemble(arrow.relation.step, &ends);
                    self.cite(cited, &[judgment, single], span, in_circle(cited))
                }
                _ => self.check_step(written, span, arrow, judgment),
            };
            let outcome = &mut self.items[item].steps[index];
            (outcome.line, outcome.verdict) = (Line::Judgment(judgment), judged.err().unwrap_or_default());
            steps.push(Some((arrow, judged.unwrap_or(self.search.kernel.suppose(judgment)))));
        }
        let mut proved = steps.iter().all(|step| step.is_some_and(|(_, theorem)| theorem.is_proved()));
        if let Some(span) = sequence.end {
            let judged = relation
                .zip(terms[terms.len() - 1])
                .map_or(Err(Verdict::Unknown), |(relation, last)| self.check_end(span, relation, last));
            self.items[item].steps.push(Judged { verdict: judged.err().unwrap_or_default(), ..Judged::default() });
            proved &= judged.is_ok();
        }
        if let (Some(steps), Some(relation), Some(last)) =
            (steps.into_iter().collect::<Option<Vec<_>>>(), relation, terms[terms.len() - 1])
        {
            self.items[item].theorem = self.join(relation, &steps, last);
            self.items[item].statement = self.items[item].theorem.map(Theorem::statement);
        }
        proved
    }

    fn check_step(&mut self, written: &Step, span: Span, arrow: Arrow<'s>, judgment: Term) -> Result<Theorem, Verdict> {
        let derivation = match self.search.within(self.fuel, |search| search.prove(judgment)) {
            Outcome::Found(derivation) => derivation,
            Outcome::Stopped(doubt) => return Err(self.undecided(span, doubt)),
            Outcome::Exhausted(stuck) => {
                let error = self.wrong_step(span, arrow, judgment, stuck);
                return Err(self.tell(Verdict::Invalid, error));
            }
        };
        let error = match written.by {
            By::Name(name) => self.misnamed_step(span, name, arrow, derivation)?,
            _ if self.strict && (arrow.length == Length::One || written.by == By::Auto) => {
                let rule = self.system().rules[self.search.derivations.rule(derivation)].name();
                Some(
                    Diagnostic::error("not-strict", span, "strict checking wants each step to name its rule")
                        .help(format!("add `by {rule}`")),
                )
            }
            _ => None,
        };
        match error {
            Some(error) => Err(self.tell(Verdict::Invalid, error)),
            None => self.theorem_of(span, judgment, derivation),
        }
    }

    /// The error, if no derivation of the step uses the rule that it names.
    fn misnamed_step(
        &mut self,
        span: Span,
        name: Span,
        arrow: Arrow,
        derivation: Derivation,
    ) -> Result<Option<Diagnostic>, Verdict> {
        let (system, word) = (self.system(), self.written(name));
        let mut used = self.search.derivations.rules_in(&[derivation]);
        if !step::rules_named(system, &used, word, self.strict).is_empty() {
            return Ok(None);
        }
        let all: Vec<usize> = (0..system.rules.len()).collect();
        let exists = !step::rules_named(system, &all, word, self.strict).is_empty();
        if exists {
            let judgment = self.search.derivations.judgment(derivation);
            let (others, doubt) = self.search.within(self.fuel / 10, |search| search.rules_deriving(judgment));
            if !step::rules_named(system, &others, word, self.strict).is_empty() {
                return Ok(None);
            } else if let Some(doubt) = doubt.filter(|&doubt| doubt != Doubt::Renamed) {
                return Err(self.undecided(span, doubt));
            }
        }
        used.retain(|&rule| closure(arrow).is_none_or(|closure| system.rules[rule].judgment() != closure.op));
        let names: Vec<String> = used.iter().map(|&rule| format!("`{}`", system.rules[rule].name())).collect();
        let (code, message) = match exists {
            true => ("wrong-rule", format!("this step is right, but it does not use {}", quote(word))),
            false => ("unknown-rule", format!("there is no rule called {}", quote(word))),
        };
        let mut error = Diagnostic::error(code, span, message).label(name, "named here");
        if let Some(&rule) = used.first() {
            error = error.help(format!("it is by {}", list(&names, "and"))).fix(name, system.rules[rule].name());
        }
        error.rule = Some(word.into());
        Ok(Some(error))
    }

    /// What a term reduces to, and by which rules.
    fn reducts(&mut self, relation: &Relation, from: Term) -> Vec<(Term, String)> {
        let (system, reducts) =
            (self.system(), self.search.within(self.fuel / 100, |search| search.reducts(relation, from)));
        let describe = |&(to, step): &(Term, Derivation)| {
            let mut rules = vec![system.rules[self.search.derivations.rule(step)].name()];
            rules.push(
                system.rules[self.search.derivations.rule(self.search.derivations.redex(&self.search.kernel, step))]
                    .name(),
            );
            rules.dedup();
            (to, format!("{} by `{}`", explain::shown(&self.search.kernel, to), rules.join("` with `")))
        };
        reducts.steps.iter().take(MOST_REDUCTS_SHOWN).map(describe).collect()
    }

    fn wrong_step(&mut self, span: Span, arrow: Arrow, judgment: Term, stuck: Option<Term>) -> Diagnostic {
        let [from, to] = [0, 1].map(|side| self.search.kernel.store.parts(judgment)[side]);
        let [source, target] = [from, to].map(|term| explain::shown(&self.search.kernel, term));
        if arrow.length != Length::One {
            let last = stuck.and_then(|stuck| self.search.kernel.store.parts(stuck).first().copied()).unwrap_or(from);
            let ending = if self.reducts(arrow.relation, last).is_empty() {
                "it ends in"
            } else {
                "it only goes round in a cycle, through"
            };
            let help = format!("{ending} {}", explain::shown(&self.search.kernel, last));
            return Diagnostic::error("wrong-step", span, format!("{source} never reduces to {target}")).help(help);
        }
        let reducts = self.reducts(arrow.relation, from);
        let mut error =
            Diagnostic::error("wrong-step", span, format!("{source} does not reduce to {target} in one step"));
        error = match &reducts[..] {
            [] => return error.help(format!("{source} does not reduce at all")),
            _ => error.help(format!(
                "it reduces to {}",
                list(&reducts.iter().map(|(_, text)| text).collect::<Vec<_>>(), "or to")
            )),
        };
        if let Outcome::Found(path) = self.search.within(5_000, |search| search.reach(arrow.relation, from, to)) {
            let rest = |path: &Derivation| self.search.derivations.premises(*path).get(1).copied();
            let steps = std::iter::successors(Some(path), rest).count() - 1;
            let star = self.system().grammar.text(arrow.relation.many.symbol);
            return error.help(if steps == 0 {
                "the two terms are the same".into()
            } else {
                format!("{target} is {steps} steps away: write each of them, or use `{star}`")
            });
        }
        if let ([(reduct, _)], false) = (&reducts[..], arrow.backwards) {
            let kernel = &mut self.search.kernel;
            let difference = explain::difference(kernel, *reduct, to).filter(|difference| difference.is_narrower);
            error = error.help_if(
                difference
                    .map(|difference| format!("that has {} where this has {}", difference.wanted, difference.found)),
            );
            error = error.help_if(explain::capture(kernel, *reduct, to));
        }
        error
    }

    fn check_end(&mut self, span: Span, relation: &'s Relation, last: Term) -> Result<Theorem, Verdict> {
        let suffix = &self.written(span)[crate::proof::irreducible(self.written(span)).unwrap_or(0)..];
        let named = if suffix.is_empty() { Some(relation) } else { self.system().relation(&format!("→{suffix}")) };
        let Some(relation) = named else {
            let error = Diagnostic::error(
                "syntax",
                span,
                format!("this system has no relation {}", quote(&format!("→{suffix}"))),
            );
            return Err(self.tell(Verdict::Unreadable, error.help("a plain `↛` is about the relation of the sequence")));
        };
        self.search.within(self.fuel, |search| search.kernel.irreducible(relation.step, last)).map_err(|refusal| {
            let reducts = self.reducts(relation, last);
            match (refusal, reducts.first()) {
                (_, Some((_, reduct))) => {
                    let message = format!("{} still reduces, to {reduct}", explain::shown(&self.search.kernel, last));
                    self.tell(
                        Verdict::Invalid,
                        Diagnostic::error("still-reduces", span, message)
                            .help("go on with that step, or remove this line"),
                    )
                }
                (Refusal::Limit(limit), _) => self.undecided(span, Doubt::Limit(limit)),
                (Refusal::Open(term), _) if !self.search.kernel.store.is_concrete(term) => {
                    self.undecided(span, Doubt::Open(term))
                }
                _ => self.undecided(span, Doubt::Unexplored),
            }
        })
    }

    /// `first R* last`, or their conversion if a step goes back; `None` if the steps are of several relations.
    fn join(&mut self, relation: &Relation, steps: &[(Arrow, Theorem)], last: Term) -> Option<Theorem> {
        let converts = steps.iter().any(|(arrow, _)| arrow.backwards || arrow.length == Length::Conversion);
        let whole = if converts { relation.conversion? } else { relation.many };
        let kernel = &mut self.search.kernel;
        let mut rest = kernel.apply(whole.reflexive, &[last], &[]).ok()?;
        for &(arrow, mut theorem) in steps.iter().rev() {
            let (op, ends) = (kernel.store.op(theorem.statement())?, kernel.store.parts(theorem.statement()));
            let (from, to) = (ends[0], ends[1]);
            if let Some(lift) = whole.from_many.filter(|_| op == relation.many.op) {
                theorem = kernel.apply(lift, &[from, to], &[theorem]).ok()?;
            }
            rest = match (op == relation.step, arrow.backwards) {
                (true, false) => kernel.apply(whole.step, &[from, to, last], &[theorem, rest]),
                (true, true) => kernel.apply(whole.back?, &[to, from, last], &[theorem, rest]),
                (false, false) => kernel.apply(whole.transitive, &[from, to, last], &[theorem, rest]),
                (false, true) => {
                    let reversed = kernel.apply(whole.symmetric?, &[to, from], &[theorem]).ok()?;
                    kernel.apply(whole.transitive, &[to, from, last], &[reversed, rest])
                }
            }
            .ok()?;
        }
        Some(rest)
    }
}

fn closure(arrow: Arrow) -> Option<Closure> {
    match arrow.length {
        Length::One => None,
        Length::Many => Some(arrow.relation.many),
        Length::Conversion => arrow.relation.conversion,
    }
}
