use quickcheck::{Gen, QuickCheck};

use super::*;
use crate::relation::{self, Graph, Known, Limits, Verdict};

const FORMATS: [Format; 6] =
    [Format::Svg, Format::Dot, Format::Tikz, Format::TikzStandalone, Format::Html, Format::Terminal];

/// Calls node 3 `t3`, and its step to node 4 `r34`.
struct Numbers;

impl Describe for Numbers {
    fn text(&mut self, node: relation::Node) -> String {
        format!("t{node}")
    }

    fn step(&mut self, source: relation::Node, target: relation::Node) -> Step {
        Step { label: format!("r{source}{target}"), detail: format!("t{source} → t{target}") }
    }
}

fn graph<I: IntoIterator<Item = u32>>(max_nodes: usize, successors: impl Fn(u32) -> I) -> Graph {
    let successors = |key, out: &mut Vec<u32>| {
        out.extend(successors(key));
        Known::All
    };
    relation::explore(0, Limits { nodes: max_nodes, edges: usize::MAX }, successors).graph
}

fn listed(edges: &[(u32, u32)]) -> Graph {
    graph(usize::MAX, |key| edges.iter().filter(move |edge| edge.0 == key).map(|edge| edge.1))
}

fn text(picture: &Picture, format: Format) -> String {
    picture.render(format).unwrap()
}

fn every_role() -> Picture {
    let graph = listed(&[(0, 1), (0, 2), (1, 1), (1, 3), (2, 0), (2, 4)]);
    let focus = Focus {
        witnesses: vec![3],
        marked: vec![vec![0, 2, 0]],
        marked_name: "a cycle".into(),
        dashed: vec![vec![2, 4]],
        strategies: vec![Strategy { name: "leftmost".into(), path: vec![0, 1, 1, 1] }],
    };
    let mut picture = Picture::of_graph(&graph, &focus, 30, &mut Numbers);
    picture.nodes[4].kind = Kind::Stuck;
    picture
}

#[test]
fn the_terminal_view_names_every_role() {
    insta::assert_snapshot!(text(&every_role(), Format::Terminal), @r"
    [1] t0   ◁ start
        ├─ r01 ▲ ─▶ [2] t1
        └═ r02 ═══▶ [3] t2
    [2] t1
        ├─ r11 ▲ ─▶ [2] itself
        └─ r13 ───▶ [4] t3
    [3] t2
        ├═ r20 ═══▶ [1] t0
        └╌ r24 ╌╌╌▶ [5] t4
    [4] t3   ◁ normal form, witness
    [5] t4   ◁ stuck

    ══▶ a cycle, ▲ leftmost
    ");
}

#[test]
fn dot_breaks_a_long_term_and_keeps_all_of_it() {
    let term = "word ".repeat(500).trim_end().to_owned();
    let picture = Picture { nodes: vec![Node { text: term.clone(), ..Node::default() }], ..Picture::default() };
    let dot = text(&picture, Format::Dot).replace("\" + \"", "");
    let lines = Vec::from_iter(dot.split("n0 [label=\"").nth(1).unwrap().split('"').next().unwrap().split("\\n"));
    assert!(lines.iter().all(|line| line.len() <= 48) && lines.join(" ") == term, "{dot}");
}

#[test]
fn dot_shows_every_role_without_colour() {
    insta::assert_snapshot!(text(&every_role(), Format::Dot), @r##"
    digraph "" {
      graph [fontname=monospace, label="thick: a cycle\n▲ leftmost"];
      node [fontname=monospace, shape=box, style=rounded];
      edge [fontname=monospace, fontsize=11];
      n0 [label="t0", tooltip="start"];
      start0 [shape=point];
      start0 -> n0;
      n1 [label="t1"];
      n2 [label="t2"];
      n3 [label="t3", peripheries=2, color="#17693C", penwidth=3, tooltip="normal form, witness"];
      n4 [label="t4", shape=octagon, style=solid, color="#B3261E", tooltip="stuck"];
      n0 -> n1 [label=" r01 ▲", color="#3D4554:#9CCBF5", tooltip="t0 → t1"];
      n0 -> n2 [label=" r02", color="#A8480A", penwidth=3, tooltip="t0 → t2"];
      n1 -> n1 [label=" r11 ▲", color="#3D4554:#9CCBF5", tooltip="t1 → t1"];
      n1 -> n3 [label=" r13", tooltip="t1 → t3"];
      n2 -> n0 [label=" r20", color="#A8480A", penwidth=3, tooltip="t2 → t0"];
      n2 -> n4 [label=" r24", style=dashed, tooltip="t2 → t4"];
    }
    "##);
}

#[test]
fn svg_nodes_and_edges_carry_their_numbers_and_the_key_lists_only_roles_in_use() {
    let svg = text(&every_role(), Format::Svg);
    assert!(svg.contains(r#"data-node="3" data-roles="normal form, witness"><title>t3</title>"#));
    assert!(svg.contains(r#"data-from="2" data-to="4"><title>t2 → t4</title>"#));
    for name in ["start", "normal form", "stuck", "witness", "a cycle", "▲ leftmost"] {
        assert!(svg.contains(&format!(">{name}</text>")), "{name}");
    }
    assert!(!svg.contains("explored") && !svg.contains("NaN") && !svg.contains("inf"));
}

#[test]
fn a_peak_is_solid_and_its_valley_dashed_and_starred_when_long() {
    let graph = listed(&[(0, 1), (0, 2), (1, 3), (2, 4), (4, 5), (5, 6), (6, 7), (7, 3)]);
    let Verdict::Fails(peak) = graph.confluence().diamond else { panic!("one side needs five steps") };
    let closed = Picture::of_peak(&graph, &peak, graph.close(&peak).as_ref(), &mut Numbers);
    let edges: Vec<_> = closed.edges.iter().map(|edge| (edge.label.as_str(), edge.dashed, edge.starred)).collect();
    assert_eq!(edges, [("r01", false, false), ("r02", false, false), ("r13", true, false), ("5 steps", true, true)]);
    assert_eq!(text(&closed, Format::Svg).matches("stroke-dasharray").count(), 2);
    assert_eq!(text(&closed, Format::Tikz).matches("dashed").count(), 2);

    let open = Picture::of_peak(&graph, &peak, None, &mut Numbers);
    assert_eq!(Vec::from_iter(open.nodes.iter().map(|node| node.witness)), [false, true, true]);
}

#[test]
fn a_long_chain_keeps_its_ends_and_says_what_it_leaves_out() {
    let chain = graph(usize::MAX, |key| (key < 100_000).then_some(key + 1));
    let picture = Picture::of_graph(&chain, &Focus::default(), 6, &mut Numbers);
    insta::assert_snapshot!(text(&picture, Format::Terminal), @r"
    [1] t0   ◁ start
        └─ r01 ──────────▶ [2] t1
    [2] t1
        └─ r12 ──────────▶ [3] t2
    [3] t2   ◁ more steps not drawn
        └─ 99997 steps ──▶*[4] t99999
    [4] t99999
        └─ r99999100000 ─▶ [5] t100000
    [5] t100000   ◁ normal form

    Only part of the graph is drawn: 5 of 100,001 nodes, 3 of 100,000 edges.
    ");
}

#[test]
fn an_unfinished_graph_shows_its_frontier() {
    let picture = Picture::of_graph(&graph(3, |key| [key + 1]), &Focus::default(), 30, &mut Numbers);
    assert_eq!(picture.nodes[2].kind, Kind::Frontier);
    assert_eq!(picture.notes, ["The graph is incomplete: exploration stopped at a limit."]);
}

#[test]
fn an_excerpt_is_small_connected_and_true() {
    fn property(pairs: Vec<(u8, u8)>, witness: u32, max_nodes: u8) {
        let chain = (0..40).map(|key| (key, key + 1));
        let edges: Vec<_> = pairs.iter().map(|&(a, b)| (u32::from(a % 40), u32::from(b % 60))).chain(chain).collect();
        let graph = listed(&edges);
        let (witness, max_nodes) = (witness % graph.node_count() as u32, usize::from(8 + max_nodes % 60));
        let focus = Focus { witnesses: vec![witness], marked: Vec::from_iter(graph.facts().cycle), ..Focus::default() };
        let Picture { nodes, edges, notes, .. } = Picture::of_graph(&graph, &focus, max_nodes, &mut Numbers);

        assert!(nodes.len() <= max_nodes && nodes[0].start);
        assert!(nodes.iter().any(|node| node.witness) && nodes.iter().any(|node| node.kind == Kind::NormalForm));
        assert!((1..nodes.len()).all(|at| edges.iter().any(|edge| edge.to == at && edge.from != at)));
        let steps: Vec<_> = edges.iter().filter(|edge| !edge.starred).collect();
        assert!(steps.iter().all(|edge| graph.has_edge(nodes[edge.from].index, nodes[edge.to].index)));
        assert_eq!(notes.is_empty(), steps.len() == graph.edge_count());
        assert_eq!(notes.is_empty(), nodes.iter().all(|node| node.kind != Kind::Trimmed));
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 5))
        .tests(300)
        .quickcheck(property as fn(Vec<(u8, u8)>, u32, u8));
}

#[test]
fn text_stays_text_in_every_format() {
    let raw = "</svg><b>\"\\input{x}\u{1b}[2J&lt;%";
    let picture = Picture {
        title: raw.into(),
        notes: vec![raw.into()],
        nodes: vec![Node { text: raw.into(), ..Node::default() }],
        edges: vec![Edge { label: raw.into(), detail: raw.into(), marked: true, ..Edge::default() }],
        marked_name: raw.into(),
        strategies: vec![raw.into()],
        ..Picture::default()
    };
    for format in FORMATS {
        let forbidden: &[&str] = match format {
            Format::Svg | Format::Html => &["<b>", ">\"\\", "[2J&lt;"],
            Format::Dot => &[">\"", "\"\\input", "&lt;"],
            Format::Tikz | Format::TikzStandalone => &["\\input", "J&", ";%"],
            Format::Terminal => &[],
        };
        let out = text(&picture, format);
        assert!(!out.contains('\u{1b}') && forbidden.iter().all(|bad| !out.contains(bad)), "{format:?}: {out}");
    }
}

#[test]
fn long_text_is_wrapped_evenly_and_then_cut() {
    let lines = |raw: &str| text::Block::new(raw, text::Style::Label).lines;
    assert_eq!(lines("one two three four five"), ["one two three", "four five"]);
    assert_eq!(lines("fun (a b c d e f g) h"), ["fun (a b c d e f g)", "h"]);
    assert_eq!(lines(&"語".repeat(15)), ["語".repeat(10), "語".repeat(5)]);
    assert_eq!(lines(&"x".repeat(1_000_000)), ["x".repeat(20), "x".repeat(20), "x".repeat(20) + "…"]);
    assert!(lines(" \n").is_empty());
}

#[test]
fn an_empty_picture_is_drawn_and_a_huge_one_is_refused() {
    assert!(text(&Picture::default(), Format::Svg).contains(r#"viewBox="-14 -14 28 28""#));
    let huge = Picture { nodes: vec![Node::default(); MAX_NODES + 1], ..Picture::default() };
    let refusal = huge.render(Format::Svg).unwrap_err();
    assert_eq!(refusal.to_string(), "cannot lay out 401 nodes and 0 edges: the limits are 400 and 1600");
    assert_eq!(text(&huge, Format::Terminal).lines().count(), 401);
}

#[test]
fn an_extension_names_a_format() {
    assert_eq!(["SVG", "tex", "png"].map(Format::from_extension), [Some(Format::Svg), Some(Format::Tikz), None]);
    assert!(Format::Html.readable_nodes() <= MAX_NODES);
}
