//! Copies a case into another store, with the plainest names for its bound variables.

use super::conjecture::Values;
use crate::generate::Vocabulary;
use crate::limits::deep;
use crate::term::{Store, Term, Terms, View};

const STEMS: [&str; 3] = ["x", "y", "z"];
/// A larger term may be far larger still as a tree.
const LARGEST: usize = 10_000;

pub(super) fn copy(vocabulary: &Vocabulary, from: &mut Store, case: &Values, to: &mut Store) -> Option<Values> {
    let terms: Vec<Term> = case.iter().flatten().copied().collect();
    terms.iter().all(|&term| from.size(term) < LARGEST).then_some(())?;
    let mut copier = Copier { vocabulary, taken: from.free_names(&terms), from, to };
    case.iter().map(|value| value.map_or(Some(None), |term| copier.term(term).map(Some))).collect()
}

struct Copier<'a, 'f, 't> {
    vocabulary: &'a Vocabulary<'a>,
    from: &'a mut Store<'f>,
    to: &'a mut Store<'t>,
    /// The names that are free in the case, then those that are bound here.
    taken: Vec<Term>,
}

impl Copier<'_, '_, '_> {
    fn term(&mut self, term: Term) -> Option<Term> {
        let op = match self.from.view(term) {
            View::Int(int) => return Some(self.to.int(int)),
            View::Name(sort, text) => return Some(self.to.name(sort, text)),
            _ => self.from.op(term)?,
        };
        let (mut parts, outside) = (Terms::from_slice(self.from.parts(term)), self.taken.len());
        for part in &mut parts {
            if let View::Binder(sort, _) = self.from.view(*part) {
                let numbers = [String::new()].into_iter().chain((1..).map(|number: usize| number.to_string()));
                let names = numbers.flat_map(|number| STEMS.map(|stem| format!("{stem}{number}")));
                let mut names = names.map(|like| self.from.name(sort, &self.vocabulary.spelled(sort, &like)));
                *part = names.find(|name| !self.taken.contains(name))?;
                self.taken.push(*part);
            }
        }
        if self.taken.len() > outside {
            parts = self.from.open(term, &parts)?;
        }
        let parts = parts.into_iter().map(|part| deep(|| self.term(part))).collect::<Option<Terms>>()?;
        self.taken.truncate(outside);
        self.to.make(op, &parts)
    }
}
