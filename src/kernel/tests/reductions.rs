//! Single steps that are made without naming bound variables.

use super::{Bench, expect};
use crate::kernel::{Attempt, Kernel, NamelessRule, Reduction, Stop};
use crate::system::System;
use crate::term::Term;
use crate::testing::{from_text, sort};

const SYNTAX: &str = "
syntax
  k : integer
  x, y : name
  t, u ::= k | x | t + t {left} | t & t {left} {unordered} | t t {left} | λx. t {binds x in t}
    | both x y. t {binds x y in t} | (t where x) {binds x in t}
  v ::= k | λx. t {subset of t}
  E ::= [] | E + t {context of t}
judgment t ≈ t
judgment t ok
relation t ⇒ t
relation t → t
";

/// Rules are `premises ⊢ conclusion if conditions`.
fn with_rules(rules: &[&str]) -> System {
    let written = rules.iter().enumerate().map(|(number, rule)| {
        let (premises, rest) = rule.split_once('⊢').unwrap_or(("", rule));
        let (conclusion, conditions) = rest.split_at(rest.find(" if ").unwrap_or(rest.len()));
        format!("  {}\n  --- R{number}  {conditions}\n  {}\n\n", premises.trim(), conclusion.trim())
    });
    from_text(&(SYNTAX.to_owned() + &String::from_iter(written)))
}

fn nameless<'s>(system: &'s System, name: &str) -> Option<NamelessRule<'s>> {
    NamelessRule::new(system, system.rules.iter().position(|rule| rule.name() == name).unwrap())
}

#[test]
fn a_rule_is_nameless_only_if_it_keeps_each_term_under_its_binders() {
    let table = r#"
        yes (λx. t) u → t[u/x] ‖ no (λx. t) u → t ‖ no (λx. t) u → u[u/x] ‖ no (λx. t) u → t[t/x] ‖ no y t → t[1/y]
        yes λx. t → λx. t + 1 ‖ no λx. t → λy. t ‖ no (λx. t) u → λx. u ‖ no λx. t → λx. x ‖ no y t → λy. 1
        yes λx. λy. t → λx. t[1/y] ‖ no λx. λy. t → λy. λx. t ‖ no λx. λx. t → 1 ‖ no both x y. t → 1
        yes t t → t ‖ no (λx. t) t → 1 ‖ no x (λx. t) → 1 ‖ no λx. x → 1 ‖ no (λx. t) (t[1/x]) → 1 ‖ no t → u
        yes (t where x) → λx. t ‖ no (x where x) → 1 ‖ no λ"main". 1 → 1
        yes 0 → 1 ‖ no "main" → 1 ‖ no 1 → "main" ‖ no t & u → t ‖ yes t u → t & u ‖ no λx. t → λx. t & t ‖ no E[0] → 1
        yes t → u ⊢ λx. t → λx. u ‖ no t → u ⊢ λx. t → u ‖ no t ⇒ u ⊢ t + 1 → u ‖ no t ok ⊢ t → 1
        no t u → t1 ⊢ (λx. t) u → 1 ‖ no t → u ⊢ (λx. t) u → 1 ‖ no u → t ⊢ t → 1
        yes k1 + k2 → k if k = k1 + k2 ‖ yes k1 + k2 → k if k1 + k2 = k ‖ no k1 + k2 → k if k < k1
        yes t u → 1 if t ≠ u ‖ no (λx. t) u → 1 if t ≠ u ‖ no λx. t → 1 if x ∉ fv(1) ‖ no λx. t → u if u = t
        no λx. t → u if u = t[1/x] ‖ no λx. t → 1 if 1 = t[1/x]"#;
    expect(table, |rule| if nameless(&with_rules(&[rule]), "R0").is_some() { "yes" } else { "no" });
}

fn steps<'s>(kernel: &mut Kernel<'s>, from: Term) -> Result<Vec<Reduction>, Stop> {
    fn finish<'s>(kernel: &mut Kernel<'s>, attempt: Attempt<'s>, found: &mut Vec<Reduction>) -> Result<(), Stop> {
        found.extend(kernel.conclude(attempt.clone())?);
        for premise in attempt.wanted().map_or(Ok(Vec::new()), |source| steps(kernel, source))? {
            kernel.supply(&attempt, premise)?.map_or(Ok(()), |further| finish(kernel, further, found))?;
        }
        Ok(())
    }
    let (system, mut found) = (kernel.system, Vec::new());
    for &rule in system.rules_for(system.relation("→").unwrap().step) {
        let attempt = kernel.attempt(NamelessRule::new(system, rule).unwrap(), from)?;
        attempt.map_or(Ok(()), |attempt| finish(kernel, attempt, &mut found))?;
    }
    Ok(found)
}

/// Whether the term on the left steps to just those on the right.
fn expect_steps(rules: &[&str], table: &str) {
    let system = with_rules(rules);
    let (mut bench, terms) = (Bench::new(&system).given("t"), sort(&system, "t"));
    expect(table, |text| {
        let (from, targets) = text.split_once('→').unwrap();
        let wanted: Vec<Term> = targets.split_terminator(',').map(|target| bench.term(target, terms)).collect();
        let from = bench.term(from, terms);
        let found = steps(&mut bench.kernel, from);
        found.map_or("open", |found| if found.iter().map(|step| step.target()).eq(wanted) { "yes" } else { "no" })
    });
}

#[test]
fn a_step_needs_its_shapes_sorts_premises_and_conditions() {
    let rules = [
        "k1 + k2 → k if k = k1 + k2, k < 10",
        "(λx. t) v → t[v/x]",
        "t → u ⊢ λx. t → λx. u",
        "0 (t t) → t",
        "t1 → k1    t2 → k2 ⊢ t1 + t2 → k1 k2",
        "1 t → v if v = t",
        "2 (t (3 + u)) → u",
    ];
    let table = "
        yes 1 + 2 → 3 ‖ yes 5 + 5 → ‖ yes 1 + x → ‖ yes 3 2 → ‖ yes 1 & 2 → ‖ open t + 1 →
        yes (λx. λy. x y) (λz. y) → λw. (λz. y) w ‖ yes (λx. x) y → ‖ yes λy. (λx. λz. x y) (λz. y) → λy. λz. (λw. y) y
        yes 0 (x x) → x ‖ yes 0 (x y) → ‖ yes 4 (x x) → ‖ yes λx. λy. 0 (x y) → ‖ yes λx. 0 (x x) → λx. x
        yes (1 + 2) + (2 + 2) → 3 4 ‖ yes (1 + 2) + 5 → ‖ yes (1 + 2) + 0 (x x) → ‖ yes 1 5 → 5 ‖ yes 1 x →
        yes 2 (x (3 + y)) → y ‖ yes 2 (x (3 y)) → ‖ yes 2 (x (4 + y)) →";
    expect_steps(&rules, table);
}

#[test]
fn a_rule_that_looks_at_names_is_not_run_under_a_binder() {
    let rules = ["t → u ⊢ λx. t → λx. u", "t u → 1 if fv(t) = fv(u)", "t + u → 1 if t ≠ u"];
    expect_steps(&rules, "yes x x → 1 ‖ yes x y → ‖ yes λx. 1 2 → λx. 1 ‖ open λx. x 1 →");
    expect_steps(&[rules[0], rules[2]], "yes λx. x + 1 → λx. 1 ‖ yes λx. x + x →");
}

#[test]
fn a_premise_is_a_step_of_the_wanted_term_by_the_same_relation() {
    let system = with_rules(&["t → u ⊢ t + 0 → u", "k → 0", "k ⇒ 0"]);
    let mut bench = Bench::new(&system);
    let mut attempt = |rule, text| {
        let from = bench.term(text, sort(&system, "t"));
        bench.kernel.attempt(nameless(&system, rule).unwrap(), from).unwrap().unwrap()
    };
    let (waiting, premises) = (attempt("R0", "1 + 0"), [attempt("R1", "1"), attempt("R1", "2"), attempt("R2", "1")]);
    let premises = premises.map(|attempt| bench.kernel.conclude(attempt).unwrap().unwrap());
    assert_eq!(premises.map(|step| bench.kernel.supply(&waiting, step).unwrap().is_some()), [true, false, false]);
}
