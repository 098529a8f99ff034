//! The derivations that have been found, sharing their common parts.

use hashbrown::HashSet;
use smallvec::SmallVec;

use crate::kernel::{Kernel, Refusal, Theorem};
use crate::term::Term;

/// A premise's number is always below its conclusion's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Derivation(pub(super) u32);

pub(super) const NONE: u32 = u32::MAX;

struct Node {
    theorem: Theorem,
    rule: u32,
    first_premise: u32,
    /// The next answer to the same goal.
    next: u32,
}

#[derive(Default)]
pub struct Derivations {
    nodes: Vec<Node>,
    premises: Vec<Derivation>,
    /// Pairs of a derivation and another of the same judgment.
    alternatives: hashbrown::HashMap<Derivation, Vec<Derivation>>,
}

impl Derivations {
    /// Has the kernel apply the rule. The step is not recorded until `keep` is called with it.
    pub(super) fn check(
        &self,
        kernel: &mut Kernel,
        rule: usize,
        values: &[Term],
        premises: &[Derivation],
    ) -> Result<Theorem, Refusal> {
        match *premises {
            [] => kernel.apply(rule, values, &[]),
            [one] => kernel.apply(rule, values, &[self.theorem(one)]),
            [one, other] => kernel.apply(rule, values, &[self.theorem(one), self.theorem(other)]),
            _ => {
                let theorems: SmallVec<[Theorem; 4]> = premises.iter().map(|&premise| self.theorem(premise)).collect();
                kernel.apply(rule, values, &theorems)
            }
        }
    }

    pub(super) fn keep(&mut self, theorem: Theorem, rule: usize, premises: &[Derivation]) -> Derivation {
        self.nodes.push(Node { theorem, rule: rule as u32, first_premise: self.premises.len() as u32, next: NONE });
        premises.iter().for_each(|&premise| self.premises.push(premise));
        Derivation(self.nodes.len() as u32 - 1)
    }

    pub fn apply(
        &mut self,
        kernel: &mut Kernel,
        rule: usize,
        values: &[Term],
        premises: &[Derivation],
    ) -> Result<Derivation, Refusal> {
        self.check(kernel, rule, values, premises).map(|theorem| self.keep(theorem, rule, premises))
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn theorem(&self, derivation: Derivation) -> Theorem {
        self.nodes[derivation.0 as usize].theorem
    }

    pub fn judgment(&self, derivation: Derivation) -> Term {
        self.theorem(derivation).statement()
    }

    /// The number of its last rule in the system.
    pub fn rule(&self, derivation: Derivation) -> usize {
        self.nodes[derivation.0 as usize].rule as usize
    }

    pub fn premises(&self, derivation: Derivation) -> &[Derivation] {
        let end =
            self.nodes.get(derivation.0 as usize + 1).map_or(self.premises.len(), |next| next.first_premise as usize);
        &self.premises[self.nodes[derivation.0 as usize].first_premise as usize..end]
    }

    pub(super) fn next(&self, derivation: u32) -> Option<u32> {
        Some(self.nodes[derivation as usize].next).filter(|&next| next != NONE)
    }

    pub(super) fn chain(&mut self, earlier: u32, later: Derivation) {
        self.nodes[earlier as usize].next = later.0;
    }

    pub(super) fn add_alternative(&mut self, derivation: Derivation, other: Derivation) {
        self.alternatives.entry(derivation).or_default().push(other);
    }

    /// Its number of rule applications, written out as a tree.
    pub fn size(&self, root: Derivation) -> u64 {
        let mut sizes: Vec<u64> = Vec::with_capacity(root.0 as usize + 1);
        for derivation in (0..=root.0).map(Derivation) {
            sizes.push(
                self.premises(derivation)
                    .iter()
                    .fold(1, |size: u64, premise| size.saturating_add(sizes[premise.0 as usize])),
            );
        }
        sizes[root.0 as usize]
    }

    /// The rules used in the derivations and in their alternatives, each once, outermost first.
    pub fn rules_in(&self, roots: &[Derivation]) -> Vec<usize> {
        let (mut rules, mut seen) = (Vec::new(), HashSet::new());
        let mut pending: Vec<Derivation> = roots.iter().rev().copied().collect();
        while let Some(derivation) = pending.pop() {
            if seen.insert(derivation) {
                rules.extend(Some(self.rule(derivation)).filter(|rule| !rules.contains(rule)));
                pending.extend(self.alternatives.get(&derivation).into_iter().flatten());
                pending.extend(self.premises(derivation).iter().rev());
            }
        }
        rules
    }

    /// The step that does the work, under the rules that only lead to it: each has one premise, which is a step too.
    pub fn redex(&self, kernel: &Kernel, mut step: Derivation) -> Derivation {
        let is_step = |premise| {
            kernel
                .system
                .relations
                .iter()
                .any(|relation| kernel.store.op(self.judgment(premise)) == Some(relation.step))
        };
        while let &[premise] = self.premises(step)
            && is_step(premise)
        {
            step = premise;
        }
        step
    }
}
