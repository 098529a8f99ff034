//! Finds the derivation trees in a document and hands them over as trees of plain text.
//!
//! Knows no rule system and touches no file. Every offset is a byte offset in the author's own document. A tree is
//! either a [`Figure`] or a [`Problem`], never passed over, and the work is in step with the size of the input.

mod abbreviation;
mod bars;
mod forest;
mod latex;
mod mapped;
mod names;
mod piece;
mod problem;
mod regions;
mod runs;
mod seams;
mod shape;
mod symbols;
#[cfg(test)]
mod tests;
mod typst;

use std::ops::Range;

pub use abbreviation::Abbreviation;
pub use bars::uses_bars;
use forest::Forest;
pub use mapped::Mapped;
use problem::Fault;
pub use problem::{Problem, UnknownMacro};
pub use regions::without_comments;

/// The largest document that is read, in bytes.
const MAX_BYTES: usize = 64 << 20;

/// How deep groups, brackets and calls may nest.
const MAX_NESTING: usize = 400_000;

/// The longest name of a macro, in characters.
const MAX_NAME: usize = 128;

/// How many other files one document may bring in.
const MAX_FILES: usize = 200;

/// Gives the text of a file that the document names, by its path from the document's folder.
pub type Loader<'a> = &'a dyn Fn(&str) -> Option<String>;

/// What a document is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Latex,
    Markdown,
    Typst,
    /// Prose, with dashed bars or LaTeX in it.
    Text,
    /// A proof file for which [`uses_bars`] holds.
    Bars,
}

impl Kind {
    /// The kind of document that a file's ending (without the dot) stands for.
    pub fn from_extension(extension: &str) -> Option<Kind> {
        match extension.to_ascii_lowercase().as_str() {
            "tex" | "latex" | "ltx" => Some(Kind::Latex),
            "md" | "markdown" => Some(Kind::Markdown),
            "typ" => Some(Kind::Typst),
            "txt" | "text" | "rst" => Some(Kind::Text),
            _ => None,
        }
    }

    /// The kind of a text whose first word no proof file starts with, for a text that has no ending to tell by.
    pub fn from_start(text: &str) -> Option<Kind> {
        let starts = |words: &[&str]| words.iter().any(|word| text.trim_start().starts_with(word));
        let latex = ["%", "\\documentclass", "\\usepackage", "\\newcommand", "\\begin{", "\\[", "\\AxiomC", "\\infer"];
        let typst = ["#import ", "#let ", "#set ", "#prooftree"];
        starts(&latex).then_some(Kind::Latex).or(starts(&typst).then_some(Kind::Typst))
    }
}

/// All that a document holds for the checker, each list in the document's order.
#[derive(Debug, Default)]
pub struct Reading {
    pub figures: Vec<Figure>,
    /// Proof-file lines: the `hence:` comments or, for [`Kind::Bars`], the lines outside figures with their indentation.
    pub directives: Vec<Mapped>,
    /// What could not be read. Unknown macros are not among these: see [`Node::unknown`].
    pub problems: Vec<Problem>,
    /// What was not read of the files that the document brings in.
    pub warnings: Vec<Problem>,
    /// Whether that may hold trees, and not only macros.
    pub is_partial: bool,
}

impl Reading {
    pub fn is_empty(&self) -> bool {
        self.figures.is_empty() && self.directives.is_empty() && self.problems.is_empty()
    }
}

/// One outermost tree.
#[derive(Clone, Debug)]
pub struct Figure {
    /// Never empty. Premises come before their conclusion, so the root is last.
    pub nodes: Vec<Node>,
    pub span: Range<usize>,
    /// The name by which other figures cite this one, if any does.
    pub name: Option<String>,
}

impl Figure {
    pub fn root(&self) -> &Node {
        &self.nodes[self.nodes.len() - 1]
    }
}

/// One judgment of a figure.
#[derive(Clone, Debug, Default)]
pub struct Node {
    pub judgment: Mapped,
    /// The rule's name, without its brackets and fonts.
    pub label: Option<Mapped>,
    /// A side condition written beside the bar.
    pub condition: Option<Mapped>,
    /// Indices into [`Figure::nodes`], from left to right.
    pub premises: Vec<usize>,
    pub bar: bool,
    /// Dots stand over it, or its label is `?`. Any premises beside the dots are kept.
    pub hole: bool,
    /// Its label is `?`, so the step itself is open, whatever stands over it.
    is_asked: bool,
    pub cites: Option<Citation>,
    /// The macros in the judgment that have no definition. Each stays in the text as it was written.
    pub unknown: Vec<UnknownMacro>,
}

impl Node {
    /// Whether it is a bare leaf that looks like the name of a subtree.
    pub fn is_name(&self) -> bool {
        !self.bar && self.premises.is_empty() && shape::is_name(self.judgment.text())
    }
}

/// A subtree given elsewhere, as an index into [`Reading::figures`]. Citations never form a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Citation {
    /// This leaf is no judgment but a name, such as `(*)`, that stands for the whole figure.
    Name(usize),
    /// This judgment is claimed to be the figure's conclusion, and its only premise is the figure's name.
    Conclusion(usize),
}

/// Reads the trees, `hence:` lines and problems of a document.
pub fn read(text: &str, kind: Kind, loader: Loader) -> Reading {
    if text.len() > MAX_BYTES {
        return Reading { problems: vec![Fault::TooLarge.at(0..0)], ..Reading::default() };
    }
    let mut forest = Forest::default();
    let directives = match kind {
        Kind::Bars => bars::read_proof_file(text, &mut forest),
        Kind::Latex => {
            let verbatim = latex::read(text, latex::Host::Latex, loader, &mut forest);
            bars::read_blocks(text, &verbatim, &mut forest);
            regions::directives(text)
        }
        Kind::Typst => {
            let raw = typst::read(text, loader, &mut forest);
            bars::read_blocks(text, &raw, &mut forest);
            regions::directives(text)
        }
        Kind::Markdown | Kind::Text => {
            let layers = regions::layers(text, kind);
            latex::read(&layers.mathematics, latex::Host::Prose, loader, &mut forest);
            bars::read_prose(&layers.drawings, &layers.code, &mut forest);
            regions::directives(text)
        }
    };
    Reading { directives, ..forest.finish() }
}
