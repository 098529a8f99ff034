//! Assertions, and triples that differ by equivalent ones.

use std::sync::LazyLock;

use super::{Bench, expect, word};
use crate::logic::{Decision, Equation, Expr, Prover};
use crate::system::System;
use crate::testing::{built_in, sort};

static HOARE: LazyLock<System> = LazyLock::new(|| built_in("hoare"));

fn bench() -> Bench<'static> {
    Bench::new(&HOARE).given("P Q R a n m")
}

#[test]
fn an_assertion_is_valid_only_if_it_holds_in_every_state() {
    bench().expect(
        "
        yes ⊨ x > 0 ⇒ x ≥ 1 ‖ no ⊨ x ≥ 0 ⇒ x ≥ 1 ‖ open ⊨ x / 0 = 0 ‖ open ⊨ f(x) = 0 ‖ yes ⊨ f(x) = f(x + 0)
        yes ⊨ ∀x. ∃y. y > x ‖ no ⊨ ∃y. ∀x. y > x ‖ no ⊨ (∃x. x > 0) ⇒ x > 0 ‖ no ⊨ x > 0 ⇒ ∀x. x > 0
        yes ⊨ P ∨ ¬P ‖ open ⊨ P ‖ open ⊨ n > 0 ‖ yes ⊨ (∀x. P) ⇒ P[1/x] ‖ open ⊨ P ⇒ P[1/x] ‖ open ⊨ P ⇒ ∀x. P
        yes ⊨ x = 1 ⇒ a = (a[1/x]) ‖ open ⊨ a = (a[1/x])
        ",
    );
}

#[test]
fn an_implication_holds_by_its_form_only_if_it_does() {
    let mut bench = bench();
    bench.kernel.arithmetic.prover = Prover::default().with_steps(0);
    bench.expect(
        "
        yes ⊨ P ∧ Q ⇒ Q ∧ P ‖ open ⊨ P ⇒ P ∧ Q ‖ open ⊨ P ∨ Q ⇒ P ‖ open ⊨ P ∧ P ‖ open ⊨ P ∨ P
        yes ⊨ P ∧ (P ⇒ Q) ⇒ Q ‖ open ⊨ Q ∧ (P ⇒ Q) ⇒ P ‖ open ⊨ P ∧ (P ∧ R ⇒ Q) ⇒ Q ‖ open ⊨ P ∧ (P ∨ Q) ⇒ Q
        yes ⊨ P ⇒ Q ∨ P ‖ open ⊨ P ⇒ Q ∨ R ‖ open ⊨ P ⇒ (P ⇒ Q) ‖ open ⊨ P ⇒ ¬P
        ",
    );
}

#[test]
fn an_assumed_assertion_is_a_hypothesis() {
    bench().assuming(&["⊨ P ⇒ Q", "⊨ f(x) > 0", "⊨ n > 0", "not ⊨ R"]).expect(
        "
        yes ⊨ P ⇒ Q ‖ yes ⊨ ¬Q ⇒ ¬P ‖ open ⊨ Q ⇒ P ‖ yes ⊨ f(y + 1) ≥ 0 ‖ open ⊨ f(y) > 1 ‖ no ⊨ x > 0
        yes ⊨ n ≥ 0 ‖ open ⊨ m ≥ 0 ‖ no ⊨ R ‖ open ⊨ ¬R
        ",
    );
}

/// The prover is given a weaker fact than the assumed one, so its counterexample may be none.
#[test]
fn nothing_is_refuted_from_a_part_of_what_is_assumed() {
    for (facts, refuted) in [(&[][..], true), (&["m > 0"], true), (&["⊨ P ⇒ Q"], false), (&["not ⊨ P"], false)] {
        let mut bench = bench().assuming(facts);
        let assertion = bench.term("n > 0", sort(&HOARE, "P"));
        assert_eq!(matches!(bench.kernel.decide(assertion), Ok(Decision::Invalid(_))), refuted, "{facts:?}");
    }
}

#[test]
fn what_is_assumed_valid_needs_no_prover() {
    let mut bench = bench().assuming(&["⊨ P ⇒ Q"]);
    bench.kernel.arithmetic.prover = Prover::default().with_steps(0);
    let [assumed, other] = ["P ⇒ Q", "Q ⇒ P"].map(|text| {
        let assertion = bench.term(text, sort(&HOARE, "P"));
        matches!(bench.kernel.decide(assertion), Ok(Decision::Valid(_)))
    });
    assert_eq!((assumed, other), (true, false));
}

#[test]
fn a_decision_is_made_again_after_an_assumption_or_a_definition() {
    let mut bench = bench();
    expect("open ⊨ n ≥ 0 ‖ yes ⊨ abs(x) ≥ 0", |text| bench.ask(text));
    bench = bench.assuming(&["⊨ n > 0"]);
    expect("yes ⊨ n ≥ 0 ‖ yes ⊨ abs(x) ≥ 0", |text| bench.ask(text));
    let x = || Expr::Var("x".into());
    let identity = Equation { name: "abs".into(), parameters: vec![x()], body: x(), guard: None };
    assert_eq!(bench.kernel.arithmetic.define(vec![identity]), Ok(()));
    bench.expect("no ⊨ abs(x) ≥ 0");
}

/// A solver's answer may not go unnamed.
#[cfg(unix)]
#[test]
fn an_outside_solver_is_listed_once_its_word_is_taken() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("mock");
    std::fs::write(&program, "#!/bin/sh\necho unsat\n").unwrap();
    std::fs::set_permissions(&program, std::fs::Permissions::from_mode(0o700)).unwrap();
    let mut bench = bench();
    bench.kernel.arithmetic.prover =
        Prover::default().with_steps(0).with_solver(program.to_str(), std::time::Duration::from_secs(60));
    assert_eq!((bench.ask("⊨ P ⇒ P"), bench.kernel.arithmetic.solvers()), ("yes", &[][..]));
    // A script is busy for a moment if another test forks while it is being written.
    let taken = (0..1000).filter(|number| bench.ask(&format!("⊨ x * x + {number} ≥ 0")) == "yes").take(2).count();
    assert_eq!((taken, bench.kernel.arithmetic.solvers()), (2, &["mock".to_owned()][..]));
}

#[test]
fn a_triple_is_restated_only_with_equivalent_assertions() {
    let mut bench = bench();
    let triple = bench.judgment("{x > 0} skip {y > 0}");
    let table = "
        yes {x > 0} skip {y > 0} ‖ yes {x ≥ 1} skip {0 < y} ‖ no {x > 0} havoc y {y > 0} ‖ no ⟨skip, ∅⟩ → ∅
        no {x > 1} skip {y > 0} ‖ no {x ≥ 0} skip {y > 0} ‖ no {x > 0} skip {y > 1} ‖ no {x > 0} skip {y ≥ 0}
        open {x > 0 / 0} skip {y > 0}";
    expect(table, |text| {
        let statement = bench.judgment(text);
        let [assumed, supposed] = [bench.kernel.assume(triple), bench.kernel.suppose(triple)].map(|theorem| {
            bench.kernel.restate(theorem, statement).map(|restated| (restated.statement(), restated.is_proved()))
        });
        assert!(assumed.is_err() || (assumed, supposed) == (Ok((statement, true)), Ok((statement, false))), "{text}");
        word(assumed)
    });
}

#[test]
fn only_a_triple_is_restated_and_only_with_an_assertion() {
    let mut bench = bench();
    let (run, triple) = (bench.judgment("⟨skip, ∅⟩ → ∅"), bench.judgment("{P ∨ ¬P} skip {true}"));
    assert_eq!(word(bench.kernel.restate(bench.kernel.assume(run), triple)), "no");
    let (mut parts, op) = (bench.kernel.store.parts(triple).to_vec(), bench.kernel.store.op(triple).unwrap());
    parts[0] = bench.term("a", sort(&HOARE, "a"));
    let ill_sorted = bench.kernel.store.assemble(op, &parts);
    assert_eq!(word(bench.kernel.restate(bench.kernel.assume(triple), ill_sorted)), "no");
}
