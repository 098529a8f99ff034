//! The built-in systems load cleanly, come with examples, and mean what their courses say.

mod common;

use common::{files, hence, root, verdict};

/// The names of the rule files that are whole systems.
fn systems() -> Vec<String> {
    let paths = files("rules".as_ref(), "rules").into_iter();
    let whole = paths.filter(|path| !std::fs::read_to_string(path).unwrap().lines().any(|line| line == "fragment"));
    let name = |path: std::path::PathBuf| path.strip_prefix(root().join("rules")).unwrap().with_extension("");
    whole.map(|path| name(path).to_str().unwrap().replace('\\', "/")).collect()
}

/// Each case is a system and a proof in it.
fn assert_verdicts(expected: &str, cases: &[(&str, &str)]) {
    for (system, proof) in cases {
        assert_eq!(verdict(&format!("use {system}\n{proof}")), expected, "{system}: {proof}");
    }
}

#[test]
fn each_system_loads_without_a_warning() {
    for system in systems() {
        let run = hence(&["rules", &system]);
        assert_eq!((run.status, run.err.as_str()), (0, ""), "{system}");
    }
}

#[test]
fn each_system_is_documented_and_has_right_and_wrong_examples() {
    let page = std::fs::read_to_string(root().join("docs/systems.md")).unwrap();
    for system in systems() {
        assert!(page.contains(&format!("`{system}`")), "{system} is not in docs/systems.md");
        // The Hoare logics share their examples, and have tests of their own.
        if system.starts_with("hoare") {
            continue;
        }
        let examples = files(&root().join("proofs").join(&system), "proof");
        let wrong = examples.iter().filter(|path| path.parent().unwrap().ends_with("wrong")).count();
        assert!(0 < wrong && wrong < examples.len(), "{system} has {wrong} wrong examples of {}", examples.len());
    }
}

#[test]
fn a_property_can_be_typed_in_ascii() {
    for property in ["a -> a' ===> a' -/->", "a ->* a' <==> a -> a'"] {
        assert_eq!(hence(&["refute", "-r", "ea", "--json", "--limit", "50", property]).json()["verdict"], "refuted");
    }
}

#[test]
fn programs_have_their_results() {
    for (system, goal, answer) in [
        ("ea-err", "(1 ⊕ 0) ⊕ 2 ⇓ ?", "⊥"),
        ("lea", "let x = 1 in (let x = 5 in x) ⊕ x, ∅ ⇓ ?", "6"),
        ("fun-infer", "infer fun f x → f x + x : ?", "(int → int) → int → int"),
        ("imp", "⟦y := 1; while x > 0 do (y := y × 2; x := x − 1)⟧[x ↦ 10] = ?", "[x ↦ 0, y ↦ 1024]"),
        ("imp-steps", "⟨if not x < 1 then y := 1 else y := 2 | ∅⟩ ↠ ?", "[y ↦ 2]"),
        ("while", "⟨x := 7; y := x − 2 * 3, ∅⟩ → ?", "[x ↦ 7, y ↦ 1]"),
        ("miniml", "snd (true, 7 − 2 × 3) ⟶ ?", "1"),
        ("miniml-church", "⊢ fix(fun (f : int ⇒ bool) → f) : ?", "int ⇒ bool"),
        ("pcf", "Fix(λf n. if isZero(n) then 0 else n ⊕ f (n ⊕ −1)) 4 ⇓v ?", "10"),
        ("copl/EvalML1Err", "1 + (if 2 then 3 else 4) evalto ?", "error"),
        (
            "copl/EvalML4",
            "|- let rec f = fun n -> if n < 1 then [] else n :: f (n - 1) in f 2 evalto ?",
            "2 :: 1 :: []",
        ),
        ("copl/EvalML5", "|- match [] with x :: y -> 1 | _ -> 2 evalto ?", "2"),
        ("copl/EvalNamelessML3", "|- let rec . = fun . -> if #1 < 1 then 9 else #2 (#1 - 1) in #1 2 evalto ?", "9"),
        ("copl/EvalContML4", "|- 1 + (letcc k in 10 * k 2) evalto ?", "3"),
        ("copl/While", "if x <= 0 || x = 2 then x := x * x else skip changes x = 2 to ?", "x = 4"),
    ] {
        assert_eq!(hence(&["derive", "--json", "-r", system, goal]).json()["answers"][0], answer, "{system}: {goal}");
    }
}

#[test]
fn what_the_rules_leave_out_has_no_derivation() {
    for (system, goal) in [
        ("imp", "⟦x := y⟧∅ = ?"),
        ("while", "F^5 ⟦while true do x := x + 1⟧∅ = ?"),
        ("fun-infer", "infer fun x → x x : ?"),
        ("fun-infer", "infer fun x → x + 1 fails"),
        ("unify", "{f(X, X) ≐ f(a, b)}, ∅ →* ∅, ?"),
        ("unify", "{f(X) ≐ f(a, b)}, ∅ →* ∅, ?"),
        ("miniml", "add false ⟶ ?"),
        ("miniml-pair", "⊢ add 1 : ?"),
        ("pcf", "hd(Nil) ⇓v ?"),
        ("copl/TypingML4", "|- let f = fun x -> x in if f true then f 1 else 2 : ?"),
    ] {
        assert_eq!(
            hence(&["derive", "--json", "-r", system, goal]).json()["verdict"],
            "underivable",
            "{system}: {goal}"
        );
    }
}

#[test]
fn each_strategy_takes_its_own_redex() {
    let term = "(λx. (λy. y) x x) ((λz. z) (λw. w))";
    let outer = "(λy. y) ((λz. z) (λw. w)) ((λz. z) (λw. w))";
    let (body, argument) = ("(λx. x x) ((λz. z) (λw. w))", "(λx. (λy. y) x x) (λw. w)");
    for (relation, taken) in [("→no", outer), ("→n", outer), ("→ao", body), ("→v", argument)] {
        for reduct in [outer, body, argument] {
            let expected = if reduct == taken { "valid" } else { "invalid" };
            assert_verdicts(expected, &[("lambda", &format!("{term}\n{relation} {reduct}"))]);
        }
    }
}

#[test]
fn sequencing_is_associative_in_while_alone() {
    assert_verdicts("valid", &[("while", "⟨(skip; x := 1); y := 2, ∅⟩ ⇒* ⟨skip; (x := 1; y := 2), ∅⟩  by Refl")]);
    assert_verdicts(
        "invalid",
        &[("imp-steps", "⟨(skip; x := 1); y := 2 | ∅⟩ →* ⟨skip; (x := 1; y := 2) | ∅⟩  by Refl")],
    );
}

#[test]
fn the_games_read_their_own_notation_only() {
    assert_verdicts(
        "incomplete",
        &[
            ("copl/Nat", "S(Z) plus Z is S(Z) ?"),
            ("copl/EvalML1", "3 - -2 evalto 5 ?"),
            ("copl/EvalML2", "fun = 1 |- fun evalto 1 ?"),
            ("copl/EvalML4", "|- 1 evalto (1) ?"),
            ("copl/While", "|- true && true || true evalto true ?"),
        ],
    );
    assert_verdicts(
        "unreadable",
        &[
            ("copl/Nat", "S((Z)) plus Z is S(Z) ?"),
            ("copl/EvalML1", "3*-2 evalto -6 ?"),
            ("copl/EvalML1", "1 evalto (1) ?"),
            ("copl/EvalML3", "|- f fun x -> x evalto 1 ?"),
            ("copl/EvalML3", "|- fun x y -> x evalto 1 ?"),
            ("copl/EvalRefML3", "/ |- 1 evalto 1 ?"),
            ("copl/While", "|- true || true && true evalto true ?"),
        ],
    );
}

#[test]
fn a_file_may_end_in_a_comment_but_not_be_empty() {
    assert_verdicts("valid", &[("copl/Nat", "Z plus Z is Z by P-Zero {} // no line end")]);
    assert_verdicts("unreadable", &[("copl/Nat", "")]);
}
