//! What can go wrong in reading a document, and the words for it.

use std::ops::Range;

use super::forest::MAX_REPEATED_BYTES;
use crate::words::count;

/// Something that could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub span: Range<usize>,
    pub code: &'static str,
    pub message: String,
    pub help: String,
}

/// A use of a macro that has no definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownMacro {
    /// As it was written: with its backslash in LaTeX, bare in Typst.
    pub name: String,
    pub span: Range<usize>,
}

impl UnknownMacro {
    pub fn problem(&self) -> Problem {
        Fault::UnknownMacro(&self.name).at(self.span.clone())
    }
}

pub(super) enum Fault<'a> {
    UnknownMacro(&'a str),
    /// A macro, and the limit in words.
    ExpansionLimit(&'a str, &'a str),
    TooFewPremises {
        command: &'a str,
        wanted: usize,
        found: usize,
    },
    LeftoverPremises(usize),
    MissingArgument(&'a str),
    Unclosed(&'a str),
    MissingConclusion,
    MisplacedTree,
    UnreadableTree,
    StrayText,
    CitationCycle(&'a str),
    TooManyNodes,
    MissingFile(&'a str),
    MissingDefinitions(&'a str),
    OnlyInMainFile(&'a str),
    TooManyFiles,
    TooDeep,
    TooLarge,
}

impl Fault<'_> {
    pub fn at(self, span: Range<usize>) -> Problem {
        let (code, message, help) = self.words();
        Problem { span, code, message, help }
    }

    fn words(self) -> (&'static str, String, String) {
        let fixed = |code, message: &str, help: &str| (code, message.to_owned(), help.to_owned());
        match self {
            Fault::UnknownMacro(name) => {
                let help = if name.starts_with('\\') {
                    format!("define it with `\\newcommand{{{name}}}{{…}}`, here or in a file that `\\input` brings in")
                } else {
                    format!("define it with `#let {name} = …`, or write \"{name}\" in quotes if it is a word")
                };
                ("unknown-macro", format!("`{name}` is not defined in this document"), help)
            }
            Fault::ExpansionLimit(name, limit) => (
                "expansion-limit",
                format!("`{name}` goes on expanding past the limit of {limit}"),
                "check whether its definition uses itself, directly or through another macro".to_owned(),
            ),
            Fault::TooFewPremises { command, wanted, found } => (
                "too-few-premises",
                format!("`{command}` needs {} above it, but has {found}", count(wanted, "premise")),
                "write each premise before the step that uses it; \
                 an axiom needs an empty premise or a step that takes none"
                    .to_owned(),
            ),
            Fault::LeftoverPremises(left) => (
                "leftover-premises",
                format!("this tree ends with {} that no step uses", count(left, "premise")),
                "a step takes too few premises, or the last step is missing".to_owned(),
            ),
            Fault::MissingArgument(command) => (
                "missing-argument",
                format!("`{command}` lacks an argument"),
                "write each part of the step in braces, even an empty one: `{}`".to_owned(),
            ),
            Fault::Unclosed(opener) => (
                "unclosed-bracket",
                format!("this `{opener}` is never closed"),
                "close it, so that it is clear where the tree ends".to_owned(),
            ),
            Fault::MissingConclusion => fixed(
                "missing-conclusion",
                "this bar has no judgment under it",
                "write the conclusion right under the bar",
            ),
            Fault::MisplacedTree => fixed(
                "misplaced-tree",
                "a tree stands where a single judgment belongs",
                "subtrees go among the premises: check the order of the arguments",
            ),
            Fault::UnreadableTree => fixed(
                "unreadable-tree",
                "this tree is written with commands that Hence does not know",
                "use bussproofs, ebproof, mathpartir, proof.sty, semantic.sty, `\\frac` or curryst",
            ),
            Fault::StrayText => fixed(
                "stray-text",
                "this text is beside a tree, but neither over nor under a bar",
                "lengthen the bar that it belongs to, or make it a comment with `//`",
            ),
            Fault::CitationCycle(name) => (
                "citation-cycle",
                format!("the tree named `{name}` depends on itself"),
                "a named subtree cannot use, even indirectly, a tree that uses it".to_owned(),
            ),
            Fault::TooManyNodes => (
                "expansion-limit",
                format!(
                    "written out, the subtrees that are repeated pass the limit of {} MiB",
                    MAX_REPEATED_BYTES >> 20
                ),
                "give a repeated subtree once, as a theorem, and write its name beside the bars that use it".to_owned(),
            ),
            Fault::MissingFile(path) => (
                "missing-file",
                format!("`{path}` was not found, so any trees in it are not checked"),
                "hand it in together with this document, which cannot be `valid` without it".to_owned(),
            ),
            Fault::MissingDefinitions(path) => (
                "missing-file",
                format!("`{path}` was not found, so its macros are not read"),
                "hand it in together with this document".to_owned(),
            ),
            Fault::OnlyInMainFile(path) => (
                "unchecked-part",
                format!("the `hence:` lines and dashed bars in `{path}` are not checked"),
                "move them into this document, which cannot be `valid` until then".to_owned(),
            ),
            Fault::TooManyFiles => (
                "too-many-files",
                format!("the document brings in more than {} files", super::MAX_FILES),
                "check the files that hold trees one by one".to_owned(),
            ),
            Fault::TooDeep => (
                "too-deep",
                format!("brackets nest more than {} deep here", super::MAX_NESTING),
                "split the tree into named parts".to_owned(),
            ),
            Fault::TooLarge => (
                "too-large",
                format!("the document is larger than {} MiB", super::MAX_BYTES >> 20),
                "split it into several files".to_owned(),
            ),
        }
    }
}
