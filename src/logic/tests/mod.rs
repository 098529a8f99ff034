//! Verdicts on chosen formulas.

mod definitions;
mod notation;
#[cfg(unix)]
mod outside;
mod random;

use notation::{equations, expr, formula};

use super::{By, Connective, Decision, Expr, Formula, Functions, MAX_DEPTH, Operator, Prover, State, holds};

const VALID: Decision = Decision::Valid(By::BuiltIn);

fn functions() -> Functions {
    let text = "fib(0) = 0; fib(1) = 1; fib(n) = fib(n - 1) + fib(n - 2) if n ≥ 2;
        sum(0) = 0; sum(n) = n + sum(n - 1) if n > 0;
        gcd(a, a) = a; gcd(a, b) = gcd(a - b, b) if a > b > 0; gcd(a, b) = gcd(a, b - a) if b > a > 0;
        euclid(a, 0) = a; euclid(a, b) = euclid(b, a % b);
        digits(0) = 0; digits(n) = n % 10 + digits(n / 10) if n > 0";
    Functions::define(equations(text)).unwrap()
}

fn state(text: &str) -> State {
    let entry = |entry: &str| entry.split_once(" = ").map(|(name, value)| (name.trim().into(), value.parse().unwrap()));
    text.split(',').filter_map(entry).collect()
}

fn invalid(text: &str) -> Decision {
    Decision::Invalid(state(text).into_iter().collect())
}

fn decide(text: &str) -> Decision {
    Prover::default().decide(&formula(text), &functions())
}

#[test]
fn true_formulas_are_valid() {
    let lines = include_str!("valid.txt").lines().filter(|line| !line.starts_with("//"));
    let unproved: Vec<_> = lines.map(|line| (line, decide(line))).filter(|(_, decision)| *decision != VALID).collect();
    assert!(unproved.is_empty(), "{unproved:#?}");
}

#[test]
fn false_formulas_get_their_smallest_counterexample() {
    for (text, smallest) in [
        ("false", ""),
        ("x > 1000000 ∧ y = 3*x + 7 ⇒ y ≠ 3703711", "x = 1234568, y = 3703711"),
        ("x ≠ 1000 ∧ x ≠ -7 ∧ x ≠ 7", "x = 7"),
        ("x + y < 100", "x = 50, y = 50"),
        ("x*9223372036854775807 ≠ 3*9223372036854775807", "x = 3"),
        ("x < 2^64", "x = 18446744073709551616"),
        ("x % 97 ≠ 5 ∨ x % 89 ≠ 7 ∨ x < 0", "x = 6504"),
        ("x / 2 = -(-x / 2)", "x = 1"),
        ("n ≥ 7 ⇒ ∃a. ∃b. a ≥ 0 ∧ b ≥ 0 ∧ n = 3*a + 5*b", "n = 7"),
        ("∃y. ∀x. x ≤ y", ""),
        ("(∃x. x = 2) ⇒ x ≠ 3", "x = 3"),
        ("∀y. (∃x. x = y + 1 ∧ ∃y. y = x) ⇒ y = x", "x = 0"),
        ("x*x > 0", "x = 0"),
        ("x*x ≠ 1522756", "x = 1234"),
        ("x > 1 ∧ y ≥ x ⇒ x*y ≠ 91", "x = 7, y = 13"),
        ("x > 1000 ⇒ x*x < 5*x", "x = 1001"),
        ("n ≥ 0 ⇒ n! < 1000", "n = 7"),
        ("n ≥ 0 ⇒ 2^n ≥ n*n", "n = 3"),
        ("n ≥ 0 ⇒ fib(n) ≤ n*n", "n = 13"),
        ("n ≥ 0 ⇒ ∀d. 2 ≤ d < n*n + n + 5 ⇒ (n*n + n + 5) % d ≠ 0", "n = 4"),
        ("n > 8 ⇒ ∃d. 2 ≤ d < n ∧ n % d = 0", "n = 11"),
        ("(n + 1)! = (n + 1)*n!", "n = -1"),
        ("x / y ≠ 1", "x = 1, y = 1"),
        ("1 / 0 = 1 ∧ x ≠ 2", "x = 2"),
    ] {
        assert_eq!(decide(text), invalid(smallest), "{text}");
    }
}

#[test]
fn nothing_is_concluded_from_unknown_values_or_from_trying_many() {
    let prover = Prover::default().with_steps(200_000);
    for text in [
        "x / 0 = 0",
        "x % 0 = x",
        "x % 0 ≥ 0",
        "1 / 0 = 2 / 0",
        "x / x = 1",
        "a = b*(a/b) + a%b",
        "(-1)! = 1",
        "n! > 0",
        "n ≠ -1 ⇒ (n + 1)! = (n + 1)*n!",
        "1^n = 1",
        "2^(-1) = 0",
        "x ≠ 0 ⇒ x^(n + 1) = x*x^n",
        "x^(2*n) = (x*x)^n",
        "(x*y)^n = x^n * y^n",
        "sum(-1) = 0",
        "sum(1, 2) = 3",
        "g(1) = g(2)",
        "g(1) = h(1)",
        "∃k. g(k) = 0",
        "y > 0 ⇒ x*x ≠ 61*y*y + 1",
        "x^3 + y^3 + z^3 ≠ 33",
    ] {
        let decision = prover.decide(&formula(text), &functions());
        assert!(matches!(decision, Decision::Unknown(_)), "{text}: {decision:?}");
    }
}

#[test]
fn the_reason_names_a_state_that_needs_an_unknown_value() {
    let reason =
        "when y = 0 it needs a value that is not known, such as x / 0, (−1)! or a function outside its equations";
    let decision = Prover::default().with_steps(100_000).decide(&formula("y / y = 1"), &functions());
    assert_eq!(decision, Decision::Unknown(reason.into()));
}

#[test]
fn the_manual_gives_the_verdicts_that_the_prover_does() {
    let manual = include_str!("../../../docs/arithmetic.md").replace('−', "-").replace('×', "*");
    let rows: Vec<_> =
        manual.lines().filter_map(|line| line.strip_prefix("| `")?.strip_suffix(" |")?.split_once("` | ")).collect();
    assert!(rows.len() > 10);
    for (text, verdict) in rows {
        let steps = if verdict == "unknown" { 200_000 } else { super::DEFAULT_STEPS };
        match Prover::default().with_steps(steps).decide(&formula(text), &functions()) {
            Decision::Unknown(_) => assert_eq!(verdict, "unknown", "{text}"),
            Decision::Valid(_) => assert_eq!(verdict, "valid", "{text}"),
            refuted => assert_eq!(Some(refuted), verdict.strip_prefix("invalid:").map(invalid), "{text}"),
        }
    }
}

#[test]
fn huge_numbers_are_not_computed() {
    for text in ["9^(9^(9^9)) = 0", "(10^9)! = 1"] {
        assert_eq!(decide(text), Decision::Unknown("it holds a number too large to compute".into()));
    }
    assert_eq!(decide("1^(10^100) = 1 ∧ (-1)^(10^100 + 1) = -1"), VALID);
}

#[test]
fn running_out_of_steps_never_changes_a_verdict() {
    let (functions, wrong) = (functions(), formula("x > 1 ∧ y ≥ x ∧ (∀k. x ≠ 2*k) ⇒ x*y ≠ 91"));
    let right = formula("a = q*b + r ∧ 0 ≤ r < b ⇒ q = a/b");
    for steps in (0..40).map(|n| n * n * n * 8) {
        let prover = Prover::default().with_steps(steps);
        assert_ne!(prover.decide(&wrong, &functions), VALID);
        assert!(!matches!(prover.decide(&right, &functions), Decision::Invalid(_)));
    }
    assert!(matches!(Prover::default().with_steps(10).decide(&right, &functions), Decision::Unknown(_)));
}

#[test]
fn evaluation_has_three_values() {
    let (functions, state) = (functions(), state("x = 3, zero = 0"));
    assert_eq!(holds(&formula("x! + max(x, 9) + fib(10) = 70"), &state, &functions), Some(true));
    assert_eq!(holds(&formula("sum(20000) = 200010000"), &state, &functions), Some(true));
    for unknown in ["x / zero", "(-x)!", "x^(-1)", "unset", "fib(-1)", "g(x)", "x^(10^9)"] {
        assert_eq!(holds(&formula(&format!("{unknown} = 0")), &state, &functions), None, "{unknown}");
    }
    for (text, truth) in [
        ("x / zero = 1 ∧ x = 4", Some(false)),
        ("x / zero = 1 ∧ x = 3", None),
        ("x / zero = 1 ∨ x = 3", Some(true)),
        ("x / zero = 1 ⇒ x = 4", None),
        ("x / zero = 1 ⇔ x = 3", None),
        ("∃x. x*x = 49", Some(true)),
        ("∃k. x = 2*k", Some(false)),
        ("∀k. k < unset", None),
    ] {
        assert_eq!(holds(&formula(text), &state, &functions), truth, "{text}");
    }
}

/// The weakest precondition of `if c1 > 0 then x := x + 1 else x := x + 2; …` for `x ≥ bound`.
fn conditionals(count: usize, added: usize, bound: usize) -> String {
    let Some(rest) = count.checked_sub(1) else { return format!("x + {added} ≥ {bound}") };
    let (then, otherwise) = (conditionals(rest, added + 1, bound), conditionals(rest, added + 2, bound));
    format!("((c{count} > x + {added} ⇒ {then}) ∧ (¬(c{count} > x + {added}) ⇒ {otherwise}))")
}

#[test]
fn ten_conditionals_take_few_steps() {
    let prover = Prover::default().with_steps(500_000);
    let decide =
        |bound| prover.decide(&formula(&format!("x ≥ 0 ⇒ {}", conditionals(10, 0, bound))), &Functions::default());
    assert_eq!(decide(10), VALID);
    assert!(matches!(decide(11), Decision::Invalid(_)));
}

#[test]
fn a_counterexample_is_evaluated_through_many_quantifiers() {
    let havocs: String = (0..20).map(|i| format!("∀x{i}. x{i} > y ⇒ ")).collect();
    assert_eq!(decide(&format!("{havocs} x0 + x19 > 2*y + 5")), invalid("y = 0"));
}

#[test]
fn irrelevant_disjunctions_are_not_multiplied_out() {
    let noise: String = (0..60).map(|i| format!("(a{i} = 1 ∨ a{i} = 2) ∧ ")).collect();
    assert_eq!(decide(&format!("{noise} (x = 1 ∨ x = 3 ∨ x = 5) ⇒ x % 2 = 1")), VALID);
}

#[test]
fn depth_is_bounded() {
    let nested = |depth: usize| {
        let count = (0..depth).fold(expr("x"), |sum, _| Expr::Binary(Operator::Add, sum.into(), expr("1").into()));
        let claim = Formula::Compare(super::Comparison::Ge, count, expr("x"));
        (0..depth)
            .fold(claim, |rest, i| Formula::Connect(Connective::And, formula(&format!("{i} ≥ 0")).into(), rest.into()))
    };
    // Only dropping the trees needs the large stack.
    crate::limits::on_new_segment(64 << 20, || {
        for (depth, is_decided) in [(MAX_DEPTH / 2 - 1, true), (MAX_DEPTH / 2, false)] {
            let deep = nested(depth);
            let decision =
                crate::limits::on_new_segment(256 << 10, || Prover::default().decide(&deep, &Functions::default()));
            assert_eq!(decision == VALID, is_decided, "{decision:?}");
        }
    });
}
