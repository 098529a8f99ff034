//! Draws trees and rules with bars, in columns of text. Columns are counted by display width.

use unicode_width::UnicodeWidthStr;

use super::Rule;
use super::figure::{self, Content, Figure, MAX_HEIGHT, Medium, Style};
use crate::escape::one_line;

const PREMISE_GAP: usize = 4;
const RULE_GAP: usize = 6;

pub fn style(page: usize) -> Style<'static> {
    Style { medium: Medium::Terminal, gap: PREMISE_GAP, long_bars: false, page, max_height: MAX_HEIGHT }
}

/// A line that is filled from left to right.
#[derive(Clone, Default)]
struct Line {
    text: String,
    width: usize,
}

impl Line {
    fn put(&mut self, column: usize, text: &str) {
        self.text.extend(std::iter::repeat_n(' ', column.saturating_sub(self.width)));
        self.text.push_str(text);
        self.width = self.width.max(column) + text.width();
    }
}

fn top_down(lines: Vec<Line>) -> Vec<String> {
    lines.into_iter().rev().map(|line| line.text).filter(|text| !text.is_empty()).collect()
}

fn bar(length: usize, label: &str) -> String {
    format!("{} {label}", "─".repeat(length)).trim_end().into()
}

pub fn tree(figure: &Figure) -> Vec<String> {
    let mut lines = vec![Line::default(); 2 * figure.shape.height];
    figure.place(PREMISE_GAP, &mut |node, left, level| {
        if let Content::Phrase(text) = node.content {
            lines[2 * level].put(left + node.shape.content.left, &one_line(text));
        }
        if let Some(label) = &node.bar {
            lines[2 * level + 1].put(left + node.shape.bar.left, &bar(node.shape.bar.len(), label));
        }
    });
    top_down(lines)
}

/// A rule's lines from the bottom up, with its bar at `below`.
struct RuleBox {
    lines: Vec<String>,
    below: usize,
    width: usize,
}

/// Rules side by side with their bars level, and an empty line between rows.
pub fn rules(rules: &[Rule], page: usize) -> Vec<String> {
    let mut out = Vec::new();
    for row in figure::rows(rules.iter().map(|rule| rule_box(rule, page)), |rule| rule.width, RULE_GAP, page) {
        let below = row.iter().map(|rule| rule.below).max().unwrap_or(0);
        let above = row.iter().map(|rule| rule.lines.len() - rule.below).max().unwrap_or(0);
        let mut lines = vec![Line::default(); below + above];
        let mut left = 0;
        for rule in row {
            for (line, text) in lines[below - rule.below..].iter_mut().zip(&rule.lines) {
                line.put(left, text);
            }
            left += rule.width + RULE_GAP;
        }
        out.extend(top_down(lines));
        out.push(String::new());
    }
    out.pop();
    out
}

fn rule_box(rule: &Rule, page: usize) -> RuleBox {
    let (name, conclusion) = (one_line(&rule.name), one_line(&rule.conclusion));
    let premises = rule.premises.iter().map(|premise| one_line(premise));
    let rows = figure::rows(premises, |premise| premise.width(), PREMISE_GAP, page.saturating_sub(name.width() + 1));
    let rows: Vec<String> = rows.iter().map(|row| row.join(&" ".repeat(PREMISE_GAP))).collect();
    let length = rows.iter().chain([&conclusion]).map(|text| text.width()).max().unwrap_or(0).max(3);
    let centred = |text: &String| format!("{}{text}", " ".repeat((length.min(page).saturating_sub(text.width())) / 2));

    let mut bar = bar(length, &name);
    let mut lines = Vec::new();
    let conditions: Vec<String> = rule.conditions.iter().map(|condition| one_line(condition)).collect();
    let beside = format!("  if {}", conditions.join(", "));
    if !conditions.is_empty() && bar.width() + beside.width() <= page {
        bar.push_str(&beside);
    } else {
        let word = |place: usize| if place == 0 { " if" } else { "and" };
        lines.extend(conditions.iter().enumerate().rev().map(|(place, text)| format!("  {} {text}", word(place))));
    }
    lines.push(centred(&conclusion));
    let below = lines.len();
    lines.push(bar);
    lines.extend(rows.iter().rev().map(centred));
    RuleBox { width: lines.iter().map(|line| line.width()).max().unwrap_or(0), lines, below }
}
