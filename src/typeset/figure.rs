//! A tree small enough for one page, with the horizontal place of everything in it.
//! Invariant: the boxes of two premises never overlap, and a bar spans the judgments above and below it.

use std::collections::BTreeSet;

use unicode_width::UnicodeWidthStr;

use super::{Mark, Rule, phrase};
use crate::escape::one_line;

/// Figures are shallow, since `split` bounds their height, so they may be walked recursively.
pub struct Figure<'a> {
    pub content: Content<'a>,
    /// The label of the bar over the content, which may be empty. Without a bar there are no premises.
    pub bar: Option<String>,
    pub premises: Vec<Figure<'a>>,
    pub mark: Option<&'a Mark>,
    pub shape: Shape,
}

#[derive(Clone, Copy)]
pub enum Content<'a> {
    Phrase(&'a str),
    /// What stands over a hole.
    Dots,
    /// The name of the part with this number, in place of its subtree.
    Part(usize),
}

/// Distances from the left edge of a figure's box.
#[derive(Clone, Copy, Default)]
pub struct Shape {
    pub width: usize,
    /// The number of lines of judgments.
    pub height: usize,
    pub premises_left: usize,
    pub bar: Extent,
    pub content: Extent,
}

#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub left: usize,
    pub right: usize,
}

impl Extent {
    pub fn len(self) -> usize {
        self.right - self.left
    }
}

/// How a format measures and arranges a figure.
#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub medium: Medium<'a>,
    /// The space between premises.
    pub gap: usize,
    /// Whether a bar spans its premises' whole subtrees, and not just their conclusions.
    pub long_bars: bool,
    pub page: usize,
    pub max_height: usize,
}

#[derive(Clone, Copy)]
pub enum Medium<'a> {
    /// Widths are columns.
    Terminal,
    /// Widths are hundredths of an em, with these keywords in bold.
    Paper(&'a BTreeSet<String>),
    /// As on paper, with room for marks.
    Screen(&'a BTreeSet<String>),
}

/// The space between premises on paper and on a screen.
pub const PRINTED_GAP: usize = 200;

/// The room on either side of a marked judgment, for its frame and its sign.
pub const MARK_MARGIN: usize = 200;

/// The most lines of judgments in a drawn figure. It fits a page, and TeX's limit on nested groups.
pub const MAX_HEIGHT: usize = 16;

impl<'a> Style<'a> {
    pub fn printed(medium: Medium<'a>, columns: usize, long_bars: bool) -> Self {
        Self { medium, gap: PRINTED_GAP, long_bars, page: columns * phrase::COLUMN, max_height: MAX_HEIGHT }
    }

    pub fn content_width(&self, content: Content, is_marked: bool) -> usize {
        let margins = if is_marked && matches!(self.medium, Medium::Screen(_)) { 2 * MARK_MARGIN } else { 0 };
        margins
            + match (self.medium, content) {
                (Medium::Terminal, Content::Phrase(text)) => one_line(text).width(),
                (Medium::Terminal, _) => 1,
                (Medium::Paper(keywords) | Medium::Screen(keywords), Content::Phrase(text)) => {
                    phrase::width(&phrase::pieces(text, keywords)) + 30
                }
                (_, Content::Dots) => 60,
                (_, Content::Part(number)) => 120 + 40 * number.max(1).ilog10() as usize,
            }
    }

    /// With the space between the bar and the label.
    pub fn label_width(&self, label: &str) -> usize {
        match self.medium {
            _ if label.is_empty() => 0,
            Medium::Terminal => label.width() + 1,
            _ => phrase::label_width(label) + 40,
        }
    }

    pub fn shape(&self, content_width: usize, label: Option<&str>, premises: &[Shape]) -> Shape {
        let Some(label) = label else {
            let content = Extent { left: 0, right: content_width };
            return Shape { width: content_width, height: 1, content, ..Shape::default() };
        };
        let row = premises.iter().map(|premise| premise.width + self.gap).sum::<usize>().saturating_sub(self.gap);
        let above = match (premises.first(), premises.last()) {
            (Some(_), Some(last)) if self.long_bars => Extent { left: 0, right: row - last.width + last.bare_right() },
            (Some(first), Some(last)) => {
                Extent { left: first.content.left, right: row - last.width + last.content.right }
            }
            _ => Extent::default(),
        };
        // Fewer than three dashes would not be read as a bar.
        let length = above.len().max(content_width).max(3);
        let overhang = (length - above.len()) / 2;
        let left = above.left.saturating_sub(overhang);
        let premises_left = overhang.saturating_sub(above.left);
        let content_left = left + (length - content_width) / 2;
        Shape {
            width: (left + length + self.label_width(label)).max(premises_left + row),
            height: 1 + premises.iter().map(|premise| premise.height).max().unwrap_or(0),
            premises_left,
            bar: Extent { left, right: left + length },
            content: Extent { left: content_left, right: content_left + content_width },
        }
    }

    pub fn figure<'b>(
        &self,
        content: Content<'b>,
        bar: Option<String>,
        premises: Vec<Figure<'b>>,
        mark: Option<&'b Mark>,
    ) -> Figure<'b> {
        let shapes: Vec<Shape> = premises.iter().map(|premise| premise.shape).collect();
        let shape = self.shape(self.content_width(content, mark.is_some()), bar.as_deref(), &shapes);
        Figure { content, bar, premises, mark, shape }
    }

    pub fn leaf<'b>(&self, content: Content<'b>) -> Figure<'b> {
        self.figure(content, None, Vec::new(), None)
    }

    /// A rule as textbooks set it, with its side conditions after its premises.
    pub fn rule<'b>(&self, rule: &'b Rule) -> Figure<'b> {
        let above = rule.premises.iter().chain(&rule.conditions).map(|text| self.leaf(Content::Phrase(text)));
        self.figure(Content::Phrase(&rule.conclusion), Some(one_line(&rule.name)), above.collect(), None)
    }
}

impl Shape {
    fn bare_right(&self) -> usize {
        self.bar.right.max(self.content.right)
    }

    /// How far labels stick out to the right of the bar.
    pub fn overhang(&self) -> usize {
        self.width - self.bare_right()
    }
}

impl<'a> Figure<'a> {
    /// Visits each node, from left to right on every level, with its box's left edge and its level above this one.
    pub fn place(&self, gap: usize, visit: &mut impl FnMut(&Self, usize, usize)) {
        self.place_from(0, 0, gap, visit);
    }

    fn place_from(&self, left: usize, level: usize, gap: usize, visit: &mut impl FnMut(&Self, usize, usize)) {
        visit(self, left, level);
        let mut left = left + self.shape.premises_left;
        for premise in &self.premises {
            premise.place_from(left, level + 1, gap, visit);
            left += premise.shape.width + gap;
        }
    }
}

/// Groups things into rows no wider than the page. One that is wider has a row to itself.
pub fn rows<T>(
    things: impl IntoIterator<Item = T>,
    width: impl Fn(&T) -> usize,
    gap: usize,
    page: usize,
) -> Vec<Vec<T>> {
    let mut rows: Vec<Vec<T>> = Vec::new();
    let mut used = 0;
    for thing in things {
        let needed = width(&thing);
        match rows.last_mut() {
            Some(row) if used + needed <= page => row.push(thing),
            _ => {
                rows.push(vec![thing]);
                used = 0;
            }
        }
        used += needed + gap;
    }
    rows
}
