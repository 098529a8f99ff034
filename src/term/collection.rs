//! Dictionaries and sets, kept sorted so that those that map alike, or hold the same, are one term.

use super::store::Tag;
use super::{Op, OpKind, Sort, SortKind, Store, Term, Terms};

impl Store<'_> {
    pub(super) fn set(&mut self, op: Op, mut elements: Vec<Term>) -> Term {
        elements.sort_by_key(|element| element.index());
        elements.dedup();
        self.intern(Tag::Node, op, Sort::default(), &elements)
    }

    /// Keys and values in turn, then perhaps the arbitrary dictionary that they update. Of equal keys the last counts.
    pub(super) fn dictionary(&mut self, op: Op, parts: &[Term]) -> Term {
        let (entries, base) = parts.as_chunks::<2>();
        let mut entries = smallvec::SmallVec::<[[Term; 2]; 8]>::from_slice(entries);
        entries.reverse();
        entries.sort_by_key(|entry| entry[0].index());
        entries.dedup_by_key(|entry| entry[0]);
        if let ([], OpKind::Dictionary { default: Some(default) }) = (base, &self.signature.operator(op).kind) {
            entries.retain(|entry| self.as_int(entry[1]) != Some(default));
        }
        match (entries.as_flattened(), base) {
            ([], [base]) => *base,
            (parts, []) => self.intern(Tag::Node, op, Sort::default(), parts),
            (parts, base) => self.intern(Tag::Node, op, Sort::default(), &[parts, base].concat()),
        }
    }

    /// The kind of collection that the term is, even if it is an arbitrary one.
    pub fn collection_kind(&self, term: Term) -> Option<SortKind> {
        let sort = self.op(term).map_or(self.node(term).sort, |op| self.signature.operator(op).sort);
        let kind = self.signature.sort(self.signature.written_as(sort)).kind;
        matches!(kind, SortKind::List { .. } | SortKind::Dictionary(_) | SortKind::Set(_)).then_some(kind)
    }

    /// A dictionary's entries, and the arbitrary dictionary that they update, if any.
    pub fn entries(&self, dictionary: Term) -> (&[[Term; 2]], Option<Term>) {
        if self.is_opaque(dictionary) {
            return (&[], Some(dictionary));
        }
        let (entries, base) = self.parts(dictionary).as_chunks();
        (entries, base.first().copied())
    }

    /// What the dictionary's own entries say of the key.
    pub fn entry(&self, dictionary: Term, key: Term) -> Option<Term> {
        let (entries, _) = self.entries(dictionary);
        entries.binary_search_by_key(&key.index(), |entry| entry[0].index()).ok().map(|found| entries[found][1])
    }

    /// The elements of a set, or of a list from its right end, and the arbitrary collection that holds the others, if any.
    pub fn elements(&self, mut collection: Term) -> (Vec<Term>, Option<Term>) {
        let mut elements = Vec::new();
        while let (Some(_), Some(SortKind::List { .. }), &[rest, element]) =
            (self.op(collection), self.collection_kind(collection), self.parts(collection))
        {
            elements.push(element);
            collection = rest;
        }
        if self.is_opaque(collection) {
            (elements, Some(collection))
        } else {
            ([&elements, self.parts(collection)].concat(), None)
        }
    }

    /// The collection without the entry or element at `position`.
    pub fn without(&mut self, op: Op, collection: Term, position: usize) -> Term {
        let width = if self.signature.operator(op).kind == OpKind::Set { 1 } else { 2 };
        let mut parts = Terms::from_slice(self.parts(collection));
        parts.drain(position * width..(position + 1) * width);
        self.assemble(op, &parts)
    }
}
