//! The frame of a proof file: its declarations, trees and sequences, as spans of its text. No term is read here.

mod braces;
mod declarations;
mod figures;
mod lines;
mod reader;
mod scan;
mod transcript;

pub use declarations::{KEYWORDS, named_system};
pub use figures::{LoneStep, Read, Rules, read_figures};
pub use reader::{Notation, read};
pub use scan::{irreducible, justification_after, skip_blank, without_comments};
pub use transcript::Transcript;

use crate::diagnostic::Span;

#[derive(Debug, Default)]
pub struct Proof {
    pub items: Vec<Item>,
    /// The nodes of all the trees. A node comes before its premises, and each tree's nodes are together.
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    /// The theorem's, the assumption's, the abbreviation's or the program's name.
    pub name: Option<Span>,
    /// From its first word to its last.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Use(Span),
    Def(Span),
    Given {
        names: Vec<Span>,
        sort: Option<Span>,
    },
    Assume(Span),
    /// What follows `function`.
    Function(Span),
    /// What follows `program NAME:`.
    Program(Span),
    /// Its nodes; the first is the root.
    Tree(std::ops::Range<usize>),
    Sequence(Sequence),
}

#[derive(Clone, Debug)]
pub struct Node {
    pub text: Span,
    pub by: By,
    pub premises: Vec<usize>,
    /// Whether its place in the tree is in doubt, so that it and its parent must not be blamed.
    pub broken: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum By {
    Unnamed,
    /// A rule, a theorem or an assumption.
    Name(Span),
    Hole,
    Auto,
}

#[derive(Clone, Debug)]
pub struct Sequence {
    pub first: Span,
    pub steps: Vec<Step>,
    /// The `↛`.
    pub end: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub relation: Span,
    pub term: Span,
    pub by: By,
}

impl Item {
    /// Whether it claims something, rather than declares.
    pub fn is_derivation(&self) -> bool {
        matches!(self.kind, ItemKind::Tree(_) | ItemKind::Sequence(_) | ItemKind::Program(_))
    }
}
