//! Hoare triples, as annotated programs and as trees.

use super::*;

const GOAL: &str = "{ n ≥ 0 } i := 0; s := 0; while i < n do (i := i + 1; s := s + 2) { s = twice(n) }";

fn annotated(invariant: &str) -> String {
    format!("program q:\n  {}\n", GOAL.replace("while", &format!("{{ {invariant} }} while")))
}

fn desk(more: &str) -> Desk {
    let top = "rules = 'hoare'\nsolutions = 'model.proof'\npreamble = 'function twice(n) = 2 × n'";
    Desk::new(&format!("{top}\n[[exercise]]\nname = 'q'\ngoal = '{GOAL}'\npoints = 8\n{more}"))
        .with("model.proof", annotated("i ≤ n ∧ s = 2 × i"))
}

#[test]
fn half_the_points_are_for_the_invariants() {
    let right = annotated("s = i + i ∧ n ≥ i");
    desk("").expect(&[
        (&right, "valid 8"),
        (&right.replace("n ≥ 0", "0 ≤ n").replace("program q", "program mine"), "valid 8"),
        (&format!("program q:\n  {GOAL}\n{right}"), "valid 8"),
        (&right.replace("s := 0;", "{ i = 0 ∧ n > 0 } s := 0;"), "invalid 7"),
        (&annotated("s = 2 × i"), "invalid 2"),
        (&annotated("s = 2 × i ∧ s = i ∧ s = 3 × i ∧ s = n"), "invalid 1"),
        (&annotated("true"), "invalid 0"),
        (&annotated("false"), "invalid 0"),
        (&format!("program q:\n  {GOAL}"), "incomplete 0"),
    ]);
}

#[test]
fn the_program_its_specification_and_its_functions_cannot_be_changed() {
    let right = annotated("i ≤ n ∧ s = 2 × i");
    desk("").expect(&[
        (&right.replace("{ n ≥ 0 }", "{ false }"), "invalid 0"),
        (&right.replace("s = twice(n)", "true"), "invalid 0"),
        ("program q:\n  { n ≥ 0 } s := 2 × n { s = twice(n) }", "invalid 0"),
        (&format!("function twice(n) = 0\n{}", annotated("s = 0")), "invalid 0"),
        (&format!("assume s = twice(n)\n{}", annotated("true")), "invalid 0"),
        (&format!("function bad(n) = bad(n) + 1\n{right}"), "valid 8"),
    ]);
    let defining = "function f(n) = 1\nprogram q:\n  { true } x := 1 { x = f(0) }";
    let class = exercise("hoare", "{ true } x := 1 { x = f(0) }", 1, "").with("class/a.proof", defining).class();
    assert_eq!(class[0]["points"], 0);
    let aliased = "def H = f\nfunction H(n) = 1\nprogram q:\n  { true } x := 1 { x = f(0) }";
    let class = exercise("hoare", "{ true } x := 1 { x = f(0) }", 1, "").with("class/a.proof", aliased).class();
    assert_eq!(class[0]["points"], 0);
}

#[test]
fn a_function_of_one_exercise_does_not_serve_another() {
    let goal = "goal = '{ true } x := 1 { x = f(0) }'";
    let sheet = format!(
        "rules = 'hoare'\n[[exercise]]\nname = 'a'\n{goal}\npreamble = 'function f(n) = 1'\n[[exercise]]\nname = 'b'\n{goal}"
    );
    let answer = |name: &str| format!("program {name}:\n  {{ true }} x := 1 {{ x = f(0) }}\n");
    let paper = format!("function f(n) = 1\n{}{}", answer("a"), answer("b"));
    Desk::new(&sheet).expect(&[(&paper, "valid 1, unknown 0, look")]);
}

#[test]
fn a_sheet_may_ask_for_a_tree() {
    let goal = "{ x > 0 } x := x + 1 { x > 0 }";
    let program = format!("program q:\n  {goal}");
    let tree = format!("{goal}  by cons\n  {{ x + 1 > 0 }} x := x + 1 {{ x > 0 }}  by ass");
    assert!(exercise("hoare", goal, 1, "").grade(&[]).err.contains("no-work"));
    exercise("hoare", goal, 1, "").expect(&[(&program, "valid 1"), (&tree, "valid 1")]);
    exercise("hoare", goal, 1, "tree = true").expect(&[(&program, "invalid 0"), (&tree, "valid 1")]);
    exercise("hoare", goal, 1, "forbid = ['cons']").expect(&[(&program, "invalid 0")]);
}

#[test]
fn a_false_triple_is_warned_of() {
    let run = exercise("hoare", "{ n ≥ 0 } i := 0; while i < n do i := i + 2 { i = n }", 1, "").grade(&[]);
    assert!(run.err.starts_with("warning[") && run.err.contains("sheet.toml:4:"), "{}", run.err);
    assert_eq!(desk("").grade(&[]).err, "");
}
