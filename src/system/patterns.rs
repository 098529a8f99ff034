//! The parts of a grammar that are written in its own notation, and so are read once it is whole: the meanings of
//! sugar, and the shapes of subsets and contexts.

use super::declarations::Kind;
use super::notation::Builder;
use super::outline::{Fault, Read};
use super::rules::Metas;
use crate::syntax::{Mode, Parser, spelling};
use crate::term::{Op, OpKind, Pattern, Shape, Signature, Sort, SortKind};

/// The most parts in what sugar means. Sugar that is defined by sugar can double at each step.
const LARGEST_MEANING: usize = 1_000;

impl<'f> Builder<'_, 'f> {
    pub fn read_sugar(&mut self) -> Read<'f, ()> {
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
            if meaning.walk().nth(LARGEST_MEANING).is_some() {
                let message = format!("what sugar means has at most {LARGEST_MEANING} parts, when it is written out");
                return Err(Fault::new("too-large", text, message));
            }
            self.system.grammar.templates[template] = Some(meaning);
        }
        Ok(())
    }

    /// Reads the alternatives of subsets and contexts, in the notation of their parents.
    pub fn read_shapes(&mut self) -> Read<'f, ()> {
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
