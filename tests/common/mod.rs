//! Runs the built command as a user would.
#![allow(dead_code, reason = "each test file uses a part")]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    /// The last line of the output.
    pub fn json(&self) -> Value {
        let line = self.out.lines().last().unwrap_or_else(|| panic!("no output; status {}: {}", self.status, self.err));
        serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {}", self.out))
    }
}

pub fn root() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
}

/// Runs in a folder, with no outside program in reach.
pub fn hence_in(folder: &Path, arguments: &[&str], input: &[u8]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hence"));
    command.args(arguments).current_dir(folder).env("PATH", "").env("NO_COLOR", "1");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let status = output.status.code().filter(|status| (0..4).contains(status));
    Run { status: status.unwrap_or_else(|| panic!("{arguments:?} crashed: {err}")), out, err }
}

pub fn hence(arguments: &[&str]) -> Run {
    hence_in(&root(), arguments, b"")
}

/// Runs with these rules as the system, in a file `own.rules`.
pub fn hence_with(rules: &str, arguments: &[&str], input: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("own.rules"), rules).unwrap();
    hence_in(folder.path(), &[arguments, &["-r", "own.rules"]].concat(), input.as_bytes())
}

/// The JSON report on a proof.
pub fn check(proof: &str) -> Value {
    hence_in(&root(), &["check", "--json", "-"], proof.as_bytes()).json()
}

pub fn verdict(proof: &str) -> String {
    check(proof)["verdict"].as_str().unwrap().to_owned()
}

/// The files under a folder of the project that have the ending, in order.
pub fn files(folder: &Path, ending: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(root().join(folder)).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() && !path.ends_with("node_modules") {
            found.extend(files(&path, ending));
        } else if path.extension().is_some_and(|own| own == ending) {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// How a report departs from the text's marks. A line that ends in `//~ CODE: words` must get a diagnostic with that
/// code, whose message or help holds the words; no other line may get one.
pub fn unmet_marks(text: &str, report: &Value) -> Vec<String> {
    let marks: Vec<(usize, &str, &str)> = (1..)
        .zip(text.lines())
        .flat_map(|(number, line)| line.split("//~").skip(1).map(move |mark| (number, mark)))
        .map(|(number, mark)| {
            mark.split_once(':').map_or((number, mark.trim(), ""), |(code, words)| (number, code.trim(), words.trim()))
        })
        .collect();
    let diagnostics = report["diagnostics"].as_array().unwrap();
    let meets = |&(line, code, words): &(usize, &str, &str), diagnostic: &Value| {
        let said = ["message", "help"].map(|field| diagnostic[field].as_str().unwrap_or_default()).join("\n");
        diagnostic["line"] == line && diagnostic["code"] == code && said.contains(words)
    };
    let missing = marks.iter().filter(|mark| !diagnostics.iter().any(|diagnostic| meets(mark, diagnostic)));
    let extra = diagnostics.iter().filter(|diagnostic| !marks.iter().any(|mark| meets(mark, diagnostic)));
    let mut unmet: Vec<String> = missing.map(|mark| format!("expected {mark:?}")).collect();
    unmet.extend(extra.map(|diagnostic| format!("unexpected {diagnostic}")));
    unmet.extend(
        (marks.is_empty() && report["verdict"] != "valid").then(|| format!("{}, not valid", report["verdict"])),
    );
    unmet
}
