//! Systems as a lecturer would copy them from the blackboard.

mod common;

use common::{Run, hence_with};

/// Natural deduction with quantifiers: the first of the two files in a kept input of the fuzzer.
fn logic() -> &'static str {
    include_str!("fuzz/found/quantifiers.rules").split_once("\n====\n").unwrap().0
}

fn step(known: &str, conclusion: &str, rule: &str) -> Run {
    hence_with(logic(), &["check", "-"], &format!("{known} ⊢ {conclusion}  by {rule}\n  {known} ⊢ {known}  by Ax"))
}

#[test]
fn a_substituted_term_is_read_off_the_step() {
    for (known, conclusion, rule, status) in [
        ("(∀x. R(x, x))", "R(s(y), s(y))", "∀E", 0),
        ("(∀x. R(x, x))", "R(s(y), y)", "∀E", 1),
        ("(∀x. P(zero))", "P(zero)", "∀E", 0),
        ("(∀x. P(zero))", "P(y)", "∀E", 1),
        ("(∀x. ∃y. R(x, y))", "∃z. R(y, z)", "∀E", 0),
        ("(∀x. ∃y. R(x, y))", "∃y. R(y, y)", "∀E", 1),
        ("(∀x. ∃y. R(x, y))", "∃y. R(s(y), y)", "∀E", 1),
        ("R(zero, zero)", "∃x. R(x, zero)", "∃I", 0),
        ("R(zero, zero)", "∃x. R(x, x)", "∃I", 0),
        ("R(zero, y)", "∃x. R(x, x)", "∃I", 1),
        ("(∀y. R(y, y))", "∃x. ∀y. R(x, y)", "∃I", 1),
    ] {
        let run = step(known, conclusion, rule);
        assert_eq!(run.status, status, "{known} ⊢ {conclusion}: {}{}", run.out, run.err);
    }
}

#[test]
fn a_wrong_instance_is_explained() {
    let steps = [step("(∀x. R(x, x))", "R(s(y), y)", "∀E"), step("(∀x. ∃y. R(x, y))", "∃y. R(y, y)", "∀E")];
    insta::assert_snapshot!(steps.map(|run| run.out + &run.err).concat());
}

#[test]
fn a_substituted_term_that_a_condition_speaks_of_must_be_named() {
    let rules = logic().replace("--- ∀E", "--- ∀E   if x ∉ fv(t)");
    assert_eq!(hence_with(&rules, &["check", "-"], "P(y) ⊢ P(y)  by Ax").status, 2);
}

#[test]
fn the_search_gives_up_on_a_false_quantified_goal() {
    assert_eq!(hence_with(logic(), &["derive", "--fuel", "20000", "(∀x. Q(x)) ⊢ ∀x. P(x)"], "").status, 3);
}

#[test]
fn a_found_derivation_does_not_pass_through_its_own_conclusion() {
    let (propositional, _) = logic().split_once("  Γ ⊢ A\n  --- ∀I").unwrap();
    let found = hence_with(propositional, &["derive", "⊢ (P(x) ⇒ Q(x)) ⇒ (Q(x) ⇒ Q(y)) ⇒ P(x) ⇒ Q(y)"], "");
    let mut judgments: Vec<&str> =
        found.out.lines().filter_map(|line| Some(line.split_once("  by ")?.0.trim())).collect();
    let steps = judgments.len();
    judgments.sort_unstable();
    judgments.dedup();
    assert_eq!((found.status, judgments.len()), (0, steps), "{}", found.out);
}

#[test]
fn a_greek_binder_may_be_a_metavariable() {
    let rules = "syntax\n  k : integer\n  μ ::= tick | tock\njudgment k ⊢ μ\n  --- Any\n  k ⊢ μ\n";
    assert_eq!(hence_with(rules, &["check", "-"], "1 ⊢ tock  by Any").status, 0);
}

#[test]
fn a_step_backwards_has_its_ascii_and_latex_spellings() {
    for arrow in ["← ", "<- ", "<-\t", "\\longleftarrow "] {
        let check = |first: &str| hence_with("use ars", &["check", "-"], &format!("{first}\n{arrow}b\n")).status;
        assert_eq!(["a", "d"].map(check), [0, 1], "{arrow}");
    }
}
