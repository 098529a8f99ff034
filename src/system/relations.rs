//! Gives a one-step relation its closures, with their notation and their rules.

use super::form::Form;
use super::rules::add_rule;
use super::{Closure, Judgment, Meta, Relation, Rule, System};
use crate::syntax::{Action, Mode, Piece, Production, Symbol, Terminal};
use crate::term::{Op, OpKind, Operator, Pattern, Sort};

pub fn add_relation(system: &mut System, form: &Form, step: Op, symbol: Terminal, sort: Sort, values: Option<Sort>) {
    let star = format!("{}*", system.grammar.text(symbol));
    let many = add_closure(system, &star, step, sort, None);
    let others = form.annotations.all("also").map(|other| (format!("{}*", other.trim_matches('"')), many.symbol));
    system.grammar.aliases.extend(others);
    let conversion =
        form.annotations.get("conversion").map(|text| text.trim_matches('"')).filter(|text| !text.is_empty());
    let conversion = conversion.map(|text| add_closure(system, text, step, sort, Some(many.op)));
    system.relations.push(Relation { step, symbol, sort, values, many, conversion });
}

/// `many` is the reflexive and transitive closure, if this one is to be a conversion.
fn add_closure(system: &mut System, text: &str, step: Op, sort: Sort, many: Option<Op>) -> Closure {
    let op = system.signature.add_operator(Operator::new(OpKind::Plain, Sort::JUDGMENT, vec![sort; 2]));
    let (symbol, side) = (system.grammar.literal(text), Symbol::Phrase(sort.into()));
    let pieces = vec![Piece::new(side, false), Piece::new(Symbol::Token(symbol), true), Piece::new(side, true)];
    let mode = if system.grammar.exact { Mode::Proof } else { Mode::Object };
    system.grammar.add(Production::new(Sort::JUDGMENT.into(), pieces, Action::Build(op), mode));
    let stem = system.signature.sort(sort).name.clone();
    system.judgments.push(Judgment { op, form: format!("{stem} {text} {stem}"), rules: Vec::new() });
    let mut add = |name: &str, premises: &[(Op, usize, usize)], target: usize, usable: bool| {
        let relate =
            |&(op, from, to): &(Op, usize, usize)| Pattern::Apply(op, vec![Pattern::Meta(from), Pattern::Meta(to)]);
        let metas = (0..=target).map(|primes| Meta { name: stem.clone() + &"'".repeat(primes), sort }).collect();
        let (premises, conclusion) = (premises.iter().map(relate).collect(), relate(&(op, 0, target)));
        let rule = Rule { names: vec![name.into()], premises, ..Rule::unnamed(metas, Vec::new(), conclusion) };
        add_rule(system, rule, usable)
    };
    Closure {
        op,
        symbol,
        reflexive: add("Refl", &[], 0, true),
        step: add("Step", &[(step, 0, 1), (op, 1, 2)], 2, true),
        back: many.map(|_| add("Back", &[(step, 1, 0), (op, 1, 2)], 2, true)),
        transitive: add("Trans", &[(op, 0, 1), (op, 1, 2)], 2, false),
        symmetric: many.map(|_| add("Sym", &[(op, 1, 0)], 1, false)),
        from_many: many.map(|many| add("Many", &[(many, 0, 1)], 1, false)),
    }
}
