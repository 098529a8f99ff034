//! Limits, and what the machine can do to a run: a closed pipe, a full disk, a file that cannot be read or written.

mod common;

use std::io::Read;
use std::process::{Command, Stdio};

use common::{hence, hence_in, root};

const ENDLESS: &str = "⟨while true do x := x + 1 | ∅⟩";

#[test]
fn a_limit_names_its_flag_and_the_flag_moves_it() {
    let sum = "use ea\n1 ⊕ (1 ⊕ (1 ⊕ (1 ⊕ (1 ⊕ 1)))) ⇓ 6  by auto\n";
    let steps = "use ea\n1 ⊕ (1 ⊕ (1 ⊕ (1 ⊕ (1 ⊕ 1)))) →* 6  by auto\n";
    let padded = format!("use ea\n1 ⇓ 1\n// {}\n", "x".repeat(1 << 20));
    for (limit, proof, status) in [
        ("digits=3", "use ea\n1000 ⇓ 1000\n", 2),
        ("depth=3", sum, 3),
        ("reached=2", steps, 3),
        ("megabytes=1", &padded, 2),
    ] {
        let run = |limit: &str| hence_in(&root(), &["check", "--max", limit, "-"], proof.as_bytes());
        let (refused, (name, value)) = (run(limit), limit.split_once('=').unwrap());
        assert_eq!(refused.status, status, "{limit}: {}", refused.err);
        assert!(refused.err.contains(&format!("--max {name}=N")), "{limit}: {}", refused.err);
        assert_eq!(run(&format!("{limit}0")).status, 0, "{name} at ten times {value}");
    }
}

#[test]
fn a_graph_past_a_limit_is_undecided() {
    for name in ["edges", "terms"] {
        let run = hence(&["graph", "--max", &format!("{name}=500"), "-r", "imp-steps", ENDLESS]);
        assert_eq!(run.status, 3, "{name}");
        assert!((run.out.clone() + &run.err).contains(&format!("--max {name}=N")), "{}{}", run.out, run.err);
    }
}

#[test]
fn a_wrong_setting_is_answered_with_the_right_ones() {
    assert!(hence(&["check", "--max", "height=3", "-"]).err.contains("the limits are digits, depth"));
    assert!(hence(&["check", "--max", "depth=0", "-"]).err.contains("with N from 1 to"));
}

#[test]
fn a_message_about_a_huge_term_is_short() {
    let proof = format!("use ea\n{} ⇓ 7  by auto\n", ["1"; 5_000].join(" ⊕ "));
    let run = hence_in(&root(), &["check", "-"], proof.as_bytes());
    assert_eq!(run.status, 1);
    assert!(run.err.contains('…') && run.err.chars().count() < 1_000, "{}", run.err);
}

fn long_trace() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
    command.args(["trace", "--limit", "3000", "-r", "imp-steps", ENDLESS]).stderr(Stdio::piped());
    command
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let mut child = long_trace().stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(2), ""));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let output = long_trace().stdout(std::fs::File::create("/dev/full").unwrap()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("the output cannot be written"));
}

#[test]
fn a_file_that_cannot_be_read_or_written_is_named() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("one.proof"), "use ea\n1 ⇓ 1\n").unwrap();
    for (arguments, said) in [
        ("check gone.proof", "`gone.proof` cannot be read: there is no such file"),
        ("render one.proof -o gone/one.tex", "`gone/one.tex` cannot be written: its folder does not exist"),
        ("graph -r ea 1⊕2 -o gone/one.svg", "`gone/one.svg` cannot be written: its folder does not exist"),
        ("man -o one.proof/pages", "`one.proof/pages` cannot be written"),
    ] {
        let run = hence_in(folder.path(), &Vec::from_iter(arguments.split(' ')), b"");
        assert_eq!(run.status, 2, "{arguments}");
        assert!(run.err.contains(said), "{arguments}: {}", run.err);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 1, "something half-written is left");
}
