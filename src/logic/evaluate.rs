//! Values in a state. `None` means that the value is unknown, or that finding it is too much work;
//! any other answer is right whatever the unknown values are.

use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest, DivEuclid, RemEuclid, UnsignedAbs};
use foldhash::HashMap;

use super::ast::{Comparison, Connective, Expr, Formula, Operator, State};
use super::budget::{Budget, cost};
use super::functions::{BuiltIn, Functions};
use super::sum::Sum;
use super::terms::Store;
use super::translate::Scope;
use super::witness::{Finding, Search};
use crate::limits::deep;

/// Products and powers of more bits than this are not computed.
const MAX_BITS: usize = 1 << 17;
/// The largest number whose factorial is computed.
const MAX_FACTORIAL: usize = 5000;
/// The deepest recursion that is followed.
const MAX_CALL_DEPTH: usize = 25_000;
/// The steps charged for a call.
const CALL_COST: usize = 16;

fn bits(number: &IBig) -> usize {
    number.unsigned_abs().bit_len()
}

pub fn power(base: &IBig, exponent: &IBig) -> Option<IBig> {
    if *exponent <= IBig::ZERO {
        exponent.is_zero().then_some(IBig::ONE)
    } else if bits(base) <= 1 {
        Some(if exponent.bit(0) { base.clone() } else { base.abs() })
    } else {
        let exponent = usize::try_from(exponent).ok()?;
        (exponent.checked_mul(bits(base))? <= MAX_BITS).then(|| base.pow(exponent))
    }
}

pub fn factorial(n: &IBig) -> Option<IBig> {
    let n = usize::try_from(n).ok().filter(|n| *n <= MAX_FACTORIAL)?;
    Some((1..=n).fold(IBig::ONE, |product, factor| product * factor))
}

fn binary(operator: Operator, left: Option<IBig>, right: Option<IBig>) -> Option<IBig> {
    let is_zero = |operand: &Option<IBig>| operand.as_ref().is_some_and(IBig::is_zero);
    match operator {
        Operator::Mul if is_zero(&left) || is_zero(&right) => Some(IBig::ZERO),
        Operator::Pow if is_zero(&right) => Some(IBig::ONE),
        Operator::Div | Operator::Mod if is_zero(&right) => None,
        Operator::Add => Some(left? + right?),
        Operator::Sub => Some(left? - right?),
        Operator::Mul => left.zip(right).filter(|(a, b)| bits(a) + bits(b) <= MAX_BITS).map(|(a, b)| a * b),
        Operator::Div => Some(left?.div_euclid(right?)),
        Operator::Mod => Some(left?.rem_euclid(right?).into()),
        Operator::Pow => power(&left?, &right?),
    }
}

pub struct Evaluator<'a> {
    functions: &'a Functions,
    budget: &'a Budget,
    /// Whether something was met that has no known value however much work is done.
    pub met_unknown: bool,
    depth: usize,
    calls: HashMap<(String, Vec<IBig>), Option<IBig>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(functions: &'a Functions, budget: &'a Budget) -> Evaluator<'a> {
        Evaluator { functions, budget, met_unknown: false, depth: 0, calls: HashMap::default() }
    }

    pub fn value(&mut self, expr: &Expr, state: &State) -> Option<IBig> {
        self.budget.spend(1).ok()?;
        let value = deep(|| match expr {
            Expr::Int(number) => Some(number.clone()),
            Expr::Var(name) => state.get(name).cloned(),
            Expr::Neg(operand) => Some(-self.value(operand, state)?),
            Expr::Factorial(operand) => {
                let n = self.value(operand, state)?;
                self.met_unknown |= n < IBig::ZERO;
                factorial(&n)
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.value(left, state), self.value(right, state));
                self.met_unknown |= right.as_ref().is_some_and(|right| match operator {
                    Operator::Div | Operator::Mod => right.is_zero(),
                    Operator::Pow => *right < IBig::ZERO,
                    _ => false,
                });
                binary(*operator, left, right)
            }
            Expr::Call(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.value(argument, state)).collect::<Option<_>>()?;
                self.call(name, arguments)
            }
        })?;
        self.budget.spend(cost(&value) - 1).ok()?;
        Some(value)
    }

    pub fn call(&mut self, name: &str, mut arguments: Vec<IBig>) -> Option<IBig> {
        match self.functions.built_in(name, arguments.len()) {
            Some(BuiltIn::Max) => return arguments.into_iter().max(),
            Some(BuiltIn::Min) => return arguments.into_iter().min(),
            Some(BuiltIn::Abs) => return arguments.pop().map(Abs::abs),
            None => self.budget.spend(CALL_COST).ok()?,
        }
        let key = (name.to_owned(), arguments);
        if let Some(known) = self.calls.get(&key) {
            return known.clone();
        }
        self.depth += 1;
        let value = if self.depth > MAX_CALL_DEPTH { None } else { self.first_equation(name, &key.1) };
        self.depth -= 1;
        self.calls.insert(key, value.clone());
        value
    }

    fn first_equation(&mut self, name: &str, arguments: &[IBig]) -> Option<IBig> {
        for equation in self.functions.equations(name, arguments.len()) {
            let mut state = State::new();
            let mut fits = true;
            for (parameter, argument) in equation.parameters.iter().zip(arguments) {
                if let Expr::Var(name) = parameter {
                    state.entry(name.clone()).or_insert_with(|| argument.clone());
                }
                fits &= self.value(parameter, &state)? == *argument;
            }
            if fits && equation.guard.as_ref().map_or(Some(true), |guard| self.holds(guard, &state))? {
                return self.value(&equation.body, &state);
            }
        }
        self.met_unknown = true;
        None
    }

    pub fn holds(&mut self, formula: &Formula, state: &State) -> Option<bool> {
        self.budget.spend(1).ok()?;
        deep(|| match formula {
            Formula::Constant(truth) => Some(*truth),
            Formula::Not(operand) => Some(!self.holds(operand, state)?),
            Formula::Compare(comparison, left, right) => {
                let order = self.value(left, state)?.cmp(&self.value(right, state)?);
                Some(match comparison {
                    Comparison::Eq => order.is_eq(),
                    Comparison::Ne => order.is_ne(),
                    Comparison::Lt => order.is_lt(),
                    Comparison::Le => order.is_le(),
                    Comparison::Gt => order.is_gt(),
                    Comparison::Ge => order.is_ge(),
                })
            }
            Formula::Connect(connective, left, right) => {
                // The value of the left side that settles the whole, and the value that the whole then has.
                let (decisive, result) = match connective {
                    Connective::And => (false, false),
                    Connective::Or => (true, true),
                    Connective::Implies => (false, true),
                    Connective::Iff => return Some(self.holds(left, state)? == self.holds(right, state)?),
                };
                match self.holds(left, state) {
                    Some(left) if left == decisive => Some(result),
                    Some(_) => self.holds(right, state),
                    None => self.holds(right, state).filter(|right| *right == result),
                }
            }
            Formula::Exists(name, body) => self.budget.most(|| self.exists(name, body, true, state)),
            Formula::Forall(name, body) => Some(!self.budget.most(|| self.exists(name, body, false, state))?),
        })
    }

    /// Whether some value of `name` gives `body` this truth value. Yes needs such a value, and no needs a proof.
    fn exists(&mut self, name: &str, body: &Formula, truth: bool, state: &State) -> Option<bool> {
        self.budget.spend(CALL_COST * (1 + state.len())).ok()?;
        let mut store = Store::new(self.functions, self.budget);
        let variable = store.fresh();
        let mut scope = Scope::default();
        scope.names.extend(state.iter().map(|(name, value)| (name.clone(), Sum::number(value.clone()))));
        scope.names.insert(name.to_owned(), Sum::term(variable));
        let goal = scope.formula(&mut store, body).ok()?;
        let mut accept = |witness: &State| {
            let mut inner = state.clone();
            inner.extend(witness.clone());
            self.holds(body, &inner) == Some(truth)
        };
        let variables = [(name.to_owned(), variable)];
        match Search::new(&variables, &mut accept).run(&mut store, if truth { goal } else { !goal }).ok()? {
            Finding::Witness(_) => Some(true),
            Finding::Impossible => Some(false),
            Finding::Nothing => None,
        }
    }
}
