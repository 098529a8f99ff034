//! Applying a rule.

use super::{Bench, expect, word};
use crate::kernel::{Refusal, Theorem};
use crate::term::Term;
use crate::testing::built_in;

impl Bench<'_> {
    fn rule(&self, name: &str) -> usize {
        self.kernel.system.rules.iter().position(|rule| rule.name() == name).unwrap()
    }

    /// `values` are as in `e := 1, k := 2`, and are separated by `;`. A metavariable that is not there gets none.
    fn apply(&mut self, rule: &str, values: &str, premises: &[Theorem]) -> Result<Theorem, Refusal> {
        let (rule, system) = (self.rule(rule), self.kernel.system);
        let written = |name: &str| values.split(';').find_map(|it| it.trim().strip_prefix(name)?.strip_prefix(" := "));
        let metas = system.rules[rule].metas.iter();
        let values: Vec<Term> = metas.filter_map(|meta| Some(self.term(written(&meta.name)?, meta.sort))).collect();
        self.kernel.apply(rule, &values, premises)
    }

    /// `Rule | values | premise | …`, with premises that are assumed.
    fn step(&mut self, text: &str) -> &'static str {
        let parts: Vec<&str> = text.split('|').map(str::trim).collect();
        let premises: Vec<Term> = parts[2..].iter().map(|premise| self.judgment(premise)).collect();
        let premises: Vec<Theorem> = premises.into_iter().map(|premise| self.kernel.assume(premise)).collect();
        word(self.apply(parts[0], parts[1], &premises))
    }
}

#[test]
fn a_rule_needs_its_premises_conditions_and_sorts() {
    let system = built_in("fun");
    let mut bench = Bench::new(&system).given("k e");
    let table = "
        yes  Add | e1 := 1; e2 := 2; k1 := 1; k2 := 2; k := 3 | 1 ⇓ 1 | 2 ⇓ 2
        no   Add | e1 := 1; e2 := 2; k1 := 1; k2 := 2; k := 4 | 1 ⇓ 1 | 2 ⇓ 2
        open Add | e1 := 1; e2 := 2; k1 := 1; k2 := 2; k := k | 1 ⇓ 1 | 2 ⇓ 2
        no   Add | e1 := 1; e2 := 2; k1 := 1; k2 := 2; k := 3 | 2 ⇓ 2 | 1 ⇓ 1
        no   Add | e1 := 1; e2 := 2; k1 := 1; k2 := 2; k := 3 | 1 ⇓ 1 | 2 ⇓ 3
        no   Add | e1 := 1; e2 := 2; k1 := 1; k2 := 2; k := 3 | 1 ⇓ 1 | 2 → 2
        no   Add | e1 := 1; e2 := 2; k1 := 1; k2 := 2; k := 3 | 1 ⇓ 1
        no   Add | e1 := 1; e2 := 2; k1 := 1; k2 := 2; k := 3 | 1 ⇓ 1 | 2 ⇓ 2 | 2 ⇓ 2
        no   Add | e1 := 1; e2 := 2; k1 := 1; k2 := 2         | 1 ⇓ 1 | 2 ⇓ 2
        yes  Val | v := k
        no   Val | v := e
        no   Val | v := 1 + 1
        yes  App | e1 := f; e2 := 1; x := x; e := x; v2 := 1; v := 1 | f ⇓ fun y → y | 1 ⇓ 1 | 1 ⇓ 1
        no   App | e1 := f; e2 := 1; x := x; e := x; v2 := 1; v := 1 | f ⇓ fun y → x | 1 ⇓ 1 | 1 ⇓ 1
        no   App | e1 := f; e2 := 1; x := x; e := x; v2 := 1; v := 1 | f ⇓ fun y → y | 1 ⇓ 1 | x ⇓ 1
        yes  Ta | Γ := ∅; e1 := f; e2 := 1; τ1 := int; τ2 := int | ⊢ f : int → int | ⊢ 1 : int
        no   Ta | Γ := ∅; e1 := f; e2 := 1; τ1 := int; τ2 := int | ⊢ f : int | ⊢ 1 : int
        yes  Tf | Γ := y : int; x := x; e := x; τ1 := int; τ2 := int | y : int, x : int ⊢ x : int
        no   Tf | Γ := x : int; x := x; e := x; τ1 := int; τ2 := int | x : int ⊢ x : int";
    expect(table, |text| bench.step(text));
}

#[test]
fn a_theorem_states_the_conclusion_and_is_proved_only_if_all_its_premises_are() {
    let system = built_in("fun");
    let mut bench = Bench::new(&system);
    let proved = bench.apply("Val", "v := 1", &[]).unwrap();
    let (assumed, supposed) = (bench.kernel.assume(proved.statement()), bench.kernel.suppose(proved.statement()));
    for (premises, wanted) in [([proved, assumed], true), ([proved, supposed], false), ([supposed, proved], false)] {
        let theorem = bench.apply("Add", "e1 := 1; e2 := 1; k1 := 1; k2 := 1; k := 2", &premises).unwrap();
        assert_eq!((theorem.statement(), theorem.is_proved()), (bench.judgment("1 + 1 ⇓ 2"), wanted));
    }
}

#[test]
fn a_piece_of_a_binder_is_no_value_of_a_metavariable() {
    let system = built_in("fun");
    let mut bench = Bench::new(&system);
    let alpha = bench.rule("Alpha");
    let identity = bench.term("fun x → x", system.rules[alpha].metas[0].sort);
    assert_eq!(word(bench.kernel.apply(alpha, &[identity], &[])), "yes");
    for piece in bench.kernel.store.parts(identity).to_vec() {
        assert_eq!(word(bench.kernel.apply(alpha, &[piece], &[])), "no");
    }
}
