//! Reads, resolves and lints a rule file. A system is plain data, shared by all that is checked against it.

mod annotated;
mod assertions;
mod computing;
mod declarations;
mod form;
mod formulas;
mod library;
mod lint;
mod notation;
pub mod outline;
mod patterns;
mod plan;
mod productions;
mod relations;
mod rows;
mod rules;

use std::sync::{Arc, OnceLock};

pub use annotated::Outlines;
pub use assertions::{Assertions, Meaning, Triple};
pub use formulas::{Translated, Translator, assuming};
use hashbrown::HashMap;
pub use library::{BUILT_IN, Import, NoFiles, Resolver, is_fragment, summary};
pub use lint::warnings;
pub use plan::{Item, Plan, Purpose, Register, Step};

use crate::diagnostic::{Diagnostic, Source, Span};
use crate::syntax::{Grammar, Mode, Parser, Phrase, Terminal, spelling};
use crate::term::{Op, Pattern, Signature, Sort};

pub struct System {
    /// The name or path that it was loaded by.
    pub name: String,
    pub summary: String,
    pub signature: Signature,
    pub grammar: Grammar,
    pub goals: Goals,
    pub metavariables: Metavariables,
    /// The sorts as they were declared, for showing.
    pub syntax: Vec<SortText>,
    pub judgments: Vec<Judgment>,
    pub rules: Vec<Rule>,
    pub functions: Vec<Function>,
    /// The default one first.
    pub relations: Vec<Relation>,
    pub properties: Vec<Property>,
    pub assertions: Option<Assertions>,
    pub strict: bool,
    /// The particular names that rules and equations mention. They are the only ones that a rule can tell from others.
    pub quoted_names: Vec<(Sort, Box<str>)>,
    /// The files that it was read from, imported ones first.
    pub sources: Vec<Arc<Source>>,
}

/// The phrases that whole texts are read as.
#[derive(Clone, Copy, Default)]
pub struct Goals {
    /// A judgment or a side condition.
    pub line: Phrase,
    /// The same, above the bar of a rule.
    premise: Phrase,
    /// Conditions between commas, as a tuple.
    pub conditions: Phrase,
    /// A tuple of an equation and its conditions.
    pub equation: Phrase,
    pub property: Phrase,
    pub arithmetic: Phrase,
}

pub struct SortText {
    pub metavariables: Vec<String>,
    pub description: String,
    /// Its productions, or what kind of sort it is.
    pub forms: Vec<String>,
    pub has_productions: bool,
}

pub struct Judgment {
    pub op: Op,
    /// As it was declared: `Γ ⊢ e : τ`.
    pub form: String,
    /// The rules that a proof may use for it.
    pub rules: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Origin {
    pub source: Arc<Source>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Meta {
    pub name: String,
    pub sort: Sort,
}

pub struct Rule {
    /// Its name, then its other names.
    pub names: Vec<String>,
    pub metas: Vec<Meta>,
    pub premises: Vec<Pattern>,
    pub conditions: Vec<Pattern>,
    pub conclusion: Pattern,
    pub origin: Origin,
    plan: OnceLock<Result<Plan, usize>>,
}

impl Rule {
    /// An axiom with no name and no place, such as one that is only to be matched against terms.
    pub fn unnamed(metas: Vec<Meta>, conditions: Vec<Pattern>, conclusion: Pattern) -> Self {
        let (names, premises, origin, plan) = (vec![String::new()], Vec::new(), Origin::default(), OnceLock::new());
        Self { names, metas, premises, conditions, conclusion, origin, plan }
    }

    pub fn name(&self) -> &str {
        &self.names[0]
    }

    pub fn judgment(&self) -> Op {
        self.conclusion.op().unwrap_or(Op::BLANK)
    }

    /// How to find its metavariables from a conclusion and premises, or the one that they do not determine.
    pub fn plan(&self, signature: &Signature) -> Result<&Plan, usize> {
        let plan = self.plan.get_or_init(|| Plan::compile(signature, self, u32::MAX, Purpose::Check));
        plan.as_ref().map_err(|&meta| meta)
    }
}

pub struct Function {
    /// As it was declared: `A⟦a⟧s = k`.
    pub form: String,
    /// Each left side as the conclusion of a rule, with its right side.
    pub equations: Vec<(Rule, Pattern)>,
}

/// A one-step relation.
pub struct Relation {
    pub step: Op,
    pub symbol: Terminal,
    /// The sort of both sides.
    pub sort: Sort,
    pub values: Option<Sort>,
    pub many: Closure,
    pub conversion: Option<Closure>,
}

/// A closure of a relation, with its rules.
#[derive(Clone, Copy)]
pub struct Closure {
    pub op: Op,
    pub symbol: Terminal,
    pub reflexive: usize,
    /// One step, then the closure.
    pub step: usize,
    /// For a conversion: one step backwards, then the closure.
    pub back: Option<usize>,
    /// Admissible rules that sequences use and proofs cannot name: the closure twice, reversed, and from `R*`.
    pub transitive: usize,
    pub symmetric: Option<usize>,
    pub from_many: Option<usize>,
}

pub struct Property {
    pub name: String,
    pub text: String,
    pub origin: Origin,
    metavariables: Metavariables,
}

/// A property's statement. Beside conditions it may hold judgments, `Implies` and `Iff` of a tuple and a claim,
/// `Exists` of metavariables and then a claim, and `Irreducible` of a step with a blank target.
pub struct Claim {
    pub metas: Vec<Meta>,
    pub statement: Pattern,
}

#[derive(Clone, Default)]
pub struct Metavariables(Arc<HashMap<String, Sort>>);

impl Metavariables {
    /// The sort of `e`, `e1`, `e'` or `e_f`.
    pub fn sort_of(&self, word: &str) -> Option<Sort> {
        self.0.get(Self::stem(word)).or_else(|| self.0.get(word.trim_end_matches('\''))).copied()
    }

    /// The word without its digits, primes and suffix.
    pub fn stem(word: &str) -> &str {
        word.split('_').next().unwrap_or_default().trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'')
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }
}

impl System {
    /// Loads a system with all that it imports. Each diagnostic names its file, unless the import itself is at fault.
    pub fn load(import: &Import, from: Option<&str>, resolver: &dyn Resolver) -> Result<System, Vec<Diagnostic>> {
        let files = library::gather(import, from, resolver).map_err(|error| vec![error])?;
        let located = |error: outline::Fault| vec![error.locate(&files)];
        let declared = declarations::Declarations::read(&files).map_err(located)?;
        let mut system = notation::build(&declared).map_err(located)?;
        system.name = import.name().to_owned();
        system.sources = files.iter().map(|file| file.source.clone()).collect();
        system.summary = system.sources.last().map(|source| summary(&source.text).to_owned()).unwrap_or_default();
        let mut errors = rules::read(&mut system, &declared, &files);
        // The built-in files are linted by the tests, which saves every run the time.
        if errors.is_empty() && (cfg!(debug_assertions) || files.iter().any(|file| !file.built_in)) {
            errors = lint::errors(&system);
        }
        if errors.is_empty() { Ok(system) } else { Err(errors) }
    }

    pub fn judgment(&self, op: Op) -> Option<&Judgment> {
        self.judgments.iter().find(|judgment| judgment.op == op)
    }

    pub fn rules_for(&self, op: Op) -> &[usize] {
        self.judgment(op).map_or(&[], |judgment| &judgment.rules)
    }

    /// The relation that is typed so, in any spelling.
    pub fn relation(&self, symbol: &str) -> Option<&Relation> {
        let symbol = Some(symbol.trim()).filter(|symbol| !symbol.is_empty())?;
        let parser = Parser::new(&self.grammar, Mode::Rule);
        let (terminals, length) = parser.first_token(symbol, &rules::Metas::new(self, &self.metavariables));
        let found =
            terminals.iter().find_map(|&terminal| self.relations.iter().find(|relation| relation.symbol == terminal));
        found.filter(|_| length == symbol.len())
    }

    /// The sorts that are written in a notation of their own.
    pub fn written_sorts(&self) -> impl Iterator<Item = Sort> {
        let own = |&sort: &Sort| {
            self.signature.written_as(sort) == sort && ![Sort::JUDGMENT, Sort::CONDITION].contains(&sort)
        };
        self.signature.all_sorts().filter(own)
    }

    pub fn claim(&self, property: &Property) -> Result<Claim, Diagnostic> {
        let origin = &property.origin;
        let read = self.read_claim_in(&property.text, &property.metavariables);
        read.map_err(|error| error.moved(|span| span.shifted(origin.span.start)).in_source(&origin.source))
    }

    /// Reads a property that is not in the rule file.
    pub fn read_claim(&self, text: &str) -> Result<Claim, Diagnostic> {
        self.read_claim_in(text, &self.metavariables)
    }

    fn read_claim_in(&self, text: &str, metavariables: &Metavariables) -> Result<Claim, Diagnostic> {
        let mut scope = rules::Metas::new(self, metavariables);
        let statement = Parser::new(&self.grammar, Mode::Property).parse(text, self.goals.property, &mut scope)?;
        Ok(Claim { metas: scope.metas, statement })
    }
}

/// A rule's or a theorem's name in one spelling, without spaces and `_ - ^ ( ) [ ]`. Case is kept.
pub fn plain_name(name: &str) -> String {
    let mut plain = String::new();
    let mut rest = name;
    while let Some(c) = rest.chars().next() {
        let command = if c == '\\' {
            1 + rest[1..].find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len() - 1)
        } else {
            0
        };
        let (piece, after) = rest.split_at(command.max(c.len_utf8()));
        let piece = spelling::row_of(piece).filter(|_| command > 1).map_or(piece, |row| row.alike[0]);
        let piece = unicode_normalization::UnicodeNormalization::nfkc(piece).collect::<String>();
        plain.extend(spelling::to_ascii(&piece).chars().filter(|c| !c.is_whitespace() && !"_-^()[]{}\"".contains(*c)));
        rest = after;
    }
    plain
}
