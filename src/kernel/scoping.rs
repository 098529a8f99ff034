//! Which rules may be applied to terms whose bound variables have no names.
//!
//! Such a rule never looks at a bound name, and keeps each metavariable under the same binders. So it does to an index
//! just what it would do to a fresh name.

use crate::system::{Rule, System};
use crate::term::{Builtin, OpKind, Pattern};

/// A rule of a relation that needs no names for bound variables.
#[derive(Clone, Copy)]
pub struct NamelessRule<'s> {
    pub(super) rule: &'s Rule,
    /// Whether it computes anything but integers and substitutions, and so is for closed terms only.
    pub(super) computes: bool,
}

impl<'s> NamelessRule<'s> {
    pub fn new(system: &'s System, rule: usize) -> Option<Self> {
        let rule = &system.rules[rule];
        let mut scoping = Scoping { system, scopes: vec![None; rule.metas.len()], bound: Vec::new(), computes: false };
        scoping.takes_rule(rule).map(|()| Self { rule, computes: scoping.computes })
    }
}

/// Goes through a rule in the order in which it is run, and notes the binders above each metavariable.
struct Scoping<'r> {
    system: &'r System,
    scopes: Vec<Option<Vec<usize>>>,
    /// The metavariables that name bound variables.
    bound: Vec<usize>,
    computes: bool,
}

impl Scoping<'_> {
    /// Whether the pattern can be matched, or else built, under these binders.
    fn takes(&mut self, pattern: &Pattern, above: &[usize], matched: bool) -> bool {
        let Pattern::Apply(op, parts) = pattern else {
            let Pattern::Meta(meta) = *pattern else { return matches!(pattern, Pattern::Int(_)) };
            let scope = if matched {
                Some(&*self.scopes[meta].get_or_insert_with(|| above.to_vec()))
            } else {
                self.scopes[meta].as_ref()
            };
            return scope.is_some_and(|scope| scope == above) && !self.bound.contains(&meta);
        };
        if let (true, [body, with, Pattern::Meta(name)]) = (pattern.is(Builtin::Substitute), &parts[..]) {
            return !matched
                && self.bound.contains(name)
                && self.takes(body, &[above, &[*name]].concat(), false)
                && self.takes(with, above, false);
        }
        let operator = self.system.signature.operator(*op);
        if operator.kind != OpKind::Plain {
            self.computes |= !matches!(operator.kind, OpKind::Builtin(builtin) if builtin.is_arithmetic() || builtin.is_comparison());
            return !matched && above.is_empty() && parts.iter().all(|part| self.takes(part, above, false));
        }
        parts.iter().enumerate().all(|(slot, part)| match (part, operator.scope(slot)) {
            (&Pattern::Meta(name), _) if operator.binds(slot) => {
                let is_new = self.scopes[name].replace(Vec::new()).is_none();
                self.bound.extend((matched && is_new).then_some(name));
                matched == is_new && self.bound.contains(&name)
            }
            (_, []) => !operator.binds(slot) && self.takes(part, above, matched),
            (_, &[name]) => {
                matches!(parts[name], Pattern::Meta(name) if self.takes(part, &[above, &[name]].concat(), matched))
            }
            _ => false,
        })
    }

    fn takes_rule(&mut self, rule: &Rule) -> Option<()> {
        let [from, to] = rule.conclusion.parts() else { return None };
        self.takes(from, &[], true).then_some(())?;
        for premise in &rule.premises {
            let above =
                premise.parts().first()?.metas().next().and_then(|meta| self.scopes[meta].clone()).unwrap_or_default();
            (premise.op() == rule.conclusion.op()
                && self.takes(&premise.parts()[0], &above, false)
                && self.takes(&premise.parts()[1], &above, true))
            .then_some(())?;
        }
        for condition in &rule.conditions {
            if let Some((meta, value)) = definition(condition, |meta| self.scopes[meta].is_none()) {
                self.takes(value, &[], false).then(|| self.scopes[meta] = Some(Vec::new()))?;
            }
            (self.takes(condition, &[], false) && condition.metas().all(|meta| !self.bound.contains(&meta)))
                .then_some(())?;
        }
        self.takes(to, &[], false).then_some(())
    }
}

/// The sides of an equation that gives a metavariable its value.
pub(super) fn definition(condition: &Pattern, is_unknown: impl Fn(usize) -> bool) -> Option<(usize, &Pattern)> {
    match condition.parts() {
        [Pattern::Meta(meta), value] | [value, Pattern::Meta(meta)]
            if condition.is(Builtin::Equal) && is_unknown(*meta) =>
        {
            Some((*meta, value))
        }
        _ => None,
    }
}
