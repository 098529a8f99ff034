//! Checks the trees inside documents, and renders proofs, through the command.

mod common;

use common::{Run, hence, hence_in, root};
use serde_json::Value;

const ADD: &str = r"\[ \infer[Add]{2 \oplus 5 \Downarrow 7}{2 \Downarrow 2 & 5 \Downarrow 5} \]";

fn run_among(files: &[(&str, &str)], arguments: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    hence_in(folder.path(), arguments, b"")
}

fn report(name: &str, system: &str, text: &str) -> Value {
    run_among(&[(name, text)], &["check", "--json", "-r", system, name]).json()
}

/// The verdict, then each diagnostic's code and line.
fn outcome(report: &Value) -> String {
    let said = report["diagnostics"].as_array().unwrap().iter();
    let said = said.map(|it| format!(" {}@{}", it["code"].as_str().unwrap(), it["line"]));
    report["verdict"].as_str().unwrap().to_owned() + &said.collect::<String>()
}

fn latex(system: &str, lines: &[&str]) -> String {
    outcome(&report("a.tex", system, &lines.join("\n")))
}

fn render(proof: &str, arguments: &[&str]) -> Run {
    hence_in(&root(), &[&["render", "-"], arguments].concat(), proof.as_bytes())
}

#[test]
fn messages_point_into_the_document() {
    let text = r"% hence: use ea
\newcommand{\ev}[2]{#1 \Downarrow #2}
\begin{prooftree}
  \AxiomC{$\ev{2}{2}$} \AxiomC{$\evals{5}{5}$} \BinaryInfC{$\ev{2 \oplus 5}{7}$}
  \AxiomC{$\ev{1}{1}$}
  \RightLabel{Add} \BinaryInfC{$\ev{2 \oplus 5 \oplus 1}{9}$}
\end{prooftree}
\[ \frac{}{1 \oplus \ldots \Downarrow 3} \qquad \frac{}{k \Downarrow 3} \]
\input{more}";
    let run = run_among(&[("a.tex", text)], &["check", "a.tex"]);
    insta::assert_snapshot!(run.err + &run.out);
}

#[test]
fn a_missing_turnstile_is_named() {
    let report = report("a.md", "fun", r"$$\frac{}{1 : int}$$");
    assert_eq!(report["diagnostics"][0]["message"], "this judgment has no `⊢`");
}

#[test]
fn comments_hold_any_line_of_a_proof_file() {
    let lines = ["% hence: def A = 2 ⊕ 5", "% hence: theorem sum:", ADD, r"\[ \infer[sum]{A \Downarrow 7}{} \]"];
    assert_eq!(latex("ea", &lines), "valid");
    assert_eq!(latex("ea", &["% hence: 1 ⊕ 1", "% hence: → 3", ADD]), "invalid wrong-step@2");
    assert_eq!(latex("ea", &["% hence: def A = (1", &ADD.replace('7', "8")]), "unreadable syntax@1 side-condition@2");
    let unknown = run_among(&[("a.typ", "\n// hence: use fum\n")], &["check", "--json", "a.typ"]);
    assert_eq!(outcome(&unknown.json()), "unreadable unknown-system@2");
}

#[test]
fn macros_come_from_included_files() {
    let files = [("a.tex", r"\input{defs} \[ \frac{}{\same{1}} \]"), ("defs.tex", r"\def\same#1{#1 \Downarrow #1}")];
    assert_eq!(run_among(&files, &["check", "-r", "ea", "a.tex"]).out, "a.tex: valid (1 tree checked, 1 node)\n");
}

#[test]
fn a_document_is_not_valid_while_a_part_that_may_hold_trees_is_unread() {
    let body = format!(r"\begin{{document}} {ADD}");
    assert_eq!(latex("ea", &[r"\input{macros}", &body]), "valid missing-file@1");
    for command in [r"\input{answers}", r"\subimport{week}{answers}"] {
        assert_eq!(latex("ea", &[&body, command]), "unknown missing-file@2");
        assert_eq!(latex("ea", &[command, ADD]), "unknown missing-file@1");
    }
    let typst = |line: &str| format!("#{line}\n#rule($1 arrow.b.double 1$)");
    assert_eq!(outcome(&report("a.typ", "ea", &typst(r#"import "b.typ": *"#))), "valid missing-file@1");
    assert_eq!(outcome(&report("a.typ", "ea", &typst(r#"include "b.typ""#))), "unknown missing-file@1");

    let among =
        |files: [(&str, &str); 2]| outcome(&run_among(&files, &["check", "--json", "-r", "ea", files[0].0]).json());
    let main = format!(r"\input{{b}} {ADD}");
    for part in ["% hence: 1 ⇓ 2", "\\begin{verbatim}\n----- Cst\n1 ⇓ 2\n\\end{verbatim}"] {
        assert_eq!(among([("a.tex", &main), ("b.tex", part)]), "unknown unchecked-part@1", "{part}");
    }
    assert_eq!(among([("a.tex", &main), ("b.tex", "% hence: use ea")]), "valid");
    let both = typst("import \"b.typ\": *\n#include \"b.typ\"");
    let wrong = "$ frac(1 arrow.b.double 1, 1 arrow.b.double 2) $";
    assert!(among([("a.typ", &both), ("b.typ", wrong)]).starts_with("invalid"));
}

#[test]
fn a_named_subtree_is_checked_where_it_is_given_and_where_it_is_used() {
    let given =
        |sum| format!(r"\[ D_1 = \infer[Add]{{2 \oplus 5 \Downarrow {sum}}}{{2 \Downarrow 2 & 5 \Downarrow 5}} \]");
    let once = r"\[ \infer[Add]{2 \oplus 5 \oplus 1 \Downarrow 8}{D_1 & 1 \Downarrow 1} \]";
    let twice = r"\[ \infer[Add]{2 \oplus 5 \oplus (2 \oplus 5) \Downarrow 14}{D_1 & D_1} \]";
    let claimed = |sum| format!(r"\[ \deduce{{2 \oplus 5 \Downarrow {sum}}}{{D_1}} \]");
    for uses in [once, twice, &claimed(7)] {
        assert_eq!(latex("ea", &[uses, &given(7)]), "valid", "{uses}");
        assert!(latex("ea", &[uses, &given(6)]).ends_with("side-condition@2"), "{uses}");
    }
    assert_eq!(latex("ea", &[&claimed(9), &given(7)]), "invalid wrong-citation@1");
    assert_eq!(latex("ea", &[once]), "incomplete hole@1 missing-tree@1");
}

#[test]
fn a_named_subtree_keeps_the_meaning_that_its_words_had() {
    let uses = r"\[ \infer[Add]{A \oplus 1 \Downarrow 4}{D_1 & 1 \Downarrow 1} \]";
    let lines = ["% hence: def A = 2", r"\[ D_1 = \infer{A \Downarrow 3}{} \]", "% hence: def A = 3", uses];
    assert!(latex("ea", &lines).starts_with("invalid"));
}

#[test]
fn a_condition_beside_a_bar_is_checked_if_it_is_one() {
    let beside = |words: &str| {
        let text = format!("2 ⇓ 2   5 ⇓ 5\n------------- (Add) if {words}\n2 + 5 ⇓ 7\n");
        outcome(&report("a.proof", "fun", &text))
    };
    assert_eq!(beside("2 + 5 = 7"), "valid");
    assert_eq!(beside("2 + 5 = 8"), "invalid false-condition@2");
    assert_eq!(beside("k = k1 + k2"), "valid");
    assert_eq!(beside("the sum = 7, by hand!"), "valid unread-remark@2");
}

#[test]
fn a_context_can_be_named_inside_a_judgment() {
    let tree = |inner: &str| {
        format!(r"\[ \infer[Tp]{{\Gamma = \{{x : int\}} \vdash x + x : int}}{{\Gamma \vdash x : int & {inner}}} \]")
    };
    assert_eq!(latex("fun", &[&tree(r"\Gamma \vdash x : int")]), "valid");
    assert!(latex("fun", &[&tree(r"\Gamma \vdash x : int \to int")]).starts_with("invalid"));
    assert!(latex("fun", &[&tree(r"\Gamma = y : int \vdash x : int")]).contains("duplicate-name"));
}

#[test]
fn a_restated_rule_is_passed_over_and_proves_nothing() {
    let rules = [
        r"\[ \infer[Add]{e_1 \oplus e_2 \Downarrow n}{e_1 \Downarrow n_1 & e_2 \Downarrow n_2 & n_1 + n_2 = n} \]",
        r"\[ \frac{a \Downarrow m \quad b \Downarrow n}{a \oplus b \Downarrow m + n} \]",
        r"\[ \frac{}{k \Downarrow k} \]",
    ];
    for rule in rules {
        let report = report("a.tex", "ea", &[rule, ADD].join("\n"));
        assert_eq!(outcome(&report), "valid restated-rule@1", "{rule}");
        assert_eq!([&report["trees"], &report["passed_over"]], [1, 1]);
        assert_eq!(latex("ea", &[rule]), "unreadable empty@1 restated-rule@1");
    }
}

#[test]
fn what_only_looks_like_a_rule_is_checked() {
    let right = r"\[ \infer{1 \Downarrow 1}{} \]";
    assert_eq!(latex("fun", &[r"\[ \infer[Val]{v \Downarrow v}{} \]", right]), "valid restated-rule@1");
    for figure in [
        r"\[ \infer[Val]{x \Downarrow x}{} \]",
        r"\[ \infer[Val]{a \Downarrow a}{} \]",
        r"\[ \infer[Val]{e \Downarrow e}{} \]",
        r"\[ \infer[Val]{v \Downarrow v'}{} \]",
        r"\[ \infer[Add]{v \Downarrow v}{} \]",
        r"\[ \infer{e_1 + e_2 \Downarrow k}{e_1 \Downarrow k_1 & e_2 \Downarrow k_2} \]",
        r"\[ \infer{e_1 + e_2 \Downarrow k}{e_1 \Downarrow k_1 & k = k_1 + k_2} \]",
        r"\[ \infer{e_1 + e_2 \Downarrow k_1}{e_1 \Downarrow k_1 & e_2 \Downarrow k_2} \]",
        r"\[ \infer{a + b \Downarrow m + n}{a \Downarrow m & b \Downarrow n} \]",
        r"\[ \infer{e_1 + e_2 \Downarrow k_1 + k_1}{e_1 \Downarrow k_1 & e_2 \Downarrow k_2} \]",
        "% hence: def v = x\n\\[ \\infer[Val]{v \\Downarrow v}{} \\]",
        "% hence: theorem claim:\n\\[ \\infer[Val]{v \\Downarrow v}{} \\]",
    ] {
        assert!(latex("fun", &[figure, right]).starts_with("invalid"), "{figure}");
    }
}

#[test]
fn a_folder_gives_the_documents_that_hold_trees() {
    let files = [
        ("a.tex", ADD),
        ("b.txt", "use ea\n1 ⇓ 1"),
        ("macros.tex", r"\def\a{1}"),
        ("notes.md", "# Notes\nuse a pencil"),
        ("slip.md", "```\n----- Cst\n1 ⇓ 2\n```"),
    ];
    let run = run_among(&files, &["check", "-r", "ea", "."]);
    assert!(run.out.ends_with("3 files: 2 valid, 1 invalid (in documents, 2 trees checked)\n"), "{}", run.out);
    assert_eq!(run_among(&files, &["check", "-r", "ea", "notes.md"]).status, 2);
}

#[test]
fn standard_input_may_be_bars_or_latex() {
    for text in ["use ea\n----- Cst\n1 ⇓ 1".to_owned(), format!("% hence: use ea\n{ADD}")] {
        assert_eq!(common::verdict(&text), "valid", "{text}");
    }
}

const MIXED: &str = "use fun
def D = fun x -> x + x // doubles
theorem slip:
  7 + 7 ==> 15  by Add
    7 ==> (* same *) 7
    7 ==> 7  by ?
theorem steps:
  D 1
  -> 1 + 1  by Rβ
  -> 3
";

#[test]
fn every_layout_keeps_what_is_right_wrong_and_open() {
    let codes = |report: &Value| {
        Vec::from_iter(report["diagnostics"].as_array().unwrap().iter().map(|it| it["code"].to_string()))
    };
    let mut wanted = codes(&common::check(MIXED));
    wanted.sort();
    for (format, name) in [("braces", "a.proof"), ("bars", "a.proof"), ("ebproof", "a.tex"), ("typst", "a.typ")] {
        let written = render(MIXED, &["--format", format, "--standalone"]);
        let mut found = codes(&run_among(&[(name, &written.out)], &["check", "--json", name]).json());
        found.sort();
        assert_eq!((written.status, &found), (0, &wanted), "{}", written.out);
    }
}

#[test]
fn pictures_mark_wrong_steps_and_holes_with_their_messages() {
    for format in ["svg", "html"] {
        let out = render(MIXED, &["--format", format]).out;
        let messages = ["‘7 + 7’ is ‘14’", "is still to be proved", "wrong", "hole"];
        assert!(messages.iter().all(|message| out.contains(message)), "{out}");
    }
}

#[test]
fn a_program_is_written_with_its_assertions_or_as_its_derivation() {
    let program = |bound| {
        format!(
            "use hoare\nprogram p:\n  {{ x ≥ 0 }} // given\n  while x > 0 do (\n    x := x - 1\n  )\n  {{ x = {bound} }}\n"
        )
    };
    for (bound, verdict) in [(0, "valid"), (1, "invalid")] {
        for shown in [&[][..], &["--derivation"]] {
            let written = render(&program(bound), &[&["--format", "bussproofs"], shown].concat()).out;
            assert_eq!(written.contains("InfC"), !shown.is_empty());
            assert_eq!(report("a.tex", "hoare", &written)["verdict"], verdict, "{written}");
        }
    }
    assert!(render(&program(1), &["--format", "html"]).out.contains("marked wrong"));
}

#[test]
fn symbols_are_set_in_their_usual_spelling() {
    let set = |line: &str| render(&format!("use while\n{line}"), &["--format", "ebproof"]).out;
    let angled = set("<while x > 0 do skip, [x |-> 0]> -> [x |-> 0]");
    assert!(angled.contains(r"\langle") && angled.contains("x > 0") && angled.contains(r"\mapsto"), "{angled}");
    assert_eq!(set("A⟦x⟧[x ↦ A⟦y⟧[y ↦ 2]] = 2").matches(r"\rrbracket").count(), 2);
}

#[test]
fn without_a_system_trees_are_converted_as_text() {
    let run = render(r"\[ \infer[R]{a \vdash b}{\mine{c} & \infer{d}{}} \]", &["--format", "indent", "--json"]);
    let json = run.json();
    assert_eq!((run.status, &json["trees"], &json["nodes"], &json["verdict"]), (0, &1.into(), &3.into(), &Value::Null));
    assert_eq!(json["text"], "a ⊢ b  by R\n  \\mine{c}\n  d\n");
    assert_eq!(render("a  by R\n  b\n", &["--format", "braces"]).out, "a by R {\n  b by _ {}\n}\n");
    assert_eq!(render("// nothing", &["--format", "svg"]).status, 2);
}

#[test]
fn a_rule_file_becomes_a_handout() {
    let handout = hence(&["render", "rules/fun.rules", "--format", "mathpartir", "--standalone"]).out;
    assert!(["\\documentclass", "::=", "\\textsc{App}", "preservation"].iter().all(|part| handout.contains(part)));
}

#[test]
fn the_output_never_replaces_the_input() {
    assert_eq!(run_among(&[("a.tex", ADD)], &["render", "a.tex", "-o", "a.tex"]).status, 2);
}
