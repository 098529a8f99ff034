//! Shared terms, with binders, substitution, integers, dictionaries and sets.
//! Invariant: two terms of one store are `==` exactly when they are the same up to the names of bound variables.

mod binding;
mod collection;
mod index;
mod nameless;
mod pattern;
mod shapes;
mod signature;
mod store;
#[cfg(test)]
mod tests;

pub use binding::Occurs;
pub use pattern::Pattern;
pub use signature::{Builtin, Op, OpKind, Operator, Shape, Signature, Sort, SortInfo, SortKind, Sorts};
pub use store::{Store, Term, Terms, View};
