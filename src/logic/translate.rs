//! Turns the user's trees into shared terms and propositions with the same meaning.

use std::collections::BTreeMap;

use super::ast::{Comparison, Connective, Equation, Expr, Formula, Operator};
use super::budget::Work;
use super::functions::BuiltIn;
use super::props::Prop;
use super::sum::Sum;
use super::terms::{Head, Store, Term};
use crate::limits::deep;

/// What each name stands for. A name that is not listed becomes a new variable.
#[derive(Clone, Default)]
pub struct Scope {
    pub names: BTreeMap<String, Sum>,
    quantifiers: usize,
}

impl Scope {
    pub fn expr(&mut self, store: &mut Store, expr: &Expr) -> Work<Sum> {
        let sum = deep(|| match expr {
            Expr::Int(number) => Ok(Sum::number(number.clone())),
            Expr::Var(name) => Ok(self.names.entry(name.clone()).or_insert_with(|| Sum::term(store.fresh())).clone()),
            Expr::Neg(operand) => Ok(-&self.expr(store, operand)?),
            Expr::Factorial(operand) => self.expr(store, operand).and_then(|n| store.apply(Head::Factorial, vec![n])),
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.expr(store, left)?, self.expr(store, right)?);
                match operator {
                    Operator::Add => Ok(&left + &right),
                    Operator::Sub => Ok(&left - &right),
                    Operator::Mul => store.multiply(&left, &right),
                    Operator::Div => store.apply(Head::Div, vec![left, right]),
                    Operator::Mod => store.apply(Head::Mod, vec![left, right]),
                    Operator::Pow => store.apply(Head::Pow, vec![left, right]),
                }
            }
            Expr::Call(name, arguments) => {
                let arguments = self.exprs(store, arguments)?;
                match store.functions.built_in(name, arguments.len()) {
                    Some(BuiltIn::Max) => store.apply(Head::Max, arguments),
                    Some(BuiltIn::Min) => Ok(-&store.apply(Head::Max, arguments.iter().map(|sum| -sum).collect())?),
                    Some(BuiltIn::Abs) => store.apply(Head::Max, vec![arguments[0].clone(), -&arguments[0]]),
                    None => store.apply(Head::Function(name.clone()), arguments),
                }
            }
        })?;
        store.budget.spend(sum.cost())?;
        Ok(sum)
    }

    pub fn exprs(&mut self, store: &mut Store, exprs: &[Expr]) -> Work<Vec<Sum>> {
        exprs.iter().map(|expr| self.expr(store, expr)).collect()
    }

    pub fn formula(&mut self, store: &mut Store, formula: &Formula) -> Work<Prop> {
        store.budget.spend(1)?;
        deep(|| {
            Ok(match formula {
                Formula::Constant(true) => Prop::TRUE,
                Formula::Constant(false) => Prop::FALSE,
                Formula::Not(operand) => !self.formula(store, operand)?,
                Formula::Compare(comparison, left, right) => {
                    let (left, right) = (self.expr(store, left)?, self.expr(store, right)?);
                    match comparison {
                        Comparison::Eq => store.equal(&left, &right),
                        Comparison::Ne => !store.equal(&left, &right),
                        Comparison::Le => store.at_most(&left, &right),
                        Comparison::Gt => !store.at_most(&left, &right),
                        Comparison::Ge => store.at_most(&right, &left),
                        Comparison::Lt => !store.at_most(&right, &left),
                    }
                }
                Formula::Connect(connective, left, right) => {
                    let (left, right) = (self.formula(store, left)?, self.formula(store, right)?);
                    match connective {
                        Connective::And => store.all([left, right]),
                        Connective::Or => store.any([left, right]),
                        Connective::Implies => store.any([!left, right]),
                        Connective::Iff => store.choose(left, right, !right),
                    }
                }
                Formula::Exists(name, body) => self.exists(store, name, body, true)?,
                Formula::Forall(name, body) => !self.exists(store, name, body, false)?,
            })
        })
    }

    /// Some value of `name` gives `body` this truth value.
    fn exists(&mut self, store: &mut Store, name: &str, body: &Formula, truth: bool) -> Work<Prop> {
        let variable = store.intern(Term::Bound(self.quantifiers));
        let hidden = self.names.insert(name.to_owned(), Sum::term(variable));
        self.quantifiers += 1;
        let body = self.formula(store, body)?;
        self.quantifiers -= 1;
        match hidden {
            Some(outer) => self.names.insert(name.to_owned(), outer),
            None => self.names.remove(name),
        };
        Ok(store.exists(variable, if truth { body } else { !body }))
    }
}

/// An equation, tried on some arguments.
pub struct Match {
    /// The parameters, standing for the arguments.
    pub scope: Scope,
    /// The parameters fit the arguments and the guard holds.
    pub applies: Prop,
    /// The parameters fit the arguments.
    pub fits: Prop,
}

impl Match {
    pub fn new(store: &mut Store, equation: &Equation, arguments: &[Sum]) -> Work<Match> {
        let mut scope = Scope::default();
        let mut conditions = Vec::new();
        for (parameter, argument) in equation.parameters.iter().zip(arguments) {
            if let Expr::Var(name) = parameter {
                scope.names.entry(name.clone()).or_insert_with(|| argument.clone());
            }
            let expected = scope.expr(store, parameter)?;
            conditions.push(store.equal(&expected, argument));
        }
        let fits = store.all(conditions);
        let guard = equation.guard.as_ref().map_or(Ok(Prop::TRUE), |guard| scope.formula(store, guard))?;
        Ok(Match { scope, applies: store.all([fits, guard]), fits })
    }
}
