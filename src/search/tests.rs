use std::sync::LazyLock;

use quickcheck::TestResult;

use super::{Outcome, Query, Search};
use crate::check::{Library, Options, Verdict, check_source};
use crate::diagnostic::Source;
use crate::export;
use crate::limits::Fuel;
use crate::syntax::Style;
use crate::system::{NoFiles, System};
use crate::term::{Pattern, Sort};
use crate::testing::{Choices, built_in, for_all};
use crate::typeset::{self, Item};

const NAMES: [&str; 10] =
    ["ea", "lea", "fun", "imp", "imp-steps", "while", "miniml", "lambda", "copl/EvalML4", "copl/PolyTypingML4"];
static SYSTEMS: LazyLock<[System; 10]> = LazyLock::new(|| NAMES.map(built_in));
static LIBRARY: LazyLock<Library> = LazyLock::new(|| Library::new(&NoFiles));

#[test]
fn what_the_search_finds_passes_check_once_printed() {
    fn property(mut choices: Choices, system: u8, ascii: bool) -> TestResult {
        let system = &SYSTEMS[usize::from(system) % SYSTEMS.len()];
        let mut search = Search::new(system, Fuel::new(20_000));
        let Some(judgment) = choices.term(&mut search.kernel, Sort::JUDGMENT, 4) else { return TestResult::discard() };
        let (op, parts) = (search.kernel.store.op(judgment).unwrap(), search.kernel.store.parts(judgment));
        let goal = Pattern::Apply(
            op,
            parts[..parts.len() - 1].iter().map(|&part| Pattern::Term(part)).chain([Pattern::Meta(0)]).collect(),
        );
        let unknowns = [*system.signature.operator(op).slots.last().unwrap()];
        let Outcome::Found((solutions, _)) =
            search.derive(&Query { keeps_open: true, ..Query::first(&goal, &unknowns) })
        else {
            return TestResult::discard();
        };
        let style = Style { ascii, ..Style::WHOLE };
        let mut items = vec![Item::Directive(format!("use {}", system.name))];
        items.extend(solutions[0].givens.iter().filter_map(|&given| export::given(&search, given, style)));
        items.extend(export::trees(&search, solutions[0].derivation, None, style));
        let text = typeset::render(&items, export::usual_format(system), &export::options(system));
        let report = check_source(
            &Source { name: "found".into(), text: text.clone() },
            &LIBRARY,
            &Options { strict: true, ..Options::default() },
        );
        if report.verdict == Verdict::Valid {
            TestResult::passed()
        } else {
            TestResult::error(format!("{text}{:?}", report.diagnostics))
        }
    }
    for_all(600, property as fn(_, _, _) -> _);
}

#[test]
fn steps_without_names_are_those_that_have_derivations() {
    fn property(mut choices: Choices, system: u8) -> TestResult {
        let system = &SYSTEMS[usize::from(system) % SYSTEMS.len()];
        let relation = system.relations.get(choices.below(system.relations.len().max(1)));
        let Some((relation, mut reducer)) =
            relation.and_then(|relation| Some((relation, super::Reducer::new(system, relation.step)?)))
        else {
            return TestResult::discard();
        };
        let mut search = Search::new(system, Fuel::new(100_000));
        let Some(term) = choices.term(&mut search.kernel, relation.sort, 7) else { return TestResult::discard() };
        let mut found = Vec::new();
        assert!(reducer.targets(&mut search.kernel, term, &mut found).is_ok());
        let confirmed: hashbrown::HashSet<_> =
            search.reducts(relation, term).steps.into_iter().map(|(target, _)| target).collect();
        TestResult::from_bool(confirmed == found.into_iter().collect())
    }
    for name in ["lambda", "fun", "imp-steps"] {
        let system = built_in(name);
        assert!(super::Reducer::new(&system, system.relations[0].step).is_some(), "{name}");
    }
    for_all(2000, property as fn(_, _) -> _);
}
