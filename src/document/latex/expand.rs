//! Expands the author's macros and brings in the author's files. Every step is paid for, so expansion always ends.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use indexmap::IndexMap;

use super::Host;
use super::define::{Macro, Parameter, Part};
use super::token::{self, Name, Names, Sort, Token};
use crate::document::forest::Forest;
use crate::document::mapped::Source;
use crate::document::problem::Fault;
use crate::document::{Loader, MAX_FILES};

/// The tokens that one use of a macro may move, besides [`TOKENS_PER_TOKEN`] for each token of its arguments.
const TOKENS_PER_USE: usize = 1_000_000;

/// The tokens that all macros together may move, besides [`TOKENS_PER_TOKEN`] for each token of the document.
const TOKENS_PER_DOCUMENT: usize = 4_000_000;

const TOKENS_PER_TOKEN: usize = 16;

/// Packages whose commands are built in. A copy of one beside the document is not read.
const BUILT_IN: [&str; 8] =
    ["bussproofs", "ebproof", "mathpartir", "proof", "semantic", "stmaryrd", "amsmath", "amssymb"];

pub struct Expanded {
    pub tokens: Vec<Token>,
    pub names: Names,
    /// Whether `\infer` is mathpartir's, with the premises first.
    pub infers_downwards: bool,
    /// Whether semantic.sty is there to make `⟦` of `|[`.
    pub has_ligatures: bool,
}

pub struct Expander<'a> {
    pub names: Names,
    pub macros: HashMap<Name, Rc<Macro>>,
    /// Meanings that were replaced inside a group, with the group's depth, to be restored at its end.
    pub shadowed: Vec<(usize, Name, Rc<Macro>)>,
    pub depth: usize,
    /// What is still to be read, last first.
    input: Vec<Token>,
    /// How much of `input` is the document's own text, untouched so far.
    untouched: usize,
    output: Vec<Token>,
    use_budget: usize,
    document_budget: usize,
    runaways: HashSet<Name>,
    files: HashSet<String>,
    /// The files that were not found, each with its first use, until it is known whether that is in the preamble.
    missing: IndexMap<String, Source>,
    has_begun: bool,
    packages: HashSet<String>,
    host: Host,
    loader: Loader<'a>,
    forest: &'a mut Forest,
}

pub fn expand(mut input: Vec<Token>, names: Names, host: Host, loader: Loader, forest: &mut Forest) -> Expanded {
    input.reverse();
    let mut expander = Expander {
        names,
        macros: HashMap::new(),
        shadowed: Vec::new(),
        depth: 0,
        untouched: input.len(),
        output: Vec::with_capacity(input.len()),
        use_budget: 0,
        document_budget: TOKENS_PER_DOCUMENT + TOKENS_PER_TOKEN * input.len(),
        input,
        runaways: HashSet::new(),
        files: HashSet::new(),
        missing: IndexMap::new(),
        has_begun: false,
        packages: HashSet::new(),
        host,
        loader,
        forest,
    };
    expander.run();
    let Expander { output, names, packages, missing, forest, .. } = expander;
    for (path, source) in missing {
        forest.leave_unread(Fault::MissingFile(&path), source.range());
    }
    Expanded {
        tokens: output,
        names,
        infers_downwards: packages.contains("mathpartir") && !packages.contains("proof"),
        has_ligatures: packages.contains("semantic"),
    }
}

impl Expander<'_> {
    fn run(&mut self) {
        loop {
            if self.input.len() <= self.untouched {
                self.use_budget = TOKENS_PER_USE;
            }
            let Some(token) = self.next() else { break };
            match token.sort {
                Sort::Command(name) if self.macros.contains_key(&name) => self.call(name, token),
                Sort::Command(name) | Sort::Builtin(name) => self.builtin(name, token),
                Sort::Open => self.enter(&[token]),
                Sort::Close => self.leave(&[token]),
                _ => self.output.push(token),
            }
        }
    }

    fn enter(&mut self, tokens: &[Token]) {
        self.depth += 1;
        self.output.extend(tokens);
    }

    fn leave(&mut self, tokens: &[Token]) {
        self.depth = self.depth.saturating_sub(1);
        while let Some((_, name, meaning)) = self.shadowed.pop_if(|(depth, ..)| *depth > self.depth) {
            self.macros.insert(name, meaning);
        }
        self.output.extend(tokens);
    }

    pub fn next(&mut self) -> Option<Token> {
        if self.input.len() <= self.untouched {
            self.untouched = self.input.len().saturating_sub(1);
            self.use_budget += TOKENS_PER_TOKEN;
        }
        self.input.pop()
    }

    pub fn peek(&self) -> Option<Sort> {
        self.input.last().map(|token| token.sort)
    }

    /// Reads `sort` if it is next but for a space, and otherwise leaves even the space.
    pub fn take(&mut self, sort: Sort) -> Option<Token> {
        let spaces = self.input.iter().rev().take(4).take_while(|token| token.sort == Sort::Space).count();
        let is_next = self.input.iter().rev().nth(spaces)?.sort == sort;
        is_next.then(|| (0..=spaces).filter_map(|_| self.next()).last())?
    }

    /// Reads up to an `end` outside braces. If there is none, the brace that opened the search is reported.
    fn until(&mut self, end: &[Sort], opener: Token) -> Vec<Token> {
        let (mut tokens, mut depth) = (Vec::<Token>::new(), 0_usize);
        loop {
            let is_outside = depth == 0;
            if is_outside && self.input.iter().rev().take(end.len()).map(|token| token.sort).eq(end.iter().copied()) {
                end.iter().for_each(|_| _ = self.next());
                return tokens;
            }
            let Some(token) = self.next() else {
                let bracket = if opener.sort == Sort::Open { "{" } else { self.names.command(opener).unwrap_or("[") };
                self.forest.report(Fault::Unclosed(bracket), opener.source.range());
                return Vec::new();
            };
            match token.sort {
                Sort::Open => depth += 1,
                Sort::Close => depth = depth.saturating_sub(1),
                _ => {}
            }
            tokens.push(token);
        }
    }

    /// A group without its braces, or one token.
    pub fn argument(&mut self) -> Vec<Token> {
        while matches!(self.peek(), Some(Sort::Space | Sort::Paragraph)) {
            self.next();
        }
        match self.peek().filter(|sort| *sort != Sort::Close).and_then(|_| self.next()) {
            Some(token) if token.sort == Sort::Open => self.until(&[Sort::Close], token),
            token => token.into_iter().collect(),
        }
    }

    pub fn optional(&mut self) -> Option<Vec<Token>> {
        self.take(Sort::Char('[')).map(|opener| self.until(&[Sort::Char(']')], opener))
    }

    /// Puts tokens back to be read next, if the budgets allow it. Otherwise gives up on the macro in use.
    fn push(&mut self, length: usize, user: Token, tokens: impl DoubleEndedIterator<Item = Token>) {
        if let (Some(for_use), Some(for_document)) =
            (self.use_budget.checked_sub(length + 1), self.document_budget.checked_sub(length + 1))
        {
            (self.use_budget, self.document_budget) = (for_use, for_document);
            return self.input.extend(tokens.rev());
        }
        if let Sort::Command(name) | Sort::Builtin(name) = user.sort
            && self.runaways.insert(name)
        {
            let limit = match self.use_budget <= length {
                true => format!("{TOKENS_PER_USE} tokens for one use"),
                false => format!("{TOKENS_PER_DOCUMENT} tokens for all macros together"),
            };
            self.forest.report(Fault::ExpansionLimit(self.names.text(name), &limit), user.source.range());
        }
        // What the author wrote stays, so that the braces around the macro still match.
        let pending = self.input.split_off(self.untouched.min(self.input.len()));
        self.output.extend(pending.into_iter().rev().filter(|token| token.source != user.source));
    }

    fn call(&mut self, name: Name, user: Token) {
        if self.runaways.contains(&name) {
            return self.output.push(user);
        }
        let meaning = Rc::clone(&self.macros[&name]);
        let here = |token: &Token| Token { source: user.source, ..*token };
        let arguments: Vec<Vec<Token>> = meaning
            .parameters
            .iter()
            .map(|parameter| match parameter {
                Parameter::Required => self.argument(),
                Parameter::Optional(default) => self.optional().unwrap_or_else(|| default.iter().map(here).collect()),
                Parameter::Star => self.take(Sort::Char('*')).into_iter().collect(),
                Parameter::Until(end) => self.until(end, user),
            })
            .collect();
        let argument = |index: usize| arguments.get(index).map_or(&[][..], Vec::as_slice);
        let size = |part: &Part| if let Part::Argument(index) = part { argument(*index).len().max(1) } else { 1 };
        let read: usize = arguments.iter().map(Vec::len).sum();
        let tokens = meaning.body.iter().flat_map(|part| {
            let (own, given) = match part {
                Part::Token(token) => (Some(here(token)), &[][..]),
                Part::Argument(index) => (None, argument(*index)),
            };
            own.into_iter().chain(given.iter().copied())
        });
        self.push(meaning.body.iter().map(size).sum::<usize>().max(read), user, tokens);
    }

    fn builtin(&mut self, name: Name, token: Token) {
        let command = self.names.text(name).to_owned();
        match command.as_str() {
            "\\begin" | "\\end" => self.environment(&command, token),
            "\\input" | "\\include" | "\\subfile" | "\\InputIfFileExists" => self.input_file("", token),
            "\\import" | "\\subimport" | "\\inputfrom" | "\\includefrom" => {
                self.take(Sort::Char('*'));
                let folder = token::letters(&self.argument());
                let separator = if folder.is_empty() || folder.ends_with('/') { "" } else { "/" };
                self.input_file(&(folder + separator), token);
            }
            "\\usepackage" | "\\RequirePackage" | "\\documentclass" | "\\LoadClass" => {
                self.optional();
                let ending = if command.ends_with("lass") { "cls" } else { "sty" };
                token::letters(&self.argument())
                    .split(',')
                    .for_each(|package| self.package(package.trim(), ending, token));
            }
            "\\iffalse" => {
                if let (_, true) = self.branch() {
                    self.first_branch(token);
                }
            }
            // Judgments are mathematics, and the first branch is the one for that.
            "\\ifmmode" | "\\iftrue" => self.first_branch(token),
            "\\IfValueTF" | "\\IfBooleanTF" | "\\IfValueT" | "\\IfBooleanT" => {
                let is_given = !is_empty(&self.argument());
                self.choose(is_given, command.ends_with('F'), token);
            }
            "\\IfNoValueTF" | "\\ifstrempty" | "\\ifblank" => {
                let is_absent = is_empty(&self.argument());
                self.choose(is_absent, true, token);
            }
            "\\ifthenelse" => self.if_then_else(token),
            _ if self.define(&command) => {}
            _ => {
                if command == "\\inferrule" {
                    self.packages.insert("mathpartir".to_owned());
                }
                self.output.push(token);
            }
        }
    }

    fn choose(&mut self, holds: bool, has_else: bool, user: Token) {
        let (yes, no) = (self.argument(), if has_else { self.argument() } else { Vec::new() });
        self.push(yes.len() + no.len(), user, if holds { yes } else { no }.into_iter());
    }

    /// Decides the tests for an empty argument. Any other leaves `\ifthenelse` standing as an unknown macro.
    fn if_then_else(&mut self, user: Token) {
        let test = self.argument();
        let operands: Vec<Sort> = test.iter().skip(1).map(|token| token.sort).collect();
        match test.first().and_then(|first| self.names.command(*first)) {
            Some("\\isempty") => self.choose(operands.len() <= 2, true, user),
            Some("\\equal") if operands.ends_with(&[Sort::Open, Sort::Close]) => {
                self.choose(operands.len() == 4, true, user)
            }
            _ => self.output.push(user),
        }
    }

    /// The tokens up to this conditional's `\else` or `\fi`, and whether it was an `\else`.
    fn branch(&mut self) -> (Vec<Token>, bool) {
        let (mut tokens, mut depth) = (Vec::new(), 0);
        while let Some(token) = self.next() {
            match self.names.command(token) {
                Some("\\else") if depth == 0 => return (tokens, true),
                Some("\\fi") if depth == 0 => break,
                Some("\\fi") => depth -= 1,
                Some(name) if name.starts_with("\\if") && name != "\\iff" && self.peek() != Some(Sort::Open) => {
                    depth += 1
                }
                _ => {}
            }
            tokens.push(token);
        }
        (tokens, false)
    }

    fn first_branch(&mut self, user: Token) {
        let (kept, has_else) = self.branch();
        if has_else {
            self.branch();
        }
        self.push(kept.len(), user, kept.into_iter());
    }

    fn environment(&mut self, command: &str, token: Token) {
        let environment = token::letters(&self.argument());
        let name = self.names.intern(&format!("{command}{{{environment}}}"));
        let whole = Token { sort: Sort::Command(name), ..token };
        if environment == "mathpar" {
            self.packages.insert("mathpartir".to_owned());
        }
        if (command, &*environment) == ("\\begin", "document") && !std::mem::replace(&mut self.has_begun, true) {
            // Nothing in a preamble is typeset.
            for (path, source) in self.missing.drain(..) {
                self.forest.warn(Fault::MissingDefinitions(&path), source.range());
            }
        }
        if self.macros.contains_key(&name) {
            self.call(name, whole);
        } else if command == "\\begin" {
            self.enter(&[whole]);
        } else if environment == "document" && self.host == Host::Latex && self.untouched == self.input.len() {
            self.input.clear();
        } else {
            self.leave(&[whole]);
        }
    }

    /// The tokens of a file that was not read before, all placed at the command that asks for it.
    fn load(&mut self, path: &str, user: Token) -> Option<Vec<Token>> {
        if self.files.contains(path) {
            return Some(Vec::new());
        }
        let text = (self.loader)(path)?;
        if self.files.len() >= MAX_FILES {
            self.forest.report(Fault::TooManyFiles, user.source.range());
            return Some(Vec::new());
        }
        self.files.insert(path.to_owned());
        let token::Lexed { mut tokens, verbatim } = token::lex(&text, Host::Latex, &mut self.names);
        self.forest.note_included(path, &text, &verbatim, user.source.range());
        tokens.iter_mut().for_each(|token| token.source = user.source);
        self.document_budget += TOKENS_PER_TOKEN * tokens.len();
        self.use_budget += TOKENS_PER_TOKEN * tokens.len();
        Some(tokens)
    }

    fn input_file(&mut self, folder: &str, user: Token) {
        let mut written = self.argument();
        if written.len() == 1 {
            while let Some(Sort::Char(_)) = self.peek() {
                written.extend(self.next());
            }
        }
        let path = folder.to_owned() + &token::letters(&written);
        let tokens =
            self.load(&format!("{}.tex", path.trim_end_matches(".tex")), user).or_else(|| self.load(&path, user));
        match tokens {
            Some(tokens) => self.input.extend(tokens.into_iter().rev()),
            None => _ = self.missing.entry(path).or_insert(user.source),
        }
    }

    /// Takes in a package's definitions, and drops whatever else it holds.
    fn package(&mut self, package: &str, ending: &str, user: Token) {
        let stem = package.rsplit('/').next().unwrap_or(package);
        if !self.packages.insert(stem.to_owned()) || BUILT_IN.contains(&stem) {
            return;
        }
        let Some(mut tokens) = self.load(&format!("{package}.{ending}"), user) else { return };
        tokens.reverse();
        // On an input of its own, a slip in the package cannot swallow the document.
        let outer = (std::mem::replace(&mut self.input, tokens), self.untouched, self.output.len(), self.depth);
        self.untouched = self.input.len();
        crate::limits::deep(|| self.run());
        self.output.truncate(outer.2);
        (self.input, self.untouched, self.depth) = (outer.0, outer.1, outer.3);
    }
}

fn is_empty(tokens: &[Token]) -> bool {
    tokens.iter().all(|token| token.is_blank())
}
