//! `hence derive`, `hence trace` and `hence prove`.

mod common;

use common::{hence, hence_in, hence_with, root, verdict};
use serde_json::json;

#[test]
fn derive_fills_unknowns_in_any_direction_and_prints_a_valid_proof() {
    for (system, goal, answers) in [
        ("fun", "(fun x → x) (fun y → y) ⇓ ?", json!(["fun y → y"])),
        ("fun", "⊢ fun f → f (f 1) : ?", json!(["(int → int) → int"])),
        ("fun", "⊢ fun x y → x : ?", json!(["τ1 → τ2 → τ1"])),
        ("fun", "fv(fun x → g x) = ?", json!(["{g}"])),
        ("ea", "? ⊕ 4 → 9", json!(["5"])),
        ("ea", "1 ⊕ (2 ⊕ 3) →* 6", json!([])),
        ("imp", "x := 2; y := x × x, ∅ ⇓ [x ↦ ?, y ↦ ?]", json!(["2", "4"])),
        ("lambda", "(λx. x) a =β (λy. a) b", json!([])),
        ("copl/EvalRefML3", "|- let x = ref 2 in !x evalto 2 / @m = 2", json!([])),
        ("copl/Nat", "S(S(Z)) plus ? is S(S(S(Z)))", json!(["S(Z)"])),
        ("copl/Nat", "? times S(S(Z)) is S(S(S(S(Z))))", json!(["S(S(Z))"])),
        ("copl/CompareNat1", "Z is less than S(S(S(S(Z))))", json!([])),
        ("copl/PolyTypingML4", "|- let k = fun x -> fun y -> x in k (k 1 true) [] : ?", json!(["int"])),
    ] {
        assert_eq!(hence(&["derive", "--json", "-r", system, goal]).json()["answers"], answers, "{goal}");
        assert_eq!(verdict(&hence(&["derive", "-r", system, goal]).out), "valid", "{goal}");
    }
}

#[test]
fn derive_finds_an_inhabitant_that_needs_its_variables() {
    let run = hence_with("use fun\nsyntax\n  τ ::= ... | A | B", &["derive", "--json", "⊢ ? : (A → B) → A → B"], "");
    assert_eq!((run.status, &run.json()["nodes"]), (0, &json!(2)));
}

#[test]
fn underivable_is_said_only_when_the_search_is_exhausted() {
    for (system, goal, wanted, status) in [
        ("fun", "⊢ fun x → x x : ?", "underivable", 1),
        ("fun", "(fun x → x x) (fun x → x x) ⇓ ?", "underivable", 1),
        ("lambda", "(λx. x x x) (λx. x x x) →* y", "unknown", 3),
        ("lambda", "a =β b", "unknown", 3),
        ("imp", "while true do x := x + 1, [x ↦ 0] ⇓ ?", "unknown", 3),
        ("imp", "while true do x := x × x, [x ↦ 2] ⇓ ?", "unknown", 3),
        ("copl/CompareNat1", "S(Z) is less than Z", "unknown", 3),
    ] {
        let run = hence(&["derive", "--json", "--fuel", "50000", "-r", system, goal]);
        assert_eq!((&run.json()["verdict"], run.status), (&json!(wanted), status), "{goal}");
    }
    assert_eq!(
        hence(&["derive", "--json", "-r", "imp", "x := 1; y := x + z, ∅ ⇓ ?"]).json()["stuck"],
        "z, [x ↦ 1] ⇓ ?"
    );
}

#[test]
fn all_lists_each_derivation_once() {
    let run = hence(&["derive", "--all", "-r", "lambda", "(λx. x) ((λy. y) a) → ?"]);
    assert_eq!((run.out.matches("theorem").count(), verdict(&run.out).as_str()), (2, "valid"));
    assert!(run.err.contains("there is no other"), "{}", run.err);
}

#[test]
fn trace_names_its_ending_and_prints_a_valid_proof() {
    for (arguments, end, steps) in [
        (&["-r", "fun", "(fun x → x + x) (1 + 2)"][..], "value", 3),
        (&["-r", "fun", "--ascii", "1 (2 + 3)"], "stuck", 1),
        (&["-r", "lambda", "(λx. x x) (λx. x x)"], "cycle", 1),
        (&["-r", "lambda", "--limit", "4", "(λx. x x x) (λx. x x x)"], "limit", 4),
        (&["-r", "lambda", "--relation", "->v", "λx. (λy. y) x"], "value", 0),
        (&["-r", "copl/ReduceNatExp", "S(Z) + Z * Z"], "value", 2),
    ] {
        let run = hence(&[&["trace", "--json"], arguments].concat());
        assert_eq!(
            (&run.json()["end"], &run.json()["steps"], run.status == 3),
            (&json!(end), &json!(steps), end == "limit")
        );
        assert_eq!(verdict(&hence(&[&["trace"], arguments].concat()).out), "valid", "{arguments:?}");
    }
}

#[test]
fn a_session_with_the_prover() {
    let moves = "Tk\nTff\nTf\nTa\ngoal 2\n?4 = int → int\nhint\nundo\nauto\nhint\nTv\nTk\n";
    let run = hence_in(&root(), &["prove", "-r", "fun", "⊢ fun g → g 7 : ?"], moves.as_bytes());
    assert_eq!(run.status, 0);
    insta::assert_snapshot!(run.err + &run.out);
}

#[test]
fn the_prover_saves_holes_and_resumes_from_them() {
    let folder = tempfile::tempdir().unwrap();
    let read = || std::fs::read_to_string(folder.path().join("a.proof")).unwrap();
    let run = hence_in(folder.path(), &["prove", "-r", "ea", "1 ⊕ (2 ⊕ 3) → 1 ⊕ 5"], b"Cd\nsave a.proof\n");
    assert_eq!((run.status, verdict(&read()).as_str()), (3, "incomplete"));
    let braced = "// mine\n1 ⊕ 2 ⇓ 3 by Add { 1 ⇓ 1 ?; 2 ⇓ 2 by ? {} }\n";
    std::fs::write(folder.path().join("a.proof"), read() + braced).unwrap();
    assert_eq!(hence_in(folder.path(), &["prove", "--resume", "a.proof"], b"A\nCst\nauto\nsave\n").status, 0);
    assert!(verdict(&read()) == "valid" && read().contains("// mine"), "{}", read());
}

#[test]
fn search_finds_proofs_in_natural_deduction() {
    let rules = "syntax
  p : name
  A, B ::= p | A ⇒ A {right} | A ∧ A {left}
  Γ : list of A {optional}
judgment Γ ⊢ A
  --- Ax   if A ∈ Γ
  Γ ⊢ A
  Γ, A ⊢ B
  --- ⇒I
  Γ ⊢ A ⇒ B
  Γ ⊢ A ⇒ B    Γ ⊢ A
  --- ⇒E
  Γ ⊢ B
  Γ ⊢ A ∧ B
  --- ∧E
  Γ ⊢ A
";
    let found = hence_with(rules, &["derive", "⊢ (p ⇒ q) ⇒ p ∧ r ⇒ q"], "").out;
    let status = |proof: &str| hence_with(rules, &["check", "-"], proof).status;
    assert_eq!(
        [status(&found), status("p, q ⊢ p  by Ax"), status("p, q ⊢ r  by Ax"), status("given Γ\nΓ, q ⊢ p  by Ax")],
        [0, 0, 1, 3],
        "{found}"
    );
}
