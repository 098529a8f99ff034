//! Turns declared sorts, judgments and functions into a signature and a grammar.

use super::declarations::{Declarations, Kind, SortDraft, sort_named};
use super::form::Form;
use super::outline::{Fault, Read, malformed};
use super::rules::{self, Metas};
use super::{Function, Goals, Judgment, SortText, System, lint};
use super::{assertions, computing};
use crate::syntax::{
    Action, Case, Grammar, LOOSEST, Level, Mode, Parser, Phrase, Piece, Production, Symbol, TIGHT, Terminal,
    TerminalKind, spelling,
};
use crate::term::{Builtin, Op, OpKind, Operator, Pattern, Shape, Signature, Sort, SortInfo, SortKind};

/// The level of a prefix form that reaches as far right as it can: between the declared levels 0 and 1.
const REACHING: Level = 3;

fn level(declared: u8) -> Level {
    2 * declared + 2
}

pub struct Builder<'d, 'f> {
    pub declared: &'d Declarations<'f>,
    pub system: System,
    /// Sugar whose meaning is read once the grammar is whole, by template.
    sugar: Vec<(usize, &'d Form<'f>, Phrase)>,
    /// What the forms of assertions mean.
    pub meanings: Vec<(Op, assertions::Meaning)>,
}

pub fn build<'f>(declared: &Declarations<'f>) -> Read<'f, System> {
    let system = System {
        name: String::new(),
        summary: String::new(),
        signature: Signature::default(),
        grammar: Grammar::default(),
        goals: Goals::default(),
        metavariables: declared.metavariables.clone(),
        syntax: sort_texts(declared),
        judgments: Vec::new(),
        rules: Vec::new(),
        functions: Vec::new(),
        relations: Vec::new(),
        properties: Vec::new(),
        assertions: None,
        strict: declared.strict,
        quoted_names: Vec::new(),
        sources: Vec::new(),
    };
    let mut builder = Builder { declared, system, sugar: Vec::new(), meanings: Vec::new() };
    builder.system.grammar.exact = declared.exact;
    builder.system.grammar.spellings = declared.spellings.iter().map(|row| row.replace('\t', " ")).collect();
    builder.add_sorts()?;
    lint::cyclic_sorts(declared, &builder.system.signature)?;
    for draft in declared.sorts.iter().filter(|draft| draft.kind == Kind::Terms) {
        builder.add_productions(draft)?;
    }
    builder.add_judgments()?;
    builder.add_functions();
    computing::add(&mut builder)?;
    assertions::add(&mut builder)?;
    builder.system.grammar.finish();
    builder.read_sugar()?;
    builder.read_shapes()?;
    lint::empty_sorts(declared, &builder.system.signature)?;
    Ok(builder.system)
}

fn sort_texts(declared: &Declarations) -> Vec<SortText> {
    let text = |sort: Sort, first: &str, description: &str, forms, has_productions| {
        let names = declared.metavariables.0.iter().filter(|(_, of)| **of == sort);
        let mut metavariables: Vec<String> = names.map(|(name, _)| name.clone()).collect();
        metavariables.sort_by(|one, other| (one != first, one).cmp(&(other != first, other)));
        SortText { metavariables, description: description.into(), forms, has_productions }
    };
    let mut texts = vec![
        text(Sort::INTEGER, "", "", vec!["integer".into()], false),
        text(Sort::NAMES, "", "", vec!["set of names".into()], false),
    ];
    for draft in &declared.sorts {
        let kind = [
            (Kind::Name, "name"),
            (Kind::List, "list of "),
            (Kind::Dictionary, "dictionary of "),
            (Kind::Set, "set of "),
        ];
        let forms = draft.forms.iter().map(|form| form.text.replace('"', ""));
        let kind = kind.iter().find(|(kind, _)| *kind == draft.kind).map(|(_, words)| *words);
        let forms = kind
            .map_or_else(|| forms.clone().collect(), |kind| vec![kind.to_owned() + &forms.clone().collect::<String>()]);
        texts.push(text(draft.sort, draft.at, draft.description.unwrap_or_default(), forms, kind.is_none()));
    }
    texts.retain(|text| !text.metavariables.is_empty());
    texts
}

impl<'d, 'f> Builder<'d, 'f> {
    /// Adds the sorts with their inclusions, and the operators of collections.
    fn add_sorts(&mut self) -> Read<'f, ()> {
        let signature = &mut self.system.signature;
        for draft in &self.declared.sorts {
            let entry = draft.forms.first().map(Form::sorts).unwrap_or_default();
            let mut add = |kind, slots| signature.add_operator(Operator::new(kind, draft.sort, slots));
            let kind = match (draft.kind, entry.len()) {
                (Kind::Name, _) => SortKind::Name,
                (Kind::Terms, _) => SortKind::Terms,
                (Kind::Subset(parent), _) => SortKind::Subset(parent),
                (Kind::Context(parent), _) => SortKind::Context(parent),
                (Kind::List, 1..) => SortKind::List {
                    empty: add(OpKind::Plain, Vec::new()),
                    append: add(OpKind::Plain, [&[draft.sort], &entry[..]].concat()),
                },
                (Kind::Dictionary, 2) => {
                    let default = draft
                        .annotations
                        .get("default")
                        .map(|text| text.parse().map_err(|_| malformed(text, "{default 0}")));
                    SortKind::Dictionary(add(OpKind::Dictionary { default: default.transpose()? }, entry))
                }
                (Kind::Set, 1) if draft.forms[0].parts.len() == 1 => SortKind::Set(add(OpKind::Set, entry)),
                _ => return Err(malformed(draft.forms[0].text, "list of x : τ`, `dictionary of x ↦ k` or `set of t")),
            };
            let described = draft.description.map_or_else(|| format!("term of sort {}", draft.at), str::to_owned);
            let mut info = SortInfo::new(
                draft.at,
                if kind == SortKind::Name && draft.description.is_none() { "name" } else { &described },
                kind,
            );
            info.prefix = draft.annotations.get("prefix").unwrap_or_default().trim_matches('"').into();
            info.capitalised = draft.annotations.has("capitalised");
            info.shapes = match kind {
                SortKind::List { empty, append } => [empty, append].map(|op| shape_of(signature, op)).into(),
                SortKind::Terms => draft.forms.iter().filter_map(Form::included).map(Shape::Sort).collect(),
                _ => Vec::new(),
            };
            signature.sorts.push(info);
        }
        if let Some(name) = self.system.syntax.first().filter(|text| text.forms == ["integer"]) {
            signature.sorts[Sort::INTEGER.index()].name = name.metavariables[0].clone();
        }
        signature.close();
        for info in &signature.sorts {
            self.system.grammar.add_phrase(Some(&info.description));
        }
        Ok(())
    }

    pub fn phrase(&self, sort: Sort) -> Phrase {
        self.system.signature.written_as(sort).into()
    }

    /// The pieces of a form, without precedence.
    pub fn pieces(&mut self, form: &Form) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (position, part) in form.parts.iter().enumerate() {
            let symbol = match part.sort {
                Some(sort) => Symbol::Phrase(self.phrase(sort)),
                None if position == 0 && form.parts.len() > 1 && ["-", "−"].contains(&part.text) => {
                    Symbol::Token(Terminal::SIGN)
                }
                None if self.declared.exact || !part.text.starts_with(char::is_alphabetic) => {
                    Symbol::Token(self.system.grammar.literal(part.text))
                }
                None => Symbol::Token(self.system.grammar.literal(&spelling::identifier(part.text))),
            };
            let optional = part
                .sort
                .and_then(|sort| self.declared.sort(sort))
                .is_some_and(|draft| draft.annotations.has("optional"));
            pieces.push(Piece { optional, ..Piece::new(symbol, part.spaced) });
        }
        pieces
    }

    /// Whether the first and the last piece of the form can be a term of `sort` itself.
    fn open_sides(&self, form: &Form, sort: Sort) -> [bool; 2] {
        let signature = &self.system.signature;
        let open = |at: usize| {
            form.parts.len() > 1
                && form.parts[at].sort.is_some_and(|slot| signature.includes(signature.written_as(slot), sort))
        };
        [open(0), open(form.parts.len() - 1)]
    }

    fn add_productions(&mut self, draft: &'d SortDraft<'f>) -> Read<'f, ()> {
        let mut levels: Vec<(Level, &str, &Form)> = Vec::new();
        for form in &draft.forms {
            const ALLOWED: [&str; 13] = [
                "left",
                "right",
                "none",
                "prefix",
                "postfix",
                "above",
                "associative",
                "unordered",
                "binds",
                "joined",
                "means",
                "read",
                "is",
            ];
            form.annotations.allow_only(&ALLOWED, "a production")?;
            let (mut production, op) = self.production(form, draft.sort)?;
            self.meanings.extend(assertions::Meaning::read(form, op, &self.system.signature)?);
            let previous = levels
                .iter()
                .rev()
                .find(|(_, grouping, _)| !["prefix", "postfix"].contains(grouping))
                .map_or(level(0), |found| found.0);
            if let Some((level, grouping)) = self.set_precedence(&mut production, form, draft.sort, previous)? {
                let clashes = |&&(other, others, _): &&(Level, &str, &Form)| other == level && others != grouping;
                if let Some((_, others, other)) = levels.iter().find(clashes) {
                    let message = format!(
                        "`{}` is `{grouping}` and `{}` is `{others}`, on the same level",
                        form.text, other.text
                    );
                    return Err(Fault::new("precedence-clash", form.text, message)
                        .help("give them different levels, as in `{left 6}`"));
                }
                levels.push((level, grouping, form));
            }
            if production.pieces[0].symbol == Symbol::Token(Terminal::SIGN) {
                self.system.grammar.negative = self.system.grammar.negative.min(production.right);
            }
            self.add_with_omissions(production, form);
        }
        Ok(())
    }

    /// Returns the level and the grouping, unless the form is closed at both sides.
    fn set_precedence(
        &self,
        production: &mut Production,
        form: &Form<'f>,
        sort: Sort,
        previous: Level,
    ) -> Read<'f, Option<(Level, &'static str)>> {
        let number = |text: &'f str| {
            text.parse::<u8>()
                .ok()
                .filter(|&number| number < 100)
                .map(level)
                .ok_or_else(|| Fault::new("bad-annotation", text, "a level is a number from 0 to 99"))
        };
        for (name, above) in form.annotations.0.iter().filter_map(|annotation| annotation.split_once(" above ")) {
            let slot = production
                .pieces
                .iter_mut()
                .filter(|piece| piece.phrase().is_some())
                .nth(form.slot_named(name.trim())?);
            if let Some(piece) = slot {
                (piece.min_left, piece.min_right) = (number(above.trim())? + 1, number(above.trim())? + 1);
            }
        }
        let stated = ["left", "right", "none", "prefix", "postfix"]
            .into_iter()
            .find_map(|word| Some((word, form.annotations.get(word)?)));
        let sides = self.open_sides(form, sort);
        let (grouping, written) = match (stated, sides) {
            (Some((word @ ("left" | "right" | "none"), written)), _)
            | (Some((word, written)), [false, _] | [_, false]) => (word, written),
            (_, [true, true]) => {
                return Err(Fault::new(
                    "precedence-clash",
                    form.text,
                    format!("`{}` does not say how it groups", form.text),
                )
                .help("add `{left}`, `{right}` or `{none}`"));
            }
            (None, [false, true]) => ("prefix", ""),
            (None, [true, false]) => ("postfix", ""),
            (None, [false, false]) => return Ok(None),
        };
        let level = match (written, grouping) {
            ("", "prefix") => REACHING,
            ("", "postfix") => level(99),
            ("", _) => previous.min(level(98)) + 2,
            _ => number(written)?,
        };
        if sides[0] {
            production.open_left(level, level + u8::from(!["left", "postfix"].contains(&grouping)));
        }
        if sides[1] {
            production.open_right(level, level + u8::from(!["right", "prefix"].contains(&grouping)));
        } else if grouping == "prefix" {
            production.right = level;
        }
        Ok(Some((level, grouping)))
    }

    /// The production of a form of `sort`, and its new operator unless it is sugar or an inclusion.
    fn production(&mut self, form: &'d Form<'f>, sort: Sort) -> Read<'f, (Production, Option<Op>)> {
        let mut pieces = self.pieces(form);
        let (action, op) = if form.annotations.has("means") {
            self.system.grammar.templates.push(None);
            self.sugar.push((self.system.grammar.templates.len() - 1, form, sort.into()));
            (Action::Template(self.system.grammar.templates.len() - 1), None)
        } else if form.included().is_some() && sort != Sort::JUDGMENT {
            (Action::Pass, None)
        } else {
            let op = self.system.signature.add_operator(self.operator(form, sort)?);
            let shape = shape_of(&self.system.signature, op);
            self.system.signature.sorts[sort.index()].shapes.push(shape);
            self.system.grammar.joined.extend(form.annotations.has("joined").then_some(op));
            match (form.parts.iter().position(|part| part.repeated), form.slots().position(|part| part.repeated)) {
                (Some(position), Some(slot)) => {
                    pieces[position].symbol = Symbol::Phrase(self.repetition(pieces[position]));
                    (Action::Nest { op, slot }, Some(op))
                }
                _ => (Action::Build(op), Some(op)),
            }
        };
        // Where either would do, a lone part is itself rather than sugar for a larger term.
        let cost =
            u8::from(matches!(action, Action::Template(_)) && form.parts.len() == 1 && form.parts[0].sort.is_some());
        Ok((Production { cost, ..Production::new(sort.into(), pieces, action, Mode::Object) }, op))
    }

    /// A phrase for one or more of the piece, as a tuple.
    fn repetition(&mut self, item: Piece) -> Phrase {
        let grammar = &mut self.system.grammar;
        let description = item.phrase().and_then(|phrase| grammar.descriptions[phrase.index()].clone());
        let several = grammar.add_phrase(description.as_deref());
        for pieces in [vec![item], vec![Piece::new(Symbol::Phrase(several), false), item]] {
            grammar.add(Production::new(several, pieces, Action::Append(Builtin::Tuple.op()), Mode::Object));
        }
        several
    }

    fn operator(&self, form: &Form<'f>, sort: Sort) -> Read<'f, Operator> {
        let slots = form.sorts();
        let bad = |message: &str| Err(Fault::new("bad-annotation", form.text, message));
        let kind = match (form.annotations.has("associative"), form.annotations.has("unordered")) {
            (false, false) => OpKind::Plain,
            (true, false) if slots == [sort, sort] && form.annotations.has("right") => OpKind::Associative,
            (false, true) if slots.len() == 2 && slots[0] == slots[1] => OpKind::Unordered,
            (true, _) => return bad("an associative form has two parts of its own sort, and is `{right}`"),
            _ => return bad("an unordered form has two parts of one sort"),
        };
        let mut operator = Operator::new(kind, sort, slots);
        for binding in form.annotations.all("binds") {
            let (names, bodies) =
                binding.split_once(" in ").ok_or_else(|| malformed(form.text, "fun x → e {binds x in e}"))?;
            operator.scopes.resize(operator.slots.len(), Vec::new());
            let words = |text: &'f str| text.split([' ', ',']).filter(|word| !word.is_empty());
            for (name, body) in words(names).flat_map(|name| words(bodies).map(move |body| (name, body))) {
                let (name, body) = (form.slot_named(name)?, form.slot_named(body)?);
                if self.system.signature.sort(operator.slots[name]).kind != SortKind::Name
                    || operator.kind != OpKind::Plain
                {
                    return bad("only a name can be bound, and not by an associative or unordered form");
                }
                operator.scopes[body].push(name);
                operator.scopes[body].sort_unstable();
                operator.scopes[body].dedup();
            }
        }
        if (0..operator.slots.len()).any(|slot| operator.binds(slot) && !operator.scope(slot).is_empty()) {
            return bad("a name that is bound cannot itself lie under a binder of the same form");
        }
        let last = operator.slots.len().saturating_sub(1);
        if form.slots().position(|part| part.repeated).is_some_and(|slot| operator.scope(last) != [slot]) {
            return bad("a repeated name must be the only one bound in the last part");
        }
        Ok(operator)
    }

    /// Adds the production, and each that is left when optional collections are omitted.
    fn add_with_omissions(&mut self, production: Production, form: &Form) {
        if matches!(production.action, Action::Template(_)) && !form.annotations.has("read") {
            self.system.grammar.printed_sugar.push(self.system.grammar.productions.len());
        }
        let mut variants = vec![production];
        let slots = form.parts.iter().enumerate().filter_map(|(position, part)| Some((position, part.sort?)));
        for (slot, (position, sort)) in slots.enumerate() {
            let Some(empty) = self.system.signature.sort(sort).kind.empty() else { continue };
            // Each doubles the productions, so only the first few are optional.
            for index in (0..variants.len()).filter(|_| form.parts.len() > 1).take(32) {
                let mut variant = variants[index].clone();
                let position = position - variant.omitted.len();
                if variant.pieces.len() > 1 && variant.pieces.remove(position).optional {
                    variant.omitted.push((slot, empty));
                    variants.push(variant);
                }
            }
        }
        for variant in variants {
            self.system.grammar.add(variant);
        }
    }

    fn add_judgments(&mut self) -> Read<'f, ()> {
        let mut relations = Vec::new();
        for (form, is_relation) in &self.declared.judgments {
            let allowed: &[&str] = if *is_relation {
                &["values", "default", "also", "conversion"]
            } else {
                &["means", "read", "also", "triple"]
            };
            form.annotations
                .allow_only(allowed, if *is_relation { "a relation" } else { "a judgment that is not a `relation`" })?;
            let (production, op) = self.production(form, Sort::JUDGMENT)?;
            let symbol = production
                .pieces
                .iter()
                .rev()
                .find_map(|piece| if let Symbol::Token(token) = piece.symbol { Some(token) } else { None });
            self.add_with_omissions(production, form);
            let others = form.annotations.all("also").map(|other| other.trim_matches('"').to_owned());
            self.system.grammar.aliases.extend(others.zip(symbol.into_iter().cycle()));
            self.system.judgments.extend(op.map(|op| Judgment {
                op,
                form: form.text.replace('"', ""),
                rules: Vec::new(),
            }));
            match (is_relation, op, symbol, &form.sorts()[..]) {
                (true, Some(op), Some(symbol), &[from, to])
                    if form.parts.len() == 3 && form.parts[1].sort.is_none() =>
                {
                    let signature = &self.system.signature;
                    let sort = [from, to]
                        .map(|sort| signature.written_as(sort))
                        .into_iter()
                        .find(|&wide| signature.includes(wide, from) && signature.includes(wide, to));
                    let sort = sort.ok_or_else(|| {
                        Fault::new("bad-declaration", form.text, "one side of a relation must include the other")
                    })?;
                    let values =
                        form.annotations.get("values").map(|name| sort_named(&form.metavariables, name)).transpose()?;
                    relations.push((form, op, symbol, sort, values));
                }
                (true, ..) => {
                    return Err(malformed(form.text, "relation t → t")
                        .help("for several parts, declare a sort of configurations: `γ ::= ⟨c, σ⟩`"));
                }
                _ => {}
            }
        }
        relations.sort_by_key(|(form, ..)| !form.annotations.has("default"));
        for (form, op, symbol, sort, values) in relations {
            rules::add_relation(&mut self.system, form, op, symbol, sort, values);
        }
        self.system.signature.close();
        Ok(())
    }

    fn add_functions(&mut self) {
        self.system.goals.arithmetic = self.system.grammar.add_phrase(Some("integer"));
        for (index, draft) in self.declared.functions.iter().enumerate() {
            let kind = OpKind::Function { index, total: draft.form.annotations.has("total") };
            let op = self.system.signature.add_operator(Operator::new(kind, draft.result, draft.form.sorts()));
            let mut pieces = self.pieces(&draft.form);
            pieces.iter_mut().for_each(|piece| piece.optional = false);
            // A list that a function's notation starts with needs parentheses, or its last entry would seem meant.
            let starts_with_list = draft.form.parts[0]
                .sort
                .is_some_and(|sort| matches!(self.system.signature.sort(sort).kind, SortKind::List { .. }));
            pieces[0].min_right = Level::from(starts_with_list);
            let last = pieces.len() - 1;
            for piece in pieces[..last].iter_mut().skip(1).filter(|piece| piece.phrase() == Some(Sort::INTEGER.into()))
            {
                piece.symbol = Symbol::Phrase(self.system.goals.arithmetic);
            }
            let mut production = Production::new(self.phrase(draft.result), pieces, Action::Build(op), Mode::Proof);
            let sides = self.open_sides(&draft.form, draft.result);
            let level = if sides == [true, true] { computing::INFIX } else { computing::APPLIED };
            if sides[0] {
                production.open_left(level, level);
            }
            if sides[1] {
                production.open_right(level, level + 1);
            }
            self.system.grammar.add(production);
            self.system.functions.push(Function { form: draft.text.replace('"', ""), equations: Vec::new() });
        }
    }

    /// The productions that read one token of a sort, or a term of it in parentheses.
    pub fn add_atoms(&mut self, sort: Sort) {
        let (kind, grammar) = (self.system.signature.sort(sort).kind, &mut self.system.grammar);
        let token = |terminal| Piece::new(Symbol::Token(terminal), false);
        if matches!(kind, SortKind::Subset(_)) {
            return;
        }
        let leaf = grammar.add_terminal("", TerminalKind::Leaf(sort));
        grammar.add(Production::new(sort.into(), vec![token(leaf)], Action::Leaf(sort), Mode::Object));
        if let (SortKind::Name, Some(draft)) = (kind, self.declared.sort(sort)) {
            let cases = [("lowercase", Case::Lower), ("capitalised", Case::Capital)];
            let case =
                cases.into_iter().find(|(word, _)| draft.annotations.has(word)).map_or(Case::Any, |(_, case)| case);
            let prefix = Some(&self.system.signature.sort(sort).prefix).filter(|prefix| !prefix.is_empty());
            let prefix = prefix.map(|prefix| grammar.literal(prefix));
            let pieces = prefix
                .into_iter()
                .chain([grammar.add_terminal("", TerminalKind::Name(sort, case))])
                .map(token)
                .collect();
            grammar.add(Production::new(sort.into(), pieces, Action::Name(sort), Mode::Object));
        } else if !matches!(kind, SortKind::Context(_)) {
            let is_open = |production: &Production| {
                production.phrase == sort.into()
                    && !matches!(production.left, LOOSEST | TIGHT)
                    && production.mode == Mode::Object
            };
            let mode =
                if grammar.exact && !grammar.productions.iter().any(is_open) { Mode::Rule } else { Mode::Object };
            let pieces = vec![
                token(grammar.literal("(")),
                Piece::new(Symbol::Phrase(sort.into()), false),
                token(grammar.literal(")")),
            ];
            grammar.add(Production::new(sort.into(), pieces, Action::Pass, mode));
        }
    }

    fn read_sugar(&mut self) -> Read<'f, ()> {
        for &(template, form, phrase) in &self.sugar {
            let text = form.annotations.get("means").unwrap_or(form.text);
            let mut scope = Metas::new(&self.system, &form.metavariables);
            for part in form.slots() {
                form.slot_named(part.text)?;
                scope.declare(&spelling::identifier(part.text));
            }
            let meaning = Parser::new(&self.system.grammar, Mode::Rule).parse(text, phrase, &mut scope);
            let meaning = meaning.map_err(|error| Fault::inside(text, error))?;
            if let Some(stray) = scope.metas.get(form.slots().count()) {
                return Err(Fault::new(
                    "unbound-metavariable",
                    text,
                    format!("`{}` is not a part of `{}`", stray.name, form.text),
                ));
            }
            self.system.grammar.templates[template] = Some(meaning);
        }
        Ok(())
    }

    /// Reads the alternatives of subsets and contexts, in the notation of their parents.
    fn read_shapes(&mut self) -> Read<'f, ()> {
        let mut parser = Parser::new(&self.system.grammar, Mode::Rule);
        for draft in self.declared.sorts.iter().filter(|draft| matches!(draft.kind, Kind::Subset(_) | Kind::Context(_)))
        {
            let is_context = matches!(draft.kind, Kind::Context(_));
            for form in &draft.forms {
                form.annotations.allow_only(&[], "a shape of a subset or a context")?;
                let mut scope = Metas::for_shapes(&self.system, &form.metavariables);
                let shape = if is_context && ["[]", "[ ]", "□"].contains(&form.text) {
                    Shape::Node(Op::HOLE, Vec::new())
                } else {
                    let pattern = parser
                        .parse(form.text, self.phrase(draft.sort), &mut scope)
                        .map_err(|error| Fault::inside(form.text, error))?;
                    let signature = &self.system.signature;
                    let holes = pattern
                        .metas()
                        .filter(|&meta| matches!(signature.sort(scope.metas[meta].sort).kind, SortKind::Context(_)));
                    if holes.count() != usize::from(is_context) {
                        return Err(Fault::new(
                            "bad-declaration",
                            form.text,
                            "each shape of a context has exactly one hole, and a subset has none",
                        ));
                    }
                    let message = "a shape is made of constructors and metavariables only";
                    let shape = shape(signature, &pattern, &scope)
                        .ok_or_else(|| Fault::new("bad-declaration", form.text, message))?;
                    if !is_context && depends_on_order(signature, &shape, draft.sort) {
                        let message = "this shape depends on how a term is ordered or grouped, and equal terms do not";
                        return Err(Fault::new("bad-declaration", form.text, message).help(
                            "give both parts of an unordered form one shape, and both of an associative one this sort",
                        ));
                    }
                    shape
                };
                self.system.signature.sorts[draft.sort.index()].shapes.push(shape);
            }
        }
        self.system.signature.close();
        Ok(())
    }
}

fn shape_of(signature: &Signature, op: Op) -> Shape {
    Shape::Node(op, signature.operator(op).slots.iter().map(|&slot| Shape::Sort(slot)).collect())
}

/// Whether a shape of the subset `own` might fit one way of writing a term, and not another.
fn depends_on_order(signature: &Signature, shape: &Shape, own: Sort) -> bool {
    let Shape::Node(op, parts) = shape else { return false };
    let all_are = |sort| parts.iter().all(|part| *part == Shape::Sort(sort));
    let is_even = match signature.operator(*op).kind {
        OpKind::Plain => true,
        OpKind::Unordered => parts[0] == parts[1],
        OpKind::Associative => all_are(own) || all_are(signature.operator(*op).sort),
        _ => parts.is_empty(),
    };
    !is_even || parts.iter().any(|part| depends_on_order(signature, part, own))
}

fn shape(signature: &Signature, pattern: &Pattern, scope: &Metas) -> Option<Shape> {
    match pattern {
        Pattern::Meta(meta) => Some(Shape::Sort(scope.metas[*meta].sort)),
        Pattern::Apply(op, parts) if !signature.operator(*op).is_computed() => {
            Some(Shape::Node(*op, parts.iter().map(|part| shape(signature, part, scope)).collect::<Option<_>>()?))
        }
        _ => None,
    }
}
