//! `hence refute`: planted bugs are found and shrunk, correct rules survive, and the evidence checks.
//! Every run has a fixed seed and a budget in cases.

mod common;

use common::{Run, hence, hence_in, root};
use serde_json::{Value, json};

fn refute(rules: &str, property: &str, cases: u32, more: &[&str]) -> Run {
    hence(&[&["refute", "--json", "-r", rules, property, "--limit", &cases.to_string(), "--seed", "0"], more].concat())
}

fn report(rules: &str, property: &str) -> Value {
    refute(rules, property, 800, &[]).json()
}

/// The names, constants and arrows of a term, which is how its size is compared.
fn tokens(term: &str) -> usize {
    term.split(|c: char| !c.is_alphanumeric() && c != '→').filter(|token| !token.is_empty()).count()
}

/// The counterexample, once its evidence has passed `hence check`.
fn refuted(file: &str, property: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let evidence = folder.path().join("evidence.proof");
    let run = refute(&format!("tests/bugs/{file}.rules"), property, 20_000, &["-o", evidence.to_str().unwrap()]);
    assert_eq!((run.status, &run.json()["verdict"]), (1, &json!("refuted")), "{file}: {}", run.out);
    let checked = hence(&["check", "--json", evidence.to_str().unwrap()]);
    assert_eq!(checked.json()["verdict"], "valid", "{file}: {}", checked.out);
    run.json()["counterexample"].clone()
}

/// Each bug comes with a known counterexample, and the one that is found may be twice as large.
fn finds(calculus: &str, property: &str, bugs: &[(&str, &str)]) {
    for (bug, known) in bugs {
        let found = refuted(&format!("{calculus}/{bug}"), property);
        assert!(tokens(found["M"].as_str().unwrap()) <= 2 * tokens(known), "{calculus}/{bug}: {found}");
    }
}

#[test]
fn finds_the_bugs_of_stlc() {
    let bugs = [
        ("1", "hd 0"),
        ("2", "cons 0 nil"),
        ("3", "(λa:int. cons) cons"),
        ("4", "plus 0 (cons 0 nil)"),
        ("5", "tl (cons 0 nil)"),
        ("6", "hd (cons 0 nil)"),
        ("7", "cons (hd nil)"),
        ("8", "(λa:list. a) nil"),
        ("9", "(λb:int. a) 0"),
    ];
    finds("stlc", "sound", &bugs);
}

#[test]
fn finds_the_bugs_of_substitution() {
    let bugs = [
        ("1", "(λa:int. a) 0"),
        ("2", "(λb:int. λa:int. a) 0"),
        ("3", "(λa:int. plus 0) 0"),
        ("4", "(λb:int. (λa1:int. λa:int. a) b 1) 0"),
        ("5", "(λb:int. λa:list. a) 0"),
    ];
    finds("stlc-sub", "subst", &bugs);
    finds("stlc-sub", "sound", &bugs);
}

#[test]
fn finds_the_bugs_of_poly_stlc() {
    let bugs = [
        ("1", "hd@int 0"),
        ("2", "cons@int 0 nil@int"),
        ("3", "(λa:int → int. 0) 0"),
        ("4", "plus 0 (cons@int 0 nil@int)"),
        ("5", "tl@int (cons@int 0 nil@int)"),
        ("6", "hd@int (cons@int 0 nil@int)"),
        ("7", "plus 1 (plus 2 3)"),
        ("8", "(λx:list int. plus x) nil@int"),
        ("9", "(λb:int. a) 0"),
    ];
    finds("poly-stlc", "sound", &bugs);
}

#[test]
fn the_correct_calculi_survive() {
    for (calculus, property) in
        [("stlc", "sound"), ("stlc-sub", "sound"), ("stlc-sub", "subst"), ("poly-stlc", "sound")]
    {
        let run = refute(&format!("tests/bugs/{calculus}.rules"), property, 3_000, &[]);
        assert_eq!((run.status, &run.json()["cases"]), (0, &json!(3_000)), "{calculus}: {}", run.out);
    }
}

#[test]
fn finds_a_bug_in_each_lecture_system() {
    let bugs = [
        ("ea", "deterministic"),
        ("ea-err", "big-small"),
        ("ea-par", "confluent"),
        ("fun", "preservation"),
        ("fun-infer", "sound"),
        ("fun-let", "simulation"),
        ("hoare", "sound"),
        ("hoare-total", "sound"),
        ("imp", "denotation"),
        ("imp-nondet", "confluent"),
        ("imp-steps", "big-small"),
        ("lambda", "locally-confluent"),
        ("lea", "environments"),
        ("miniml", "preservation"),
        ("miniml-church", "unique-type"),
        ("miniml-pair", "preservation"),
        ("numerals", "last-bit"),
        ("pcf", "deterministic"),
        ("unify", "unifier"),
        ("while", "ns-sos"),
    ];
    assert_eq!(bugs.len(), common::files("tests/bugs/lectures".as_ref(), "rules").len());
    for (system, property) in bugs {
        refuted(&format!("lectures/{system}"), property);
        let correct = refute(system, property, 50, &[]).json();
        assert!(correct["cases"] != 0 && correct["counterexample"].is_null(), "{system}: {correct}");
    }
}

#[test]
fn false_properties_of_correct_systems_fall() {
    assert_eq!(report("ea-par", "deterministic")["counterexample"]["a"], "0 ⊕ 0 ⊕ (0 ⊕ 0)");
    assert_eq!(refute("lambda", "terminating", 20_000, &[]).json()["counterexample"]["t"], "(λx. x x) (λx. x x)");
    for (system, property) in
        [("fun", "expansion"), ("miniml", "unique-type"), ("lambda", "diamond"), ("ars", "confluent")]
    {
        assert_eq!(refute(system, property, 2_000, &[]).status, 1, "{system}");
    }
}

#[test]
fn evaluates_each_connective() {
    let properties = [
        ("a ⇓ k ⟹ k ≥ 0", "refuted"),
        ("a ⇓ k ⟹ k ≥ 0 or k < 0", "unrefuted"),
        ("a ⇓ k ⟹ a →* k and k = 0", "refuted"),
        ("∃k. a ⇓ k", "unrefuted"),
        ("∃k. a → k", "refuted"),
        ("a ↛ ⟹ ∃k. a = k", "unrefuted"),
        ("a → a' ⟹ a' ↛", "refuted"),
        ("a → a' ⟹ not (∃k. a = k)", "unrefuted"),
        ("a → a' ⟹ ∃E k1 k2. a = E[k1 ⊕ k2]", "unrefuted"),
        ("a → a' ⟺ a →* a'", "refuted"),
        // The inner `k` is another metavariable than the outer one.
        ("a ⇓ k ⟹ ∃k. a ⊕ 1 ⇓ k", "unrefuted"),
    ];
    for (property, verdict) in properties {
        assert_eq!(refute("ea", property, 800, &["--fuel", "1000000"]).json()["verdict"], verdict, "{property}");
    }
}

#[test]
fn what_is_undecided_refutes_nothing() {
    let endless = refute("imp-steps", "n > 0 ⟹ ∃σ'. ⟨while true do x := x + n | σ⟩ ↠ σ'", 20, &[]);
    assert_eq!((endless.status, &endless.json()["verdict"]), (3, &json!("untested")));
    assert_eq!(endless.json()["undecided"], 20);
    // No guess of `k` works, which does not show that there is none.
    assert_eq!(refute("ea", "∃k. k × k = k1 × k1 + 1000003", 5, &[]).json()["verdict"], "untested");
}

#[test]
fn says_what_survival_rests_on() {
    let vacuous = refute("ea", "k → a ⟹ a = k", 100, &["--fuel", "200000"]);
    assert_eq!(
        (vacuous.status, &vacuous.json()["verdict"], &vacuous.json()["cases"]),
        (3, &json!("untested"), &json!(0))
    );
    let narrow = refute("ea", "k1 ⊕ k2 → a ⟹ ∃k. a = k", 20, &[]).json();
    assert_eq!((&narrow["cases"], &narrow["unused_rules"]), (&json!(20), &json!(["Cd", "Cg"])));
    let finite = report("ars", "locally-confluent");
    assert_eq!((&finite["cases"], &finite["end"]), (&json!(8), &json!("no-new-cases")));
    let broad = refute("fun", "progress", 1_000, &[]).json();
    assert!(
        ["enumeration", "grammar", "derivation"].iter().all(|source| broad["sources"][source]["cases"] != 0),
        "{broad}"
    );
}

#[test]
fn a_seed_fixes_the_result() {
    let run = |seed| hence(&["refute", "-r", "fun", "preservation", "--limit", "600", "--seed", seed]).out;
    assert_eq!(run("7"), run("7"));
    assert_ne!(run("7"), run("8"));
}

#[test]
fn draws_the_offending_path() {
    let folder = tempfile::tempdir().unwrap();
    let draw = |rules: &str, property: &str, file: &str| {
        let run = hence_in(folder.path(), &["refute", "-r", rules, property, "--limit", "2000", "-o", file], b"");
        (run.status, std::fs::read_to_string(folder.path().join(file)).unwrap_or(run.err))
    };
    let rules = root().join("tests/bugs/lectures/fun.rules");
    for file in ["g.svg", "g.dot", "g.tex", "g.html"] {
        let (status, graph) = draw(rules.to_str().unwrap(), "preservation", file);
        assert!(status == 1 && graph.contains("cannot be derived"), "{graph}");
    }
    assert!(draw("lambda", "diamond", "d.svg").1.contains("offending path"));
    assert!(draw("miniml", "unique-type", "trees.svg").1.starts_with('<'));
    assert!(draw("miniml", "unique-type", "trees.dot").1.contains("has no graph"));
    assert!(draw("ea", "big-small", "none.svg").1.contains("was not written"));
}

#[test]
fn refuses_what_it_cannot_read() {
    let long = vec!["k = k"; 200].join(" and ");
    let calls: [(&[&str], &str); 5] = [
        (&["-r", "fun", "progres"], "did you mean `progress`?"),
        (&["-r", "fun", "e → ⟹ e = e"], "syntax"),
        (&["-r", "copl/Nat"], "states no property"),
        (&["-r", "fun", "-o", "graph.png"], "does not say what to write"),
        (&["-r", "ea", &long], "more than 500 parts"),
    ];
    for (arguments, words) in calls {
        let run = hence(&[&["refute"], arguments].concat());
        assert!(run.status == 2 && run.err.contains(words), "{arguments:?}: {}", run.err);
    }
}

#[test]
fn a_property_without_inputs_has_no_sizes() {
    let run = hence(&["refute", "-r", "ea", "1 ⊕ 2 ⇓ k ⟹ k = 3"]);
    assert!(run.out.contains("1 distinct case met the premises.\n"), "{}", run.out);
}
