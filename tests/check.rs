//! `hence check` and `hence rules`: layouts, files as people save them, rule files' lints, and the messages as drawn.

mod common;

use std::fs;

use common::{check, hence, hence_in, root, unmet_marks, verdict};

const RIGHT: &str = "use imp\nx := x − 1, [x ↦ 2] ⇓ [x ↦ 1]  by Eaff  // é\n  x − 1, [x ↦ 2] ⇓ 1  by Aop\n    x, [x ↦ 2] ⇓ 2\n    1, [x ↦ 2] ⇓ 1\n";

fn assert_marks(text: &str) {
    assert_eq!(unmet_marks(text, &check(text)), Vec::<String>::new(), "{text}");
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for text in [RIGHT.to_owned(), RIGHT.replace("⇓ 2", "⇓ 3")] {
        let clean = check(&text);
        let ascii = text.replace('−', "-").replace('↦', "|->").replace('⇓', "==>");
        let forms = [
            format!("\u{feff}{text}").into_bytes(),
            utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            ascii.chars().map(|c| c as u8).collect(),
            text.replace('\n', "\r").into_bytes(),
            text.replace("\n    ", "\n\t\t").replace("\n  ", "\n\t").into_bytes(),
            text.replace(' ', "\u{a0}").into_bytes(),
            text.replace("  ", "\u{3000}").into_bytes(),
            text.replace('−', "–").replace(" by", " \u{200b}By").into_bytes(),
        ];
        let lines = |report: &serde_json::Value| {
            report["diagnostics"].as_array().unwrap().iter().map(|found| found["line"].clone()).collect::<Vec<_>>()
        };
        for (number, bytes) in forms.iter().enumerate() {
            let report = hence_in(&root(), &["check", "--json", "-"], bytes).json();
            assert_eq!((&report["verdict"], lines(&report)), (&clean["verdict"], lines(&clean)), "form {number}");
        }
    }
    assert_eq!(verdict("use imp\nx =\u{338} 1, [x ↦ 2] ⇓ true  by auto"), "valid");
}

#[test]
fn layouts_and_their_slips() {
    assert_marks(
        "use ea\n2 ⊕ 5\n⇓ 7\nby Add\n{ 2 ⇓ 2 by Cst {}; 2 + 5 = 7;\n5 ⇓ 5 by _ {}; };\n1 ⇓ 1\n2 ⇓ 2 by Cst {}",
    );
    assert_marks("use ea\ntheorem t: (1 ⊕\n 2) ⇓ \\\n3  by [add] (* a (* b *) *)\n  1 \\Downarrow 1\n  2 ==> 2");
    assert_marks(
        "use ea\n2 ⊕ 5 ⇓ 7 by Add {\n 2 ⇓ 2 by Cst {} //~ syntax: `;`\n 5 ⇓ 6 by Cst {} //~ wrong-conclusion\n}",
    );
    assert_marks("use ea\n2 ⊕ 5 ⇓ 7 by Add { //~ syntax: never closed\n 2 ⇓ 2 by Cst {}; 5 ⇓ 5 ?; //~ hole");
    assert_marks("use ea\n1 ⇓ 1 by Cst {}\n} //~ syntax: has ended");
    assert_marks("use ea\n2 ⊕ 5 ⇓ 7\n  (2 ⇓ 2 //~ syntax: `)`\n  5 ⇓ 6 //~ wrong-conclusion");
    assert_marks("use ea\n2 ⊕ 5 ⇓ 7\n  2 ⇓ 2\n\t5 ⇓ 5 //~ indentation: tabs and spaces");
    assert_marks("use ea\n1 ⇓ 1 by Cst //~ extra-premise: condition\n  1 + 1 = 2");
    assert_marks(
        "use ea\ntheorem t: //~ syntax: no derivation\ntheorem u:\n  1 ⇓ 1 by //~ syntax: name of a rule //~ hole",
    );
}

#[test]
fn an_assumption_shows_in_the_verdict() {
    let proof = "use ea\nassume H: 1 ⇓ 2\n1 ⇓ 2  by H";
    assert_eq!(check(proof)["assumed"], serde_json::json!(["1 ⇓ 2"]));
    assert!(hence_in(&root(), &["check", "-"], proof.as_bytes()).out.contains("valid, assuming `1 ⇓ 2`"));
}

#[test]
fn several_files_get_a_table_in_order_and_the_worst_status() {
    let folder = tempfile::tempdir().unwrap();
    let files = [("a", "1 ⇓ 1", 0), ("b", "1 ⇓ 1 by ?", 3), ("c", "1 ⇓ 2", 1), ("d", "1 ⇓", 2)];
    for (name, text, status) in files {
        fs::write(folder.path().join(format!("{name}.proof")), text).unwrap();
        assert_eq!(hence_in(folder.path(), &["check", "-r", "ea", "."], b"").status, status);
    }
    insta::assert_snapshot!(hence_in(folder.path(), &["check", "-r", "ea", ".", "gone.proof"], b"").out);
}

#[test]
fn messages_as_a_student_sees_them() {
    let proof = "use fun
(fun x → x + x) (7 + 7) ⇓ 29  by App
  fun x → x + x ⇓ fun y → y + y  by Val
  7 + 7 ⇓ 14  by Add
    7 ⇓ 7  by Val
    8 ⇓ 8  by Val
  14 + 14 ⇓ 29  by Add
    14 ⇓ 14
    14 ⇓ 14  by Cst
(fun f → fun x → f x) (fun t → x) → fun x → (fun t → x) x  by Rβ
⊢ f 1 + 2 : int  by Ta
x ⇓ x  by Val
1 + (2 ⇓ 3
3 + 4 ⇓ 7  by ?
1 + (2 + 3)
→ 6
";
    let run = hence_in(&root(), &["check", "-"], proof.as_bytes());
    insta::assert_snapshot!(run.err + &run.out);
}

#[test]
fn a_proof_cannot_send_commands_to_the_terminal() {
    let run =
        hence_in(&root(), &["check", "-"], "use ea\n1 ⇓ 1  by \u{1b}[2J\u{202e}x\nassume \u{1b}]0;t\u{7}".as_bytes());
    assert!(!(run.out + &run.err).contains(['\u{1b}', '\u{7}', '\u{202e}']));
}

#[test]
fn rule_files_are_linted_at_the_place() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("other.rules"), "use \"own.rules\"").unwrap();
    let head = "syntax\n  k : integer\n  e ::= k | e + e {left}\njudgment e ⇓ k\n";
    for text in [
        format!("{head}  --- A\n  e ⇓ q  //~ unknown-metavariable: `q`"),
        format!("{head}  --- A  if k < k'  //~ unbound-metavariable: `k'`\n  k ⇓ k"),
        format!("{head}  e1 ⇓ k1\n  --- A  //~ unbound-metavariable: any `k`\n  e1 + e2 ⇓ k"),
        format!("{head}  --- A\n  k ⇓ k\n  --- A  //~ duplicate-name\n  k ⇓ k"),
        format!("{head}  ---  //~ bad-declaration: needs a name\n  k ⇓ k"),
        format!("{head}property p: e ⇓ k ⟹ k ⇓  //~ syntax"),
        "syntax\n  e ::= t | one  //~ cyclic-sort\n  t ::= e".into(),
        "syntax\n  t ::= f(t)  //~ empty-sort".into(),
        "syntax\n  e ::= one | e + e {left 1} | e - e {right 1}  //~ precedence-clash: same level".into(),
        "syntax\n  e ::= one | e + e {lefft}  //~ bad-annotation: `left`".into(),
        "syntax\n  e ::= one | e ! {means e !}  //~ bad-sugar".into(),
        "use fun\nremove rule Nope  //~ bad-declaration".into(),
        "use \"other.rules\"  //~ import-cycle".into(),
    ] {
        fs::write(folder.path().join("own.rules"), &text).unwrap();
        assert_eq!(
            unmet_marks(&text, &hence_in(folder.path(), &["rules", "--json", "own.rules"], b"").json()),
            Vec::<String>::new(),
            "{text}"
        );
    }
}

#[test]
fn a_rule_file_past_a_limit_is_refused_with_that_limit() {
    let syntax = |forms: String| format!("syntax\n  k : integer\n  e ::= k | s0(e){forms}\njudgment e ⇓ k\n");
    let doubling = |n: usize| format!(" | s{}(e) {{means s{n}(s{n}(e))}}", n + 1);
    let optional = |n: usize| format!(" | f{n}{} end", " G".repeat(27));
    for (text, limit) in [
        (syntax((1..3000).map(|n| format!(" | s{n}(e)")).collect()), "10000 pieces"),
        (syntax((0..60).map(doubling).collect()), "1000 parts"),
        (syntax((0..100).map(optional).collect::<String>() + "\n  G : list of k {optional}"), "50000 productions"),
        (
            syntax(String::new()) + &format!("  --- A\n  {}k{} ⇓ k", "s0(".repeat(20_000), ")".repeat(20_000)),
            "50000 bytes",
        ),
    ] {
        let refusal = &hence::check("1 ⇓ 1", &hence::Options::default().rules(&text)).diagnostics[0];
        assert!(refusal.code == "too-large" && refusal.message.contains(limit), "{limit}: {refusal:?}");
    }
}

#[test]
fn what_a_rule_file_repeats_is_taken_once() {
    let redeclared = "function f(k) = k\n  ...\n  ...\n".repeat(60);
    let rules =
        format!("use ea\nfunction f(k) = k\n  f(k) = k\n{redeclared}judgment k ok\n  --- A  for A B in BB C\n  k ok");
    let report = hence::check("f(1) ok  by BB", &hence::Options::default().rules(&rules));
    assert_eq!(report.verdict, hence::Verdict::Valid, "{:?}", report.diagnostics);
}

#[test]
fn a_rule_file_is_found_beside_the_proof_and_replaces_what_it_imports() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("week 1")).unwrap();
    fs::write(
        folder.path().join("week 1/times.rules"),
        "use ea\n  --- A  if k = k1 × k2\n  k1 ⊕ k2 → k\nremove rule Cg",
    )
    .unwrap();
    let proof = "use “times.rules”\n2 ⊕ 3 → 6  by A\n2 ⊕ 3 → 5  by A  //~ side-condition\n(1 ⊕ 1) ⊕ 1\n↛";
    fs::write(folder.path().join("week 1/a.proof"), proof).unwrap();
    assert_eq!(
        unmet_marks(proof, &hence_in(folder.path(), &["check", "--json", "week 1"], b"").json()),
        Vec::<String>::new()
    );
}

#[test]
fn a_system_is_shown_as_figures() {
    insta::assert_snapshot!(hence(&["rules", "ea"]).out);
    assert!(hence(&["rules"]).out.contains("copl/EvalML3"));
}

#[test]
fn the_library_checks_text_against_built_in_and_own_rules() {
    let options = hence::Options::default().rules("use ea\nremove rule Cst");
    assert_eq!(hence::check("1 ⇓ 1", &options).verdict, hence::Verdict::Invalid);
    assert_eq!(hence::check("1 ⇓ 1", &options.clone().system("ea")).verdict, hence::Verdict::Valid);
    assert_eq!(hence::check("1 ⇓ 1", &options.system("ea").strict(true)).diagnostics[0].code, "not-strict");
    assert_eq!(
        hence::check("use \"rules/ea.rules\"\n1 ⇓ 1", &hence::Options::default()).diagnostics[0].code,
        "unreadable-file"
    );
}

#[test]
fn a_claim_that_no_step_exists_holds_for_every_name_and_the_relation_meant() {
    assert_marks(
        "use lambda\nλx. (λy. y) x\n↛_{v}\nλx. (λy. y) x\n↛_{β} //~ still-reduces\nx\n↛q //~ syntax: no relation",
    );
    let folder = tempfile::tempdir().unwrap();
    let head = "syntax\n  x : name\n  e ::= x | one | e e {left} | λx. e {binds x in e}\n  E ::= [] | λx. E {context of e}\nrelation e → e\n";
    for (rule, term) in [
        ("  --- A  if x ∈ {\"a\"}\n  λx. e → one", "λb. b"),
        ("  --- A\n  E[\"a\"] → one", "λb. b"),
        ("  --- A\n  x E[x] → one", "y (λz. z)"),
    ] {
        fs::write(folder.path().join("own.rules"), format!("{head}{rule}")).unwrap();
        let run = hence_in(folder.path(), &["check", "-r", "own.rules", "-"], format!("{term}\n↛").as_bytes());
        assert!([1, 3].contains(&run.status), "{rule}: {}", run.err);
    }
}

#[test]
fn a_name_is_not_known_to_be_free_or_fresh_through_an_arbitrary_dictionary() {
    assert_eq!(verdict("use lambda\ngiven w\nx ∉ fv(w[y/x])"), "unknown");
    assert_eq!(verdict("use imp-steps\ngiven n\nx ∈ fv([x ↦ n])"), "unknown");
    assert_eq!(verdict("use imp-steps\ny ∈ dom([y ↦ 1])"), "invalid");
    assert_marks("use fun\n1 + 1 = 2 //~ extra-premise\n  3 ⇓ 3");
}
