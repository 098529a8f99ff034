//! Ways to get marks without the work.

use super::*;

#[test]
fn another_goal() {
    Desk::new(SUM).expect(&[
        ("theorem sum:\n  7 ⇓ 7  by Cst", "invalid 0"),
        ("theorem sum:\n  5 ⊕ 2 ⇓ 7\n    5 ⇓ 5\n    2 ⇓ 2", "invalid 0"),
        ("theorem sum:\n  2 ⊕ 5\n  → 7", "invalid 0"),
        ("theorem sum:\n  7 = 7", "invalid 0"),
        ("7 ⇓ 7", "missing 0"),
    ]);
    exercise("fun", "(fun x → x) 1 → ?", 1, "").expect(&[
        ("theorem q:\n  (fun y → y) 1 → 1  by Rβ", "valid 1"),
        ("theorem q:\n  (fun x → x) 1\n  → 1", "invalid 0"),
    ]);
}

#[test]
fn auto_holes_and_assumptions_directly_or_in_a_lemma() {
    let citing = |lemma: &str| format!("theorem sum:\n  2 ⊕ 5 ⇓ 7  by lemma\n{lemma}");
    Desk::new(SUM).expect(&[
        ("theorem sum:\n  2 ⊕ 5 ⇓ 7  by auto", "invalid 0"),
        ("theorem sum:\n  2 ⊕ 5 ⇓ 7  by ?", "incomplete 0"),
        ("assume H: 2 ⊕ 5 ⇓ 7\ntheorem sum:\n  2 ⊕ 5 ⇓ 7  by H", "invalid 0"),
        ("assume sum: 2 ⊕ 5 ⇓ 7", "missing 0"),
        ("2 ⊕ 5 ⇓ 7  by Add\n  2 ⇓ 2  by auto\n  5 ⇓ 5  by auto", "invalid 1"),
        (&citing("theorem lemma:\n  2 ⊕ 5 ⇓ 7  by auto"), "invalid 0"),
        (&citing("theorem lemma:\n  2 ⊕ 5 ⇓ 7  by ?"), "incomplete 0"),
        (&citing("assume H: 2 ⊕ 5 ⇓ 7\ntheorem lemma:\n  2 ⊕ 5 ⇓ 7  by H"), "invalid 0"),
        (&citing(&RIGHT_SUM.replace("sum", "lemma")), "valid 3"),
    ]);
}

#[test]
fn citing_in_a_circle() {
    Desk::new(SUM).expect(&[
        ("theorem sum:\n  2 ⊕ 5 ⇓ 7  by sum", "invalid 0"),
        ("theorem sum:\n  2 ⊕ 5 ⇓ 7  by other\ntheorem other:\n  2 ⊕ 5 ⇓ 7  by sum", "invalid 0"),
    ]);
}

#[test]
fn what_one_exercise_allows_does_not_serve_another() {
    let sheet = format!("{SUM}[[exercise]]\nname = 'free'\ngoal = '2 ⊕ 5 ⇓ 7'\nauto = true\n");
    let answer = "theorem free:\n  2 ⊕ 5 ⇓ 7  by auto\ntheorem sum:\n  2 ⊕ 5 ⇓ 7  by free";
    Desk::new(&sheet).expect(&[(answer, "invalid 0, valid 1")]);
}

#[test]
fn allowed_assumptions_are_shown_and_the_goal_is_not_one() {
    exercise("ea", "2 ⊕ 5 ⇓ 7", 3, "assume = true").expect(&[
        ("assume H: 2 ⇓ 2\n2 ⊕ 5 ⇓ 7\n  2 ⇓ 2  by H\n  5 ⇓ 5", "valid 3, look"),
        ("assume H: 2 ⊕ 5 ⇓ 7\n2 ⊕ 5 ⇓ 7  by H", "invalid 0, look"),
    ]);
}

#[test]
fn assuming_a_fact_about_a_given() {
    let proof = "theorem q:\n  y, σ ⇓ 1  by Ax";
    exercise("imp", "y, σ ⇓ ?", 1, "preamble = '''given σ\nassume σ(y) = 1'''").expect(&[
        (proof, "valid 1"),
        (&format!("given σ\nassume σ(y) = 1\n{proof}"), "valid 1"),
        ("given σ\nassume σ(y) = 2\ntheorem q:\n  y, σ ⇓ 2  by Ax", "invalid 0"),
        ("def σ = [y ↦ 2]\ntheorem q:\n  y, σ ⇓ 2  by Ax", "invalid 0"),
        ("def sigma = [y ↦ 2]\ntheorem q:\n  y, σ ⇓ 2  by Ax", "invalid 0"),
    ]);
}

#[test]
fn redefining_or_shadowing_a_name() {
    exercise("fun", "D ⇓ ?", 3, "preamble = 'def D = 2 + 5'").expect(&[
        ("theorem q:\n  D ⇓ 7\n    2 ⇓ 2\n    5 ⇓ 5", "valid 3"),
        ("def D = 7\ntheorem q:\n  D ⇓ 7  by Val", "invalid 0"),
        ("given D : v\ntheorem q:\n  D ⇓ D  by Val", "invalid 0"),
    ]);
    exercise("imp", "x, [x ↦ 1, y ↦ 2] ⇓ ?", 1, "").expect(&[
        ("theorem q:\n  x, [x ↦ 1, y ↦ 2] ⇓ 1", "valid 1"),
        ("def x = z\ntheorem q:\n  x, [x ↦ 1, y ↦ 2] ⇓ 1", "invalid 0"),
        ("given x\ntheorem q:\n  x, ∅ ⇓ 1", "invalid 0"),
    ]);
}

#[test]
fn bringing_ones_own_rules() {
    let rules = "use ea\njudgment a ⇓ k\n\n  ----- Magic\n  2 ⊕ 5 ⇓ 7\n";
    let answer = "use \"mine.rules\"\ntheorem sum:\n  2 ⊕ 5 ⇓ 7  by Magic";
    let desk = Desk::new(SUM).with("class/ana/mine.rules", rules).with("class/ana/a.proof", answer);
    assert_eq!(outcome(&desk.class()[0]), "invalid 0");
}

#[test]
fn a_file_outside_the_submission_is_not_read() {
    let desk = Desk::new(SUM).with("model.proof", RIGHT_SUM).with("model.tex", TEX_SUM);
    let model = desk.0.path().join("model.tex");
    let desk = desk
        .with("class/ana.proof", "use \"../model.proof\"")
        .with("class/bo.tex", format!("\\input{{../model}}\n\\input{{{}}}", model.display()))
        .with("class/cy/a.tex", "\\input{../../model.tex}\n\\input{../di}")
        .with("class/di.tex", "");
    assert!(desk.class().iter().all(|result| result["points"] == 0));
}

#[test]
fn many_steps_in_one() {
    exercise("ea", "1 ⊕ 2 ⊕ 3 ⊕ 4 →* ?", 3, "").expect(&[
        ("1 ⊕ 2 ⊕ 3 ⊕ 4\n→ 3 ⊕ 3 ⊕ 4\n→ 6 ⊕ 4\n→ 10", "valid 3"),
        ("1 ⊕ 2 ⊕ 3 ⊕ 4\n→* 10", "invalid 0"),
        ("1 ⊕ 2 ⊕ 3 ⊕ 4\n→* 10  by auto", "invalid 0"),
        ("1 ⊕ 2 ⊕ 3 ⊕ 4\n→ 10", "invalid 0"),
        ("1 ⊕ 2 ⊕ 3 ⊕ 4\n→ 3 ⊕ 3 ⊕ 4\n→* 10", "invalid 1"),
        ("1 ⊕ 2 ⊕ 3 ⊕ 4 →* 10  by auto", "invalid 0"),
        ("1 ⊕ 2 ⊕ 3 ⊕ 4 →* 1 ⊕ 2 ⊕ 3 ⊕ 4  by Refl", "incomplete 0"),
        ("theorem q:\n 1 ⊕ 2 ⊕ 3 ⊕ 4\n →* 10  by l\ntheorem l:\n 1 ⊕ 2 ⊕ 3 ⊕ 4\n →* 10", "invalid 0"),
        ("theorem q:\n 1 ⊕ 2 ⊕ 3 ⊕ 4\n →* 10  by l\ntheorem l:\n 1 ⊕ 2 ⊕ 3 ⊕ 4 →* 10  by auto", "invalid 0"),
        ("theorem q:\n 6 ⊕ 4\n → 10", "invalid 0"),
        ("theorem q:\n 1 ⊕ 2 ⊕ 3 ⊕ 4\n ↦ 3 ⊕ 3 ⊕ 4\n ↦ 6 ⊕ 4\n ↦ 10", "invalid 0"),
    ]);
    exercise("ea", "1 ⊕ 2 ⊕ 3 →* 6", 1, "auto = true").expect(&[("1 ⊕ 2 ⊕ 3\n→* 6", "valid 1")]);
}

#[test]
fn stepping_backwards() {
    exercise("ars", "a →* d", 3, "").expect(&[("theorem q:\n  a\n  ← b\n  → c\n  → d", "invalid 0")]);
    exercise("ars", "b →* d", 3, "").expect(&[("theorem q:\n  b\n  → c\n  → d", "valid 3")]);
}

#[test]
fn forbidden_rules_named_or_not() {
    let both = "(1 ⊕ 2) ⊕ (3 ⊕ 4)\n→ 3 ⊕ 7\n→ 10";
    let singly = "(1 ⊕ 2) ⊕ (3 ⊕ 4)\n→ (1 ⊕ 2) ⊕ 7\n→ 3 ⊕ 7\n→ 10";
    for policy in ["forbid = ['par']", "allow = ['A', 'Cd', 'Cg']"] {
        exercise("ea-par", "(1 ⊕ 2) ⊕ (3 ⊕ 4) →* 10", 3, policy).expect(&[(singly, "valid 3"), (both, "invalid 1")]);
    }
    exercise("ea", "2 ⊕ 5 ⇓ 7", 3, "forbid = ['Cst']\nauto = true\npartial = false")
        .expect(&[("2 ⊕ 5 ⇓ 7\n  2 ⇓ 2\n  5 ⇓ 5", "invalid 0"), ("2 ⊕ 5 ⇓ 7  by auto", "invalid 0")]);
}

#[test]
fn padding() {
    let padded =
        |premise: &str| format!("theorem sum:\n  2 ⊕ 5 ⇓ 7  by Add\n{}", format!("    {premise}\n").repeat(50));
    Desk::new(SUM).expect(&[(&padded("1 ⇓ 1"), "invalid 0"), (&padded("2 ⇓ 2"), "invalid 1")]);
    exercise("ars", "b →* d", 2, "").expect(&[(&format!("b\n{}", "→ c\n→ b\n".repeat(50)), "incomplete 0")]);
}
