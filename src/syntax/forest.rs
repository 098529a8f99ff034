//! The readings of a text, the choice among them, and what the chosen one means.

use dashu_int::IBig;
use hashbrown::HashMap;

use super::grammar::{Action, Grammar, Production};
use super::lexer::Lexer;
use super::parser::Scope;
use crate::diagnostic::{Diagnostic, Span};
use crate::limits::{Max, deep};
use crate::term::{Builtin, Pattern};
use crate::words::quote;

pub type NodeId = u32;
pub const NONE: u32 = u32::MAX;
/// The most parts in a term that sugar repeats.
const LARGEST_REPEATED: usize = 10_000;
const TOKEN: u16 = u16::MAX;

#[derive(Clone, Copy)]
struct Node {
    production: u16,
    cost: u8,
    start: u32,
    end: u32,
    first_child: u32,
    /// Another reading of the same text.
    other: NodeId,
}

/// The cheapest reading of a node.
#[derive(Clone, Copy)]
struct Choice {
    node: NodeId,
    cost: u32,
    /// The node that is left when parentheses and inclusions are passed over.
    core: NodeId,
    /// Two readings, here or inside, that are equally cheap and mean different things.
    rivals: Option<(NodeId, NodeId)>,
}

pub struct Forest<'g> {
    grammar: &'g Grammar,
    nodes: Vec<Node>,
    children: Vec<NodeId>,
    forked: bool,
    choices: HashMap<NodeId, Choice>,
}

struct Reader<'a, 'g> {
    text: &'a str,
    lexer: &'a Lexer<'g>,
    scope: &'a mut dyn Scope,
}

impl<'g> Forest<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Self { grammar, nodes: Vec::new(), children: Vec::new(), forked: false, choices: HashMap::new() }
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.children.clear();
        self.choices = HashMap::new();
        self.forked = false;
    }

    pub fn add_token(&mut self, span: Span, cost: u8) -> NodeId {
        let (start, end) = (span.start as u32, span.end as u32);
        self.nodes.push(Node { production: TOKEN, cost, start, end, first_child: NONE, other: NONE });
        self.nodes.len() as NodeId - 1
    }

    pub fn add(&mut self, production: u16, children: impl Iterator<Item = NodeId>) -> NodeId {
        let first_child = self.children.len();
        self.children.extend(children);
        let (start, end) =
            (self.node(self.children[first_child]).start, self.node(self.children[self.children.len() - 1]).end);
        let cost = self.grammar.productions[usize::from(production)].cost;
        self.nodes.push(Node { production, cost, start, end, first_child: first_child as u32, other: NONE });
        self.nodes.len() as NodeId - 1
    }

    pub fn add_reading(&mut self, node: NodeId, other: NodeId) {
        if node != other && self.node(node).production != TOKEN {
            let mut last = other;
            while self.node(last).other != NONE {
                last = self.node(last).other;
            }
            self.nodes[last as usize].other = std::mem::replace(&mut self.nodes[node as usize].other, other);
            self.forked = true;
        }
    }

    fn node(&self, id: NodeId) -> Node {
        self.nodes[id as usize]
    }

    fn span(&self, id: NodeId) -> Span {
        Span::new(self.node(id).start as usize, self.node(id).end as usize)
    }

    pub fn is_digits(&self, id: NodeId, text: &str) -> bool {
        let is_number = |id| self.production(id).is_some_and(|production| production.action == Action::Integer);
        let included = std::iter::successors(Some(id), |&id| {
            Some(self.children(id)).filter(|only| only.len() == 1).map(|only| only[0])
        });
        text[self.span(id).start..].starts_with(|c: char| c.is_ascii_digit()) && included.into_iter().any(is_number)
    }

    fn production(&self, id: NodeId) -> Option<&'g Production> {
        self.grammar.productions.get(usize::from(self.node(id).production))
    }

    fn children(&self, id: NodeId) -> &[NodeId] {
        self.production(id)
            .map_or(&[], |production| &self.children[self.node(id).first_child as usize..][..production.pieces.len()])
    }

    fn chosen(&self, id: NodeId) -> NodeId {
        self.choices.get(&id).map_or(id, |choice| choice.node)
    }

    /// The chosen readings of the children that are phrases.
    fn phrases(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.children(id).iter().filter(|&&child| self.node(child).production != TOKEN).map(|&child| self.chosen(child))
    }

    pub fn meaning(
        &mut self,
        root: NodeId,
        text: &str,
        lexer: &Lexer,
        scope: &mut dyn Scope,
    ) -> Result<Pattern, Diagnostic> {
        let mut reader = Reader { text, lexer, scope };
        if self.forked
            && let Some((one, other)) = self.choose(root, &mut reader).rivals
        {
            return Err(self.ambiguity(one, other, text));
        }
        self.lower(self.chosen(root), &mut reader)
    }

    fn choose(&mut self, id: NodeId, reader: &mut Reader) -> Choice {
        if let Some(&choice) = self.choices.get(&id) {
            return choice;
        }
        let mut best = deep(|| self.weigh(id, reader));
        let mut other = self.node(id).other;
        while other != NONE {
            let rival = deep(|| self.weigh(other, reader));
            if rival.cost < best.cost {
                best = rival;
            } else if rival.cost == best.cost {
                let same = rival.core == best.core || self.lower(best.node, reader) == self.lower(other, reader);
                best.rivals = best.rivals.or(rival.rivals).or((!same).then_some((best.core, rival.core)));
            }
            other = self.node(other).other;
        }
        self.choices.insert(id, best);
        best
    }

    /// This one reading, with the best of each of its children.
    fn weigh(&mut self, id: NodeId, reader: &mut Reader) -> Choice {
        let mut choice = Choice { node: id, cost: self.node(id).cost.into(), core: id, rivals: None };
        let passes = self.production(id).is_some_and(|production| production.action == Action::Pass);
        for position in 0..self.children(id).len() {
            let child = self.children(id)[position];
            if self.node(child).production == TOKEN {
                choice.cost += u32::from(self.node(child).cost);
                continue;
            }
            let inner = self.choose(child, reader);
            choice.cost += inner.cost;
            choice.rivals = choice.rivals.or(inner.rivals);
            choice.core = if passes { inner.core } else { id };
        }
        choice
    }

    fn ambiguity(&self, one: NodeId, other: NodeId, text: &str) -> Diagnostic {
        let grouped = |id: NodeId| {
            let parts = self.children(id).iter().map(|&child| {
                let written = &text[self.span(child).range()];
                let core = self.choices.get(&child).map_or(child, |choice| choice.core);
                let bare = self.children(core).len() > 1 && self.span(core) == self.span(child);
                if bare { format!("({written})") } else { written.to_owned() }
            });
            quote(&parts.collect::<Vec<_>>().join(" "))
        };
        let sorts = |id: NodeId| {
            let pieces = self.production(id).into_iter().flat_map(|production| &production.pieces);
            let names = pieces.filter_map(|piece| self.grammar.descriptions[piece.phrase()?.index()].as_deref());
            format!("{} ({})", grouped(id), names.collect::<Vec<_>>().join(", "))
        };
        let span =
            Span::new(self.span(one).start.min(self.span(other).start), self.span(one).end.max(self.span(other).end));
        let (readings, help) = if grouped(one) == grouped(other) {
            (format!("{} or {}", sorts(one), sorts(other)), "write out enough of it to tell which sorts are meant")
        } else {
            (format!("{} or {}", grouped(one), grouped(other)), "add parentheses to say which you mean")
        };
        Diagnostic::error("ambiguous", span, format!("this can be read in two ways: {readings}")).help(help)
    }

    fn lower(&self, mut id: NodeId, reader: &mut Reader) -> Result<Pattern, Diagnostic> {
        let production = loop {
            match (self.production(id), self.phrases(id).next()) {
                (Some(production), Some(inner)) if production.action == Action::Pass => id = inner,
                (Some(production), _) => break production,
                (None, _) => unreachable!("a token is never a phrase"),
            }
        };
        let mut parts = Vec::new();
        for child in self.phrases(id) {
            parts.push(deep(|| self.lower(child, reader))?);
        }
        for &(position, empty) in &production.omitted {
            parts.insert(position, Pattern::Apply(empty, Vec::new()));
        }
        let tokens = self.children(id);
        let last = &reader.text[self.span(tokens[tokens.len() - 1]).range()];
        Ok(match production.action {
            Action::Integer => {
                let digits = Some(last)
                    .filter(|digits| digits.len() <= Max::Digits.get())
                    .and_then(|digits| digits.parse::<IBig>().ok());
                let message = || format!("this integer has more than {}", Max::Digits);
                let value = digits.ok_or_else(|| Diagnostic::error("too-large", self.span(id), message()))?;
                Pattern::Int(if tokens.len() > 1 { -value } else { value })
            }
            Action::Name(sort) => {
                let prefix = if tokens.len() > 1 { &reader.text[self.span(tokens[0]).range()] } else { "" };
                Pattern::Name(sort, [prefix, &reader.lexer.normal(last.trim_matches('"'))].concat().into())
            }
            Action::Leaf(sort) => reader.scope.leaf(&reader.lexer.normal(last), sort, self.span(id).start),
            Action::Append(op) if parts[0].op() == Some(op) => {
                let mut all = parts.remove(0).into_parts();
                all.append(&mut parts);
                Pattern::Apply(op, all)
            }
            Action::Build(op) | Action::Append(op) => Pattern::Apply(op, spliced(parts)),
            Action::Nest { op, slot } => {
                let names = std::mem::replace(&mut parts[slot], Pattern::Meta(0)).into_parts();
                let body = parts.remove(parts.len() - 1);
                names.into_iter().rfold(body, |body, name| {
                    let mut parts = parts.clone();
                    parts[slot] = name;
                    parts.push(body);
                    Pattern::Apply(op, parts)
                })
            }
            Action::Located(op) => {
                parts.splice(0..0, [self.span(id).start, self.span(id).end].map(Pattern::Meta));
                Pattern::Apply(op, parts)
            }
            Action::Chain { op, and } => {
                let latest = if parts[0].op() == Some(and) { &parts[0].parts()[1] } else { &parts[0] };
                let link = Pattern::Apply(op, vec![latest.parts()[1].clone(), parts.remove(1)]);
                Pattern::Apply(and, vec![parts.remove(0), link])
            }
            Action::Template(index) => self.expand(index, parts, self.span(id))?,
            Action::Pass => unreachable!("a production that passes has a phrase"),
        })
    }

    fn expand(&self, index: usize, mut parts: Vec<Pattern>, span: Span) -> Result<Pattern, Diagnostic> {
        let message = "this notation is defined by sugar that comes later, or by itself";
        let template =
            self.grammar.templates[index].as_ref().ok_or_else(|| Diagnostic::error("bad-sugar", span, message))?;
        let mut uses = vec![0; parts.len()];
        template.metas().for_each(|meta| uses[meta] += 1);
        // Sugar that repeats a part doubles it at each level of nesting.
        if parts.iter().zip(&uses).any(|(part, &count)| count > 1 && part.walk().nth(LARGEST_REPEATED).is_some()) {
            return Err(Diagnostic::error(
                "too-large",
                span,
                format!("this notation repeats a term, which may have at most {LARGEST_REPEATED} parts"),
            ));
        }
        Ok(template.fill(&mut |meta| {
            uses[meta] -= 1;
            if uses[meta] == 0 { std::mem::replace(&mut parts[meta], Pattern::Meta(0)) } else { parts[meta].clone() }
        }))
    }

    pub fn locate(&self, root: NodeId, mut path: &[usize]) -> Span {
        let mut id = self.chosen(root);
        while let (Some(production), [position, rest @ ..]) = (self.production(id), path) {
            let omitted = production.omitted.iter().filter(|(at, _)| at <= position);
            let child = match production.action {
                Action::Pass => self.phrases(id).next(),
                Action::Build(_) | Action::Nest { .. } if omitted.clone().all(|(at, _)| at != position) => {
                    let single = |id| {
                        self.production(id).is_some_and(|inner| {
                            inner.action != Action::Append(Builtin::Tuple.op()) || inner.pieces.len() == 1
                        })
                    };
                    path = rest;
                    self.phrases(id).nth(position - omitted.count()).filter(|_| self.phrases(id).all(single))
                }
                _ => None,
            };
            let Some(child) = child else { break };
            id = child;
        }
        self.span(id)
    }
}

fn spliced(parts: Vec<Pattern>) -> Vec<Pattern> {
    if parts.iter().all(|part| !part.is(Builtin::Tuple)) {
        return parts;
    }
    parts.into_iter().flat_map(|part| if part.is(Builtin::Tuple) { part.into_parts() } else { vec![part] }).collect()
}
