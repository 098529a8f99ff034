//! Generalised LR parsing: the stacks fork only where the grammar is in doubt, and share what they have in common.

use smallvec::SmallVec;

use super::automaton::{Automaton, StateId};
use super::forest::{Forest, NONE, NodeId};
use super::grammar::{Action, Grammar, Level, Mode, Phrase, Symbol, TIGHT, Terminal};
use super::lexer::{Lexer, Readings, Token, skip_blank};
use crate::diagnostic::{Diagnostic, Span};
use crate::term::{Pattern, Sort, Sorts};

/// Reductions allowed for each byte of the text; only a grammar that is ambiguous throughout needs more.
const WORK_PER_BYTE: usize = 40;
const WORK_TO_START_WITH: usize = 200_000;

fn work_allowed(text: &str) -> usize {
    WORK_TO_START_WITH + WORK_PER_BYTE * text.len()
}

/// The words of a text that stand for terms: metavariables, abbreviations, arbitrary terms, and `?`.
pub trait Scope {
    /// The sorts that the word can be read at; none if it is not one of these words.
    fn sorts(&self, word: &str) -> Sorts;
    /// What the word at this byte of the text stands for.
    fn leaf(&mut self, word: &str, sort: Sort, at: usize) -> Pattern;
    /// Whether any other word is a name.
    fn allows_names(&self) -> bool;
}

#[derive(Clone, Copy)]
struct Top {
    state: StateId,
    first_link: u32,
    /// The latest link that leads back to this top.
    latest_above: u32,
}

#[derive(Clone, Copy)]
struct Link {
    above: u32,
    below: u32,
    node: NodeId,
    left: Level,
    right: Level,
    /// The next link out of `above`, and the next into `below`.
    next: u32,
    earlier_above: u32,
}

pub struct Parser<'g> {
    pub(super) automaton: Automaton<'g>,
    pub(super) lexer: Lexer<'g>,
    pub(super) forest: Forest<'g>,
    tops: Vec<Top>,
    links: Vec<Link>,
    /// Where the tops and links of the current position start.
    frontier: (usize, usize),
    work: usize,
}

/// The sizes to go back to when a token turns out to be of no use.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize, usize);

impl<'g> Parser<'g> {
    pub fn new(grammar: &'g Grammar, mode: Mode) -> Self {
        Self {
            automaton: Automaton::new(grammar, mode),
            lexer: Lexer { grammar, mode },
            forest: Forest::new(grammar),
            tops: Vec::new(),
            links: Vec::new(),
            frontier: (0, 0),
            work: 0,
        }
    }

    /// Reads the whole text as one phrase. Spans count from the start of the text.
    pub fn parse(&mut self, text: &str, goal: Phrase, scope: &mut dyn Scope) -> Result<Pattern, Diagnostic> {
        let root = self.recognise(text, goal, scope)?;
        self.forest.meaning(root, text, &self.lexer, scope)
    }

    /// Where the part that `path` leads to, by positions among the parts of terms, is written; or the nearest around it.
    pub fn locate(&mut self, text: &str, goal: Phrase, scope: &mut dyn Scope, path: &[usize]) -> Option<Span> {
        let root = self.recognise(text, goal, scope).ok()?;
        self.forest.meaning(root, text, &self.lexer, scope).ok()?;
        Some(self.forest.locate(root, path))
    }

    /// The terminals that the text may start with, and the length of that token.
    pub fn first_token(&self, text: &str, scope: &dyn Scope) -> (Vec<Terminal>, usize) {
        let mut token = self.lexer.token(text, usize::MAX, scope);
        token.readings.sort_by_key(|reading| reading.1);
        (token.readings.iter().map(|reading| reading.0).collect(), token.length)
    }

    /// The one spelling of an identifier, which is how a `Scope` is asked about it.
    pub fn identifier(&self, word: &str) -> String {
        self.lexer.normal(word).into_owned()
    }

    fn recognise(&mut self, text: &str, goal: Phrase, scope: &dyn Scope) -> Result<NodeId, Diagnostic> {
        self.forest.clear();
        self.tops.clear();
        self.links.clear();
        self.tops.push(Top { state: self.automaton.start(goal), first_link: NONE, latest_above: NONE });
        (self.frontier, self.work) = ((0, 0), 0);
        let (mut end, mut after_operand) = (0, false);
        loop {
            let rest = skip_blank(&text[end..]);
            let start = text.len() - rest.len();
            if rest.is_empty() {
                break;
            }
            let Some(token) = self.take_token(text, start, after_operand, scope) else {
                let token = self.lexer.token(rest, usize::MAX, scope);
                return Err(self.unexpected(text, Span::new(start, start + token.length), &token.readings, scope));
            };
            (end, after_operand) = (start + token.length, token.ends_operand);
            let allowed = work_allowed(text);
            if self.work > allowed {
                let message =
                    format!("this text has so many possible readings that they take more than {allowed} steps");
                return Err(Diagnostic::error("too-large", Span::new(0, end), message).help("add parentheses"));
            }
        }
        if !self.shift(&[(Terminal::END, 0)], Span::new(end, end), text) {
            return Err(self.unexpected(text, Span::new(end, end), &Readings::new(), scope));
        }
        // The links under the end lead to the bottom, each with a reading of the whole.
        let under_end = self.links[self.frontier.1..].iter().flat_map(|link| self.links_of(link.below));
        let roots: SmallVec<[NodeId; 2]> = under_end.map(|link| self.links[link as usize].node).collect();
        roots[1..].iter().for_each(|&other| self.forest.add_reading(roots[0], other));
        Ok(roots[0])
    }

    /// Shifts the longest token that some stack can take. A minus is a subtraction if it can be.
    fn take_token(&mut self, text: &str, start: usize, after_operand: bool, scope: &dyn Scope) -> Option<Token> {
        let mut most = usize::MAX;
        loop {
            let mut token = self.lexer.token(&text[start..], most, scope);
            let span = Span::new(start, start + token.length);
            let sign = token.readings.iter().position(|reading| reading.0 == Terminal::SIGN);
            let sign = sign.map(|position| token.readings.swap_remove(position)).filter(|_| !after_operand);
            if self.shift(&token.readings, span, text) || sign.is_some_and(|sign| self.shift(&[sign], span, text)) {
                return Some(token);
            }
            if token.length == 1 || token.length > most || self.lexer.mode == Mode::Object {
                return None;
            }
            most = token.length - 1;
        }
    }

    fn links_of(&self, top: u32) -> impl Iterator<Item = u32> {
        let known = |link: u32| (link != NONE).then_some(link);
        std::iter::successors(known(self.tops[top as usize].first_link), move |&link| {
            known(self.links[link as usize].next)
        })
    }

    pub(super) fn states(&self) -> impl Iterator<Item = StateId> {
        self.tops[self.frontier.0..].iter().map(|top| top.state)
    }

    /// Does every reduction that one of the terminals may follow.
    pub(super) fn reduce_before(&mut self, next: &[(Terminal, u8)], text: &str) -> Mark {
        let grammar = self.automaton.grammar;
        let mark = Mark(self.tops.len(), self.links.len());
        let mut path = SmallVec::new();
        // No production is empty, so a new link only ever starts a path, and each is gone through once.
        let mut link = self.frontier.1;
        while link < self.links.len() && self.work <= work_allowed(text) {
            let state = self.tops[self.links[link].above as usize].state;
            for complete in 0..self.automaton.state(state).complete.len() {
                let index = self.automaton.state(state).complete[complete];
                let production = &grammar.productions[usize::from(index)];
                if next.iter().any(|reading| grammar.tables.may_reduce(production, reading.0)) {
                    self.reduce(index, link as u32, &mut path, text);
                }
            }
            link += 1;
        }
        mark
    }

    fn reduce(&mut self, index: u16, link: u32, path: &mut SmallVec<[Link; 12]>, text: &str) {
        let production = &self.automaton.grammar.productions[usize::from(index)];
        let first = self.links[link as usize];
        path.push(first);
        self.work += 1;
        if path.len() < production.pieces.len() {
            let mut next = self.tops[first.below as usize].first_link;
            while next != NONE {
                self.reduce(index, next, path, text);
                next = self.links[next as usize].next;
            }
        } else if self.fits(index, path, text) {
            let left = if production.inherits_left { production.left.min(first.left) } else { production.left };
            let right = if production.inherits_right { production.right.min(path[0].right) } else { production.right };
            let from = self.tops[first.below as usize].state;
            if let Some(state) = self.automaton.advance(from, Symbol::Phrase(production.phrase), left, right) {
                let node = self.forest.add(index, path.iter().rev().map(|link| link.node));
                self.link(state, first.below, node, left, right);
            }
        }
        path.pop();
    }

    /// A sign before digits makes a negative number, never a negation.
    fn fits(&self, index: u16, path: &[Link], text: &str) -> bool {
        let production = &self.automaton.grammar.productions[usize::from(index)];
        let negates = path.len() == 2 && production.pieces[0].symbol == Symbol::Token(Terminal::SIGN);
        !(negates && production.action != Action::Integer && self.forest.is_digits(path[0].node, text))
    }

    fn link(&mut self, state: StateId, below: u32, node: NodeId, left: Level, right: Level) {
        let found = self.tops[self.frontier.0..].iter().position(|top| top.state == state);
        let above = (self.frontier.0 + found.unwrap_or(self.tops.len() - self.frontier.0)) as u32;
        if found.is_none() {
            self.tops.push(Top { state, first_link: NONE, latest_above: NONE });
        }
        let earlier_above = self.tops[below as usize].latest_above;
        let mut other = earlier_above;
        while other != NONE && other as usize >= self.frontier.1 {
            let known = self.links[other as usize];
            if (known.above, known.left, known.right) == (above, left, right) {
                return self.forest.add_reading(known.node, node);
            }
            other = known.earlier_above;
        }
        let id = self.links.len() as u32;
        let next = std::mem::replace(&mut self.tops[above as usize].first_link, id);
        self.tops[below as usize].latest_above = id;
        self.links.push(Link { above, below, node, left, right, next, earlier_above });
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        for link in self.links.drain(mark.1..).rev() {
            self.tops[link.below as usize].latest_above = link.earlier_above;
        }
        self.tops.truncate(mark.0);
    }

    /// Whether some stack takes one of the terminals. If none does, nothing has changed.
    fn shift(&mut self, readings: &[(Terminal, u8)], span: Span, text: &str) -> bool {
        let mark = self.reduce_before(readings, text);
        let earlier = std::mem::replace(&mut self.frontier, (self.tops.len(), self.links.len()));
        for &(terminal, cost) in readings {
            let mut node = None;
            for below in earlier.0..self.frontier.0 {
                if let Some(state) =
                    self.automaton.advance(self.tops[below].state, Symbol::Token(terminal), TIGHT, TIGHT)
                {
                    let node = *node.get_or_insert_with(|| self.forest.add_token(span, cost));
                    self.link(state, below as u32, node, TIGHT, TIGHT);
                }
            }
        }
        let taken = self.tops.len() > self.frontier.0;
        if !taken {
            self.frontier = earlier;
            self.undo(mark);
        }
        taken
    }
}
