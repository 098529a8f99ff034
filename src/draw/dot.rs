//! Writes a picture in Graphviz's language, with no text left out.

use super::shapes::Ink;
use super::text::unabridged;
use super::{Edge, Kind, Node, Picture};
use crate::escape::{one_line, terminal};

/// Graphviz refuses a quoted string of more than 16,384 bytes, so longer ones are written as sums.
const MAX_QUOTED_CHARS: usize = 2000;

pub fn write(picture: &Picture) -> String {
    let mut out = format!("digraph {} {{\n", quoted(&one_line(&picture.title)));
    let key = picture.marked_legend().map(|name| format!("thick: {name}")).into_iter().chain(picture.strategy_legend());
    let caption: Vec<String> = key.chain(picture.notes.iter().cloned()).collect();
    out += &format!("  graph [fontname=monospace, label={}];\n", quoted(&caption.join("\n")));
    out += "  node [fontname=monospace, shape=box, style=rounded];\n  edge [fontname=monospace, fontsize=11];\n";
    for (at, node) in picture.nodes.iter().enumerate() {
        out += &format!("  n{at} [{}];\n", node_attributes(node).join(", "));
        if node.start {
            out += &format!("  start{at} [shape=point];\n  start{at} -> n{at};\n");
        }
    }
    for edge in &picture.edges {
        out += &format!("  n{} -> n{} [{}];\n", edge.from, edge.to, edge_attributes(edge).join(", "));
    }
    out + "}\n"
}

fn node_attributes(node: &Node) -> Vec<String> {
    let mut attributes = vec![format!("label={}", quoted(&unabridged(&node.text).join("\n")))];
    match node.kind {
        Kind::Reducible => {}
        Kind::Trimmed => attributes.push("shape=box3d, style=solid".to_owned()),
        Kind::Frontier => attributes.push("style=\"rounded,dashed\"".to_owned()),
        Kind::NormalForm | Kind::Value => attributes.push(format!("peripheries=2, {}", colour(&[Ink::Good]))),
        Kind::Stuck => attributes.push(format!("shape=octagon, style=solid, {}", colour(&[Ink::Bad]))),
    }
    if node.witness {
        attributes.push("penwidth=3".to_owned());
    }
    if !node.roles().is_empty() {
        attributes.push(format!("tooltip={}", quoted(&node.roles().join(", "))));
    }
    attributes
}

fn edge_attributes(edge: &Edge) -> Vec<String> {
    let mut inks = vec![if edge.marked { Ink::Marked } else { Ink::Line }];
    inks.extend(edge.drawn_strategies().map(Ink::Strategy));
    let attributes = [
        // Graphviz sets a label hard against its line.
        Some(format!("label={}", quoted(&format!(" {}", edge.label_with_marks())))),
        (inks != [Ink::Line]).then(|| colour(&inks)),
        edge.marked.then(|| "penwidth=3".to_owned()),
        edge.dashed.then(|| "style=dashed".to_owned()),
        edge.starred.then(|| "headlabel=\"*\"".to_owned()),
        (!edge.detail.is_empty()).then(|| format!("tooltip={}", quoted(&edge.detail))),
    ];
    attributes.into_iter().flatten().collect()
}

fn colour(inks: &[Ink]) -> String {
    let values: Vec<String> = inks.iter().map(|ink| format!("#{}", ink.name_and_value().1)).collect();
    format!("color=\"{}\"", values.join(":"))
}

/// Graphviz gives a meaning to backslashes and to HTML entities, even between quotes.
fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for (count, c) in terminal(text).chars().enumerate() {
        if count > 0 && count % MAX_QUOTED_CHARS == 0 {
            out += "\" + \"";
        }
        match c {
            '"' => out += "\\\"",
            '\\' => out += "\\\\",
            '\n' => out += "\\n",
            '&' => out += "&amp;",
            c => out.push(c),
        }
    }
    out + "\""
}
