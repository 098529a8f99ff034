//! Runs `let`, calls and imports. Every step is paid for, so evaluation always ends.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::parse;
use super::syntax::{Arena, Argument, Id, Syntax, Word};
use crate::document::forest::Forest;
use crate::document::mapped::Source;
use crate::document::piece::{self, Piece};
use crate::document::problem::Fault;
use crate::document::{Loader, MAX_FILES};
use crate::limits::deep;

/// The pieces that evaluation may make or move, besides [`STEPS_PER_BYTE`] for each byte of the document.
const STEPS_PER_DOCUMENT: usize = 8_000_000;

const STEPS_PER_BYTE: usize = 16;

/// How deep the document's own functions may call each other. Typst's limit is lower.
const MAX_CALL_DEPTH: usize = 256;

pub type Content = Rc<[Piece]>;

/// No value holds another that could hold a third, so dropping one never recurses.
#[derive(Clone)]
pub enum Value {
    Content(Content),
    Array(Rc<[Content]>),
    /// A function, and the arguments that `with` has given it.
    Function(Callee, Rc<Arguments>),
}

#[derive(Clone)]
pub enum Callee {
    Own { parameters: Id, body: Id },
    Builtin(Rc<str>),
}

#[derive(Clone, Default)]
pub struct Arguments {
    pub positional: Vec<Content>,
    pub named: Vec<(String, Content)>,
}

impl Arguments {
    pub fn named(&self, name: &str) -> Option<&Content> {
        self.named.iter().rev().find(|(given, _)| given == name).map(|(_, content)| content)
    }

    fn size(&self) -> usize {
        self.positional
            .iter()
            .chain(self.named.iter().map(|(_, content)| content))
            .map(|content| content.len() + 1)
            .sum()
    }
}

pub struct Evaluator<'a> {
    pub forest: &'a mut Forest,
    /// Whether curryst's `rule` has its conclusion last, as it does from 0.6 on; unknown until it is imported.
    pub concludes_last: Option<bool>,
    /// The subtrees that the prooftree package's `axiom` and `rule` have stacked.
    pub stack: Vec<usize>,
    arena: Arena,
    globals: HashMap<String, Value>,
    /// The names of each running function, innermost last.
    frames: Vec<HashMap<String, Value>>,
    /// Each name that a `let` has bound in a block that is still open, with what it meant before.
    shadowed: Vec<(String, Option<Value>)>,
    /// The call in the document's own text at which the bodies of all running functions point.
    outermost_call: Option<Source>,
    budget: usize,
    has_run_away: bool,
    has_own_rule: bool,
    files: HashSet<(String, bool)>,
    /// The folder of the file being run, from the document's.
    folder: String,
    loader: Loader<'a>,
}

pub fn evaluate(arena: Arena, root: Id, bytes: usize, loader: Loader, forest: &mut Forest) -> Vec<Piece> {
    let mut evaluator = Evaluator {
        forest,
        concludes_last: None,
        stack: Vec::new(),
        arena,
        globals: HashMap::new(),
        frames: Vec::new(),
        shadowed: Vec::new(),
        outermost_call: None,
        budget: STEPS_PER_DOCUMENT + STEPS_PER_BYTE * bytes,
        has_run_away: false,
        has_own_rule: false,
        files: HashSet::new(),
        folder: String::new(),
        loader,
    };
    let mut out = Vec::new();
    evaluator.show(root, &mut out);
    out
}

impl Evaluator<'_> {
    /// Pays for some work on behalf of `user`, if it can.
    fn pay(&mut self, steps: usize, user: &Word) -> bool {
        self.budget = self.budget.saturating_sub(steps + 1);
        if self.budget == 0 {
            self.give_up(user, STEPS_PER_DOCUMENT, "steps");
        }
        self.budget > 0
    }

    fn give_up(&mut self, user: &Word, limit: usize, unit: &str) {
        self.budget = 0;
        if !std::mem::replace(&mut self.has_run_away, true) {
            self.forest.report(Fault::ExpansionLimit(&user.text, &format!("{limit} {unit}")), user.source.range());
        }
    }

    /// The word, placed where a diagnostic about it should point.
    fn here(&self, word: &Word) -> Word {
        Word { text: word.text.clone(), source: self.outermost_call.unwrap_or(word.source) }
    }

    /// Appends what an expression shows on the page.
    fn show(&mut self, id: Id, out: &mut Vec<Piece>) {
        self.budget = self.budget.saturating_sub(1);
        deep(|| match &*Rc::clone(&self.arena[id]) {
            Syntax::Literal(pieces) => {
                self.budget = self.budget.saturating_sub(pieces.len());
                out.extend(pieces.iter().map(|&piece| moved(piece, self.outermost_call)));
            }
            Syntax::Sequence(parts) => parts.iter().for_each(|&part| self.show(part, out)),
            Syntax::Block(body) => self.show_block(*body, out),
            Syntax::List(items) => items.iter().for_each(|item| self.show(item.value, out)),
            Syntax::Opaque(word, parts) => {
                out.push(self.forest.unknown(word.text.trim(), self.here(word).source));
                parts.iter().for_each(|&part| self.show(part, out));
            }
            Syntax::Script { mark, body, source } => {
                let opened = piece::open(out);
                self.show(*body, out);
                piece::close_script(out, opened, *mark, self.outermost_call.unwrap_or(*source));
            }
            Syntax::Let { name, value } if self.draws_trees_by_hand(name, *value) => {}
            Syntax::Let { name, value } => {
                let value = self.value(*value);
                let before = self.frames.last_mut().unwrap_or(&mut self.globals).insert(name.clone(), value);
                self.shadowed.push((name.clone(), before));
            }
            Syntax::Import { path, renamed, is_include } => self.import(path, renamed, *is_include, out),
            Syntax::Name(word) => self.show_name(&self.here(word), out),
            Syntax::Call { callee, arguments, in_math } => self.call(&self.here(callee), arguments, *in_math, out),
            Syntax::Function { .. } => {}
        });
    }

    fn show_block(&mut self, body: Id, out: &mut Vec<Piece>) {
        let outer = self.shadowed.len();
        self.show(body, out);
        let names = self.frames.last_mut().unwrap_or(&mut self.globals);
        for (name, before) in self.shadowed.drain(outer..).rev() {
            match before {
                Some(value) => names.insert(name, value),
                None => names.remove(&name),
            };
        }
    }

    /// Whether this is the document's own copy of curryst: a `rule` that builds a dictionary, or the `prooftree` for it.
    fn draws_trees_by_hand(&mut self, name: &str, value: Id) -> bool {
        let Syntax::Function { parameters, body } = &*self.arena[value] else { return false };
        let body = if let Syntax::Block(inside) = &*self.arena[*body] { inside } else { body };
        let result = match &*self.arena[*body] {
            Syntax::Sequence(statements) => statements.last().unwrap_or(body),
            _ => body,
        };
        if let ("rule", Syntax::List(fields), Syntax::List(parameters)) =
            (name, &*self.arena[*result], &*self.arena[*parameters])
            && fields.first().is_some_and(|field| field.name.is_some())
        {
            self.concludes_last =
                Some(parameters.iter().find(|parameter| parameter.name.is_none()).is_some_and(|first| first.is_spread));
            self.has_own_rule = true;
            return true;
        }
        self.has_own_rule && name != "rule" && super::builtin::is_tree_function(name)
    }

    fn content(&mut self, id: Id) -> Content {
        let mut out = Vec::new();
        self.show(id, &mut out);
        out.into()
    }

    fn value(&mut self, id: Id) -> Value {
        let known = match &*Rc::clone(&self.arena[id]) {
            Syntax::Function { parameters, body } => {
                Some(Value::Function(Callee::Own { parameters: *parameters, body: *body }, Rc::default()))
            }
            Syntax::List(items) if items.len() != 1 => Some(Value::Array(self.arguments(items).positional.into())),
            Syntax::Name(word) => self.look_up(&word.text).filter(|value| !matches!(value, Value::Content(_))),
            Syntax::Call { callee, arguments, .. } => match callee.text.rsplit_once('.') {
                Some((sink, "pos")) => self.look_up(sink),
                Some((function, "with")) => {
                    let (function, given) = self.function(function);
                    self.gather(&given, arguments, callee).map(|all| Value::Function(function, Rc::new(all)))
                }
                _ => None,
            },
            _ => None,
        };
        known.unwrap_or_else(|| Value::Content(self.content(id)))
    }

    fn look_up(&self, name: &str) -> Option<Value> {
        let find = |name: &str| {
            self.frames.last().and_then(|frame| frame.get(name)).or_else(|| self.globals.get(name)).cloned()
        };
        // An imported file's names are all global here, so `module.name` is just `name`.
        let in_module =
            || find(name.split_once('.').filter(|(module, _)| self.globals.contains_key(&format!("{module}.")))?.1);
        let builtin = || {
            super::builtin::is_tree_function(name).then(|| Value::Function(Callee::Builtin(name.into()), Rc::default()))
        };
        find(name).or_else(in_module).or_else(builtin)
    }

    fn function(&self, name: &str) -> (Callee, Rc<Arguments>) {
        match self.look_up(name) {
            Some(Value::Function(callee, given)) => (callee, given),
            _ => (Callee::Builtin(name.into()), Rc::default()),
        }
    }

    fn show_name(&mut self, word: &Word, out: &mut Vec<Piece>) {
        let is_parameter = self.frames.last().is_some_and(|frame| frame.contains_key(&word.text));
        let contents: Rc<[Content]> = match self.look_up(&word.text) {
            Some(Value::Content(content)) => Rc::new([content]),
            Some(Value::Array(contents)) => contents,
            Some(Value::Function(..)) => return out.push(self.forest.unknown(&word.text, word.source)),
            None => return self.symbol(word, out),
        };
        if self.pay(0, word) && self.pay(contents.iter().map(|content| content.len() + 1).sum(), word) {
            let user = (!is_parameter).then_some(word.source);
            out.extend(contents.iter().flat_map(|content| content.iter()).map(|&piece| moved(piece, user)));
        }
    }

    fn arguments(&mut self, written: &[Argument]) -> Arguments {
        let mut arguments = Arguments::default();
        for argument in written {
            match &argument.name {
                Some(name) => arguments.named.push((name.text.clone(), self.content(argument.value))),
                None if argument.is_spread => match deep(|| self.value(argument.value)) {
                    Value::Array(items) => {
                        let is_affordable = items.len() < self.budget;
                        self.budget = self.budget.saturating_sub(items.len());
                        arguments.positional.extend(items.iter().filter(|_| is_affordable).cloned());
                    }
                    Value::Content(content) => arguments.positional.push(content),
                    Value::Function(..) => {}
                },
                None => arguments.positional.push(self.content(argument.value)),
            }
        }
        arguments
    }

    /// The arguments given before by `with` and those written now, if they can be paid for.
    fn gather(&mut self, given: &Arguments, written: &[Argument], user: &Word) -> Option<Arguments> {
        let new = self.arguments(written);
        self.pay(if self.budget > 0 { given.size() + new.size() } else { 0 }, user).then(|| {
            let mut all = given.clone();
            all.positional.extend(new.positional);
            all.named.extend(new.named);
            all
        })
    }

    fn call(&mut self, callee: &Word, written: &[Argument], in_math: bool, out: &mut Vec<Piece>) {
        let (function, given) = self.function(&callee.text);
        if in_math && matches!(&function, Callee::Builtin(name) if !super::builtin::is_function(name)) {
            return self.show_application(callee, written, out);
        }
        let Some(arguments) = self.gather(&given, written, callee) else { return };
        match function {
            Callee::Builtin(name) => self.builtin(&name, &arguments, callee, out),
            Callee::Own { parameters, body } => self.call_own(parameters, body, arguments, callee, out),
        }
    }

    /// `Gamma(x)` calls nothing: it is a symbol and a parenthesis.
    fn show_application(&mut self, callee: &Word, written: &[Argument], out: &mut Vec<Piece>) {
        self.show_name(callee, out);
        out.push(Piece::Char('(', callee.source));
        for (index, argument) in written.iter().enumerate() {
            if index > 0 {
                out.extend([Piece::Char(',', callee.source), Piece::Space]);
            }
            if let Some(name) = &argument.name {
                self.show_name(&self.here(name), out);
                out.push(Piece::Char(':', callee.source));
            }
            self.show(argument.value, out);
        }
        out.push(Piece::Char(')', callee.source));
    }

    fn call_own(&mut self, parameters: Id, body: Id, arguments: Arguments, user: &Word, out: &mut Vec<Piece>) {
        if self.frames.len() >= MAX_CALL_DEPTH {
            return self.give_up(user, MAX_CALL_DEPTH, "nested calls");
        }
        let lone = [Argument { name: None, value: parameters, is_spread: false }];
        let head = Rc::clone(&self.arena[parameters]);
        let parameters = if let Syntax::List(parameters) = &*head { parameters } else { &lone[..] };
        if !self.pay(parameters.len() * (1 + arguments.named.len()), user) {
            return;
        }
        let outermost = self.outermost_call;
        self.outermost_call = outermost.or(Some(user.source));
        self.frames.push(HashMap::new());
        self.bind(parameters, &arguments);
        self.show_block(body, out);
        self.frames.pop();
        self.outermost_call = outermost;
    }

    fn bind(&mut self, parameters: &[Argument], arguments: &Arguments) {
        let fixed = parameters.iter().filter(|parameter| parameter.name.is_none() && !parameter.is_spread).count();
        let mut positional = arguments.positional.iter().cloned();
        for parameter in parameters {
            let (name, value) = match (&parameter.name, &*Rc::clone(&self.arena[parameter.value])) {
                (Some(name), _) => {
                    let given = arguments.named(&name.text).cloned();
                    (name.text.clone(), Value::Content(given.unwrap_or_else(|| self.content(parameter.value))))
                }
                (None, Syntax::Name(name)) if parameter.is_spread => {
                    let spare = arguments.positional.len().saturating_sub(fixed);
                    (name.text.clone(), Value::Array(positional.by_ref().take(spare).collect()))
                }
                (None, Syntax::Name(name)) => {
                    (name.text.clone(), Value::Content(positional.next().unwrap_or_default()))
                }
                _ => continue,
            };
            self.frames.last_mut().unwrap_or(&mut self.globals).insert(name, value);
        }
    }

    fn import(&mut self, path: &Word, renamed: &[(String, String)], is_include: bool, out: &mut Vec<Piece>) {
        if !self.pay(path.text.len() + renamed.len(), path) {
            return;
        }
        if let Some((_, version)) = path.text.split_once("/curryst:") {
            let numbers: Vec<u32> = version.split('.').filter_map(|number| number.parse().ok()).collect();
            self.concludes_last = Some(numbers >= vec![0, 6]);
        } else if !path.text.starts_with('@') && !path.text.is_empty() && !path.text.ends_with("/prooftree.typ") {
            let shown = self.run_file(path, is_include);
            out.extend(shown.into_iter().filter(|_| is_include));
        }
        let stem = path.text.rsplit('/').next().and_then(|file| file.split([':', '.']).next()).unwrap_or_default();
        let module = renamed.iter().find(|(old, _)| old.is_empty()).map_or(stem, |(_, new)| new);
        self.globals.insert(format!("{module}."), Value::Content(Content::default()));
        for (old, new) in renamed {
            self.look_up(old).into_iter().for_each(|value| _ = self.globals.insert(new.clone(), value));
        }
    }

    fn run_file(&mut self, path: &Word, is_include: bool) -> Vec<Piece> {
        let (file, mut shown) = (format!("{}{}", self.folder, path.text), Vec::new());
        // A file that was imported for its names may still be included for its content.
        if !self.files.insert((file.clone(), is_include)) {
            return shown;
        }
        if self.files.len() > MAX_FILES {
            self.forest.report(Fault::TooManyFiles, path.source.range());
            return shown;
        }
        let Some(text) = (self.loader)(&file) else {
            match is_include {
                true => self.forest.leave_unread(Fault::MissingFile(&file), path.source.range()),
                false => self.forest.warn(Fault::MissingDefinitions(&file), path.source.range()),
            }
            return shown;
        };
        let folder = file.rfind('/').map_or("", |slash| &file[..=slash]).to_owned();
        self.budget += if self.has_run_away { 0 } else { STEPS_PER_BYTE * text.len() };
        let parsed = parse::parse(&text, Some(path.source), &mut self.arena, self.forest);
        if is_include {
            self.forest.note_included(&file, &text, &parsed.raw_blocks, path.source.range());
        }
        let outer = std::mem::replace(&mut self.folder, folder);
        self.show(parsed.root, &mut shown);
        self.folder = outer;
        shown
    }
}

/// The piece as a macro supplies it, pointing at the macro's use.
fn moved(piece: Piece, user: Option<Source>) -> Piece {
    match (piece, user) {
        (Piece::Char(c, _), Some(user)) => Piece::Char(c, user),
        _ => piece,
    }
}
