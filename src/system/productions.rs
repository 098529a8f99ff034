//! Turns one declared form into its productions and its operator: precedence, binders, repeated and optional parts.

use super::assertions;
use super::declarations::SortDraft;
use super::form::Form;
use super::notation::{Builder, shape_of};
use super::outline::{Fault, Read, malformed};
use crate::syntax::{Action, Level, Mode, Phrase, Piece, Production, Symbol, Terminal};
use crate::term::{Builtin, Op, OpKind, Operator, Sort, SortKind};

const GROUPINGS: [&str; 5] = ["left", "right", "none", "prefix", "postfix"];
const OTHER_ANNOTATIONS: [&str; 8] = ["above", "associative", "unordered", "binds", "joined", "means", "read", "is"];

/// The level of a prefix form that reaches as far right as it can: between the declared levels 0 and 1.
const REACHING: Level = 3;

fn level(declared: u8) -> Level {
    2 * declared + 2
}

impl<'d, 'f> Builder<'d, 'f> {
    /// Whether the first and the last piece of the form can be a term of `sort` itself.
    pub fn open_sides(&self, form: &Form, sort: Sort) -> [bool; 2] {
        let signature = &self.system.signature;
        let open = |at: usize| {
            form.parts.len() > 1
                && form.parts[at].sort.is_some_and(|slot| signature.includes(signature.written_as(slot), sort))
        };
        [open(0), open(form.parts.len() - 1)]
    }

    pub fn add_productions(&mut self, draft: &'d SortDraft<'f>) -> Read<'f, ()> {
        let mut levels: Vec<(Level, &str, &Form)> = Vec::new();
        for form in &draft.forms {
            form.annotations.allow_only(&[&GROUPINGS[..], &OTHER_ANNOTATIONS].concat(), "a production")?;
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
        let stated = GROUPINGS.into_iter().find_map(|word| Some((word, form.annotations.get(word)?)));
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
    pub fn production(&mut self, form: &'d Form<'f>, sort: Sort) -> Read<'f, (Production, Option<Op>)> {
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
    pub fn add_with_omissions(&mut self, production: Production, form: &Form) {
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
}
