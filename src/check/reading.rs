//! Reads terms, judgments and goals, with the abbreviations and arbitrary terms that have been declared.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::explain;
use crate::diagnostic::{Diagnostic, Span};
use crate::kernel::{Kernel, Stop};
use crate::proof::Notation;
use crate::syntax::{Parser, Phrase, Scope, Terminal};
use crate::system::{Relation, System};
use crate::term::{Builtin, Pattern, Sort, Sorts, Term};

#[derive(Clone, Debug, Default)]
pub enum Line {
    Judgment(Term),
    Condition(Rc<Pattern>),
    /// It could not be read or computed, and that has been reported.
    #[default]
    Unread,
}

/// A judgment with a metavariable for each `?`.
pub struct Goal {
    pub pattern: Pattern,
    pub unknowns: Vec<Sort>,
}

#[derive(Clone, Default)]
struct Words {
    /// Each abbreviation and arbitrary term, at each of the narrowest sorts that it has.
    defined: HashMap<String, Vec<(Sort, Term)>>,
    /// Whether `?` is an unknown. It is read as a metavariable, numbered by where it stands.
    has_unknowns: bool,
}

impl Scope for Words {
    fn sorts(&self, word: &str) -> Sorts {
        match self.defined.get(word) {
            Some(readings) => readings.iter().map(|&(sort, _)| sort).collect(),
            None if word == "?" && self.has_unknowns => Sorts::ALL,
            None => Sorts::default(),
        }
    }

    fn leaf(&mut self, word: &str, sort: Sort, at: usize) -> Pattern {
        let reading = self.defined.get(word).and_then(|readings| readings.iter().find(|reading| reading.0 == sort));
        reading.map_or(Pattern::Meta(at), |&(_, term)| Pattern::Term(term))
    }

    fn allows_names(&self) -> bool {
        true
    }
}

pub struct Reading<'s> {
    system: &'s System,
    parser: Parser<'s>,
    words: Words,
}

impl<'s> Reading<'s> {
    pub fn new(system: &'s System) -> Self {
        Self { system, parser: Parser::new(&system.grammar, system.grammar.proof_mode()), words: Words::default() }
    }

    /// Spans count from the start of `text`, here and below.
    pub fn pattern(&mut self, text: &str, goal: Phrase) -> Result<Pattern, Diagnostic> {
        self.parser.parse(text, goal, &mut self.words)
    }

    /// The error is a warning if the term is merely undecided.
    pub fn term(&mut self, kernel: &mut Kernel, text: &str, sort: Sort) -> Result<Term, Diagnostic> {
        let pattern = self.pattern(text, self.system.signature.written_as(sort).into())?;
        computed(kernel, &pattern, text)
    }

    pub fn line(&mut self, kernel: &mut Kernel, text: &str) -> Result<Line, Diagnostic> {
        let pattern = self.pattern(text, self.system.goals.line)?;
        if pattern.op().is_some_and(|op| self.system.signature.operator(op).sort == Sort::JUDGMENT) {
            computed(kernel, &pattern, text).map(Line::Judgment)
        } else {
            Ok(Line::Condition(Rc::new(self.as_assertion(kernel, &pattern, text).unwrap_or(pattern))))
        }
    }

    /// `1 / 0 = 1 / 0` is false as a side condition and true as an assertion. Where it reads as both, it is the assertion.
    fn as_assertion(&mut self, kernel: &mut Kernel, condition: &Pattern, text: &str) -> Option<Pattern> {
        let sort = self.system.assertions.as_ref().filter(|_| !condition.is(Builtin::Valid))?.sort;
        let is_connective =
            |part: &Pattern| [Builtin::Not, Builtin::And, Builtin::Or].into_iter().any(|op| part.is(op));
        let inner = condition.walk().filter(|part| is_connective(part)).flat_map(Pattern::parts);
        let mut sides = inner.chain([condition]).filter(|test| !is_connective(test)).flat_map(Pattern::parts);
        sides.find(|side| matches!(kernel.compute(side, &[]), Err(Stop::Undefined(_))))?;
        Some(Pattern::builtin(Builtin::Valid, [self.pattern(text, sort.into()).ok()?]))
    }

    /// A phrase in which each `?` is an unknown; they are numbered from left to right.
    pub fn goal(&mut self, text: &str, phrase: Phrase) -> Result<Goal, Diagnostic> {
        self.words.has_unknowns = true;
        let read = self.pattern(text, phrase);
        self.words.has_unknowns = false;
        let pattern = read?;
        let mut places: Vec<usize> = pattern.metas().collect();
        places.sort_unstable();
        places.dedup();
        let pattern = pattern.fill(&mut |at| Pattern::Meta(places.partition_point(|&place| place < at)));
        let mut unknowns = vec![Sort::CONDITION; places.len()];
        for parent in pattern.walk() {
            for (position, part) in parent.parts().iter().enumerate() {
                if let (Pattern::Meta(unknown), Some(op)) = (part, parent.op()) {
                    unknowns[*unknown] = self.system.signature.operator(op).slot(position).unwrap_or(Sort::CONDITION);
                }
            }
        }
        Ok(Goal { pattern, unknowns })
    }

    /// Where a part of a line or a term is written.
    pub fn locate(&mut self, text: &str, goal: Phrase, path: &[usize]) -> Span {
        self.parser.locate(text, goal, &mut self.words, path).unwrap_or(Span::new(0, text.len()))
    }

    pub fn identifier(&self, word: &str) -> String {
        self.parser.identifier(word)
    }

    /// The terms that an abbreviation or an arbitrary term stands for.
    pub fn meaning(&self, name: &str) -> &[(Sort, Term)] {
        self.words.defined.get(&self.identifier(name)).map_or(&[], Vec::as_slice)
    }

    /// Declares an arbitrary term.
    pub fn give(&mut self, kernel: &mut Kernel, name: &str, sort: Sort) {
        let name = self.identifier(name);
        let term = kernel.store.given(sort, &name);
        self.words.defined.insert(name, vec![(self.system.signature.written_as(sort), term)]);
    }

    /// Declares an abbreviation, at each sort that its text can be read at.
    pub fn define(&mut self, kernel: &mut Kernel, name: &str, text: &str) -> Result<(), Diagnostic> {
        let signature = &self.system.signature;
        let (mut readings, mut errors): (Vec<(Sort, Term)>, Vec<Diagnostic>) = (Vec::new(), Vec::new());
        for sort in self.system.written_sorts().filter(|&sort| sort != Sort::NAMES || text.contains(['{', '∅', '(']))
        {
            let empty = signature.sort(sort).kind.empty().filter(|_| text.is_empty());
            match empty.map(|empty| kernel.store.constant(empty)).map_or_else(|| self.term(kernel, text, sort), Ok) {
                Ok(term) => readings.push((sort, term)),
                Err(error) => errors.push(error),
            }
        }
        let all = readings.clone();
        readings.retain(|&(sort, term)| {
            !all.iter().any(|&(narrower, same)| narrower != sort && same == term && signature.includes(sort, narrower))
        });
        let furthest = errors.into_iter().rev().max_by_key(|error| (error.code != "syntax", error.span.start));
        if let Some(error) = furthest.filter(|_| readings.is_empty()) {
            return Err(error);
        }
        self.words.defined.insert(self.identifier(name), readings);
        Ok(())
    }

    /// What the symbol at the start of a line means in a sequence, and its length.
    pub fn arrow(&self, line: &str) -> Option<(Arrow<'s>, usize)> {
        arrow(self.system, &self.parser, line)
    }
}

/// The value of a pattern that was read from `text`.
pub fn computed(kernel: &mut Kernel, pattern: &Pattern, text: &str) -> Result<Term, Diagnostic> {
    let whole = Span::new(0, text.len());
    kernel.compute(pattern, &[]).map_err(|stop| match stop {
        Stop::Undefined(operation) => Diagnostic::error("undefined", whole, explain::undefined(kernel, operation)),
        Stop::Open(term) => explain::undecided(kernel, whole, crate::search::Doubt::Open(term)),
        Stop::Limit(limit) => explain::undecided(kernel, whole, crate::search::Doubt::Limit(limit)),
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Length {
    One,
    Many,
    Conversion,
}

/// The symbol of one line of a sequence.
#[derive(Clone, Copy)]
pub struct Arrow<'s> {
    pub relation: &'s Relation,
    pub length: Length,
    pub backwards: bool,
}

fn arrow<'s>(system: &'s System, parser: &Parser, line: &str) -> Option<(Arrow<'s>, usize)> {
    // `<-1, σ>` is a term.
    let is_arrow =
        |rest: &str| rest.chars().next().is_none_or(|c| c.is_whitespace() || c == '*') || rest.starts_with("beta");
    let starts = |symbol: &&str| line.strip_prefix(symbol).is_some_and(|rest| *symbol != "<-" || is_arrow(rest));
    if let Some(symbol) = ["←", "⟵", "<-", "\\leftarrow", "\\longleftarrow", "\\gets"].into_iter().find(starts) {
        let rest = &line[symbol.len()..];
        let (forwards, length) = arrow(system, parser, &format!("→{}", &rest[..rest.floor_char_boundary(32)]))?;
        return Some((Arrow { backwards: true, ..forwards }, length - "→".len() + symbol.len()));
    }
    let (terminals, length) = parser.first_token(Some(line).filter(|line| !line.is_empty())?, &Words::default());
    let meaning = |terminal: Terminal, relation: &'s Relation| {
        let symbols = [
            Some(relation.symbol),
            Some(relation.many.symbol),
            relation.conversion.map(|conversion| conversion.symbol),
        ];
        let position = symbols.iter().position(|&symbol| symbol == Some(terminal))?;
        Some(Arrow { relation, length: [Length::One, Length::Many, Length::Conversion][position], backwards: false })
    };
    let found = terminals
        .into_iter()
        .find_map(|terminal| system.relations.iter().find_map(|relation| meaning(terminal, relation)));
    found.map(|arrow| (arrow, length))
}

/// A system's notation, as the frame of a proof file needs it.
pub struct WithSystem<'s> {
    system: &'s System,
    parser: Parser<'s>,
}

impl<'s> WithSystem<'s> {
    pub fn new(system: &'s System) -> Self {
        Self { system, parser: Parser::new(&system.grammar, system.grammar.proof_mode()) }
    }
}

/// Lets each defined word stand for a term of any sort.
struct AnySort(HashSet<String>);

impl Scope for AnySort {
    fn sorts(&self, word: &str) -> Sorts {
        if self.0.contains(word) { Sorts::ALL } else { Sorts::default() }
    }

    fn leaf(&mut self, _: &str, _: Sort, _: usize) -> Pattern {
        Pattern::Meta(0)
    }

    fn allows_names(&self) -> bool {
        true
    }
}

impl Notation for WithSystem<'_> {
    fn step(&mut self, line: &str) -> Option<usize> {
        arrow(self.system, &self.parser, line).map(|(_, length)| length)
    }

    fn reads(&mut self, text: &str, defined: &HashSet<&str>) -> bool {
        let words = text
            .split(|c| !crate::syntax::is_word_character(c) && c != '$')
            .take(10_000)
            .filter(|word| !word.is_empty());
        let words = words.filter_map(|word| {
            Some(self.parser.identifier(word)).filter(|plain| defined.contains(word) || defined.contains(&plain[..]))
        });
        let mut scope = AnySort(words.collect());
        self.parser.parse(text, self.system.goals.line, &mut scope).err().is_none_or(|error| error.code == "ambiguous")
    }

    fn is_exact(&self) -> bool {
        self.system.grammar.exact
    }
}
