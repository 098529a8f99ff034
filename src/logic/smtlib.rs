//! Writes a condition as SMT-LIB with the same meaning. Each of the user's names gets a prefix and is spelt
//! in ASCII letters and digits, so it can neither clash with another nor be read as syntax.

use std::collections::BTreeSet;

use dashu_int::IBig;

use super::ast::{Comparison, Connective, Equation, Expr, Formula, Operator, Part};
use super::functions::{BuiltIn, Functions};
use crate::limits::deep;

/// Powers up to this are written as products, which solvers handle better than recursion.
const MAX_PRODUCT: usize = 16;

const DIV: &str = "(declare-fun div.unknown (Int) Int)
(define-fun div.any ((a Int) (b Int)) Int (ite (= b 0) (div.unknown a) (div a b)))\n";
const MOD: &str = "(declare-fun mod.unknown (Int) Int)
(define-fun mod.any ((a Int) (b Int)) Int (ite (= b 0) (mod.unknown a) (mod a b)))\n";
const POW: &str = "(declare-fun pow.unknown (Int Int) Int)
(define-fun-rec pow.any ((b Int) (e Int)) Int
  (ite (< e 0) (pow.unknown b e) (ite (= e 0) 1 (* b (pow.any b (- e 1))))))\n";
const FACTORIAL: &str = "(declare-fun factorial.unknown (Int) Int)
(define-fun-rec factorial.any ((n Int)) Int
  (ite (< n 0) (factorial.unknown n) (ite (= n 0) 1 (* n (factorial.any (- n 1))))))\n";
const MAX: &str = "(define-fun max.any ((a Int) (b Int)) Int (ite (< a b) b a))\n";
const MIN: &str = "(define-fun min.any ((a Int) (b Int)) Int (ite (< a b) a b))\n";

/// A script that a solver answers with `unsat` only if the formula is valid.
pub fn smtlib(formula: &Formula, functions: &Functions) -> String {
    let mut writer = Writer { functions, text: String::new(), helpers: BTreeSet::new() };
    let (mut declarations, mut signatures) = (String::new(), String::new());
    for (name, arity) in called(formula, functions) {
        let (symbol, sorts) = (function(name, arity), vec!["Int"; arity].join(" "));
        match functions.equations(name, arity) {
            [] => declarations += &format!("(declare-fun {symbol} ({sorts}) Int)\n"),
            equations => {
                declarations += &format!("(declare-fun {symbol}.unknown ({sorts}) Int)\n");
                let parameters: Vec<String> = (0..arity).map(|index| format!("(a.{index} Int)")).collect();
                signatures += &format!("\n  ({symbol} ({}) Int)", parameters.join(" "));
                writer.definition(&symbol, arity, equations);
            }
        }
    }
    if !signatures.is_empty() {
        declarations += &format!("(define-funs-rec ({signatures}) ({}))\n", std::mem::take(&mut writer.text));
    }
    for name in Part::Formula(formula).free_variables() {
        declarations += &format!("(declare-const {} Int)\n", variable(name));
    }
    writer.write(Part::Formula(formula));
    let helpers: String = writer.helpers.into_iter().collect();
    format!("(set-logic ALL)\n{helpers}{declarations}(assert (not {}))\n(check-sat)\n", writer.text)
}

pub(super) fn variable(name: &str) -> String {
    format!("v.{}", spelt(name))
}

fn function(name: &str, arity: usize) -> String {
    format!("f{arity}.{}", spelt(name))
}

fn spelt(name: &str) -> String {
    name.chars()
        .map(|c| if c.is_ascii_alphanumeric() { c.to_string() } else { format!("_{:x}_", u32::from(c)) })
        .collect()
}

/// The functions that a formula calls, directly or not, apart from the built-in ones.
fn called<'a>(formula: &'a Formula, functions: &'a Functions) -> BTreeSet<(&'a str, usize)> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![Part::Formula(formula)]);
    while let Some(part) = pending.pop() {
        for (name, arguments) in part.calls() {
            if functions.built_in(name, arguments.len()).is_none() && found.insert((name, arguments.len())) {
                pending.extend(functions.equations(name, arguments.len()).iter().flat_map(Equation::parts));
            }
        }
    }
    found
}

struct Writer<'a> {
    functions: &'a Functions,
    text: String,
    helpers: BTreeSet<&'static str>,
}

impl Writer<'_> {
    fn definition(&mut self, symbol: &str, arity: usize, equations: &[Equation]) {
        for equation in equations {
            let mut seen = BTreeSet::new();
            let bindings = equation.parameters.iter().enumerate().filter_map(|(index, parameter)| match parameter {
                Expr::Var(name) if seen.insert(name) => Some(format!(" ({} a.{index})", variable(name))),
                _ => None,
            });
            // A `let` may not be empty.
            self.text += &format!("\n  (let ((a.none 0){}) (ite (and true", bindings.collect::<String>());
            for (index, parameter) in equation.parameters.iter().enumerate() {
                self.text += " ";
                self.list(&format!("= a.{index}"), [Part::Expr(parameter)]);
            }
            self.text += " ";
            self.write(Part::Formula(equation.guard.as_ref().unwrap_or(&Formula::Constant(true))));
            self.text += ") ";
            self.write(Part::Expr(&equation.body));
        }
        let arguments: String = (0..arity).map(|index| format!(" a.{index}")).collect();
        self.text += &if arity == 0 { format!(" {symbol}.unknown") } else { format!(" ({symbol}.unknown{arguments})") };
        self.text += &"))".repeat(equations.len());
    }

    fn list<'a>(&mut self, head: &str, parts: impl IntoIterator<Item = Part<'a>>) {
        self.text += "(";
        self.text += head;
        for part in parts {
            self.text += " ";
            deep(|| self.write(part));
        }
        self.text += ")";
    }

    fn helper(&mut self, symbol: &'static str, definition: &'static str) -> &'static str {
        self.helpers.insert(definition);
        symbol
    }

    fn write(&mut self, part: Part) {
        let head = match part {
            Part::Formula(Formula::Constant(truth)) => return self.text += &truth.to_string(),
            Part::Formula(Formula::Not(_)) => "not",
            Part::Formula(Formula::Compare(comparison, ..)) => match comparison {
                Comparison::Eq => "=",
                Comparison::Ne => "distinct",
                Comparison::Lt => "<",
                Comparison::Le => "<=",
                Comparison::Gt => ">",
                Comparison::Ge => ">=",
            },
            Part::Formula(Formula::Connect(connective, ..)) => match connective {
                Connective::And => "and",
                Connective::Or => "or",
                Connective::Implies => "=>",
                Connective::Iff => "=",
            },
            Part::Formula(Formula::Forall(name, _)) => &format!("forall (({} Int))", variable(name)),
            Part::Formula(Formula::Exists(name, _)) => &format!("exists (({} Int))", variable(name)),
            Part::Expr(Expr::Int(number)) if *number < IBig::ZERO => return self.text += &format!("(- {})", -number),
            Part::Expr(Expr::Int(number)) => return self.text += &number.to_string(),
            Part::Expr(Expr::Var(name)) => return self.text += &variable(name),
            Part::Expr(Expr::Neg(_)) => "-",
            Part::Expr(Expr::Factorial(_)) => self.helper("factorial.any", FACTORIAL),
            Part::Expr(Expr::Binary(operator, left, right)) => match (operator, &**right) {
                (Operator::Add, _) => "+",
                (Operator::Sub, _) => "-",
                (Operator::Mul, _) => "*",
                (Operator::Div, Expr::Int(divisor)) if !divisor.is_zero() => "div",
                (Operator::Mod, Expr::Int(divisor)) if !divisor.is_zero() => "mod",
                (Operator::Div, _) => self.helper("div.any", DIV),
                (Operator::Mod, _) => self.helper("mod.any", MOD),
                (Operator::Pow, Expr::Int(exponent)) if let Ok(count @ 1..=MAX_PRODUCT) = usize::try_from(exponent) => {
                    self.text += "(let (";
                    self.list("base", [Part::Expr(left)]);
                    return self.text += &format!(") (* 1{}))", " base".repeat(count));
                }
                (Operator::Pow, _) => self.helper("pow.any", POW),
            },
            Part::Expr(Expr::Call(name, arguments)) => match self.functions.built_in(name, arguments.len()) {
                Some(BuiltIn::Max) => self.helper("max.any", MAX),
                Some(BuiltIn::Min) => self.helper("min.any", MIN),
                Some(BuiltIn::Abs) => "abs",
                None if arguments.is_empty() => return self.text += &function(name, 0),
                None => &function(name, arguments.len()),
            },
        };
        self.list(head, part.children());
    }
}
