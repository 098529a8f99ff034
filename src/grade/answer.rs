//! Judges one derivation as the answer to one exercise, together with every lemma that it cites.

use hashbrown::HashSet;

use super::course::Question;
use super::goal::{Goal, Journey};
use super::marks::{Points, REMARKS, Verdict};
use super::setting::{Checked, not_allowed};
use super::sheet::Exercise;
use super::steps::{self, Barred, Part};
use super::triple;
use super::worth::{Attempt, Model};
use crate::check::{self, Judged, Line, explain};
use crate::diagnostic::{Diagnostic, Span};
use crate::proof::{By, ItemKind};
use crate::search::Outcome;
use crate::term::Term;
use crate::words::{list, quote};

/// A mark whose places are still those of the checker's text.
pub struct Judgment {
    pub verdict: Verdict,
    pub points: Points,
    pub reason: Option<String>,
    pub look: Option<String>,
    pub said: Vec<Diagnostic>,
    pub span: Span,
    /// The paper's items that make up the answer, its own first.
    pub items: Vec<usize>,
    /// If it is valid, and one was asked for.
    pub model: Option<Model>,
}

pub struct Examiner<'e, 'a, 's, 't> {
    pub checked: &'e mut Checked<'a, 's, 't>,
    pub exercise: &'e Exercise,
    pub question: &'e Question,
    pub goal: &'e Goal<'s>,
    /// Whether a valid answer is to become a model.
    pub keeps_work: bool,
}

/// What the exercise holds against an answer, beyond what the checker does.
#[derive(Default)]
struct Objections {
    said: Vec<Diagnostic>,
    barred: Barred,
}

impl Examiner<'_, '_, '_, '_> {
    /// Whether the item sets out to prove the goal.
    pub fn attempts(&mut self, item: usize) -> bool {
        let checker = &mut *self.checked.checker;
        let statement = checker.items[item].statement;
        let Some(journey) = self.goal.journey else {
            let kernel = &mut checker.search.kernel;
            return statement
                .is_some_and(|own| self.goal.is(kernel, own) || triple::restates(kernel, &self.goal.pattern, own));
        };
        let (store, relation) = (&checker.search.kernel.store, journey.relation);
        let fits = |judgment| [Some(relation.many.op), self.goal.pattern.op()].contains(&store.op(judgment));
        match (statement, &checker.proof.items[item].kind) {
            (Some(statement), _) => fits(statement) && store.parts(statement)[0] == journey.start,
            // Right steps that add up to no judgment, such as a zigzag, prove no goal.
            (None, ItemKind::Sequence(sequence)) if checker.items[item].verdict != crate::check::Verdict::Valid => {
                let converts = self.goal.pattern.op() != Some(relation.many.op);
                let is_of_relation = |step: &crate::proof::Step| {
                    let arrow = checker.reading.arrow(&checker.text[step.relation.range()]);
                    arrow.is_some_and(|(arrow, _)| {
                        arrow.relation.step == relation.step && (converts || !arrow.backwards)
                    })
                };
                steps::terms(checker, item, sequence)[0] == Some(journey.start)
                    && sequence.steps.iter().all(is_of_relation)
            }
            _ => false,
        }
    }

    pub fn judge(&mut self, item: usize) -> Judgment {
        let used = self.closure(item);
        let mut objections = Objections::default();
        used.iter().for_each(|&item| self.audit(item, &mut objections));
        let mut judgment = self.as_checked(item, &used, &objections);
        self.name_missed_rules(item, &mut judgment.said);
        let is_readable = self.checked.checker.items[item].statement.is_some() || judgment.verdict == Verdict::Valid;
        if !self.attempts(item) {
            if is_readable || judgment.verdict == Verdict::Invalid {
                judgment.said.insert(0, self.another_goal(item));
                (judgment.verdict, judgment.look) = (Verdict::Invalid, None);
            }
            return judgment;
        }
        let last = self.goal.journey.and_then(|journey| self.check_end(item, journey, &mut judgment));
        if judgment.verdict == Verdict::Valid {
            judgment.points = self.exercise.points;
            judgment.model = self.keeps_work.then(|| self.model(&used));
        } else {
            self.give_credit(&Attempt { used: &used, barred: &objections.barred, last }, &mut judgment);
        }
        judgment
    }

    /// The item and all that it cites.
    fn closure(&self, item: usize) -> Vec<usize> {
        let checker = &*self.checked.checker;
        let (mut used, mut seen, mut next) = (vec![item], HashSet::<_>::from_iter([item]), 0);
        while let Some(&item) = used.get(next) {
            next += 1;
            used.extend(
                self.parts(item)
                    .into_iter()
                    .filter_map(|(_, judged, ..)| judged.cites)
                    .filter(|&cited| seen.insert(cited)),
            );
        }
        used.retain(|&item| checker.proof.items[item].is_derivation());
        used
    }

    pub fn parts(&self, item: usize) -> Vec<(Part, &Judged, By, Span)> {
        let checker = &*self.checked.checker;
        match &checker.proof.items[item].kind {
            ItemKind::Tree(nodes) => {
                let part = |node: usize| {
                    (
                        Part::Node(node),
                        &checker.nodes[node],
                        checker.proof.nodes[node].by,
                        checker.proof.nodes[node].text,
                    )
                };
                nodes.clone().map(part).collect()
            }
            ItemKind::Sequence(sequence) => {
                let steps = sequence.steps.iter().zip(&checker.items[item].steps).enumerate();
                steps
                    .map(|(index, (step, judged))| {
                        (Part::Step(item, index), judged, step.by, Span::new(step.relation.start, step.term.end))
                    })
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    fn audit(&mut self, item: usize, objections: &mut Objections) {
        let written = &self.checked.checker.proof.items[item];
        if let (ItemKind::Program(_), span) = (&written.kind, written.name.unwrap_or(written.span)) {
            let mut applications = self.checked.checker.applications(item).into_iter();
            let objection = match self.exercise.policy.tree {
                true => Some(not_allowed(span, "an annotated program").help("give the derivation as a tree")),
                false => applications.find_map(|(rule, judgment)| self.forbidden_rule(judgment, Some(rule), span)),
            };
            return objections.said.extend(objection);
        }
        let light = |(part, judged, _, span): (Part, &Judged, By, Span)| {
            let judgment = if let Line::Judgment(judgment) = judged.line { Some(judgment) } else { None };
            (part, judgment, judged.verdict, judged.rule.as_ref().map(|(rule, _)| *rule), judged.cites, span)
        };
        for (part, judgment, verdict, rule, cites, span) in self.parts(item).into_iter().map(light).collect::<Vec<_>>()
        {
            let objection = match (part, judgment, cites) {
                (Part::Node(node), ..) if self.checked.refused.contains_key(&node) => {
                    self.checked.refused.get(&node).cloned()
                }
                (_, None, _) => None,
                (_, _, Some(cited)) => self.assumes_the_goal(cited).then(|| not_allowed(span, "assuming its own goal")),
                (Part::Step(..), Some(judgment), _) if self.is_a_leap(judgment) => {
                    Some(not_allowed(span, "many steps in one line").help("write each step on a line of its own"))
                }
                (_, Some(judgment), _) if verdict == check::Verdict::Valid => self.forbidden_rule(judgment, rule, span),
                _ => None,
            };
            objections.barred.extend(objection.as_ref().map(|_| part));
            objections.said.extend(objection);
        }
    }

    fn assumes_the_goal(&mut self, cited: usize) -> bool {
        let is_own = self.checked.origins[cited].is_some() && !self.checked.checker.proof.items[cited].is_derivation();
        is_own && self.attempts(cited)
    }

    fn is_a_leap(&self, judgment: Term) -> bool {
        let checker = &*self.checked.checker;
        let op = checker.search.kernel.store.op(judgment);
        !self.exercise.policy.auto && checker.system().relations.iter().all(|relation| Some(relation.step) != op)
    }

    /// A step that names no rule is held to the rules of the derivation that the search found for it.
    fn forbidden_rule(&mut self, judgment: Term, rule: Option<usize>, span: Span) -> Option<Diagnostic> {
        if self.question.forbidden.is_empty() {
            return None;
        }
        let search = &mut self.checked.checker.search;
        let used = match rule {
            Some(rule) => vec![rule],
            None => match search.prove(judgment) {
                Outcome::Found(derivation) => search.derivations.rules_in(&[derivation]),
                _ => return Some(not_allowed(span, "a step whose rules cannot be told")),
            },
        };
        let name =
            search.kernel.system.rules[used.into_iter().find(|rule| self.question.forbidden.contains(rule))?].name();
        let mut objection = not_allowed(span, &format!("the rule {}", quote(name)));
        objection.rule = Some(name.into());
        Some(objection)
    }

    /// What the checker and the audit say, before any points are given.
    fn as_checked(&self, item: usize, used: &[usize], objections: &Objections) -> Judgment {
        let (checker, origins) = (&*self.checked.checker, &self.checked.origins);
        let objected: HashSet<usize> = objections.said.iter().map(|objection| objection.span.start).collect();
        let (all, mut said) = (&checker.report.diagnostics, objections.said.clone());
        for span in used.iter().map(|&item| checker.proof.items[item].span) {
            let within = all[all.partition_point(|other| other.span.start < span.start)..].iter();
            let within = within.take_while(|other| other.span.start <= span.end);
            said.extend(within.filter(|other| other.is_error() || !objected.contains(&other.span.start)).cloned());
        }
        said.sort_by_key(|diagnostic| diagnostic.span.start);
        for help in said.iter_mut().filter(|said| said.code == "wrong-step").filter_map(|said| said.help.as_mut()) {
            // The checker offers `→*`, which would earn nothing.
            help.truncate(help.rfind(", or use `").filter(|_| !self.exercise.policy.auto).unwrap_or(help.len()));
        }
        let objection = if objections.said.is_empty() { check::Verdict::Valid } else { check::Verdict::Invalid };
        let verdict = Verdict::from(checker.items[item].verdict.max(objection));
        let own_assumptions = checker.proof.items.iter().zip(origins).filter_map(|(item, origin)| match item.kind {
            ItemKind::Assume(text) => origin.map(|_| quote(&checker.text[text.range()])),
            _ => None,
        });
        let assumed: Vec<String> = own_assumptions.take(5).collect();
        let undecided =
            said.iter().find(|diagnostic| diagnostic.code == "undecided").map(|doubt| doubt.message.clone());
        let look = undecided
            .or_else(|| (verdict == Verdict::Unknown).then(|| "the answer could not be decided".into()))
            .or_else(|| {
                (!assumed.is_empty()).then(|| format!("the answer may rest on assuming {}", list(&assumed, "and")))
            });
        let items = used.iter().filter_map(|&item| origins[item]).collect();
        Judgment {
            verdict,
            points: Points::default(),
            reason: None,
            look,
            said,
            span: checker.proof.items[item].span,
            items,
            model: None,
        }
    }

    /// Files each wrong step of a sequence under the rule that applies there, for the class's summary.
    fn name_missed_rules(&mut self, item: usize, said: &mut [Diagnostic]) {
        let Some(journey) = self.goal.journey else { return };
        for error in said.iter_mut().take(REMARKS).filter(|error| error.code == "wrong-step" && error.rule.is_none()) {
            let step = self.parts(item).into_iter().find(|(.., span)| *span == error.span);
            let Some(Line::Judgment(judgment)) = step.map(|(_, judged, ..)| judged.line.clone()) else { continue };
            let search = &mut self.checked.checker.search;
            if let Ok(Some((_, step))) = search.first_reduct(journey.relation, search.kernel.store.parts(judgment)[0]) {
                let rule = search.derivations.rule(search.derivations.redex(&search.kernel, step));
                error.rule = Some(search.kernel.system.rules[rule].name().into());
            }
        }
    }

    fn another_goal(&self, item: usize) -> Diagnostic {
        let checker = &*self.checked.checker;
        let what = checker.items[item].statement.map(|statement| explain::shown(&checker.search.kernel, statement));
        let message =
            format!("this is about {}, which is not the exercise's goal", what.as_deref().unwrap_or("something else"));
        Diagnostic::error("wrong-goal", checker.proof.items[item].span, message)
            .help(format!("the goal is {}", quote(&self.question.goal)))
    }

    /// Returns the last term. A sequence that stops short is incomplete, unless a slip led it astray.
    fn check_end(&mut self, item: usize, journey: Journey, judgment: &mut Judgment) -> Option<Term> {
        let checker = &mut *self.checked.checker;
        let (written, statement) = (&checker.proof.items[item], checker.items[item].statement);
        let (last, span) = match &written.kind {
            ItemKind::Sequence(sequence) => (
                steps::terms(checker, item, sequence).pop()??,
                sequence.steps.last().map_or(sequence.first, |step| step.term),
            ),
            _ => (checker.search.kernel.store.parts(statement?)[1], written.span),
        };
        if !matches!(judgment.verdict, Verdict::Valid | Verdict::Incomplete) {
            return Some(last);
        }
        match self.goal.ends_at(&mut checker.search, journey, last) {
            Ok(true) => {}
            Ok(false) => {
                let kernel = &checker.search.kernel;
                let open = if journey.to_value { "a value" } else { "a normal form that fits the goal" };
                let end = journey.end.map_or(open.into(), |end| explain::shown(kernel, end));
                let message =
                    format!("the sequence stops at {}, and must go on to {end}", explain::shown(kernel, last));
                judgment.said.push(Diagnostic::warning("unfinished", span, message));
                judgment.verdict = Verdict::Incomplete;
            }
            Err(doubt) => {
                let doubt = explain::undecided(&checker.search.kernel, span, doubt);
                (judgment.verdict, judgment.look) = (Verdict::Unknown, Some(doubt.message.clone()));
                judgment.said.push(doubt);
            }
        }
        Some(last)
    }
}
