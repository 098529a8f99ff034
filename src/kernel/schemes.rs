//! The conditions `instantiates to` and `generalises`, on particular terms.

use hashbrown::HashSet;

use crate::term::{Occurs, OpKind, Store, Term, Terms};

/// Whether `body` is `scheme` without its outer binders, and with terms for the names that they bind.
/// Given a context, those terms must be distinct names that are free neither in it nor in the scheme.
///
/// Parts are paired as they are stored. `None` if that fails where they might also be paired in another way.
pub fn is_scheme_of(store: &mut Store, scheme: Term, body: Term, context: Option<&Term>) -> Option<bool> {
    let (names, inner) = unquantified(store, scheme, body)?;
    let (mut found, mut is_only_pairing) = (vec![None; names.len()], true);
    let (mut pending, mut seen) = (vec![(inner, body)], HashSet::new());
    while let Some((general, special)) = pending.pop() {
        if let Some(position) = names.iter().position(|&name| name == general) {
            if store.loose(special) > 0 || *found[position].get_or_insert(special) != special {
                return is_only_pairing.then_some(false);
            }
        } else if general != special && seen.insert((general, special)) {
            let Some(op) = store.op(general).filter(|&op| store.op(special) == Some(op)) else {
                return is_only_pairing.then_some(false);
            };
            is_only_pairing &= matches!(store.signature.operator(op).kind, OpKind::Plain | OpKind::Dictionary { .. });
            let (parts, others) = (store.parts(general), store.parts(special));
            if parts.len() != others.len() {
                return is_only_pairing.then_some(false);
            }
            pending.extend(parts.iter().copied().zip(others.iter().copied()));
        }
    }
    let Some(&context) = context else { return Some(true) };
    let found: Terms = found.into_iter().flatten().collect();
    let is_new = |name: Term| [context, scheme].iter().all(|&term| store.occurs(name, term) == Occurs::No);
    let holds = found.iter().enumerate().all(|(at, &it)| store.is_name(it) && is_new(it) && !found[..at].contains(&it));
    (holds || is_only_pairing).then_some(holds)
}

/// The names that a scheme binds outermost, chosen so that none is free in `avoid`, and what lies under them.
fn unquantified(store: &mut Store, scheme: Term, avoid: Term) -> Option<(Vec<Term>, Term)> {
    let signature = store.signature;
    let is_quantifier = |&op: &_| signature.operator(op).slots.len() == 2 && signature.operator(op).scope(1) == [0];
    let (quantifier, mut inner, mut taken) = (store.op(scheme).filter(is_quantifier), scheme, vec![avoid]);
    while quantifier.is_some() && store.op(inner) == quantifier {
        let parts = store.open_afresh(inner, &taken)?;
        taken.push(parts[0]);
        inner = parts[1];
    }
    Some((taken.split_off(1), inner))
}
