//! A judgment's rules, compiled for goals of which certain parts are known.

use std::rc::Rc;

use crate::system::{Plan, Purpose, Step, System};
use crate::term::{Op, OpKind, Pattern, Store, Term};

/// A judgment, and a bit for each of its parts that is known.
type Key = (Op, u32);
type Mode = Rc<[Compiled]>;

/// How many parts' constructors fit in a word.
const PACKED: usize = 4;

/// What decides which rules are tried on a goal.
#[derive(Clone, Copy)]
pub struct Outline {
    pub key: Key,
    /// The constructors of its first parts, unless it holds an arbitrary term.
    roots: Option<u64>,
}

fn packed(position: usize, op: Op) -> u64 {
    if position < PACKED { u64::from(op.0) << (16 * position) } else { 0 }
}

impl Outline {
    #[inline]
    pub fn of(store: &Store, goal: Term) -> Self {
        let (mut known, mut roots) = (0, 0);
        for (position, &part) in store.parts(goal).iter().enumerate() {
            known |= u32::from(part != Term::default()) << position;
            roots |= packed(position, store.op(part).unwrap_or(Op::BLANK));
        }
        Self { key: (store.op(goal).unwrap_or(Op::BLANK), known), roots: store.is_concrete(goal).then_some(roots) }
    }
}

pub struct Compiled {
    pub rule: usize,
    pub plan: Plan,
    /// The bits of `Outline::roots` that matter, and what they must be.
    roots: (u64, u64),
    /// A part of the goal, a part of that, and the constructor that it must have.
    inner: Box<[(usize, usize, Op)]>,
}

impl Compiled {
    fn new(system: &System, rule: usize, known: u32) -> Option<Self> {
        let plan = Plan::compile(&system.signature, &system.rules[rule], known, Purpose::Search).ok()?;
        let root = |pattern: &Pattern| pattern.op().filter(|&op| !system.signature.operator(op).is_computed());
        let (mut roots, mut inner) = ((0, 0), Vec::new());
        for (position, part) in system.rules[rule].conclusion.parts().iter().enumerate() {
            let Some(op) = root(part).filter(|_| known >> position & 1 == 1) else { continue };
            roots = (roots.0 | packed(position, Op(u16::MAX)), roots.1 | packed(position, op));
            if system.signature.operator(op).kind == OpKind::Plain {
                let parts = part.parts().iter().enumerate();
                inner.extend(parts.filter_map(|(slot, part)| Some((position, slot, root(part)?))));
            }
        }
        Some(Self { rule, plan, roots, inner: inner.into() })
    }

    /// False if the goal lacks a constructor that the rule needs.
    #[inline]
    pub fn admits(&self, store: &Store, goal: Term, outline: Outline) -> bool {
        let has = |&(position, slot, op): &(usize, usize, Op)| {
            store.parts(store.parts(goal)[position]).get(slot).is_some_and(|&part| store.op(part) == Some(op))
        };
        outline.roots.is_none_or(|roots| roots & self.roots.0 == self.roots.1 && self.inner.iter().all(has))
    }
}

/// `None` for a mode in which the rules cannot be run.
#[derive(Default)]
pub struct Modes(Vec<(Key, Option<Mode>)>);

impl Modes {
    #[inline]
    pub fn get(&self, key: Key) -> Option<&Option<Mode>> {
        self.0.iter().find(|(known, _)| *known == key).map(|(_, mode)| mode)
    }

    /// Whether some rule that has been compiled chooses a name.
    pub fn choose_names(&self) -> bool {
        let compiled = self.0.iter().filter_map(|(_, mode)| mode.as_deref()).flatten();
        compiled.flat_map(|compiled| &compiled.plan.steps).any(|step| matches!(step, Step::Name { .. }))
    }

    /// Compiles a mode with all that it calls; if one of them cannot be run, neither can this.
    pub fn prepare(&mut self, system: &System, key: Key) -> bool {
        if let Some(mode) = self.get(key) {
            return mode.is_some();
        }
        let (mut pending, compiled_before) = (vec![key], self.0.len());
        while let Some(next) = pending.pop() {
            let mode: Option<Mode> = match self.get(next) {
                Some(Some(_)) => continue,
                Some(None) => None,
                None => system.rules_for(next.0).iter().map(|&rule| Compiled::new(system, rule, next.1)).collect(),
            };
            let Some(mode) = mode else {
                self.0.truncate(compiled_before);
                self.0.push((key, None));
                return false;
            };
            for compiled in mode.iter() {
                pending.extend(compiled.plan.steps.iter().filter_map(|step| match *step {
                    Step::Premise { index, known, .. } => {
                        Some((system.rules[compiled.rule].premises[index].op()?, known))
                    }
                    _ => None,
                }));
            }
            self.0.push((next, Some(mode)));
        }
        true
    }
}
