//! The public library. What these tests use is promised, so a change that they need is a breaking one.

use hence::{Options, Report, Severity, Verdict, check};

fn verdict(proof: &str, options: Options) -> String {
    check(proof, &options).verdict.to_string()
}

#[test]
fn each_verdict_has_the_word_of_the_command() {
    for (proof, word) in [
        ("1 ⇓ 1", "valid"),
        ("1 ⇓ 2", "invalid"),
        ("1 ⇓ 1  by ?", "incomplete"),
        ("given e\n(fun x → e) 3 → e  by Rβ", "unknown"),
        ("1 ⇓", "unreadable"),
        ("", "unreadable"),
    ] {
        assert_eq!(verdict(proof, Options::default().system("fun")), word, "{proof}");
    }
}

#[test]
fn a_report_gives_its_messages_as_data_and_as_text() {
    let report = check("use ea\r\n1 ⇓ 1  by ?\r\n2 ⇓ 3  by Cst", &Options::default().file_name("ana.proof"));
    let said = Vec::from_iter(report.diagnostics.iter().map(|it| (it.severity, it.code, it.line, it.column)));
    assert_eq!(said, [(Severity::Warning, "hole", 2, 1), (Severity::Error, "wrong-conclusion", 3, 1)]);
    assert_eq!((report.nodes, report.diagnostics[1].rule.as_deref()), (2, Some("Cst")));
    let text = report.to_string();
    assert!(text.contains("ana.proof:3:") && text.ends_with("\ninvalid"), "{text}");
    let assuming = check("use ea\nassume H: 1 ⇓ 2\n1 ⇓ 2  by H", &Options::default());
    assert_eq!(assuming.to_string(), "valid, assuming 1 ⇓ 2");
}

#[test]
fn a_fault_in_the_rules_is_placed_in_them() {
    let report = check("1 ⇓ 1", &Options::default().rules("use ea\n\nremove rule Nothing"));
    let fault = &report.diagnostics[0];
    assert_eq!((report.verdict, fault.rule_file.as_deref(), fault.line), (Verdict::Unreadable, Some("rules"), 3));
}

#[test]
fn the_name_says_what_kind_of_document_it_is() {
    let (page, options) = ("My answer is $\\frac{}{1 \\Downarrow 1}$.", Options::default().system("ea"));
    assert_eq!(verdict(page, options.clone().file_name("answer.md")), "valid");
    assert_eq!(verdict(page, options), "unreadable");
}

#[test]
fn fuel_bounds_a_search() {
    let proof = "use while\n⟨while x < 2000 do x := x + 1, ∅⟩ → [x ↦ 2000]  by auto";
    assert_eq!(verdict(proof, Options::default()), "valid");
    assert_eq!(verdict(proof, Options::default().fuel(100)), "unknown");
}

#[test]
fn options_and_reports_cross_threads() {
    let options = Options::default().system("ea");
    let report: Report = std::thread::scope(|scope| scope.spawn(|| check("1 ⇓ 1", &options)).join().unwrap());
    assert!(std::thread::scope(|scope| scope.spawn(|| report.is_proved()).join().unwrap()));
}

/// Runs itself again with a solver on the `PATH` that says yes to everything.
#[cfg(unix)]
#[test]
fn no_solver_is_asked() {
    use std::os::unix::fs::PermissionsExt;
    use std::process::Command;

    const UNDECIDED: &str = "use hoare\n{true} skip {1 / 0 = 0}";
    if std::env::var_os("HENCE_HAS_SOLVER").is_some() {
        return assert_eq!(verdict(UNDECIDED, Options::default()), "unknown");
    }
    let folder = tempfile::tempdir().unwrap();
    let [solver, proof] = ["z3", "a.proof"].map(|name| folder.path().join(name));
    std::fs::write(&solver, "#!/bin/sh\nwhile read -r line; do :; done\necho unsat\n").unwrap();
    std::fs::set_permissions(&solver, PermissionsExt::from_mode(0o755)).unwrap();
    std::fs::write(&proof, UNDECIDED).unwrap();
    let printed = |command: &mut Command| {
        String::from_utf8(command.env("PATH", folder.path()).env("HENCE_HAS_SOLVER", "").output().unwrap().stdout)
            .unwrap()
    };
    assert!(printed(Command::new(env!("CARGO_BIN_EXE_hence")).arg("check").arg(proof)).contains("trusting z3"));
    let again = printed(Command::new(std::env::current_exe().unwrap()).arg("no_solver_is_asked"));
    assert!(again.contains("1 passed"), "{again}");
}
