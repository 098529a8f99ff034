//! Merges the declarations of a system's files: a later file adds to, replaces and removes what an earlier one declared.

use std::sync::Arc;

use hashbrown::HashSet;
use indexmap::IndexMap;

use super::Metavariables;
use super::form::{Annotations, Form, alternatives};
use super::outline::{Declaration, Fault, File, Read, RuleText, declarations, malformed};
use crate::limits::SORTS;
use crate::syntax::{is_word_character, spelling};
use crate::term::Sort;
use crate::words::{closest, quote};

/// The most pieces in all the forms of a system. The parser's tables grow faster than this, and number in 16 bits.
const MOST_PIECES_IN_ALL: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Name,
    Terms,
    Subset(Sort),
    Context(Sort),
    List,
    Dictionary,
    Set,
}

pub struct SortDraft<'f> {
    pub sort: Sort,
    /// Its first metavariable, where it is declared.
    pub at: &'f str,
    pub description: Option<&'f str>,
    pub kind: Kind,
    /// Its productions; for a collection, its entry.
    pub forms: Vec<Form<'f>>,
    pub annotations: Annotations<'f>,
}

pub struct RuleDraft<'f> {
    pub text: RuleText<'f>,
    pub file: usize,
    pub metavariables: Metavariables,
    /// The judgment that it stands under.
    pub heading: Option<Form<'f>>,
}

pub struct FunctionDraft<'f> {
    pub text: &'f str,
    pub form: Form<'f>,
    pub result: Sort,
    pub equations: Vec<(&'f str, Metavariables)>,
}

pub struct PropertyDraft<'f> {
    pub text: &'f str,
    pub metavariables: Metavariables,
    file: usize,
}

#[derive(Default)]
pub struct Declarations<'f> {
    pub metavariables: Metavariables,
    pub sorts: Vec<SortDraft<'f>>,
    /// Each with whether it is a one-step relation.
    pub judgments: Vec<(Form<'f>, bool)>,
    pub rules: Vec<RuleDraft<'f>>,
    /// The names that `remove rule` takes from the files before this one.
    pub removed_rules: Vec<(&'f str, usize)>,
    pub functions: Vec<FunctionDraft<'f>>,
    pub properties: IndexMap<&'f str, PropertyDraft<'f>, foldhash::fast::FixedState>,
    pub spellings: Vec<&'f str>,
    /// The forms that statements take in annotated programs.
    pub outlines: Vec<Form<'f>>,
    pub strict: bool,
    pub exact: bool,
    /// How many the forms have had so far.
    pieces: usize,
}

/// `expression e, t ::= …` or `variable x : name`, in its parts.
struct Head<'f> {
    description: Option<&'f str>,
    names: Vec<&'f str>,
    has_productions: bool,
    body: &'f str,
}

impl<'f> Head<'f> {
    fn read(text: &'f str) -> Read<'f, Self> {
        let malformed = || malformed(text.lines().next().unwrap_or(text), "e ::= … | …` or `x : name");
        let (left, right) = text.split_once(':').ok_or_else(malformed)?;
        let mut names: Vec<&str> = left.split(',').map(str::trim).collect();
        let description = names[0].rsplit_once(' ').map(|(description, first)| {
            names[0] = first;
            description.trim()
        });
        if !names.iter().all(|name| name.starts_with(char::is_alphabetic) && name.chars().all(is_word_character)) {
            return Err(malformed());
        }
        let body = right.strip_prefix(":=");
        Ok(Self { description, names, has_productions: body.is_some(), body: body.unwrap_or(right).trim() })
    }

    fn first_word(&self) -> &'f str {
        self.body.split([' ', '{']).next().unwrap_or_default()
    }

    fn kind(&self) -> Option<Kind> {
        let kinds = [("name", Kind::Name), ("list", Kind::List), ("dictionary", Kind::Dictionary), ("set", Kind::Set)];
        let named = kinds.into_iter().find(|(word, _)| *word == self.first_word()).map(|(_, kind)| kind);
        if self.has_productions { Some(Kind::Terms) } else { named }
    }
}

impl<'f> Declarations<'f> {
    pub fn read(files: &'f [File]) -> Read<'f, Self> {
        let mut all = Self::default();
        for (index, file) in files.iter().enumerate() {
            all.add_file(index, declarations(&file.plain)?)?;
        }
        Ok(all)
    }

    pub fn sort(&self, sort: Sort) -> Option<&SortDraft<'f>> {
        self.sorts.get(sort.index().checked_sub(Sort::BUILT_IN)?)
    }

    pub fn sort_named(&self, name: &'f str) -> Read<'f, Sort> {
        sort_named(&self.metavariables, name)
    }

    fn bind(&mut self, name: &str, sort: Sort) {
        Arc::make_mut(&mut self.metavariables.0).insert(spelling::identifier(name).into_owned(), sort);
    }

    fn new_form(&mut self, text: &'f str, is_judgment: bool) -> Read<'f, Form<'f>> {
        let form = Form::read(text, &self.metavariables, is_judgment)?;
        self.pieces += form.parts.len();
        if self.pieces > MOST_PIECES_IN_ALL {
            let message = format!("the forms of a system have at most {MOST_PIECES_IN_ALL} pieces in all");
            return Err(Fault::new("too-large", text, message));
        }
        Ok(form)
    }

    fn add_file(&mut self, file: usize, declared: Vec<Declaration<'f>>) -> Read<'f, ()> {
        self.name_sorts(&declared)?;
        let mut heading = None;
        for declaration in declared {
            match declaration {
                Declaration::Sort(text) => self.define_sort(&Head::read(text)?)?,
                Declaration::Judgment { form, is_relation } => heading = Some(self.add_judgment(form, is_relation)?),
                Declaration::Rule(text) => {
                    self.rules.push(RuleDraft {
                        text,
                        file,
                        metavariables: self.metavariables.clone(),
                        heading: heading.clone(),
                    });
                }
                Declaration::Function { form, equations } => self.add_function(form, &equations)?,
                Declaration::Property { name, text } => {
                    if self.properties.shift_remove(name).is_some_and(|old| old.file == file) {
                        return Err(Fault::new(
                            "duplicate-name",
                            name,
                            format!("there is already a property `{name}`"),
                        ));
                    }
                    self.properties
                        .insert(name, PropertyDraft { text, metavariables: self.metavariables.clone(), file });
                }
                Declaration::Remove(text) => self.remove(text, file)?,
                Declaration::Spelling(row) => self.spellings.push(row),
                Declaration::Outline(text) => {
                    let form = self.new_form(text, false)?;
                    self.outlines.push(form);
                }
                Declaration::Strict => self.strict = true,
                Declaration::Exact => self.exact = true,
                Declaration::Rename { .. } => {}
            }
        }
        Ok(())
    }

    /// Gives each of the file's metavariables its sort, so that productions can mention later ones.
    fn name_sorts(&mut self, declared: &[Declaration<'f>]) -> Read<'f, ()> {
        let (mut aliases, mut seen) = (Vec::new(), HashSet::<&str>::new());
        for declaration in declared {
            match *declaration {
                Declaration::Rename { from, to } => {
                    let sort = self.sort_named(from)?;
                    Arc::make_mut(&mut self.metavariables.0).remove(&*spelling::identifier(from));
                    self.bind(to, sort);
                }
                Declaration::Sort(text) => {
                    let head = Head::read(text)?;
                    let extends = head.body.starts_with("...") || head.body.starts_with('…');
                    if let Some(twice) = head.names.iter().find(|name| seen.contains(**name) && !extends) {
                        return Err(Fault::new(
                            "duplicate-name",
                            twice,
                            format!("`{twice}` is already declared in this file"),
                        ));
                    }
                    seen.extend(&head.names);
                    match head.kind() {
                        Some(kind) => self.name_sort(&head, kind, extends)?,
                        None => aliases.push(head),
                    }
                }
                _ => {}
            }
        }
        for head in aliases {
            let known = if head.body == "integer" { Ok(Sort::INTEGER) } else { self.sort_named(head.body) };
            let sort = known.map_err(|fault| {
                fault.help("after `:` comes `integer`, `name`, `list of`, `dictionary of`, `set of` or a metavariable")
            })?;
            head.names.iter().for_each(|name| self.bind(name, sort));
        }
        Ok(())
    }

    fn name_sort(&mut self, head: &Head<'f>, kind: Kind, extends: bool) -> Read<'f, ()> {
        let known = self.sort_named(head.names[0]);
        let known = if extends { Some(known?) } else { known.ok() };
        let same =
            known.filter(|&sort| self.sort(sort).is_some_and(|old| (old.kind == Kind::Name) == (kind == Kind::Name)));
        let element = head.body.strip_prefix("set of ").and_then(|element| self.metavariables.sort_of(element.trim()));
        let of_names = element.and_then(|element| self.sort(element)).is_some_and(|element| element.kind == Kind::Name);
        let sort = same.or(of_names.then_some(Sort::NAMES)).unwrap_or(Sort((Sort::BUILT_IN + self.sorts.len()) as u8));
        if sort.index() >= SORTS {
            return Err(Fault::new(
                "too-large",
                head.names[0],
                format!("a system has at most {} sorts", SORTS - Sort::BUILT_IN),
            ));
        }
        if same.is_none() && !of_names {
            let (forms, annotations) = Default::default();
            self.sorts.push(SortDraft { sort, at: head.names[0], description: None, kind, forms, annotations });
        }
        head.names.iter().for_each(|name| self.bind(name, sort));
        Ok(())
    }

    fn define_sort(&mut self, head: &Head<'f>) -> Read<'f, ()> {
        let metavariables = self.metavariables.clone();
        let (Some(kind), Some(index)) =
            (head.kind(), self.sort_named(head.names[0])?.index().checked_sub(Sort::BUILT_IN))
        else {
            return Ok(());
        };
        let draft = &mut self.sorts[index];
        draft.description = head.description.or(draft.description);
        if kind != Kind::Terms {
            let (entry, annotations) = Annotations::split(head.body[head.first_word().len()..].trim());
            (draft.kind, draft.annotations, draft.forms) = (kind, annotations, Vec::new());
            if kind == Kind::Name {
                return if entry.is_empty() {
                    draft.annotations.allow_only(&["lowercase", "capitalised", "prefix"], "names")
                } else {
                    Err(malformed(head.body, "name"))
                };
            }
            let entry = entry
                .strip_prefix("of ")
                .ok_or_else(|| malformed(head.body, &format!("{} of …", head.first_word())))?;
            draft.forms.push(Form::read(entry, &metavariables, false)?);
            return draft.annotations.allow_only(&["optional", "default"], "a collection");
        }
        let mut written = alternatives(head.body);
        if matches!(written.first(), Some(&"..." | &"…")) {
            written.remove(0);
        } else {
            (draft.kind, draft.annotations, draft.forms) = (Kind::Terms, Annotations::default(), Vec::new());
        }
        for text in written {
            let mut form = self.new_form(text, false)?;
            let draft = &mut self.sorts[index];
            let of_sort =
                |annotation: &mut &str| ["subset", "context", "truth"].iter().any(|word| annotation.starts_with(word));
            draft.annotations.0.extend(form.annotations.0.extract_if(.., of_sort));
            match draft.forms.iter_mut().find(|old| old.is_like(&form)) {
                Some(old) => *old = form,
                None => draft.forms.push(form),
            }
        }
        let draft = &mut self.sorts[index];
        if draft.kind == Kind::Terms {
            for (word, kind) in [("subset", Kind::Subset as fn(Sort) -> Kind), ("context", Kind::Context)] {
                if let Some(rest) = draft.annotations.get(word) {
                    let parent = rest
                        .strip_prefix("of ")
                        .ok_or_else(|| malformed(head.names[0], &format!("… {{{word} of e}}")))?;
                    draft.kind = kind(sort_named(&metavariables, parent.trim())?);
                }
            }
        }
        Ok(())
    }

    fn add_judgment(&mut self, text: &'f str, is_relation: bool) -> Read<'f, Form<'f>> {
        let form = self.new_form(text, true)?;
        if form.annotations.has("default") {
            self.judgments
                .iter_mut()
                .for_each(|(old, _)| old.annotations.0.retain(|annotation| *annotation != "default"));
        }
        match self.judgments.iter_mut().find(|(old, _)| old.is_like(&form)) {
            Some((old, was_relation)) => {
                old.annotations.0.splice(0..0, form.annotations.0.iter().copied());
                old.metavariables =
                    if form.annotations.0.is_empty() { old.metavariables.clone() } else { form.metavariables.clone() };
                *was_relation |= is_relation;
            }
            None => self.judgments.push((form.clone(), is_relation)),
        }
        Ok(form)
    }

    fn add_function(&mut self, header: &'f str, lines: &[&'f str]) -> Read<'f, ()> {
        let (text, annotations) = Annotations::split(header);
        let (notation, result) = text.rsplit_once(" = ").ok_or_else(|| malformed(header, "function size(e) = k"))?;
        let form = Form { annotations, ..self.new_form(notation.trim(), false)? };
        form.annotations.allow_only(&["total"], "a function")?;
        let mut old =
            self.functions.iter().position(|old| old.form.is_like(&form)).map(|old| self.functions.remove(old));
        let mut equations = Vec::new();
        for &line in lines {
            match (line, &mut old) {
                ("..." | "…", Some(old)) => equations.append(&mut old.equations),
                _ => equations.push((line, self.metavariables.clone())),
            }
        }
        self.functions.push(FunctionDraft { text, form, result: self.sort_named(result.trim())?, equations });
        Ok(())
    }

    fn remove(&mut self, text: &'f str, file: usize) -> Read<'f, ()> {
        let missing =
            |what: &'f str| Fault::new("bad-declaration", what, format!("there is no {} to remove", quote(what)));
        let (what, rest) = text.split_once(' ').map_or((text, ""), |(what, rest)| (what, rest.trim()));
        match what {
            "rule" => self.removed_rules.extend(rest.split(',').map(|name| (name.trim(), file))),
            "property" => {
                for name in rest.split(',').map(str::trim) {
                    self.properties.shift_remove(name).ok_or_else(|| missing(name))?;
                }
            }
            "judgment" | "relation" => {
                let form = Form::read(rest, &self.metavariables, true)?;
                self.judgments.extract_if(.., |(old, _)| old.is_like(&form)).last().ok_or_else(|| missing(rest))?;
                self.rules.retain(|rule| !rule.heading.as_ref().is_some_and(|heading| heading.is_like(&form)));
            }
            "outline" => {
                let form = Form::read(rest, &self.metavariables, false)?;
                self.outlines.extract_if(.., |old| old.is_like(&form)).last().ok_or_else(|| missing(rest))?;
            }
            "function" => {
                let form = Form::read(rest, &self.metavariables, false)?;
                self.functions.extract_if(.., |old| old.form.is_like(&form)).last().ok_or_else(|| missing(rest))?;
            }
            _ => {
                let head = Head::read(text).map_err(|_| malformed(text, "remove rule NAME` or `remove e ::= e + e"))?;
                let index = self
                    .sort_named(head.names[0])?
                    .index()
                    .checked_sub(Sort::BUILT_IN)
                    .ok_or_else(|| missing(head.body))?;
                for text in alternatives(head.body) {
                    let form = Form::read(text, &self.metavariables, false)?;
                    self.sorts[index]
                        .forms
                        .extract_if(.., |old| old.is_like(&form))
                        .last()
                        .ok_or_else(|| missing(text))?;
                }
            }
        }
        Ok(())
    }
}

pub fn sort_named<'f>(metavariables: &Metavariables, name: &'f str) -> Read<'f, Sort> {
    metavariables.sort_of(&spelling::identifier(name)).ok_or_else(|| {
        let fault =
            Fault::new("unknown-metavariable", name, format!("{} is not a metavariable of any sort", quote(name)));
        match closest(name, metavariables.names()) {
            Some(near) => fault.help(format!("did you mean `{near}`?")).fix(name.len(), near),
            None => fault,
        }
    })
}
