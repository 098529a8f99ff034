//! Grows a derivation: applies a rule to a hole, mends the list of premises, and fills in each `?`.

use super::layout::Layout;
use super::{Written, step_at};
use crate::check::explain::{self, Expansion};
use crate::check::{Checker, Line, apply, follows};
use crate::diagnostic::Fix;
use crate::search::{Derivation, Outcome, Query};
use crate::syntax::{Style, print};
use crate::term::{Sort, Term};
use crate::typeset;

/// The steps of work that an offer may take, whatever the check has left.
const OFFER_FUEL: u64 = 300_000;

/// A rule that fits a step, and the edits that apply it.
pub struct Offer {
    pub rule: usize,
    /// The rule as it applies here, with `?` for what its premises must find out.
    pub figure: typeset::Rule,
    /// Whether it gives the step with no more premises than are written.
    pub concludes: bool,
    /// They name the rule and, in a tree, write each premise that is not there yet as a hole. They are in order.
    pub fixes: Vec<Fix>,
}

/// A derivation of the judgment, if one is found quickly.
pub fn derivation(checker: &mut Checker, judgment: Term) -> Option<Derivation> {
    checker.search.kernel.fuel.allow(OFFER_FUEL);
    if let Outcome::Found(derivation) = checker.search.prove(judgment) { Some(derivation) } else { None }
}

/// In a tree, the rules whose conclusion has the form of the node. In a sequence, those that the step uses.
pub fn offers(checker: &mut Checker, step: &Written) -> Vec<Offer> {
    let (system, Some(goal)) = (checker.system(), step.judgment()) else { return Vec::new() };
    let gap = if step.justification.range().is_empty() { "  " } else { "" };
    let naming = |rule: usize| Fix { span: step.justification, text: format!("{gap}by {}", system.rules[rule].name()) };
    let Some(node) = step.node else {
        let found = Vec::from_iter(derivation(checker, goal));
        let offer = |rule: usize| {
            let figure = explain::figure(&mut checker.search.kernel, &system.rules[rule], &[], Style::BRIEF);
            Offer { rule, figure, concludes: true, fixes: vec![naming(rule)] }
        };
        return checker.search.derivations.rules_in(&found).into_iter().map(offer).collect();
    };
    checker.search.kernel.fuel.allow(OFFER_FUEL);
    let expansions = explain::expansions(&mut checker.search.kernel, goal);
    let offer = |Expansion { rule, premises, .. }| {
        let (written, kernel) = (judgments_under(checker, node), &mut checker.search.kernel);
        let supposed =
            written.map(|(_, premises)| Vec::from_iter(premises.iter().map(|&premise| kernel.suppose(premise))));
        let concludes = supposed.is_some_and(|premises| apply(kernel, rule, goal, &premises, false).is_ok());
        let general = explain::figure(kernel, &system.rules[rule], &[], Style::BRIEF);
        let conclusion = print(&system.grammar, &kernel.store, goal, Style::BRIEF);
        let mut fixes = vec![naming(rule)];
        fixes.extend(additions(checker, step, rule).unwrap_or_default());
        Offer { rule, figure: typeset::Rule { premises, conclusion, ..general }, concludes, fixes }
    };
    expansions.into_iter().map(offer).collect()
}

/// The edits that give a node the premises of the rule that it names, and what they do: they add those that it lacks,
/// or, if the step then follows, remove those too many or put them in order.
pub fn mend_premises(checker: &mut Checker, step: &Written) -> Option<(&'static str, Vec<Fix>)> {
    let (node, goal, rule) = (step.node?, step.judgment()?, *step.rules(checker).first()?);
    let ((nodes, written), wanted) = (judgments_under(checker, node)?, checker.system().rules[rule].premises.len());
    checker.search.kernel.fuel.allow(OFFER_FUEL);
    if written.len() < wanted {
        let fits = explain::expansions(&mut checker.search.kernel, goal).iter().any(|it| it.rule == rule);
        return additions(checker, step, rule).filter(|_| fits).map(|fixes| ("Add the missing premises", fixes));
    }
    let positions = explain::positions(&mut checker.search.kernel, rule, goal, &written);
    let order: Vec<usize> =
        (0..wanted).map(|at| positions.iter().position(|&it| it == Some(at))).collect::<Option<_>>()?;
    follows(&mut checker.search.kernel, rule, goal, &Vec::from_iter(order.iter().map(|&at| written[at])))
        .then_some(())?;
    let layout = Layout::of(checker, step.item, node);
    if written.len() > wanted {
        let extra = (0..nodes.len()).filter(|at| !order.contains(at));
        return Some(("Remove the extra premises", extra.map(|at| layout.removal(nodes[at])).collect()));
    }
    let whole = |at: usize| layout.whole(nodes[at]);
    let moves = order
        .iter()
        .enumerate()
        .map(|(to, &from)| Fix { span: whole(to), text: checker.text[whole(from).range()].into() });
    (!order.is_sorted()).then(|| ("Put the premises in the rule's order", moves.collect()))
}

/// The edit that replaces each `?` in a node's judgment: by what the premises before it give, or else by what the search finds.
pub fn fill_unknowns(checker: &mut Checker, step: &Written) -> Option<Fix> {
    let node = step.node.filter(|_| step.judgment().is_none())?;
    let written = &checker.text[step.span.range()];
    let goal = checker.reading.goal(written, Sort::JUDGMENT.into()).ok().filter(|goal| !goal.unknowns.is_empty())?;
    checker.search.kernel.fuel.allow(OFFER_FUEL);
    // The search would make up any term for a part that an earlier premise has to give.
    if let Some(parent) = checker.proof.nodes[..node].iter().rposition(|parent| parent.premises.contains(&node)) {
        let mut earlier = checker.proof.nodes[parent].premises.iter().take_while(|&&premise| premise != node);
        earlier.all(|&premise| !matches!(checker.nodes[premise].line, Line::Unread)).then_some(())?;
        let wanted = next_premise(checker, parent).filter(|wanted| wanted.matches('?').count() < goal.unknowns.len());
        if let Some(text) = wanted {
            return Some(Fix { span: step.span, text });
        }
    }
    let Outcome::Found((solutions, _)) = checker.search.derive(&Query::first(&goal.pattern, &goal.unknowns)) else {
        return None;
    };
    let (solution, kernel) = (solutions.first()?, &checker.search.kernel);
    let judgment = checker.search.derivations.judgment(solution.derivation);
    let printed = |term: Term| print(&kernel.system.grammar, &kernel.store, term, Style::WHOLE);
    // The writer's own words are kept if the answers can stand among them.
    let among_words = |open: &str, close: &str| {
        let answers = solution.values.iter().map(|&value| format!("{open}{}{close}", printed(value)));
        written
            .split('?')
            .zip(answers.chain([String::new()]))
            .map(|(words, answer)| words.to_owned() + &answer)
            .collect()
    };
    let texts: [String; 3] = [among_words("", ""), among_words("(", ")"), printed(judgment)];
    let text = texts.into_iter().find(|text| {
        matches!(checker.reading.line(&mut checker.search.kernel, text), Ok(Line::Judgment(read)) if read == judgment)
    })?;
    Some(Fix { span: step.span, text })
}

/// The first premise that a node's rule needs beside those that can be read.
fn next_premise(checker: &mut Checker, node: usize) -> Option<String> {
    let step = step_at(checker, checker.proof.nodes[node].text.start)?;
    let (goal, rule) = (step.judgment()?, *step.rules(checker).first()?);
    let judgment =
        |&premise: &usize| if let Line::Judgment(it) = checker.nodes[premise].line { Some(it) } else { None };
    let read: Vec<Term> = checker.proof.nodes[node].premises.iter().filter_map(judgment).collect();
    explain::missing(&mut checker.search.kernel, rule, goal, &read).into_iter().next().map(|(_, text)| text)
}

/// The premises of a node that are not side conditions, and their judgments, if all of them can be read.
fn judgments_under(checker: &Checker, node: usize) -> Option<(Vec<usize>, Vec<Term>)> {
    let judgment = |&premise: &usize| match checker.nodes[premise].line {
        Line::Judgment(judgment) => Some(Some((premise, judgment))),
        Line::Unread => Some(None),
        Line::Condition(_) => None,
    };
    checker.proof.nodes[node].premises.iter().filter_map(judgment).collect()
}

/// The edits that write the premises that a node lacks for a rule.
fn additions(checker: &mut Checker, step: &Written, rule: usize) -> Option<Vec<Fix>> {
    let (nodes, written) = judgments_under(checker, step.node?)?;
    let missing = explain::missing(&mut checker.search.kernel, rule, step.judgment()?, &written);
    let missing = missing.into_iter().map(|(before, text)| (before.map(|at| nodes[at]), text));
    let mut fixes = Layout::of(checker, step.item, step.node?).insertions(missing.collect());
    fixes.sort_by_key(|fix| fix.span.start);
    Some(fixes)
}
