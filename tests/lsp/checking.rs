//! The server's life, and its diagnostics.

use std::io::Write;

use serde_json::{Value, json};

use super::client::{Editor, at, codes};
use super::{SUM, SUMS};

const NONE: [&str; 0] = [];

#[test]
fn it_starts_and_stops_as_the_protocol_says() {
    let mut editor = Editor::start(&["--stdio"]);
    assert_eq!(editor.request("shutdown", Value::Null).unwrap_err().code, -32002);
    let answer = editor.request("initialize", json!({ "capabilities": {} })).unwrap();
    assert_eq!(answer["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(editor.request("shutdown", Value::Null).unwrap(), Value::Null);
    assert_eq!(editor.request("textDocument/hover", json!({})).unwrap_err().code, -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    let mut editor = Editor::new();
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

#[test]
fn it_outlives_bad_messages() {
    let mut editor = Editor::new();
    editor.server.stdin.as_mut().unwrap().write_all(b"Content-Length: 3\r\n\r\n{{{").unwrap();
    editor.notify("textDocument/didOpen", json!(7));
    editor.change("never-opened.proof", json!({ "text": "" }));
    assert_eq!(editor.request("textDocument/rename", json!({})).unwrap_err().code, -32601);
    assert_eq!(editor.request("textDocument/hover", json!({})).unwrap_err().code, -32602);
    assert_eq!(codes(&editor.check("a.proof", "use fun\n1 ⇓ 1")), NONE);
    for (name, line, character) in [("a.proof", 0, u32::MAX), ("a.proof", u32::MAX, 0), ("closed.proof", 0, 0)] {
        let params = json!({ "textDocument": { "uri": editor.uri(name) }, "position": { "line": line, "character": character } });
        assert_eq!(editor.request("textDocument/hover", params).unwrap().is_null(), name == "closed.proof");
    }
}

#[test]
fn diagnostics_follow_the_typing() {
    let mut editor = Editor::new();
    let found = editor.check("a.proof", "use fun\n(* 𝜎 *) 1 ⇓ 2  by Val\n");
    assert_eq!((found.len(), &found[0]["severity"]), (1, &json!(1)));
    let two = json!({ "start": { "line": 1, "character": 13 }, "end": { "line": 1, "character": 14 } });
    editor.change("a.proof", json!({ "range": two, "text": "1" }));
    assert_eq!(codes(&editor.next("a.proof")), NONE);
    editor.change("a.proof", json!({ "text": "use fun\n1 ⇓ 1  by ?" }));
    let found = editor.next("a.proof");
    assert_eq!((codes(&found), &found[0]["severity"]), (vec!["hole"], &json!(2)));
    editor.close("a.proof");
    assert_eq!(codes(&editor.next("a.proof")), NONE);
}

#[test]
fn positions_are_in_the_editors_own_text() {
    let mut editor = Editor::new();
    let long = "𝜎⇓".repeat(200);
    for (mark, end) in [("", "\n"), ("\u{feff}", "\r\n")] {
        for noise in ["", "𝜎 ⇓", "e\u{301}\u{200b}′", "\u{a0}“１”", &long] {
            let lines =
                [&format!("{mark}use imp"), "given 𝜎", &format!("(* {noise} *) 1 + 1, 𝜎 ⇓ 2 )\u{200b}  by ?"), ""];
            let text = lines.join(end);
            let found = editor.check("a.proof", &text);
            assert_eq!((codes(&found), at(&text, &found[0]["range"])), (vec!["syntax"], ")"), "{text:?}");
        }
        let text = format!("{mark}use nonsense{end}");
        assert_eq!(at(&text, &editor.check("a.proof", &text)[0]["range"]), "nonsense");
    }
}

#[test]
fn a_label_points_at_the_part_that_is_wrong() {
    let text = "use fun\n1 + 2 ⇓ 3  by Add\n  1 ⇓ 1\n  5 ⇓ 5\n";
    let found = Editor::new().check("a.proof", text);
    assert_eq!((codes(&found), at(text, &found[0]["range"])), (vec!["wrong-premise"], "1 + 2 ⇓ 3"));
    assert_eq!(at(text, &found[0]["relatedInformation"][0]["location"]["range"]), "5");
}

#[test]
fn a_proof_is_checked_again_when_its_rules_change() {
    let mut editor = Editor::new();
    let products = SUMS.replace("k1 + k2", "k1 × k2");
    assert_eq!(codes(&editor.check("a.proof", &SUM.replace("sums", "parts/../all"))), ["unreadable-file"]);
    std::fs::write(editor.folder().join("sums.rules"), SUMS).unwrap();
    std::fs::write(editor.folder().join("all.rules"), "use \"sums.rules\"").unwrap();
    editor.awaited("a.proof", |it| it["diagnostics"] == json!([]));

    // An open buffer wins over the disk, until it is closed.
    editor.open("sums.rules", &products);
    assert_eq!(codes(&editor.next("a.proof")), ["side-condition"]);
    editor.close("sums.rules");
    assert_eq!(codes(&editor.next("a.proof")), NONE);
    std::fs::write(editor.folder().join("sums.rules"), products).unwrap();
    editor.awaited("a.proof", |it| it["diagnostics"][0]["code"] == "side-condition");
}

#[test]
fn a_fault_in_a_rule_file_shows_there_and_on_the_use_line() {
    let (mut editor, broken) = (Editor::new(), SUMS.replace("e2 ⇓ k2", "e2 ⇓ q2"));
    let found = editor.check("sums.rules", &broken);
    assert_eq!((codes(&found), at(&broken, &found[0]["range"])), (vec!["unknown-metavariable"], "q2"));
    let found = &editor.check("a.proof", SUM)[0];
    assert_eq!(at(SUM, &found["range"]), "\"sums.rules\"");
    assert!(found["message"].as_str().unwrap().starts_with("sums.rules, line 11: "), "{found}");
    let place = &found["relatedInformation"][0]["location"];
    assert_eq!((&place["uri"], at(&broken, &place["range"])), (&json!(editor.uri("sums.rules")), "q2"));
    let loose = SUMS.replace("   if k = k1 + k2", "");
    assert_eq!(codes(&editor.check("sums.rules", &loose)), ["unbound-metavariable"]);
}

#[test]
fn a_long_search_holds_nothing_up() {
    let endless = "use imp\nwhile 0 = 0 do x := x + 1, [x ↦ 0] ⇓ [x ↦ 0]  by auto\n1, ∅ ⇓ 1  by ?\n";
    let mut editor = Editor::with(&["--fuel", "1000000000000"]);
    editor.open("a.proof", endless);
    assert_eq!(codes(&editor.next("a.proof")), ["checking", "hole"]);
    let version = editor.change("a.proof", json!({ "text": "use fun\n1 ⇓ 1" }));
    assert_eq!(codes(&editor.awaited("a.proof", |it| it["version"] == version)), NONE);

    // Out of fuel is neither right nor wrong.
    assert_eq!(codes(&Editor::with(&["--fuel", "150000"]).check("a.proof", endless)), ["undecided", "hole"]);
}

#[cfg(unix)]
#[test]
fn an_outside_solver_waits_for_the_second_check() {
    use std::os::unix::fs::PermissionsExt;
    let mut editor = Editor::new();
    let solver = editor.folder().join("z3");
    std::fs::write(&solver, "#!/bin/sh\nwhile read -r line; do :; done\necho unsat\n").unwrap();
    std::fs::set_permissions(&solver, PermissionsExt::from_mode(0o755)).unwrap();
    editor.open("a.proof", "use hoare\n{true} skip {1 / 0 = 0}");
    assert_eq!(codes(&editor.next("a.proof")), ["checking"]);
    assert_eq!(codes(&editor.next("a.proof")), NONE);
}

#[test]
fn the_options_are_those_of_check() {
    assert_eq!(codes(&Editor::new().check("a.proof", "1 ⇓ 1")), ["no-system"]);
    assert_eq!(codes(&Editor::with(&["-r", "fun", "--strict"]).check("a.proof", "1 ⇓ 1")), ["not-strict"]);
}

#[test]
fn a_flood_of_messages_is_cut_short_and_keeps_its_errors() {
    let found = Editor::new().check("a.proof", &format!("use ea\n{}1 ⇓ 2\n", "1 ⇓ 1  by ?\n".repeat(1010)));
    assert_eq!((found.len(), &found[0]["severity"]), (1001, &json!(1)));
    assert!(found[1000]["message"].as_str().unwrap().starts_with("11 more"));
}

#[test]
fn every_request_is_answered_on_half_typed_text() {
    let proof = "use fun\ndef D = λ\ntheorem t:\n  (1 ⇓ ? by { 𝜎 ?; }\n1 + 1\n→ 2 by\n(* x";
    let rules = "use fun\nsyntax\n  e ::= ... | ⊥\n --- A if\n⊥ ⇓ ⊥\nproperty p:";
    let mut editor = Editor::new();
    for (name, text) in [("a.proof", proof), ("a.rules", rules)] {
        for (end, _) in text.char_indices().skip(7).step_by(5) {
            for method in ["hover", "definition", "completion", "codeAction", "documentSymbol", "formatting"] {
                // An error in place of an answer fails here.
                editor.ask(method, name, &text[..end]);
            }
        }
    }
    assert_eq!(codes(&editor.check("a.proof", "use fun\n1 ⇓ 1")), NONE);
}
