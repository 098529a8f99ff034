//! The steps of a plan that can match in several ways: operands regrouped, an item picked, a context or a
//! substituted term found.

use hashbrown::HashSet;

use super::Kernel;
use super::matching::{Flow, Frame, GO_ON, Host, Naming, run_from};
use crate::limits::{Limit, deep};
use crate::system::{Item, Register, Step};
use crate::term::{Builtin, Op, OpKind, Pattern, Shape, Sort, SortKind, Term, Terms};

#[inline(never)]
pub(super) fn try_arrangements<'s>(host: &mut impl Host<'s>, frame: &mut Frame, at: usize) -> Result<Flow, Limit> {
    let step = &frame.plan.steps[at];
    let (Step::Rearrange { from, to, .. } | Step::Pick { from, to, .. } | Step::Decompose { from, to, .. }) = *step
    else {
        return GO_ON;
    };
    let quotes_none = host.kernel().system.quoted_names.is_empty();
    let (term, chosen, store) = (frame.registers[from], frame.chosen.len(), &mut host.kernel().store);
    if matches!(*step, Step::Rearrange { op, .. } if !frame.has_root(store, term, op)) {
        return GO_ON;
    }
    // An arbitrary term may itself be several operands, elements or entries, or hold a redex.
    if !store.is_concrete(term) {
        frame.doubt = Some(term);
    }
    let Some(op) = store.op(term).or(matches!(step, Step::Decompose { .. }).then_some(Op::BLANK)) else { return GO_ON };
    let (kind, parts) = (&store.signature.operator(op).kind, store.parts(term).to_vec());
    match (step, kind) {
        (Step::Pick { item: Item::Element, .. }, OpKind::Set)
        | (Step::Pick { item: Item::Entry, .. }, OpKind::Dictionary { .. })
        | (Step::Pick { item: Item::Member, .. }, _) => {}
        (Step::Pick { .. }, _) => return GO_ON,
        _ => {}
    }
    let names_matter = frame.naming != Naming::AsPlanned && !(quotes_none && frame.only_passes_on_context(from));
    let mut contexts =
        Contexts { names_matter, doubt: &mut frame.doubt, whole: term, path: Vec::new(), found: Vec::new() };
    let (items, count) = match (step, kind) {
        (&Step::Decompose { sort, ref filling, .. }, _) => {
            contexts.descend(host.kernel(), term, &Shape::Sort(sort), filling)?;
            (contexts.found.concat(), contexts.found.len())
        }
        (_, OpKind::Associative) if frame.narrow => {
            frame.doubt = frame.doubt.or((store.op(parts[1]) == Some(op)).then_some(term));
            (parts, 1)
        }
        (_, OpKind::Associative) => (store.chain(op, term), store.chain(op, term).len() - 1),
        // A function takes the first match, so the order must not be the one that was written.
        (_, OpKind::Unordered) if frame.naming == Naming::Fresh && parts[0].index() > parts[1].index() => {
            (vec![parts[1], parts[0]], 2)
        }
        (_, OpKind::Unordered) => (parts, 2),
        (_, OpKind::Plain) => (store.elements(term).0, store.elements(term).0.len()),
        (_, OpKind::Set) => (parts, store.parts(term).len()),
        _ => (parts, store.parts(term).len() / 2),
    };
    for position in 0..count {
        let kernel = host.kernel();
        kernel.spend(if matches!(step, Step::Decompose { .. }) { 1 } else { items.len() as u64 })?;
        let store = &mut kernel.store;
        let mut join = |items: &[Term]| {
            items.iter().rev().copied().reduce(|rest, item| store.assemble(op, &[item, rest])).unwrap_or(term)
        };
        match (step, kind) {
            (Step::Decompose { .. }, _) => frame.put(to, &items[2 * position..][..2]),
            (_, OpKind::Associative) => frame.put(to, &[join(&items[..=position]), join(&items[position + 1..])]),
            (_, OpKind::Unordered) => frame.put(to, &[items[position], items[1 - position]]),
            (_, OpKind::Plain) => frame.put(to, &[items[position]]),
            (_, OpKind::Set) => frame.put(to, &[items[position], store.without(op, term, position)]),
            _ => frame.put(to, &[items[2 * position], items[2 * position + 1], store.without(op, term, position)]),
        }
        frame.chosen.truncate(chosen);
        if run_from(host, frame, at + 1)?.is_break() {
            return Ok(Flow::Break(()));
        }
    }
    GO_ON
}

/// Only the checker's plans have this step, so nothing rests on its missing no match.
#[inline(never)]
pub(super) fn try_replacements<'s>(
    host: &mut impl Host<'s>,
    frame: &mut Frame,
    at: usize,
    [from, name, to]: [Register; 3],
) -> Result<Flow, Limit> {
    let (mut pending, mut seen) = (vec![frame.registers[name], frame.registers[from]], HashSet::new());
    let chosen = frame.chosen.len();
    while let Some(part) = pending.pop() {
        if seen.insert(part) {
            pending.extend(host.kernel().store.parts(part).iter().rev());
            frame.put(to, &[part]);
            frame.chosen.truncate(chosen);
            if host.kernel().store.loose(part) == 0 && run_from(host, frame, at + 1)?.is_break() {
                return Ok(Flow::Break(()));
            }
        }
    }
    GO_ON
}

/// Finds the ways to see a term as a context with something in its hole.
struct Contexts<'a> {
    doubt: &'a mut Option<Term>,
    whole: Term,
    /// Whether the rule might match under a binder for some other name than a fresh one.
    names_matter: bool,
    /// The constructors above the current place, with their parts as written, and which part leads on.
    path: Vec<(Op, Terms, usize)>,
    found: Vec<[Term; 2]>,
}

impl Contexts<'_> {
    fn descend(&mut self, kernel: &mut Kernel, term: Term, shape: &Shape, filling: &Shape) -> Result<(), Limit> {
        let signature = &kernel.system.signature;
        kernel.spend(1)?;
        match shape {
            Shape::Sort(sort) => signature
                .sort(*sort)
                .shapes
                .iter()
                .try_for_each(|shape| deep(|| self.descend(kernel, term, shape, filling))),
            Shape::Node(Op::HOLE, _) if kernel.store.has_shape(term, filling) => {
                kernel.spend(self.path.len() as u64)?;
                let mut context = kernel.store.constant(Op::HOLE);
                for (op, parts, slot) in self.path.iter().rev() {
                    let mut parts = parts.clone();
                    parts[*slot] = context;
                    context = kernel.store.assemble(*op, &parts);
                }
                self.found.push([context, term]);
                Ok(())
            }
            Shape::Node(op, shapes) if kernel.store.op(term) == Some(*op) => {
                let in_sight = self
                    .path
                    .iter()
                    .filter(|(op, ..)| signature.operator(*op).is_binder())
                    .flat_map(|(_, parts, _)| parts);
                let parts = match signature.operator(*op).is_binder() {
                    true => kernel.store.open_afresh(term, &in_sight.copied().chain([self.whole]).collect::<Terms>()),
                    false => Some(Terms::from_slice(kernel.store.parts(term))),
                };
                if signature.operator(*op).kind != OpKind::Plain
                    || parts.is_none()
                    || (self.names_matter && signature.operator(*op).is_binder())
                {
                    *self.doubt = Some(term);
                }
                let (Some(parts), Some(slot)) = (parts, shapes.iter().position(|shape| leads_to_hole(kernel, shape)))
                else {
                    return Ok(());
                };
                if parts.len() == shapes.len()
                    && (0..parts.len())
                        .all(|other| other == slot || kernel.store.has_shape(parts[other], &shapes[other]))
                {
                    let inner = parts[slot];
                    self.path.push((*op, parts, slot));
                    self.descend(kernel, inner, &shapes[slot], filling)?;
                    self.path.pop();
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

fn leads_to_hole(kernel: &Kernel, shape: &Shape) -> bool {
    let is_context = |sort: Sort| matches!(kernel.system.signature.sort(sort).kind, SortKind::Context(_));
    matches!(shape, Shape::Sort(sort) if is_context(*sort))
        || matches!(shape, Shape::Node(_, parts) if parts.iter().any(|part| leads_to_hole(kernel, part)))
}

impl Frame<'_> {
    /// Whether the register holds all that is known, as `C[p]`, and the rule does nothing with `C` but give `C[q]` or
    /// a constant. Then it can neither tell the names that `C` binds from others, nor show them.
    fn only_passes_on_context(&self, from: Register) -> bool {
        let [source, target] = self.rule.conclusion.parts() else { return false };
        let (true, [Pattern::Meta(context), filling]) = (source.is(Builtin::Plug), source.parts()) else {
            return false;
        };
        let result = match target.parts() {
            [Pattern::Meta(same), result] if target.is(Builtin::Plug) && same == context => result,
            _ if target.metas().next().is_none() => target,
            _ => return false,
        };
        let rest = self.rule.premises.iter().chain(&self.rule.conditions).chain([filling, result]);
        from == self.plan.inputs
            && self.registers[from + 1] == Term::default()
            && rest.flat_map(Pattern::metas).all(|meta| meta != *context)
    }
}
