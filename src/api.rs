//! The library's facade. It has types of its own, so that the checker's can change without breaking a caller.

use std::fmt;

use crate::check::{self, Library};
use crate::decode::tidy;
use crate::diagnostic::{self, Source};
use crate::limits::FUEL;
use crate::logic::Prover;
use crate::present;
use crate::system::{Import, NoFiles, Resolver};

/// What messages call the text given to [`Options::rules`].
const OWN_RULES: &str = "rules";

/// How to check a proof. By default its `use` line names a built-in system.
#[derive(Clone, Debug)]
pub struct Options {
    rules: Option<Import>,
    own_rules: String,
    name: String,
    strict: bool,
    fuel: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { rules: None, own_rules: String::new(), name: "proof".into(), strict: false, fuel: FUEL }
    }
}

impl Options {
    /// Checks against this built-in system, whatever the proof's `use` line says.
    #[must_use]
    pub fn system(self, name: &str) -> Self {
        Self { rules: Some(Import::BuiltIn(name.into())), ..self }
    }

    /// Checks against this text of a rule file, whatever the proof's `use` line says. It may use the built-in systems.
    ///
    /// ```
    /// let rules = "syntax\n  n ::= zero | next(n)\njudgment n even\n  --- Zero\n  zero even\n";
    /// let options = hence::Options::default().rules(rules);
    /// assert!(hence::check("zero even  by Zero", &options).is_proved());
    /// assert!(!hence::check("next(zero) even  by Zero", &options).is_proved());
    /// ```
    #[must_use]
    pub fn rules(self, text: &str) -> Self {
        Self { rules: Some(Import::Path(OWN_RULES.into())), own_rules: tidy(text.into()), ..self }
    }

    /// Calls the proof so in messages. An ending such as `.tex`, `.md` or `.typ` has it read as that kind of document.
    #[must_use]
    pub fn file_name(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Demands what `hence check --strict` does: each rule named exactly, premises in order, and no `auto`.
    #[must_use]
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Bounds the steps of work; a step that is then left open is [`Verdict::Unknown`]. Each arithmetic condition has
    /// a fixed budget of its own.
    #[must_use]
    pub fn fuel(self, steps: u64) -> Self {
        Self { fuel: steps, ..self }
    }
}

struct OwnRules<'a>(&'a str);

impl Resolver for OwnRules<'_> {
    fn read(&self, path: &str, from: Option<&str>) -> Result<Source, diagnostic::Diagnostic> {
        if from.is_none() { Ok(Source { name: path.into(), text: self.0.into() }) } else { NoFiles.read(path, from) }
    }
}

/// The answer for a whole proof. It displays as the word that `hence check` prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Every step follows from the rules, and from [the assumptions](Report::assumed) if there are any.
    Valid,
    /// Nothing is wrong, but a hole is left.
    Incomplete,
    /// Nothing is known to be wrong, but a step could not be decided.
    Unknown,
    /// A step is wrong.
    Invalid,
    /// Some of the proof or of its rules could not be read.
    Unreadable,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// A wrong step, or text that cannot be read.
    Error,
    /// A hole, an undecided step, or a likely slip.
    Warning,
    /// A remark that costs nothing.
    Note,
}

/// One message about a proof, or about its rules.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How grave it is.
    pub severity: Severity,
    /// A stable name for the kind of message, such as `wrong-premise`.
    pub code: &'static str,
    /// The rule file that the place is in, unless it is in the proof: a built-in system's name, or `rules`.
    pub rule_file: Option<String>,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// What is wrong. The wording may change.
    pub message: String,
    /// What would mend it.
    pub help: Option<String>,
    /// The rule that the blamed step names, or comes closest to.
    pub rule: Option<String>,
}

/// What checking found. It displays as the messages that `hence check` draws, without colour, and then the verdict.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The verdict on the whole proof.
    pub verdict: Verdict,
    /// What the proof assumes. A valid proof holds only if these do.
    pub assumed: Vec<String>,
    /// How many judgments, conditions and steps are written.
    pub nodes: usize,
    /// Each wrong step, hole and undecided step.
    pub diagnostics: Vec<Diagnostic>,
    drawn: String,
}

impl Report {
    /// Whether the proof is valid and assumes nothing. It does not say that the proof is of the goal that you set.
    ///
    /// ```
    /// let report = hence::check("use ea\nassume H: 1 ⇓ 2\n1 ⇓ 2  by H", &hence::Options::default());
    /// assert_eq!(report.verdict, hence::Verdict::Valid);
    /// assert!(!report.is_proved());
    /// ```
    #[must_use]
    pub fn is_proved(&self) -> bool {
        self.verdict == Verdict::Valid && self.assumed.is_empty()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.drawn, self.verdict)?;
        if self.assumed.is_empty() {
            return Ok(());
        }
        write!(f, ", assuming {}", crate::escape::terminal(&self.assumed.join("; ")))
    }
}

/// Checks the text of a proof file or of a document. It reads no file and runs no other program, not even a solver.
#[must_use]
pub fn check(proof: &str, options: &Options) -> Report {
    let source = Source { name: options.name.clone(), text: tidy(proof.into()) };
    let Options { rules, strict, fuel, .. } = options.clone();
    // The checker's own default would ask a solver on the PATH.
    let inner = check::Options { rules, strict, fuel, prover: Prover::default(), ..Default::default() };
    let report = check::check_source(&source, &Library::new(&OwnRules(&options.own_rules)), &inner);
    let diagnostics = present::each(&report.diagnostics, &source, |found, _, lines| {
        let (line, column) = lines.position(found.span.start);
        Diagnostic {
            severity: match found.severity {
                diagnostic::Severity::Error => Severity::Error,
                diagnostic::Severity::Warning => Severity::Warning,
                diagnostic::Severity::Note => Severity::Note,
            },
            code: found.code,
            rule_file: found.source.as_ref().map(|rules| rules.name.clone()),
            line,
            column,
            message: found.message.clone(),
            help: found.help.clone(),
            rule: found.rule.clone(),
        }
    });
    let verdict = match report.verdict {
        check::Verdict::Valid => Verdict::Valid,
        check::Verdict::Incomplete => Verdict::Incomplete,
        check::Verdict::Unknown => Verdict::Unknown,
        check::Verdict::Invalid => Verdict::Invalid,
        check::Verdict::Unreadable => Verdict::Unreadable,
    };
    let drawn = present::drawn(&report.diagnostics, &source, false);
    Report { verdict, assumed: report.assumed, nodes: report.nodes, diagnostics, drawn }
}
