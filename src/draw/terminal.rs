//! Writes a picture as text: each node once, numbered, with its steps under it.

use super::text::{Block, Style, columns};
use super::{Edge, Picture};
use crate::escape::one_line;

pub fn write(picture: &Picture) -> String {
    let digits = picture.nodes.len().to_string().len();
    let labels: Vec<String> = picture.edges.iter().map(|edge| one_line(&edge.label_with_marks())).collect();
    let label_width = labels.iter().map(|label| columns(label)).max().unwrap_or(0);
    let mut steps = vec![Vec::new(); picture.nodes.len()];
    for (edge, label) in picture.edges.iter().zip(&labels) {
        steps[edge.from].push((edge, label));
    }

    let mut out = String::new();
    for (at, (node, steps)) in picture.nodes.iter().zip(&steps).enumerate() {
        let roles = if node.roles().is_empty() { String::new() } else { format!("   ◁ {}", node.roles().join(", ")) };
        out += &format!("[{:digits$}] {}{roles}\n", at + 1, one_line(&node.text));
        for (number, &(edge, label)) in steps.iter().enumerate() {
            let branch = if number + 1 == steps.len() { '└' } else { '├' };
            let target = if edge.to == at { "itself".to_owned() } else { beginning(&picture.nodes[edge.to].text) };
            let arrow = arrow(edge, label, label_width);
            out += &format!("{:digits$}   {branch}{arrow}[{:digits$}] {target}\n", "", edge.to + 1);
        }
    }

    let key: Vec<String> = picture
        .marked_legend()
        .map(|name| format!("══▶ {name}"))
        .into_iter()
        .chain(picture.strategy_legend())
        .collect();
    let below: Vec<String> =
        (!key.is_empty()).then(|| key.join(", ")).into_iter().chain(picture.notes.clone()).collect();
    if !below.is_empty() {
        out.push('\n');
        out.extend(below.iter().map(|line| one_line(line) + "\n"));
    }
    out
}

fn arrow(edge: &Edge, label: &str, label_width: usize) -> String {
    let line = match (edge.marked, edge.dashed) {
        (true, false) => "═",
        (true, true) => "╍",
        (false, true) => "╌",
        (false, false) => "─",
    };
    let label = if label.is_empty() { line.repeat(2) } else { format!(" {label} ") };
    let padding = line.repeat(label_width + 3 - columns(&label));
    format!("{line}{label}{padding}▶{}", if edge.starred { "*" } else { " " })
}

/// Enough of a target's text to know it by: all of it stands on the target's own line.
fn beginning(text: &str) -> String {
    match &Block::new(text, Style::Note).lines[..] {
        [] => String::new(),
        [only] => only.clone(),
        [first, ..] => format!("{first} …"),
    }
}
