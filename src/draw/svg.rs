//! Writes a scene as SVG that needs no style sheet. A page can still recolour it, by the classes `fill-INK` and
//! `stroke-INK`, and find its parts: a node has `data-node`, and an edge `data-edge`, `data-from` and `data-to`.

use super::Picture;
use super::geometry::{Point, rounded};
use super::scene::{Part, Scene};
use super::shapes::{Ink, Outline, Shape, Stroke};
use crate::escape::xml;
use crate::words::abridge;

/// The most characters in a tooltip.
const MAX_TOOLTIP: usize = 10_000;
const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace";
/// From the middle of a line to its baseline, as a part of the font's size.
const BASELINE: f64 = 0.34;

pub fn write(picture: &Picture, scene: &Scene) -> String {
    let [x, y, width, height] = [scene.top_left.x, scene.top_left.y, scene.size.width, scene.size.height].map(rounded);
    let title = xml(if picture.title.is_empty() { "Graph" } else { &picture.title });
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"{x} {y} {width} {height}\" font-family=\"{FONTS}\" \
         stroke-linejoin=\"round\" aria-label=\"{title}\">\n\
         <rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"{}/>\n",
        paint(Some(Ink::Paper), None)
    );
    for (part, shapes) in &scene.groups {
        out += &open_group(picture, *part);
        out.extend(shapes.iter().map(element));
        out += "</g>\n";
    }
    out + "</svg>\n"
}

fn open_group(picture: &Picture, part: Part) -> String {
    match part {
        Part::Bands => "<g class=\"bands\">\n".to_owned(),
        Part::Legend => "<g class=\"legend\">\n".to_owned(),
        Part::Node(at) => {
            let node = &picture.nodes[at];
            let (index, roles) = (node.index, node.roles().join(", "));
            format!("<g class=\"node\" data-node=\"{index}\" data-roles=\"{roles}\">{}\n", tooltip(&node.text))
        }
        Part::Edge(at) => {
            let edge = &picture.edges[at];
            let (from, to) = (picture.nodes[edge.from].index, picture.nodes[edge.to].index);
            let text = if edge.detail.is_empty() { &edge.label } else { &edge.detail };
            format!("<g class=\"edge\" data-edge=\"{at}\" data-from=\"{from}\" data-to=\"{to}\">{}\n", tooltip(text))
        }
    }
}

fn tooltip(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("<title>{}</title>", xml(&abridge(text, MAX_TOOLTIP))) }
}

fn element(shape: &Shape) -> String {
    match shape {
        Shape::Figure { outline, fill, stroke } => format!("<{}{}/>\n", figure(outline), paint(*fill, *stroke)),
        Shape::Text { at, text, style, ink, centred } => {
            let (size, anchor) = (style.font_size(), if *centred { "middle" } else { "start" });
            let (x, y, paint) = (rounded(at.x), rounded(at.y + BASELINE * size), paint(Some(*ink), None));
            format!(
                "<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\" text-anchor=\"{anchor}\"{paint}>{}</text>\n",
                xml(text)
            )
        }
    }
}

fn figure(outline: &Outline) -> String {
    let list = |points: &[Point]| {
        points.iter().map(|at| format!("{},{}", rounded(at.x), rounded(at.y))).collect::<Vec<_>>().join(" ")
    };
    match outline {
        Outline::Box { centre, size, radius } => {
            let corner = *centre - size.half();
            let [x, y, width, height] = [corner.x, corner.y, size.width, size.height].map(rounded);
            format!("rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"{radius}\"")
        }
        Outline::Polygon(points) => format!("polygon points=\"{}\"", list(points)),
        Outline::Curve(curve) => format!("path d=\"M{} C{}\"", list(&curve.0[..1]), list(&curve.0[1..])),
    }
}

fn paint(fill: Option<Ink>, stroke: Option<Stroke>) -> String {
    let mut out = if fill.is_none() { " fill=\"none\"".to_owned() } else { String::new() };
    let mut classes = Vec::new();
    for (property, ink) in [("fill", fill), ("stroke", stroke.map(|stroke| stroke.ink))] {
        if let Some((name, value)) = ink.map(Ink::name_and_value) {
            out += &format!(" {property}=\"#{value}\"");
            classes.push(format!("{property}-{name}"));
        }
    }
    if let Some(Stroke { width, dashed, .. }) = stroke {
        out += &format!(" stroke-width=\"{width}\"{}", if dashed { " stroke-dasharray=\"5 4\"" } else { "" });
    }
    out + &format!(" class=\"{}\"", classes.join(" "))
}
