//! What an exercise asks for, as terms of the checker at hand: whether a judgment is it, and how far a term is from it.

use hashbrown::HashMap;

use super::course::Question;
use super::setting::Checked;
use super::sheet::refusal;
use crate::diagnostic::{Diagnostic, Span};
use crate::kernel::{Kernel, Refusal};
use crate::limits::Limit;
use crate::search::{Derivation, Doubt, Outcome, Search};
use crate::system::Relation;
use crate::term::{Pattern, Sort, Term};

pub struct Goal<'s> {
    pub pattern: Pattern,
    pub unknowns: Vec<Sort>,
    /// Present if it asks for many steps of a relation.
    pub journey: Option<Journey<'s>>,
    /// The rules that no step of a route may use.
    forbidden: Vec<usize>,
}

#[derive(Clone, Copy)]
pub struct Journey<'s> {
    pub relation: &'s Relation,
    pub start: Term,
    /// The last term, if the sheet gives all of it.
    pub end: Option<Term>,
    pub to_value: bool,
}

impl<'s> Goal<'s> {
    /// Places count from the start of the goal.
    pub fn read(checked: &mut Checked<'_, 's, '_>, question: &Question) -> Result<Self, Diagnostic> {
        let (text, to_value) = (&question.goal, question.to_value);
        let (system, whole) = (checked.checker.system(), Span::new(0, text.len()));
        let crate::check::Goal { pattern, unknowns } = checked.reading.goal(text, system.goals.line)?;
        let Some(op) = pattern.op().filter(|&op| system.signature.operator(op).sort == Sort::JUDGMENT) else {
            return Err(refusal(whole, "this goal is computed, so it has no derivation to ask for"));
        };
        let closes = |relation: &&Relation| {
            relation.many.op == op || relation.conversion.is_some_and(|closure| closure.op == op)
        };
        let kernel = &mut checked.checker.search.kernel;
        let mut known =
            |side: &Pattern| side.metas().next().is_none().then(|| kernel.compute(side, &[]).ok()).flatten();
        let journey = match system.relations.iter().find(closes) {
            None if to_value => return Err(refusal(whole, "`to` goes with the goal of a sequence, such as `t →* ?`")),
            None => None,
            Some(relation) => {
                let start =
                    known(&pattern.parts()[0]).ok_or_else(|| refusal(whole, "a sequence needs its first term"))?;
                let end = known(&pattern.parts()[1]);
                if end.is_none() && op != relation.many.op {
                    return Err(refusal(whole, "a conversion needs its last term"));
                }
                Some(Journey { relation, start, end, to_value })
            }
        };
        Ok(Self { pattern, unknowns, journey, forbidden: question.forbidden.clone() })
    }

    pub fn any_normal_form(journey: Journey<'s>) -> Self {
        let pattern = Pattern::Apply(journey.relation.many.op, vec![Pattern::Term(journey.start), Pattern::Meta(0)]);
        Self { pattern, unknowns: vec![journey.relation.sort], journey: None, forbidden: Vec::new() }
    }

    /// Whether the judgment is the goal, with some term for each `?`.
    pub fn is(&self, kernel: &mut Kernel, judgment: Term) -> bool {
        let mut values = vec![None; self.unknowns.len()];
        let mut pending = vec![(&self.pattern, judgment)];
        while let Some((pattern, term)) = pending.pop() {
            match pattern {
                Pattern::Meta(unknown) => values[*unknown] = Some(term),
                Pattern::Apply(op, parts) if kernel.store.op(term) == Some(*op) => {
                    pending.extend(parts.iter().zip(kernel.store.parts(term).iter().copied()));
                }
                _ => {}
            }
        }
        // The walk only proposes values.
        let values: Option<Vec<Term>> =
            values.into_iter().map(|value| value.filter(|&value| kernel.store.loose(value) == 0)).collect();
        values.is_some_and(|values| kernel.is_instance(judgment, &self.pattern, &values) == Ok(true))
    }

    /// Whether a sequence may stop at this term. Where the sheet leaves the end open, it must be a normal form.
    pub fn ends_at(&self, search: &mut Search, journey: Journey, term: Term) -> Result<bool, Doubt> {
        if let Some(end) = journey.end {
            return Ok(term == end);
        }
        let judgment = search.kernel.store.assemble(journey.relation.many.op, &[journey.start, term]);
        let is_value = journey.relation.values.is_none_or(|values| search.kernel.store.is_of(term, values));
        if !self.is(&mut search.kernel, judgment) || (journey.to_value && !is_value) {
            return Ok(false);
        }
        match search.kernel.irreducible(journey.relation.step, term) {
            Ok(_) => Ok(true),
            Err(Refusal::Limit(limit)) => Err(Doubt::Limit(limit)),
            Err(_) => search.first_reduct(journey.relation, term)?.map(|_| false).ok_or(Doubt::Unexplored),
        }
    }

    /// The terms from `from` to an end of the sequence: the fewest, if the search can afford to find them.
    pub fn route(&self, search: &mut Search, journey: Journey, from: Term) -> Outcome<Vec<Term>> {
        if let (Some(end), Some(op)) = (journey.end, self.pattern.op().filter(|&op| op != journey.relation.many.op)) {
            let judgment = search.kernel.store.assemble(op, &[from, end]);
            return match search.prove(judgment) {
                Outcome::Found(whole) => {
                    let rests =
                        std::iter::successors(Some(whole), |rest| search.derivations.premises(*rest).get(1).copied());
                    Outcome::Found(rests.map(|rest| search.ends(rest)[0]).collect())
                }
                Outcome::Exhausted(stuck) => Outcome::Exhausted(stuck),
                Outcome::Stopped(doubt) => Outcome::Stopped(doubt),
            };
        }
        let half = search.kernel.fuel.left() / 2;
        let widely = search.within(half, |search| self.explore(search, journey, from, usize::MAX));
        let found = widely.or_else(|doubt| self.explore(search, journey, from, 1)?.map(Some).ok_or(doubt));
        found.map_or_else(Outcome::Stopped, |route| route.map_or(Outcome::Exhausted(None), Outcome::Found))
    }

    /// Breadth first, through the first `width` reducts of each term.
    fn explore(
        &self,
        search: &mut Search,
        journey: Journey,
        from: Term,
        width: usize,
    ) -> Result<Option<Vec<Term>>, Doubt> {
        let (mut order, mut before) = (vec![from], HashMap::<_, _>::from_iter([(from, None)]));
        let (mut next, mut doubt) = (0, None);
        while let Some(&term) = order.get(next) {
            next += 1;
            search
                .kernel
                .spend(1)
                .and(if next > crate::limits::Max::Reached.get() { Err(Limit::Reached) } else { Ok(()) })
                .map_err(Doubt::Limit)?;
            let reducts = search.reducts(journey.relation, term);
            if (journey.end.is_some() || reducts.steps.is_empty()) && self.ends_at(search, journey, term)? {
                let mut route: Vec<Term> = std::iter::successors(Some(term), |term| before[term]).collect();
                route.reverse();
                return Ok(Some(route));
            }
            doubt = doubt.or(reducts.doubt);
            let is_allowed = |&(_, step): &(Term, Derivation)| {
                self.forbidden.is_empty()
                    || !search.derivations.rules_in(&[step]).iter().any(|rule| self.forbidden.contains(rule))
            };
            let reducts = reducts.steps.into_iter().filter(is_allowed).take(width).map(|(reduct, _)| reduct);
            order.extend(reducts.filter(|&reduct| before.try_insert(reduct, Some(term)).is_ok()));
        }
        doubt.map_or(Ok(None), Err)
    }
}
