//! Seeded random formulas, checked against brute force and against z3 and cvc5.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::process::Command;

use quickcheck::Gen;

use super::super::{Comparison, Part, smtlib};
use super::notation::formula;
use super::{Connective, Decision, Expr, Formula, Functions, Operator, Prover, VALID, functions};

/// A bounded quantifier ranges from `-RANGE` to `RANGE`, and so does brute force.
const RANGE: i128 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Linear,
    Dense,
    Quantified,
    Nonlinear,
}

const KINDS: [Kind; 4] = [Kind::Linear, Kind::Dense, Kind::Quantified, Kind::Nonlinear];

struct Writer {
    random: Gen,
    kind: Kind,
    bounded: bool,
}

impl Writer {
    fn text(seed: u64, bounded: bool) -> (Kind, String) {
        let kind = KINDS[seed as usize % KINDS.len()];
        let mut writer = Writer { random: Gen::from_size_and_seed(1, seed), kind, bounded };
        // Several hypotheses make a fair share of the formulas valid.
        let (count, depth) = match kind {
            Kind::Linear => (4, 1),
            Kind::Dense => (5, 0),
            Kind::Quantified => (1, 3),
            Kind::Nonlinear => (3, writer.pick(&[0, 0, 1])),
        };
        let hypotheses: Vec<String> = (0..count).map(|_| writer.formula(depth)).collect();
        (kind, format!("{} ⇒ {}", hypotheses.join(" ∧ "), writer.formula(depth)))
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *self.random.choose(choices).unwrap()
    }

    /// Fills a template: `F` is a formula, `E` an expression, `V` a variable, `K` a number and `D` a divisor.
    fn fill(&mut self, template: &str, depth: usize) -> String {
        let part = |c: char| match c {
            'F' => self.formula(depth),
            'E' => self.expr(depth),
            'V' => self.pick(&["x", "y", "z"]).into(),
            'K' if self.kind == Kind::Dense => {
                self.pick(&[-23, -13, -9, -7, -4, -2, 0, 3, 5, 6, 11, 17, 30]).to_string()
            }
            'K' => self.pick(&[-3, -2, -1, 0, 1, 1, 2, 2, 3, 5]).to_string(),
            'D' => self.pick(&["2", "2", "3", "4", "-3"]).into(),
            'C' => self.pick(&["=", "≠", "<", "≤", ">", "≥"]).into(),
            other => other.to_string(),
        };
        format!("({})", template.chars().map(part).collect::<String>())
    }

    fn formula(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            let (template, depth) = match self.kind {
                Kind::Dense => (self.pick(&["K*x + K*y + K*z C K", "-9 ≤ K*x + K*y + K*z ≤ K + 9"]), 0),
                Kind::Quantified => ("E C E", self.pick(&[0, 1, 1])),
                _ => (self.pick(&["E C E", "E C K", "V C E"]), self.pick(&[0, 1, 1, 2])),
            };
            return self.fill(template, depth);
        };
        let quantifiers = match self.kind {
            Kind::Quantified => self.pick(&[true, false]),
            Kind::Nonlinear => self.pick(&[true, false, false, false]),
            _ => false,
        };
        let template = match (quantifiers, self.bounded) {
            (false, _) => self.pick(&["F ∧ F", "F ∧ F", "F ∨ F", "F ⇒ F", "F ⇔ F", "¬F"]),
            (true, false) => self.pick(&["∀_. F", "∃_. F"]),
            (true, true) => self.pick(&["∀_. -4 ≤ _ ≤ 4 ⇒ F", "∃_. -4 ≤ _ ≤ 4 ∧ F"]),
        };
        let template = template.replace('_', self.pick(&["x", "y", "z"]));
        self.fill(&template, depth)
    }

    fn expr(&mut self, depth: usize) -> String {
        let template = match depth {
            0 => self.pick(&["V", "V", "V", "K"]),
            _ if self.kind == Kind::Nonlinear && self.pick(&[true, true, false]) => self.pick(&[
                "E * E",
                "E * E",
                "E * V",
                "E ^ 2",
                "E / E",
                "E % E",
                "V ^ (V + K)",
                "K ^ V",
                "(V*V) ^ V",
                "V ^ (2*V)",
                "(V + K)!",
                "g(E)",
                "sum(V + K)",
            ]),
            _ => self.pick(&["E + E", "E - E", "K * E", "K * E + E", "E + K", "E / D", "E % D", "max(E, E)", "abs(E)"]),
        };
        self.fill(template, depth.saturating_sub(1))
    }
}

/// An evaluator that shares no code with the prover. The salt chooses the unknown values. `None` is an overflow.
struct Brute {
    state: BTreeMap<String, i128>,
    salt: u64,
}

impl Brute {
    fn unknown(&self, key: impl Hash) -> i128 {
        let mut hasher = DefaultHasher::new();
        (self.salt, key).hash(&mut hasher);
        i128::from(hasher.finish() % 7) - 3
    }

    fn value(&self, expr: &Expr) -> Option<i128> {
        match expr {
            Expr::Int(number) => number.try_into().ok(),
            Expr::Var(name) => Some(self.state.get(name).copied().unwrap_or(0)),
            Expr::Neg(operand) => self.value(operand)?.checked_neg(),
            Expr::Factorial(operand) => match self.value(operand)? {
                n @ ..0 => Some(self.unknown(n)),
                n => (1..=n).try_fold(1, i128::checked_mul),
            },
            Expr::Binary(operator, left, right) => match (operator, self.value(left)?, self.value(right)?) {
                key @ ((Operator::Div | Operator::Mod, _, 0) | (Operator::Pow, _, ..0)) => Some(self.unknown(key)),
                (Operator::Add, a, b) => a.checked_add(b),
                (Operator::Sub, a, b) => a.checked_sub(b),
                (Operator::Mul, a, b) => a.checked_mul(b),
                (Operator::Div, a, b) => a.checked_div_euclid(b),
                (Operator::Mod, a, b) => a.checked_rem_euclid(b),
                (Operator::Pow, a, b) => a.checked_pow(b.try_into().ok()?),
            },
            Expr::Call(name, arguments) => {
                let values: Vec<i128> = arguments.iter().map(|argument| self.value(argument)).collect::<Option<_>>()?;
                Some(match (name.as_str(), &values[..]) {
                    ("max", [a, b]) => *a.max(b),
                    ("min", [a, b]) => *a.min(b),
                    ("abs", [a]) => a.abs(),
                    ("sum", [n]) if *n >= 0 => n.checked_mul(n + 1)? / 2,
                    key => self.unknown(key),
                })
            }
        }
    }

    fn holds(&mut self, formula: &Formula) -> Option<bool> {
        Some(match formula {
            Formula::Constant(truth) => *truth,
            Formula::Not(operand) => !self.holds(operand)?,
            Formula::Compare(comparison, left, right) => match self.value(left)?.checked_sub(self.value(right)?)? {
                ..0 => matches!(comparison, Comparison::Lt | Comparison::Le | Comparison::Ne),
                0 => matches!(comparison, Comparison::Eq | Comparison::Le | Comparison::Ge),
                1.. => matches!(comparison, Comparison::Gt | Comparison::Ge | Comparison::Ne),
            },
            Formula::Connect(connective, left, right) => match connective {
                Connective::And => self.holds(left)? && self.holds(right)?,
                Connective::Or => self.holds(left)? || self.holds(right)?,
                Connective::Implies => !self.holds(left)? || self.holds(right)?,
                Connective::Iff => self.holds(left)? == self.holds(right)?,
            },
            Formula::Forall(name, body) => !self.can_be(false, &[name], body)?,
            Formula::Exists(name, body) => self.can_be(true, &[name], body)?,
        })
    }

    fn can_be(&mut self, truth: bool, names: &[&str], body: &Formula) -> Option<bool> {
        let [name, rest @ ..] = names else { return Some(self.holds(body)? == truth) };
        let outer = self.state.clone();
        let mut results = (-RANGE..=RANGE).map(|value| {
            self.state.insert((*name).into(), value);
            self.can_be(truth, rest, body)
        });
        let result = results.find(|result| *result != Some(false)).unwrap_or(Some(false));
        self.state = outer;
        result
    }
}

fn count(default: u64) -> u64 {
    std::env::var("HENCE_FORMULAS").map_or(default, |count| count.parse().unwrap())
}

/// Many nonlinear formulas stay unknown, and would use all the steps that they are given.
fn prover(kind: Kind) -> Prover {
    if kind == Kind::Nonlinear { Prover::default().with_steps(400_000) } else { Prover::default() }
}

#[test]
fn brute_force_agrees() {
    let (functions, mut valid, total) = (functions(), 0, count(200));
    for seed in 0..total {
        let (kind, text) = Writer::text(seed, true);
        let formula = formula(&text);
        match prover(kind).decide(&formula, &functions) {
            Decision::Valid(_) => {
                valid += 1;
                let mut brute = Brute { state: BTreeMap::new(), salt: seed };
                assert_ne!(brute.can_be(false, &["x", "y", "z"], &formula), Some(true), "{text}");
            }
            Decision::Invalid(values) => {
                let state: BTreeMap<_, _> = values.into_iter().map(|(name, n)| (name, n.try_into().unwrap())).collect();
                assert!(
                    (0..4).all(|salt| Brute { state: state.clone(), salt }.holds(&formula) != Some(true)),
                    "{text}"
                );
            }
            Decision::Unknown(_) => assert_eq!(kind, Kind::Nonlinear, "{text}"),
        }
    }
    assert!(total / 5 < valid && valid < total * 4 / 5, "{valid} valid formulas of {total} test too little");
}

/// A true formula with one symbol changed often fails only at an edge, which is where a wrong lemma would show.
#[test]
fn near_misses_are_not_proved() {
    let (theorems, _) = include_str!("valid.txt").split_once("// Functions").unwrap();
    let lines: Vec<&str> =
        theorems.lines().filter(|line| !line.contains(['∀', '∃']) && !line.starts_with("//")).collect();
    let classes = [&['=', '≠', '<', '≤', '>', '≥'][..], &['0', '1', '2', '3'], &['+', '*', '/', '%', '^'], &['∧', '∨']];
    for seed in 0..count(60) {
        let mut random = Gen::from_size_and_seed(1, seed);
        let mut symbols: Vec<char> = random.choose(&lines).unwrap().chars().collect();
        let class = |symbol: &char| classes.iter().find(|class| class.contains(symbol));
        let places: Vec<_> = symbols.iter().enumerate().filter_map(|(at, symbol)| Some((at, class(symbol)?))).collect();
        let (at, class) = random.choose(&places).unwrap();
        symbols[*at] = *random.choose(class).unwrap();
        let text = String::from_iter(symbols);
        let formula = formula(&text);
        let names = Vec::from_iter(Part::Formula(&formula).free_variables());
        if names.len() <= 4 && prover(Kind::Nonlinear).decide(&formula, &Functions::default()) == VALID {
            assert_ne!(
                Brute { state: BTreeMap::new(), salt: seed }.can_be(false, &names, &formula),
                Some(true),
                "{text}"
            );
        }
    }
}

/// One answer for each script. A script that the solver crashes or hangs on counts as unknown.
fn ask(solver: &str, scripts: &[String]) -> Vec<String> {
    let arguments = match solver {
        "z3" => ["-smt2", "-t:25", "-T:20"],
        _ => ["--lang=smt2", "--tlimit-per=25", "--tlimit=20000"],
    };
    // A reset is slow, but z3 crashes on recursive definitions after `pop`. After `push` it must be told to use qsat.
    let isolated = |whole: &String| match whole.replace("(set-logic ALL)", "") {
        _ if solver != "z3" => format!("{whole}(reset)"),
        script if script.contains("-rec") => format!("(reset){script}(reset)"),
        script if script.contains("forall") || script.contains("exists") => {
            format!("(push){}(pop)", script.replace("(check-sat)", "(check-sat-using (or-else qsat smt))"))
        }
        script => format!("(push){script}(pop)"),
    };
    let mut answers: Vec<String> = Vec::new();
    while answers.len() < scripts.len() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, scripts[answers.len()..].iter().map(isolated).collect::<String>()).unwrap();
        let output = Command::new(solver).args(arguments).arg(file.path()).output().expect("the solver runs");
        answers.extend(String::from_utf8_lossy(&output.stdout).lines().map(|line| line.replace("timeout", "unknown")));
        if output.status.code().is_none() && answers.len() < scripts.len() {
            answers.push("unknown".into());
        }
    }
    answers
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees() {
    compare_with("z3");
}

#[test]
#[ignore = "needs cvc5"]
fn cvc5_agrees() {
    compare_with("cvc5");
}

fn compare_with(solver: &str) {
    let functions = functions();
    let mut tally: BTreeMap<(Kind, &str, String), usize> = BTreeMap::new();
    let seeds: Vec<u64> = (0..count(1000)).collect();
    for batch in seeds.chunks(500) {
        let texts: Vec<_> = batch.iter().map(|seed| Writer::text(*seed, false)).collect();
        let scripts: Vec<_> = texts.iter().map(|(_, text)| smtlib(&formula(text), &functions)).collect();
        let decide = |(kind, text): &(Kind, String)| match prover(*kind).decide(&formula(text), &functions) {
            Decision::Valid(_) => "unsat",
            Decision::Invalid(_) => "sat",
            Decision::Unknown(_) => "unknown",
        };
        let (ours, theirs): (Vec<_>, _) = std::thread::scope(|scope| {
            let theirs = scope.spawn(|| ask(solver, &scripts));
            (texts.iter().map(decide).collect(), theirs.join().unwrap())
        });
        for (((kind, text), ours), theirs) in texts.into_iter().zip(ours).zip(theirs) {
            let is_answer = ["sat", "unsat", "unknown"].contains(&theirs.as_str());
            assert!(
                is_answer && (ours == theirs || ours == "unknown" || theirs == "unknown"),
                "{solver}: {theirs}: {text}"
            );
            if ours == "unknown" && kind != Kind::Nonlinear {
                println!("out of steps: {text}");
            }
            *tally.entry((kind, ours, theirs)).or_default() += 1;
        }
    }
    for ((kind, ours, theirs), count) in tally {
        println!("{kind:?}: built-in {ours}, {solver} {theirs}: {count}");
    }
}
