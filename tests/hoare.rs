//! Hoare proofs: attacks on soundness, rule files of one's own, options, messages and sizes.

mod common;

use common::{check, hence, hence_in, hence_with, root, verdict};
use quickcheck::{Arbitrary, Gen};
use serde_json::{Value, json};

fn program(system: &str, body: &str) -> String {
    format!("use {system}\nprogram p:\n  {body}\n")
}

fn run(arguments: &[&str], proof: &str) -> common::Run {
    hence_in(&root(), &[arguments, &["-"]].concat(), proof.as_bytes())
}

/// The report on a proof in `hoare`, with a prover that gives up soon.
fn hurried(proof: &str) -> Value {
    run(&["check", "--json", "--fuel", "300000", "-r", "hoare"], proof).json()
}

/// The report on a proof that uses the rule file `own.rules`.
fn with_rules(rules: &str, proof: &str) -> Value {
    hence_with(rules, &["check", "--json", "-"], proof).json()
}

#[test]
fn wrong_proofs_are_never_valid() {
    for proof in [
        "given a\n{a = 0} x := 1 {a = 0}  by ass",
        "given P\n{P} x := 1 {P}  by ass",
        "given P\n{P} havoc x {P}  by havoc",
        "given P\nP ⇒ ∀x. P",
        "given P\n(∃x. P) ⇒ P",
        "given a\n∃x. x = a",
        "given x\n{y = 0} x := 1 {y = 0}  by ass",
        "given x, y\nassume x ≠ y\n¬(x = y)",
        "given a1, a2\nassume a1 ≠ a2\na1 < a2 ∨ a1 > a2",
        "given P, Q\nassume P ⇒ Q\nQ ⇒ P",
        "given n\nassume n > 0\nn > 1 ∨ false",
        "def N = n\ngiven n\nN − n = 0 ∧ true",
        "def D = x > 0\nD ⇒ ∀x. D",
        "∀x. ∃y. ∀x. y = x",
        "(∀x. ∃y. x = y) ⇒ ∃y. ∀x. x = y",
        "(∀k. k > x) ⇔ k > x",
        "¬(∃k. k > x) ⇔ ¬(k > x)",
        "∃y. ∀x. x ≤ y",
        "∀x. x = x_1 ∨ x = x1",
        "0 < x < 0 ∨ 2 < 1 < 3",
        "x / 0 = y / 0",
        "¬(1 / 0 = 1 / 0)",
        "given n\n¬(n / 0 = n / 0)",
        "def H = g\nfunction H(k) = 0\ng(1) = 0",
        "function f(n) = 1  if n > 0\nf(0) = 1",
        "function max(a, b) = a\nmax(1, 2) = 2",
        "given n\nfunction f(k) = n\nf(0) = f(1)",
        "{true} skip {true}  by skip\n{true} x := 1 {x = 2}  by auto",
        "{x = 1} x := 2 {x = 1}  by cons\n  {x = 1} skip {x = 1}  by skip",
        "{x = 0} x := 1; x := 2 {x = 1}  by comp\n  {true} x := 2 {true}\n  {true} x := 1 {x = 1}",
        "{true} if x > 0 then y := 1 else y := 2 {y = 1}  by if\n  {true} y := 1 {y = 1}\n  {false} y := 2 {y = 1}",
        "program p:\n  { true } while x > 0 do skip; while true invariant { false } do skip { false }",
        "program p:\n  { true } x := 0; while x > 0 do skip { false }",
        "program p:\n  { true } skip { false }\n{true} skip {false}  by p",
        "{x = 0} x := 1; while x > 0 do skip {x = 5}  by auto",
        "given S\nprogram p:\n  { x = 0 } S { x = 0 }",
    ] {
        let report = hurried(proof);
        assert_ne!(report["verdict"], "valid", "{proof}");
        let mut diagnostics = report["diagnostics"].as_array().unwrap().iter();
        assert!(diagnostics.all(|it| it["code"] != "syntax" && it["code"] != "ambiguous"), "{proof}: {report}");
    }
}

#[test]
fn arbitrary_terms_and_lemmas_are_used() {
    for proof in [
        "given P\n(∀x. P) ⇒ P",
        "1 / 0 = 1 / 0",
        "given P, a\nP[a/x] ⇒ ∃x. P",
        "given n\nassume n > 0\n{x = n} x := x − 1 {x ≥ 0}  by cons\n  {x > 0} x := x − 1 {x ≥ 0}",
        "given n, m\nassume n < m\nn + 1 ≤ m",
        "{x = 1} y := x; if y > 0 then x := 2 else havoc x {x = 2}  by auto",
        "{x ≥ 0} while x > 0 do x := x − 1 {x = 0}  by auto",
        "assume f(k) > k\nf(f(0)) > 1",
        "def BODY = x := x + 1; y := x\nprogram p:\n  { x = 0 } BODY; BODY { y = 2 }",
        "program p:\n  { x = 0 } x := 1 { x > 0 }\n{x = 0} x := 1 {x ≥ 0}  by cons\n  {x = 0} x := 1 {x > 0}  by p",
    ] {
        assert_eq!(hurried(proof)["verdict"], "valid", "{proof}");
    }
}

#[test]
fn strict_checking_wants_assertions_literally() {
    let proof = "use hoare\n{k > 0} k := k + 1 {k > 1}  by ass\n";
    assert_eq!(verdict(proof), "valid");
    assert_eq!(run(&["check", "--json", "--strict"], proof).json()["diagnostics"][0]["code"], "not-strict");
}

#[test]
fn habits_of_other_courses_give_the_same_proof() {
    for body in [
        "{ k ≥ 0 } while k > 0 do (k := k − 1; skip) { k = 0 }",
        "{{ k >= 0 }} while k <> 0 do k := k - 1; skip; od; {{ k <= 0, k >= 0 }} ->> {{ k = 0 }}",
        "[k ≥ 0] while k > 0 do { [k > 0] k := k − 1 [k ≥ 0]; skip } [k = 0]",
        "{ k ≥ 0 } while k > 0 do if k > 1 then k := k − 2; skip else skip; k := 0 fi done { k = 0 }",
        "{ k ≥ 0 } while k > 0 do if k > 1 then k := k − 2 else k := 0; skip end { k = 0 }",
        "{ k ≥ 0 } while k > 0 do if k > 1 then k := k − 2 else skip; k := 0 fi { k = 0 }",
    ] {
        assert_eq!(verdict(&program("hoare", body)), "valid", "{body}");
        assert_eq!(verdict(&program("hoare", &body.replace("k = 0", "k = 1"))), "invalid", "{body}");
    }
}

#[test]
fn a_logic_can_be_declared_from_nothing() {
    let rules = "syntax
  n : integer
  x : name
  e ::= n | x | e plus e {left} {is +}
  A, B, C ::= e below e {is <} | A so A {right} {is ⇒} | A also A {left} {is ∧}
  c ::= put e in x | c then c {right}

judgment c from A to B  {triple}

  ---------------------------- Put
  put e in x from B[e/x] to B

  c1 from A to C    c2 from C to B
  -------------------------------- Then
  c1 then c2 from A to B

  c from A' to B'
  --------------- Weaken   if ⊨ A so A', ⊨ B' so B
  c from A to B
";
    let proof = "program p:\n  { 0 below u } put u plus u in v then put v plus 1 in w { 2 below w }\n";
    assert_eq!(with_rules(rules, proof)["verdict"], "valid");
    assert_eq!(
        with_rules(rules, &proof.replace("2 below", "3 below"))["diagnostics"][0]["counterexample"],
        json!({"u": 1})
    );
    for (slip, words) in
        [("{is +}", "{is ¬}"), ("{is ∧}", ""), ("{is <}", "{is ∀}"), ("c from A to B  {", "c from A  {")]
    {
        assert_eq!(
            with_rules(&rules.replace(slip, words), proof)["diagnostics"][0]["code"],
            "bad-annotation",
            "{words}"
        );
    }
}

#[test]
fn programs_follow_the_rule_file() {
    let rules = "use hoare
syntax
  S ::= ... | assert b | if b do S
judgment {P} S {Q}
  ---- assert
  {b ∧ Q} assert b {Q}

  {b ∧ P} S {Q}
  ---- when   if ⊨ ¬b ∧ P ⇒ Q
  {P} if b do S {Q}
";
    let proof = "program p:\n  { true } k := j; if k < 0 do k := 0; assert k ≥ 0 { k ≥ j }\n";
    assert_eq!(with_rules(rules, proof)["verdict"], "valid");
    assert_eq!(with_rules(rules, &proof.replace("k ≥ 0", "k > 0"))["diagnostics"][0]["code"], "side-condition");
    assert_eq!(
        with_rules("use hoare\nremove rule cons\n", "program p:\n  {true} skip {true}")["verdict"],
        "unreadable"
    );
    assert_eq!(with_rules("use hoare\nremove rule skip\n", "program p:\n  {true} skip {true}")["verdict"], "unknown");
}

#[test]
fn printed_derivations_check_strictly() {
    for name in ["hoare/sorting", "hoare/coins", "hoare-total/loops", "hoare-repeat/digits", "hoare-floyd/forwards"] {
        let printed = hence(&["render", "--derivation", "--format", "indent", &format!("proofs/{name}.proof")]).out;
        let (header, _) = printed.split_once('\n').unwrap();
        let (_, last) = printed.rsplit_once("theorem ").unwrap();
        let report = run(&["check", "--json", "--strict"], &format!("{header}\ntheorem {last}")).json();
        assert!(report["verdict"] == "valid" && !printed.contains("program "), "{name}: {report}");
    }
}

const OVERSHOOTS: &str = "use hoare-total
program overshoots:
  { n ≥ 0 }
  k := 0;
  while k < n invariant { 0 ≤ k ∧ k ≤ n } variant { k } do
    k := k + 2
  { k = n }
";

#[test]
fn messages_name_the_obligation_and_the_states() {
    let ran = run(&["check", "--conditions"], OVERSHOOTS);
    insta::assert_snapshot!(ran.err + &ran.out);
}

#[test]
fn conditions_are_exported() {
    let folder = tempfile::tempdir().unwrap();
    let report =
        run(&["check", "--json", "--conditions", "--smtlib", folder.path().to_str().unwrap()], OVERSHOOTS).json();
    let conditions = report["conditions"].as_array().unwrap();
    let kept = conditions.iter().find(|condition| condition["origin"] == "invariant kept").unwrap();
    assert_eq!((&kept["line"], &kept["counterexample"]["n"]), (&json!(5), &json!(1)));
    let scripts: Vec<_> =
        std::fs::read_dir(folder.path()).unwrap().map(|file| std::fs::read_to_string(file.unwrap().path())).collect();
    assert_eq!(scripts.len(), conditions.len());
    assert!(scripts.iter().flatten().all(|script| script.contains("v.n") && script.ends_with("(check-sat)\n")));
}

#[cfg(unix)]
#[test]
fn a_solver_is_named_and_only_a_clear_answer_counts() {
    use std::os::unix::fs::PermissionsExt;
    let (folder, proof) = (tempfile::tempdir().unwrap(), "use hoare\nf(0) = 0\n");
    let solvers = [("sure", "echo unsat"), ("rambling", "echo maybe"), ("hanging", "exec /bin/sleep 20")];
    for (name, script) in solvers {
        std::fs::write(folder.path().join(name), format!("#!/bin/sh\n{script}\n")).unwrap();
        std::fs::set_permissions(folder.path().join(name), std::fs::Permissions::from_mode(0o755)).unwrap();
    }
    let asked = |name: &str, seconds| {
        run(&["check", "--solver-time", seconds, "--solver", folder.path().join(name).to_str().unwrap()], proof)
    };
    assert!(asked("sure", "60").out.contains("valid, trusting sure"));
    for name in ["rambling", "hanging", "missing"] {
        assert_eq!(asked(name, "1").status, 3, "{name}");
    }
    assert_eq!(run(&["check", "--solver", "none"], proof).status, 3);
}

#[test]
fn long_and_deep_programs_are_checked() {
    let doubled = format!("{{ x = 1 }} {} {{ x = 2 ^ 100 }}", "x := x + x; ".repeat(100));
    let counted = format!("{{ x = 0 }} {} {{ x = 300 }}", "x := x + 1; ".repeat(300));
    let nested = format!("{{ true }} {} skip {{ true }}", "while true invariant { true } do ".repeat(2_000));
    for body in [doubled, counted, nested] {
        assert_eq!(verdict(&program("hoare", &body)), "valid", "{}", &body[..40]);
    }
    let branching = format!("{{ true }} {} {{ x ≥ 0 }}", "if x > y then skip else skip; ".repeat(40));
    assert!(
        check(&program("hoare", &branching))["diagnostics"][0]["message"].to_string().contains("too many to check")
    );
}

/// A random statement without loops, and what it does to `[x, y]`.
type Effect = Box<dyn Fn([i64; 2]) -> [i64; 2]>;

fn statement(random: &mut Gen, depth: u8) -> (String, Effect) {
    let [to, from, choice] =
        [2, 2, if depth == 0 { 1 } else { 3 }].map(|ways| usize::from(u8::arbitrary(random) % ways));
    let (number, [target, source]) = (i64::from(u8::arbitrary(random) % 5), [to, from].map(|at| ["x", "y"][at]));
    if choice == 0 {
        let assign = move |mut state: [i64; 2]| {
            state[to] = number - state[from];
            state
        };
        return (format!("{target} := {number} − {source}"), Box::new(assign));
    }
    let ((one, first), (other, second)) = (statement(random, depth - 1), statement(random, depth - 1));
    if choice == 1 {
        return (format!("({one}; {other})"), Box::new(move |state| second(first(state))));
    }
    let branch = move |state: [i64; 2]| if state[to] < number { first(state) } else { second(state) };
    (format!("(if {target} < {number} then {one} else {other})"), Box::new(branch))
}

#[test]
fn verdicts_agree_with_running_the_program_in_both_directions() {
    let mut random = Gen::from_size_and_seed(10, 4);
    let (mut text, mut wrong) = (String::new(), Vec::new());
    for line in 1..=40 {
        let (code, effect) = statement(&mut random, 3);
        let least = (0..16).map(|state| effect([state / 4, state % 4])).map(|[x, y]| x + 2 * y).min().unwrap();
        let bound = least + line % 2;
        text += &format!("program p{line}: {{ 0 ≤ x < 4 ∧ 0 ≤ y < 4 }} {code} {{ x + 2 * y ≥ {bound} }}\n");
        wrong.extend((bound > least).then(|| json!(line)));
    }
    for system in ["hoare", "hoare-floyd"] {
        let report = run(&["check", "--json", "-r", system], &text).json();
        let diagnostics = report["diagnostics"].as_array().unwrap();
        assert!(
            diagnostics
                .iter()
                .all(|it| it["code"] == "consequence" && it["help"].to_string().contains("program is wrong"))
        );
        assert_eq!(diagnostics.iter().map(|it| it["line"].clone()).collect::<Vec<_>>(), wrong, "{system}");
    }
}
