//! Imports run one way: each part of `src/` uses only those before it in the table of `docs/architecture.md`.

mod common;

use std::collections::BTreeSet;

use common::{files, root};

/// Files of `src/` that are no part of the table.
const OUTSIDE: [&str; 5] = ["build", "fuzz", "lib", "main", "testing"];
/// `outline` is the checker's helper, and reads its programs with the checker's `Reading`.
const EXCEPTIONS: [&str; 1] = ["outline uses check"];

/// The names in the table's first column, from the bottom layer up.
fn layers() -> Vec<String> {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| part of `src/`")).skip(2);
    let cells = rows.map_while(|row| row.split('|').nth(1));
    cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).map(String::from).collect()
}

/// Each file but for tests: the part that it belongs to, how many folders deep it is, and its code without blanks.
fn sources() -> Vec<(String, usize, String)> {
    let source = |path: std::path::PathBuf| {
        let module = path.strip_prefix(root().join("src")).unwrap().with_extension("");
        let names = Vec::from_iter(module.iter().map(|name| name.to_str().unwrap()).filter(|name| *name != "mod"));
        let text = std::fs::read_to_string(&path).unwrap();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//")).flat_map(str::split_whitespace);
        (!OUTSIDE.contains(&names[0]) && !names.contains(&"tests"))
            .then(|| (names[0].into(), names.len(), code.collect()))
    };
    files("src".as_ref(), "rs").into_iter().filter_map(source).collect()
}

/// The names that follow a way to the crate's root: one, or those that start the entries of a `{…}`.
fn names_after<'c>(code: &'c str, root: &str) -> Vec<&'c str> {
    let word = |text: &'c str| text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    let mut names = Vec::new();
    for rest in code.split(root).skip(1) {
        names.push(word(rest));
        let mut depth = 0;
        for (at, c) in rest.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (depth, c) {
                (..=0, _) => break,
                (1, '{' | ',') => names.push(word(&rest[at + 1..])),
                _ => {}
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

#[test]
fn imports_are_found_in_groups_too() {
    assert_eq!(names_after("usecrate::a::{x,y};usecrate::{b::{x,y},c};", "crate::"), ["a", "b", "c"]);
}

#[test]
fn the_table_lists_each_part_once() {
    let (mut listed, parts) = (layers(), BTreeSet::from_iter(sources().into_iter().map(|source| source.0)));
    listed.sort();
    assert_eq!(listed, Vec::from_iter(parts));
}

#[test]
fn no_part_uses_a_later_one() {
    let (layers, mut upward) = (layers(), BTreeSet::new());
    let rank = |part: &str| layers.iter().position(|layer| layer == part);
    for (part, depth, code) in sources() {
        let used = [names_after(&code, "crate::"), names_after(&code, &"super::".repeat(depth))].concat();
        upward.extend(used.iter().filter(|used| rank(used) > rank(&part)).map(|used| format!("{part} uses {used}")));
    }
    assert_eq!(Vec::from_iter(upward), EXCEPTIONS);
}
