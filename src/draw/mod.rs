//! Pictures of a labelled directed graph, made without any outside program.
//! In every format text stays text, and no role is told by colour alone. Knows no terms or rules.

mod dot;
mod excerpt;
mod geometry;
mod html;
mod layout;
mod legend;
mod picture;
mod scene;
mod shapes;
mod sketch;
mod svg;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod tikz;

pub use excerpt::{Focus, INCOMPLETE, Strategy};
pub use picture::{Edge, Kind, Node, Picture};
pub use sketch::{Describe, Step};

use std::fmt;

use scene::Scene;

/// The most nodes that are laid out. DOT and the terminal view need no layout, and have no limit.
pub const MAX_NODES: usize = 400;
/// The most edges that are laid out.
pub const MAX_EDGES: usize = 4 * MAX_NODES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Svg,
    Dot,
    /// A `tikzpicture`, to be put in a document.
    Tikz,
    /// A whole LaTeX document.
    TikzStandalone,
    Html,
    Terminal,
}

impl Format {
    /// The format that a file's extension asks for.
    pub fn from_extension(extension: &str) -> Option<Format> {
        match extension.to_ascii_lowercase().as_str() {
            "svg" => Some(Format::Svg),
            "dot" | "gv" => Some(Format::Dot),
            "tex" | "tikz" => Some(Format::Tikz),
            "html" | "htm" => Some(Format::Html),
            _ => None,
        }
    }

    /// How many nodes a reader can still take in: the size to ask of [`Picture::of_graph`].
    pub fn readable_nodes(self) -> usize {
        match self {
            Format::Terminal | Format::Svg | Format::Tikz | Format::TikzStandalone => 30,
            Format::Html => 200,
            Format::Dot => 3000,
        }
    }
}

/// A picture past [`MAX_NODES`] or [`MAX_EDGES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge {
    pub nodes: usize,
    pub edges: usize,
}

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let TooLarge { nodes, edges } = self;
        write!(f, "cannot lay out {nodes} nodes and {edges} edges: the limits are {MAX_NODES} and {MAX_EDGES}")
    }
}

impl std::error::Error for TooLarge {}

impl Picture {
    pub fn render(&self, format: Format) -> Result<String, TooLarge> {
        Ok(match format {
            Format::Dot => dot::write(self),
            Format::Terminal => terminal::write(self),
            Format::Svg => svg::write(self, &Scene::of(self)?),
            Format::Html => html::write(self, &Scene::of(self)?),
            Format::Tikz => tikz::fragment(self, &Scene::of(self)?),
            Format::TikzStandalone => tikz::standalone(self, &Scene::of(self)?),
        })
    }
}
