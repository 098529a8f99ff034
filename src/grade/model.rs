//! Writes what goes with a sheet: a starter file with holes, and model solutions.

use super::course::Course;
use super::goal::{Goal, Journey};
use super::paper::Paper;
use super::setting::{Checked, squeezed};
use super::steps::MOST_STEPS;
use super::triple;
use crate::check::explain;
use crate::diagnostic::{Diagnostic, Source};
use crate::export;
use crate::proof::ItemKind;
use crate::search::{Doubt, Outcome, Query, Search};
use crate::syntax::Style;
use crate::system::Import;
use crate::term::Term;
use crate::typeset::{self, Item};
use crate::words::single_spaced;

/// What the search makes of an exercise.
pub struct Draft {
    pub starter: String,
    /// Or the warning that says why there is none.
    pub solution: Result<String, Diagnostic>,
}

impl Course {
    pub fn starter(&self) -> String {
        self.file(|index| self.questions[index].starter.clone())
    }

    /// An exercise with no solution keeps its hole.
    pub fn solutions(&self) -> String {
        self.file(|index| self.questions[index].solution.as_ref().unwrap_or(&self.questions[index].starter).clone())
    }

    pub fn is_solved(&self) -> bool {
        self.questions.iter().all(|question| question.solution.is_some())
    }

    fn file(&self, answer: impl Fn(usize) -> String) -> String {
        let comment =
            |text: &str| text.lines().map(|line| format!("// {line}").trim_end().to_owned() + "\n").collect::<String>();
        let lines = |text: &str| text.trim().lines().map(|line| line.trim().to_owned() + "\n").collect::<String>();
        let mut out = comment(self.sheet.heading()) + &Import::new(&self.sheet.rules.text).use_line() + "\n";
        out.extend(self.sheet.preamble.iter().map(|preamble| lines(&preamble.text)));
        let mut written = hashbrown::HashSet::new();
        for (index, exercise) in self.sheet.exercises.iter().enumerate() {
            let unit = if exercise.points.0 == 100 { "point" } else { "points" };
            out += &format!("\n{}", comment(&format!("{} ({} {unit})", exercise.name.text, exercise.points)));
            out.extend(exercise.text.iter().chain(&exercise.policy.demands()).map(|text| comment(text)));
            out.extend(exercise.preamble.iter().map(|preamble| lines(&preamble.text)));
            // Two solutions may share a lemma, or a definition.
            let answer = answer(index);
            let new: Vec<&str> =
                answer.trim_end().split("\n\n").filter(|item| written.insert(item.to_string())).collect();
            out += &(new.join("\n\n") + "\n");
        }
        out
    }

    /// The items of a paper, after its own declarations above them.
    pub(super) fn excerpt(&self, paper: &Paper, items: &[usize]) -> String {
        let last = items.iter().max().copied().unwrap_or_default();
        let wanted = paper.proof.items[..=last].iter().enumerate().filter(|(index, item)| match item.kind {
            ItemKind::Use(_) => false,
            _ if item.is_derivation() => items.contains(index),
            _ => !self.supplied.contains(&squeezed(paper.written(item.span))),
        });
        wanted.map(|(_, item)| paper.written(item.span)).collect::<Vec<_>>().join("\n\n")
    }

    /// Fails if the goal cannot be read.
    pub(super) fn draft(&self, index: usize) -> Result<Draft, Diagnostic> {
        let (question, exercise) = (&self.questions[index], &self.sheet.exercises[index]);
        if let Some(refutation) = &question.refutation {
            return Ok(refutation.draft(self, exercise));
        }
        let (name, blank) = (&exercise.name.text, Paper::new(Source::default(), &self.system));
        self.settings[question.setting].check(
            self.terms(),
            &blank,
            |_| false,
            |mut checked: Checked| {
                let goal = Goal::read(&mut checked, question).map_err(|error| exercise.task.placed().blame(error))?;
                let search = &mut checked.checker.search;
                let is_triple = triple::shape(&search.kernel, &goal.pattern).is_some();
                if is_triple && !exercise.policy.tree {
                    let lines = question.goal.lines().filter(|line| !line.trim().is_empty());
                    let starter =
                        format!("program {name}:\n{}", String::from_iter(lines.map(|line| format!("  {line}\n"))));
                    return Ok(Draft { solution: Ok(starter.clone()), starter });
                }
                search.kernel.fuel.allow(self.sheet.fuel);
                let written = single_spaced(&question.goal);
                let fill = if goal.unknowns.is_empty() { "" } else { "  // Put a term for each ? of the judgment.\n" };
                let (starter, found) = match goal.journey {
                    Some(journey) => {
                        (sequence_starter(search, &goal, journey, &written), sequence(search, &goal, journey))
                    }
                    None if self.system.grammar.exact => (format!("{fill}  {written} ?"), derivation(search, &goal)),
                    None if is_triple => (format!("{fill}  {written}  by ?"), Outcome::Stopped(Doubt::Unexplored)),
                    None => (format!("{fill}  {written}  by ?"), derivation(search, &goal)),
                };
                let solution = match found {
                    Outcome::Found(Some(item)) => Ok(self.render(name, item)),
                    Outcome::Found(None) => {
                        Err(self
                            .unsolved(index, &format!("the derivation of this goal has more than {MOST_STEPS} steps")))
                    }
                    Outcome::Stopped(doubt) => Err(self.unsolved(
                        index,
                        &format!("no derivation of this goal was found: {}", explain::doubt(&search.kernel, doubt)),
                    )),
                    Outcome::Exhausted(_) => {
                        let warning = Diagnostic::warning(
                            "underivable",
                            exercise.task.placed().span,
                            "this goal cannot be derived, so nobody can earn its points",
                        );
                        let closed =
                            goal.unknowns.is_empty().then(|| search.kernel.compute(&goal.pattern, &[]).ok()).flatten();
                        Err(warning.help_if(closed.and_then(|judgment| explain::instead(search, judgment))))
                    }
                };
                Ok(Draft { starter: format!("theorem {name}:\n{starter}\n"), solution })
            },
        )
    }

    fn render(&self, name: &str, mut item: Item) -> String {
        if let Item::Tree(typeset::Tree { name: own, .. }) | Item::Sequence(typeset::Sequence { name: own, .. }) =
            &mut item
        {
            *own = Some(name.into());
        }
        typeset::render(&[item], export::usual_format(&self.system), &export::options(&self.system))
    }
}

fn text(search: &Search, term: Term) -> String {
    export::text(search, term, Style::WHOLE)
}

fn sequence_starter(search: &Search, goal: &Goal, journey: Journey, written: &str) -> String {
    let grammar = &search.kernel.system.grammar;
    let closure = journey
        .relation
        .conversion
        .filter(|closure| goal.pattern.op() == Some(closure.op))
        .unwrap_or(journey.relation.many);
    let (one, many) = (grammar.text(journey.relation.symbol), grammar.text(closure.symbol));
    let (first, last) = written.split_once(many).map_or_else(
        || (text(search, journey.start), journey.end.map_or("?".into(), |end| text(search, end))),
        |(first, last)| (first.trim().into(), last.trim().into()),
    );
    let end = journey.end.map_or(if journey.to_value { ", to a value" } else { ", to a normal form" }, |_| "");
    let back = if closure.op == journey.relation.many.op { "" } else { ", or with ← for a step backwards" };
    format!(
        "  // Replace the last line by the steps, each on a line that starts with {one}{back}{end}.\n  {first}\n  {many} {last}  by ?"
    )
}

fn derivation(search: &mut Search, goal: &Goal) -> Outcome<Option<Item>> {
    let root = match search.derive(&Query::first(&goal.pattern, &goal.unknowns)) {
        Outcome::Found((solutions, _)) => solutions[0].derivation,
        Outcome::Exhausted(stuck) => return Outcome::Exhausted(stuck),
        Outcome::Stopped(doubt) => return Outcome::Stopped(doubt),
    };
    if search.derivations.size(root) > MOST_STEPS as u64 {
        return Outcome::Found(None);
    }
    Outcome::Found(export::trees(search, root, None, Style::WHOLE).pop())
}

fn sequence(search: &mut Search, goal: &Goal, journey: Journey) -> Outcome<Option<Item>> {
    let route = match goal.route(search, journey, journey.start) {
        Outcome::Found(route) if route.len() > MOST_STEPS => return Outcome::Found(None),
        Outcome::Found(route) => route,
        Outcome::Exhausted(stuck) => return Outcome::Exhausted(stuck),
        Outcome::Stopped(doubt) => return Outcome::Stopped(doubt),
    };
    let (system, relation) = (search.kernel.system, journey.relation);
    let forwards = system.grammar.text(relation.symbol);
    let mut steps = Vec::new();
    for pair in route.windows(2) {
        let mut between =
            |from, to| search.reducts(relation, from).steps.into_iter().find(|step| step.0 == to).map(|step| step.1);
        let (symbol, step) = between(pair[0], pair[1]).map_or_else(
            || (forwards.replacen('→', "←", 1), between(pair[1], pair[0])),
            |step| (forwards.into(), Some(step)),
        );
        let rule = step.map(|step| {
            system.rules[search.derivations.rule(search.derivations.redex(&search.kernel, step))].name().into()
        });
        steps.push(typeset::Step { relation: symbol, term: text(search, pair[1]), rule, mark: None });
    }
    let irreducible = steps.is_empty();
    Outcome::Found(Some(Item::Sequence(typeset::Sequence {
        first: text(search, journey.start),
        steps,
        irreducible,
        ..<_>::default()
    })))
}
