//! Values to try for an unknown that nothing determines.

use dashu_int::IBig;

use super::heap::{Cell, Cells, Content, Heap};
use crate::kernel::Kernel;
use crate::term::{Builtin, Shape, Sort, SortKind, Term};

impl Heap {
    /// Values to try for an unknown, smallest first. Integers go up to `breadth`; the flag says whether these are all.
    pub fn guesses(&mut self, kernel: &mut Kernel, sort: Sort, breadth: i64) -> (Vec<Cell>, bool) {
        let info = kernel.system.signature.sort(sort);
        let in_sight = self.leaves(&[self.focus]).1;
        let (terms, all): (Vec<Term>, bool) = match info.kind {
            SortKind::Integer => (
                (0..=2 * breadth)
                    .map(|n| kernel.store.int(&IBig::from(if n % 2 == 1 { n / 2 + 1 } else { -n / 2 })))
                    .collect(),
                false,
            ),
            SortKind::Name => {
                let hint = kernel.some_name(sort, &info.name);
                let mut names = vec![kernel.store.fresh_name(hint, &in_sight)];
                names.extend(
                    kernel.store.free_names(&in_sight).into_iter().filter(|&name| kernel.store.is_of(name, sort)),
                );
                (names, false)
            }
            SortKind::Dictionary(op) | SortKind::Set(op) => {
                let (empty, slots) = (self.node(op, &[]), &kernel.system.signature.operator(op).slots);
                let mut entry: Cells = slots.iter().map(|&slot| self.add(Content::Unknown(slot))).collect();
                if slots.len() == 2 {
                    entry.insert(0, self.add(Content::Unknown(sort)));
                }
                return (
                    vec![empty, self.node(if slots.len() == 2 { Builtin::Update.op() } else { op }, &entry)],
                    false,
                );
            }
            _ => return (info.shapes.iter().map(|shape| self.outline(shape)).collect(), sort != super::heap::ANY),
        };
        (terms.into_iter().map(|term| self.add(Content::Term(term))).collect(), all)
    }

    fn outline(&mut self, shape: &Shape) -> Cell {
        match shape {
            Shape::Any => self.add(Content::Unknown(super::heap::ANY)),
            Shape::Sort(sort) => self.add(Content::Unknown(*sort)),
            Shape::Node(op, shapes) => {
                let parts: Cells = shapes.iter().map(|shape| self.outline(shape)).collect();
                self.node(*op, &parts)
            }
        }
    }
}

/// A smallest term of the shape, no taller than `height`.
pub fn smallest(kernel: &mut Kernel, shape: &Shape, height: usize) -> Option<Term> {
    match shape {
        Shape::Any => None,
        Shape::Node(op, shapes) => {
            let parts = shapes
                .iter()
                .map(|shape| smallest(kernel, shape, height.checked_sub(1)?))
                .collect::<Option<Vec<_>>>()?;
            kernel.store.make(*op, &parts)
        }
        Shape::Sort(sort) => {
            let info = kernel.system.signature.sort(*sort);
            match info.kind {
                SortKind::Integer => Some(kernel.store.int(&IBig::ZERO)),
                SortKind::Name => Some(kernel.some_name(*sort, &info.name)),
                SortKind::Dictionary(op) | SortKind::Set(op) => Some(kernel.store.constant(op)),
                _ => {
                    (0..=height).find_map(|height| info.shapes.iter().find_map(|shape| smallest(kernel, shape, height)))
                }
            }
        }
    }
}
