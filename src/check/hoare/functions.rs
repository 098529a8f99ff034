//! The functions that a proof file defines for its assertions.

use hashbrown::HashSet;

use crate::check::{Checker, Verdict, reading};
use crate::diagnostic::{Diagnostic, Span};
use crate::logic::{Equation, Expr};
use crate::syntax::is_word_character;
use crate::system::{Meaning, Translated, Translator};
use crate::term::{Term, View};
use crate::words::{count, quote};

impl Checker<'_, '_> {
    pub(in crate::check) fn read_equation(&mut self, item: usize, span: Span) {
        let equation = self.read(span, |this, text| {
            let bad = |message: String| Diagnostic::error("bad-function", Span::new(0, text.len()), message);
            let phrase = this.system().assertions.as_ref().and_then(|assertions| assertions.equation);
            let phrase =
                phrase.ok_or_else(|| bad("this system has no assertions that could call a function".into()))?;
            let (written, kernel) = (this.reading.pattern(text, phrase)?, &mut this.search.kernel);
            let parts = written.parts().iter().map(|part| reading::computed(kernel, part, text));
            let parts = parts.collect::<Result<Vec<Term>, _>>()?;
            let equation =
                this.equation(&parts).map_err(|reason| bad(format!("this equation is refused: {reason}")))?;
            // Whoever reads the line must see which function it defines.
            let first = text.split(|c| !is_word_character(c)).next().unwrap_or_default();
            if this.reading.identifier(first) != *equation.name {
                return Err(bad(format!(
                    "this equation must start with its function's own name, {}",
                    quote(&equation.name)
                )));
            }
            Ok(equation)
        });
        self.hoare.has_bad_function |= equation.is_err();
        self.hoare.equations.extend(equation.ok().map(|equation| (equation, item, span)));
    }

    /// From a call, its value, and perhaps a guard.
    fn equation(&self, parts: &[Term]) -> Translated<Equation> {
        let store = &self.search.kernel.store;
        if !parts.iter().all(|&part| store.is_concrete(part)) {
            return Err("it holds an arbitrary term, and a function may depend only on its arguments".into());
        }
        let mut translator = Translator::new(self.system(), store, parts);
        let Expr::Call(name, parameters) = translator.expression(parts[0])? else {
            return Err("its left side is not a function with its parameters, such as `f(n)`".into());
        };
        let guard = parts.get(2).map(|&guard| translator.assertion(guard)).transpose()?;
        Ok(Equation { name, parameters, body: translator.expression(parts[1])?, guard })
    }

    pub(in crate::check) fn define_functions(&mut self) {
        let (equations, places): (Vec<Equation>, Vec<(usize, Span)>) =
            self.hoare.equations.drain(..).map(|(equation, item, span)| (equation, (item, span))).unzip();
        if let Err(refusal) = self.search.kernel.arithmetic.define(equations) {
            self.hoare.has_bad_function = true;
            let (item, span) = places[refusal.equation];
            let error = Diagnostic::error("bad-function", span, refusal.message).help(refusal.help);
            self.items[item].verdict = self.tell(Verdict::Unreadable, error);
        }
    }

    /// Says so if the assertion calls a function that has no equations.
    pub(super) fn undefined_function(&self, assertion: Term) -> Option<String> {
        let (store, functions) = (&self.search.kernel.store, self.search.kernel.arithmetic.functions());
        let (mut pending, mut seen) = (vec![assertion], HashSet::new());
        while let Some(term) = pending.pop() {
            let parts = store.parts(term);
            if self.meaning(term) == Some(Meaning::Call)
                && let View::Name(_, name) = store.view(parts[0])
                && !functions.knows(name, parts.len() - 1)
            {
                let arguments = count(parts.len() - 1, "argument");
                return Some(format!(
                    "no function {} of {arguments} is defined, so nothing is known of it",
                    quote(name)
                ));
            }
            pending.extend(parts.iter().filter(|&&part| seen.insert(part)));
        }
        None
    }
}
