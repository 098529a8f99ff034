//! Answers goals whose known parts determine the others, and remembers each goal's answers.
//!
//! It works in rounds, each deeper than the last. A goal that meets itself uses the answers found so far, and a round
//! that is cut nowhere and finds nothing new shows that there is no more.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::Doubt;
use super::derivations::{Derivation, Derivations, NONE};
use super::modes::{Modes, Outline};
use crate::kernel::{Flow, Frame, Host, Kernel, Naming, Refusal, run};
use crate::limits::{Limit, Max, deep};
use crate::term::{Occurs, Term};

const FIRST_DEPTH: u32 = 24;
const DEEPENING: u32 = 32;
/// A goal with more answers than this finds repeats by hashing.
const SCANNED_ANSWERS: u32 = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Breadth {
    /// Parts an associative operator in one way only.
    Narrow,
    Full,
    /// Also keeps the other derivations of each answer.
    EveryDerivation,
}

pub struct Answers {
    pub found: Vec<Derivation>,
    /// Why there may be more.
    pub doubt: Option<Doubt>,
    /// If none was found, the deepest goal that no rule fits.
    pub stuck: Option<Term>,
}

#[derive(Clone, Copy)]
struct Entry {
    first: u32,
    last: u32,
    count: u32,
    /// The round in which it was last tried.
    round: u32,
    complete: bool,
    doubtful: bool,
}

pub struct Table {
    breadth: Breadth,
    modes: Modes,
    entries: Vec<Entry>,
    /// The entry of each goal, by its index as it is written, so that answers keep the goal's own bound names.
    by_goal: Vec<u32>,
    crowded: HashMap<(u32, Term), u32>,
    doubts: HashMap<u32, Doubt>,
    /// For a goal with no answer, the deepest such goal under it, and how far down that is.
    stuck: HashMap<u32, (Term, u32)>,
    round: u32,
    first_depth: u32,
    /// The goal whose names are all tried for each bound or new one, if this table is for that goal alone.
    names_from: Option<Term>,
}

impl Table {
    pub fn new(breadth: Breadth) -> Self {
        let (modes, entries, by_goal, crowded, doubts, stuck) = Default::default();
        Self {
            breadth,
            modes,
            entries,
            by_goal,
            crowded,
            doubts,
            stuck,
            round: 0,
            first_depth: FIRST_DEPTH,
            names_from: None,
        }
    }

    /// A table for one goal, which takes no name to be fresh without trying the others.
    pub fn with_names_of(goal: Term) -> Self {
        Self { names_from: Some(goal), ..Self::new(Breadth::Full) }
    }

    pub fn chooses_names(&self) -> bool {
        self.modes.choose_names()
    }

    pub fn answers(
        &mut self,
        kernel: &mut Kernel,
        derivations: &mut Derivations,
        goal: Term,
        one_is_enough: bool,
    ) -> Option<Answers> {
        kernel.store.op(goal).filter(|_| self.modes.prepare(kernel.system, Outline::of(&kernel.store, goal).key))?;
        let id = self.entry(goal);
        let deepest = Max::Depth.get() as u32;
        let mut depth = self.first_depth.min(deepest);
        let stopped = loop {
            self.round += 1;
            let mut round = Round {
                table: self,
                kernel,
                derivations,
                depth,
                cut: false,
                grew: false,
                unfinished: Vec::new(),
                trying: Trying::default(),
            };
            let result = round.solve(goal);
            let Round { cut, grew, unfinished, .. } = round;
            let entry = self.entries[id as usize];
            match result {
                Err(limit) => break Some(Doubt::Limit(limit)),
                Ok(_) if entry.complete => {
                    self.first_depth = depth.min(FIRST_DEPTH * DEEPENING);
                    break None;
                }
                Ok(_) if one_is_enough && entry.count > 0 => break Some(Doubt::Unexplored),
                Ok(_) if cut && depth == deepest => break Some(Doubt::Limit(Limit::Depth)),
                Ok(_) if cut => depth = (depth * DEEPENING).min(deepest),
                Ok(_) if grew => {}
                Ok(_) => {
                    self.settle(&unfinished);
                    break None;
                }
            }
        };
        let first = Some(self.entries[id as usize].first).filter(|&first| first != NONE);
        let found = std::iter::successors(first, |&answer| derivations.next(answer)).map(Derivation).collect();
        let stuck = first.is_none().then(|| self.stuck.get(&id).map_or(goal, |stuck| stuck.0));
        Some(Answers { found, doubt: stopped.or(self.entries[id as usize].doubtful.then(|| self.doubts[&id])), stuck })
    }

    /// Goals that depend on each other are complete together, and share their doubts.
    fn settle(&mut self, unfinished: &[u32]) {
        let doubt = unfinished.iter().find_map(|id| self.doubts.get(id).copied());
        for &id in unfinished {
            (self.entries[id as usize].complete, self.entries[id as usize].doubtful) = (true, doubt.is_some());
            self.doubts.extend(doubt.map(|doubt| (id, doubt)));
        }
    }

    #[inline]
    fn entry(&mut self, goal: Term) -> u32 {
        if goal.written_index() >= self.by_goal.len() {
            self.by_goal.resize(goal.written_index() + 1024, NONE);
        }
        if self.by_goal[goal.written_index()] == NONE {
            self.by_goal[goal.written_index()] = self.entries.len() as u32;
            self.entries.push(Entry { first: NONE, last: NONE, count: 0, round: 0, complete: false, doubtful: false });
        }
        self.by_goal[goal.written_index()]
    }
}

/// The goal whose rules are being run.
#[derive(Clone, Copy, Default)]
struct Trying {
    goal: Term,
    entry: u32,
    rule: u32,
    /// Whether it used answers that may still grow.
    provisional: bool,
    /// Whether it has no unknown part, so that one answer is all.
    ground: bool,
}

struct Round<'a, 's> {
    table: &'a mut Table,
    kernel: &'a mut Kernel<'s>,
    derivations: &'a mut Derivations,
    /// How much deeper it may go.
    depth: u32,
    cut: bool,
    grew: bool,
    unfinished: Vec<u32>,
    trying: Trying,
}

impl Round<'_, '_> {
    fn solve(&mut self, goal: Term) -> Result<u32, Limit> {
        let id = self.table.entry(goal);
        let entry = &mut self.table.entries[id as usize];
        if entry.complete || entry.round == self.table.round {
            return Ok(id);
        } else if self.depth == 0 {
            self.cut = true;
            return Ok(id);
        }
        entry.round = self.table.round;
        let outer = std::mem::replace(&mut self.trying, Trying { goal, entry: id, ..Trying::default() });
        self.depth -= 1;
        let ended = deep(|| self.try_rules(goal))?;
        self.depth += 1;
        let tried = std::mem::replace(&mut self.trying, outer);
        let entry = &mut self.table.entries[id as usize];
        entry.complete = ended.is_break() || !tried.provisional;
        entry.doubtful &= ended.is_continue();
        if !entry.complete {
            self.unfinished.push(id);
        }
        Ok(id)
    }

    fn try_rules(&mut self, goal: Term) -> Result<Flow, Limit> {
        let (system, store) = (self.kernel.system, &self.kernel.store);
        let outline = Outline::of(store, goal);
        let Some(Some(mode)) = self.table.modes.get(outline.key).cloned() else { return Ok(Flow::Continue(())) };
        self.trying.ground = outline.key.1.count_ones() as usize == store.parts(goal).len();
        for compiled in mode.iter() {
            if !compiled.admits(&self.kernel.store, goal, outline) {
                continue;
            }
            let naming = if self.table.names_from.is_some() { Naming::Every } else { Naming::AsPlanned };
            let mut frame =
                Frame::new(&system.rules[compiled.rule], &compiled.plan, self.kernel.store.parts(goal), naming);
            frame.surroundings = self.table.names_from.unwrap_or_default();
            frame.narrow = self.table.breadth == Breadth::Narrow;
            self.trying.rule = compiled.rule as u32;
            if run(self, &mut frame)?.is_break() {
                return Ok(Flow::Break(()));
            }
            if let Some(term) = frame.doubt {
                self.doubt(if self.kernel.store.is_concrete(term) { Doubt::Unexplored } else { Doubt::Open(term) });
            }
        }
        Ok(Flow::Continue(()))
    }

    fn doubt(&mut self, doubt: Doubt) {
        self.table.entries[self.trying.entry as usize].doubtful = true;
        let known = self.table.doubts.entry(self.trying.entry).or_insert(doubt);
        *known = if *known == Doubt::Renamed { doubt } else { *known };
    }

    /// The answer with this judgment that the goal at hand already has.
    fn repeat(&self, judgment: Term) -> Option<u32> {
        let entry = self.table.entries[self.trying.entry as usize];
        let first = std::iter::successors(Some(entry.first).filter(|&first| first != NONE), |&answer| {
            self.derivations.next(answer)
        });
        let scanned = first
            .take(SCANNED_ANSWERS as usize)
            .find(|&answer| self.derivations.judgment(Derivation(answer)) == judgment);
        scanned.or_else(|| {
            (entry.count > SCANNED_ANSWERS).then(|| self.table.crowded.get(&(self.trying.entry, judgment)).copied())?
        })
    }
}

impl<'s> Host<'s> for Round<'_, 's> {
    fn kernel(&mut self) -> &mut Kernel<'s> {
        self.kernel
    }

    fn first(&mut self, _: usize, goal: Term, _: &mut Frame) -> Result<Option<u32>, Limit> {
        let id = self.solve(goal)?;
        let entry = self.table.entries[id as usize];
        self.trying.provisional |= !entry.complete;
        if entry.doubtful {
            self.doubt(self.table.doubts[&id]);
        }
        if entry.count == 0 && entry.complete && self.table.entries[self.trying.entry as usize].count == 0 {
            let (stuck, below) = self.table.stuck.get(&id).copied().unwrap_or((goal, 0));
            let known = self.table.stuck.entry(self.trying.entry).or_insert((stuck, 0));
            *known = if below >= known.1 { (stuck, below + 1) } else { *known };
        }
        Ok(Some(entry.first).filter(|&first| first != NONE))
    }

    #[inline]
    fn candidate(&self, candidate: u32) -> (Term, Option<u32>) {
        (self.derivations.judgment(Derivation(candidate)), self.derivations.next(candidate))
    }

    // Kept out of the frames that a tall derivation stacks up.
    #[inline(never)]
    fn found(&mut self, frame: &mut Frame) -> Result<Flow, Limit> {
        let (rule, id) = (self.trying.rule as usize, self.trying.entry);
        let mut premises = SmallVec::<[Derivation; 4]>::new();
        frame.chosen.iter().for_each(|&chosen| premises.push(Derivation(chosen)));
        let theorem = match self.derivations.check(self.kernel, rule, frame.values(), &premises) {
            Ok(theorem) => theorem,
            Err(Refusal::Limit(limit)) => return Err(limit),
            Err(refusal) => {
                frame.doubt = if let Refusal::Open(term) = refusal { Some(term) } else { frame.doubt };
                return Ok(Flow::Continue(()));
            }
        };
        let (judgment, store) = (theorem.statement(), &self.kernel.store);
        // A name that was made up and shows in the answer stands for many others.
        if frame.invented.iter().any(|&name| {
            store.occurs(name, judgment) == Occurs::Yes && store.occurs(name, self.trying.goal) == Occurs::No
        }) {
            self.doubt(Doubt::Renamed);
        }
        match self.repeat(judgment) {
            Some(known) if self.table.breadth == Breadth::EveryDerivation => {
                let other = self.derivations.keep(theorem, rule, &premises);
                self.derivations.add_alternative(Derivation(known), other);
            }
            Some(_) => {}
            None => {
                let answer = self.derivations.keep(theorem, rule, &premises);
                let entry = &mut self.table.entries[id as usize];
                if entry.count == 0 {
                    entry.first = answer.0
                } else {
                    self.derivations.chain(entry.last, answer)
                }
                (entry.last, entry.count, self.grew) = (answer.0, entry.count + 1, true);
                if entry.count > SCANNED_ANSWERS {
                    self.table.crowded.insert((id, judgment), answer.0);
                }
            }
        }
        Ok(if self.trying.ground && self.table.breadth != Breadth::EveryDerivation {
            Flow::Break(())
        } else {
            Flow::Continue(())
        })
    }
}
