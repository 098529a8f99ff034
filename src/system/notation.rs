//! Turns declared sorts, judgments and functions into a signature and a grammar.

use super::declarations::{Declarations, Kind, sort_named};
use super::form::Form;
use super::outline::{Fault, Read, malformed};
use super::relations::add_relation;
use super::{Function, Goals, Judgment, SortText, System, assertions, computing, lint};
use crate::syntax::{
    Action, Case, Grammar, LOOSEST, Level, Mode, Phrase, Piece, Production, Symbol, TIGHT, Terminal, TerminalKind,
    spelling,
};
use crate::term::{Op, OpKind, Operator, Shape, Signature, Sort, SortInfo, SortKind};

/// With those that Hence adds. The parser numbers productions in 16 bits.
const MOST_PRODUCTIONS: usize = 50_000;

pub struct Builder<'d, 'f> {
    pub declared: &'d Declarations<'f>,
    pub system: System,
    /// Sugar whose meaning is read once the grammar is whole, by template.
    pub sugar: Vec<(usize, &'d Form<'f>, Phrase)>,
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
    if builder.system.grammar.productions.len() > MOST_PRODUCTIONS {
        let message = format!("this notation needs more than {MOST_PRODUCTIONS} productions to be read");
        let help = "each `{optional}` part doubles its form, and each sort of names brings substitution for every sort";
        return Err(Fault::new("too-large", declared.sorts.first().map_or("", |first| first.at), message).help(help));
    }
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

impl<'f> Builder<'_, 'f> {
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
                        .help("for several parts, declare a sort of configurations: `γ ::= ⟨c, σ⟩`")
                        .help("a step with a label is declared with `judgment`"));
                }
                _ => {}
            }
        }
        relations.sort_by_key(|(form, ..)| !form.annotations.has("default"));
        for (form, op, symbol, sort, values) in relations {
            add_relation(&mut self.system, form, op, symbol, sort, values);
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
}

pub fn shape_of(signature: &Signature, op: Op) -> Shape {
    Shape::Node(op, signature.operator(op).slots.iter().map(|&slot| Shape::Sort(slot)).collect())
}
