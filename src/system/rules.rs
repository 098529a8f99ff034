//! Reads rules, equations and properties in the notation that the system declares.

use std::cell::LazyCell;

use hashbrown::HashMap;

use super::declarations::{Declarations, RuleDraft};
use super::outline::{Fault, File, Read, malformed, origin};
use super::rows::Row;
use super::{Meta, Metavariables, Property, Rule, System, plain_name};
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{Mode, Parser, Phrase, Scope};
use crate::term::{Builtin, Op, OpKind, Pattern, Sort, SortKind, Sorts};
use crate::words::quote;

/// The most bytes in one rule, equation or property. Planning one takes more than linear time.
const LONGEST_RULE: usize = 50_000;

/// The metavariables of one rule, numbered as they are met.
pub struct Metas<'a> {
    system: &'a System,
    known: &'a Metavariables,
    /// Whether a context stands where a term of its parent does.
    in_shapes: bool,
    pub metas: Vec<Meta>,
}

impl<'a> Metas<'a> {
    pub fn new(system: &'a System, known: &'a Metavariables) -> Self {
        Self { system, known, in_shapes: false, metas: Vec::new() }
    }

    pub fn for_shapes(system: &'a System, known: &'a Metavariables) -> Self {
        Self { in_shapes: true, ..Self::new(system, known) }
    }

    pub fn declare(&mut self, name: &str) -> usize {
        self.metas.iter().position(|meta| meta.name == name).unwrap_or_else(|| {
            self.metas.push(Meta { name: name.into(), sort: self.known.sort_of(name).unwrap_or_default() });
            self.metas.len() - 1
        })
    }
}

impl Scope for Metas<'_> {
    fn sorts(&self, word: &str) -> Sorts {
        let signature = &self.system.signature;
        let read_as = |sort| match signature.sort(sort).kind {
            SortKind::Context(_) if !self.in_shapes => sort,
            _ => signature.written_as(sort),
        };
        self.known.sort_of(word).map(read_as).into_iter().collect()
    }

    fn leaf(&mut self, word: &str, _: Sort, _: usize) -> Pattern {
        Pattern::Meta(self.declare(word))
    }

    fn allows_names(&self) -> bool {
        false
    }
}

struct Reader<'s, 'f> {
    system: &'s System,
    parser: Parser<'s>,
    files: &'f [File],
}

/// Adds the rules, equations and properties to the system, and returns all that is wrong with them.
pub fn read(system: &mut System, declared: &Declarations, files: &[File]) -> Vec<Diagnostic> {
    let mut reader = Reader { system, parser: Parser::new(&system.grammar, Mode::Rule), files };
    let mut faults = Vec::new();
    let rules = reader.rules(declared, &mut faults);
    let mut functions = Vec::new();
    for (index, draft) in declared.functions.iter().enumerate() {
        let read = draft.equations.iter().map(|(text, metavariables)| reader.equations(index, text, metavariables));
        functions.push(read.filter_map(|read| read.map_err(|fault| faults.push(fault)).ok()).flatten().collect());
    }
    for rule in rules {
        add_rule(system, rule, true);
    }
    system.functions.iter_mut().zip(functions).for_each(|(function, equations)| function.equations = equations);
    let equations = system.functions.iter().flat_map(|function| &function.equations);
    let rules = system.rules.iter().chain(equations.clone().map(|(rule, _)| rule));
    let patterns = rules
        .flat_map(|rule| rule.premises.iter().chain(&rule.conditions).chain([&rule.conclusion]))
        .chain(equations.map(|(_, result)| result));
    let quoted =
        |pattern: &Pattern| if let Pattern::Name(sort, name) = pattern { Some((*sort, name.clone())) } else { None };
    system.quoted_names = patterns.flat_map(Pattern::walk).filter_map(quoted).collect();
    for (&name, draft) in &declared.properties {
        faults.extend(refuse_long(name, draft.text.len()).err());
        let (origin, metavariables) = (origin(files, draft.text), draft.metavariables.clone());
        system.properties.push(Property { name: name.into(), text: draft.text.into(), origin, metavariables });
    }
    faults.into_iter().map(|fault| fault.locate(files)).collect()
}

/// Proofs may name it only if it is `usable`.
pub fn add_rule(system: &mut System, rule: Rule, usable: bool) -> usize {
    if let Some(judgment) = system.judgments.iter_mut().find(|judgment| judgment.op == rule.judgment() && usable) {
        judgment.rules.push(system.rules.len());
    }
    system.rules.push(rule);
    system.rules.len() - 1
}

/// A rule that is named but not yet read: a draft with one row of its `for`.
struct Named<'d, 'f> {
    draft: &'d RuleDraft<'f>,
    /// Where its names are written.
    at: &'f str,
    names: Vec<String>,
    conditions: Option<&'f str>,
    row: Row<'f>,
}

impl<'d, 'f> Named<'d, 'f> {
    fn all_of(draft: &'d RuleDraft<'f>) -> Read<'f, impl Iterator<Item = Self>> {
        let (label, rows) = Row::split(draft.text.label)?;
        let (at, conditions) =
            label.split_once(" if ").map_or((label, None), |(at, conditions)| (at.trim(), Some(conditions.trim())));
        let names = at.split(',').map(str::trim);
        if names.clone().any(|name| name.is_empty() || name.contains(' ')) {
            return Err(malformed(label, "---- Name, OtherName   if conditions"));
        }
        Ok(rows.into_iter().map(move |row| Self {
            draft,
            at,
            names: names.clone().map(|name| row.apply_to_name(name)).collect(),
            conditions,
            row,
        }))
    }
}

/// The rules of all the files, less those that `remove rule` takes away.
fn named_rules<'d, 'f>(declared: &'d Declarations<'f>, faults: &mut Vec<Fault<'f>>) -> Vec<Named<'d, 'f>> {
    let all = declared.rules.iter().filter_map(|draft| Named::all_of(draft).map_err(|fault| faults.push(fault)).ok());
    let mut named: Vec<Named> = all.flatten().collect();
    let mut removals: HashMap<&str, Vec<usize>> = HashMap::new();
    for (index, (name, _)) in declared.removed_rules.iter().enumerate() {
        removals.entry(name).or_default().push(index);
    }
    let mut is_used = vec![false; declared.removed_rules.len()];
    named.retain(|rule| {
        let mut of_name = removals.get(&*rule.names[0]).into_iter().flatten();
        let removal = of_name.find(|&&index| rule.draft.file < declared.removed_rules[index].1);
        removal.inspect(|&&index| is_used[index] = true).is_none()
    });
    for (&(name, _), _) in declared.removed_rules.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
        faults.push(Fault::new("bad-declaration", name, format!("no imported rule is called {}", quote(name))));
    }
    named
}

fn refuse_long<'f>(at: &'f str, length: usize) -> Read<'f, ()> {
    if length <= LONGEST_RULE {
        return Ok(());
    }
    Err(Fault::new("too-large", at, format!("a rule, an equation or a property has at most {LONGEST_RULE} bytes")))
}

impl<'f> Reader<'_, 'f> {
    fn parse(&mut self, text: &'f str, row: &Row, goal: Phrase, scope: &mut Metas) -> Read<'f, Pattern> {
        let filled = row.apply(text);
        let whole = |mut error: Diagnostic| {
            error.fix = None;
            error.moved(|_| Span::new(0, text.len())).help(format!("with its `for`, this reads {}", quote(&filled)))
        };
        self.parser
            .parse(&filled, goal, scope)
            .map_err(|error| Fault::inside(text, if filled == text { error } else { whole(error) }))
    }

    /// The rules that stay, in order: one of a later file takes the place of the one that it replaces.
    fn rules(&mut self, declared: &Declarations<'f>, faults: &mut Vec<Fault<'f>>) -> Vec<Rule> {
        let named = named_rules(declared, faults);
        let last_files: LazyCell<HashMap<&str, usize>, _> =
            LazyCell::new(|| named.iter().map(|rule| (&*rule.names[0], rule.draft.file)).collect());
        let mut kept: Vec<Option<Rule>> = Vec::with_capacity(named.len());
        // For each name of a judgment, the draft that has it, and where its rules are: rows may share a name.
        let mut holders: HashMap<(Op, String), (&RuleDraft, Vec<usize>)> = HashMap::with_capacity(named.len());
        for own @ Named { draft, at, names, .. } in &named {
            let rule = match self.rule(own) {
                Ok(rule) => rule,
                Err(fault) => {
                    let is_replaced = last_files[&*names[0]] > draft.file;
                    faults.extend((!is_replaced).then_some(fault));
                    continue;
                }
            };
            let is_plain = names[0].bytes().all(|byte| byte.is_ascii_alphanumeric());
            let name = if is_plain { names[0].clone() } else { plain_name(&names[0]) };
            let (holder, places) = holders.entry((rule.judgment(), name)).or_insert((draft, Vec::new()));
            if std::ptr::eq(*holder, *draft) {
                places.push(kept.len());
                kept.push(Some(rule));
                continue;
            }
            if holder.file == draft.file {
                let message = format!("this judgment already has a rule `{}`", names[0]);
                faults.push(Fault::new("duplicate-name", at, message));
            }
            places.drain(1..).for_each(|place| kept[place] = None);
            (*holder, kept[places[0]]) = (draft, Some(rule));
        }
        kept.into_iter().flatten().collect()
    }

    fn rule(&mut self, named: &Named<'_, 'f>) -> Read<'f, Rule> {
        let &Named { draft, at, ref names, conditions, ref row } = named;
        let lines = draft.text.premises.iter().chain(&conditions).chain([&draft.text.conclusion]);
        refuse_long(at, lines.map(|line| row.length_of(line)).sum())?;
        let system = self.system;
        let mut scope = Metas::new(system, &draft.metavariables);
        let conclusion = self.parse(draft.text.conclusion, row, Sort::JUDGMENT.into(), &mut scope)?;
        let mut above = Vec::new();
        for premise in &draft.text.premises {
            above.push(self.parse(premise, row, system.goals.premise, &mut scope)?);
        }
        if let Some(conditions) = conditions {
            above.extend(self.parse(conditions, row, system.goals.conditions, &mut scope)?.into_parts());
        }
        let (premises, mut conditions): (Vec<_>, Vec<_>) =
            above.into_iter().partition(|line| line.op().is_some_and(|op| system.judgment(op).is_some()));
        for condition in conditions.iter_mut().filter(|condition| condition.is(Builtin::Fresh)) {
            let names = Pattern::builtin(Builtin::FreeNames, [conclusion.clone()]);
            *condition = Pattern::builtin(Builtin::NotIn, [condition.parts()[0].clone(), names]);
        }
        let origin = origin(self.files, at);
        Ok(Rule { names: names.clone(), premises, origin, ..Rule::unnamed(scope.metas, conditions, conclusion) })
    }

    fn equations(
        &mut self,
        function: usize,
        whole: &'f str,
        metavariables: &Metavariables,
    ) -> Read<'f, Vec<(Rule, Pattern)>> {
        let (system, (text, rows)) = (self.system, Row::split(whole)?);
        let defines =
            |op| matches!(system.signature.operator(op).kind, OpKind::Function { index, .. } if index == function);
        let mut equations = Vec::new();
        for row in rows {
            refuse_long(text, row.length_of(text))?;
            let mut scope = Metas::new(system, metavariables);
            let mut conditions = self.parse(text, &row, system.goals.equation, &mut scope)?.into_parts();
            let sides = Some(conditions.remove(0)).filter(|first| first.is(Builtin::Equal)).map(Pattern::into_parts);
            let Some([conclusion, result]) = sides
                .and_then(|sides| <[Pattern; 2]>::try_from(sides).ok())
                .filter(|[left, _]| left.op().is_some_and(defines))
            else {
                return Err(Fault::new(
                    "bad-declaration",
                    text,
                    format!("this is not an equation for `{}`", system.functions[function].form),
                ));
            };
            let (names, origin) = (vec![system.functions[function].form.clone()], origin(self.files, text));
            equations.push((Rule { names, origin, ..Rule::unnamed(scope.metas, conditions, conclusion) }, result));
        }
        Ok(equations)
    }
}
