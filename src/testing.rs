//! What the unit tests share: systems, terms from text, and seeded random terms.

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

use crate::check::Reading;
use crate::diagnostic::{Diagnostic, Source};
use crate::kernel::Kernel;
use crate::limits::Fuel;
use crate::system::{Import, NoFiles, Resolver, System};
use crate::term::{Op, Shape, Sort, SortKind, Term};

pub fn built_in(name: &str) -> System {
    System::load(&Import::new(name), None, &NoFiles).unwrap()
}

pub fn from_text(text: &str) -> System {
    load(text).unwrap()
}

pub fn load(text: &str) -> Result<System, Vec<Diagnostic>> {
    struct One<'a>(&'a str);
    impl Resolver for One<'_> {
        fn read(&self, path: &str, _: Option<&str>) -> Result<Source, Diagnostic> {
            Ok(Source { name: path.into(), text: self.0.into() })
        }
    }
    System::load(&Import::new("test.rules"), None, &One(text))
}

pub fn kernel(system: &System) -> Kernel<'_> {
    Kernel::new(system, Fuel::new(1_000_000))
}

pub fn sort(system: &System, metavariable: &str) -> Sort {
    system.metavariables.sort_of(metavariable).unwrap()
}

pub fn term(kernel: &mut Kernel, metavariable: &str, text: &str) -> Term {
    Reading::new(kernel.system).term(kernel, text, sort(kernel.system, metavariable)).unwrap()
}

pub fn for_all(cases: u64, property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(120, 7)).tests(cases).quickcheck(property);
}

/// The choices that make a term. Fewer and smaller ones make a smaller term, so they shrink well.
#[derive(Clone, Debug)]
pub struct Choices(Vec<u8>);

impl Arbitrary for Choices {
    fn arbitrary(source: &mut Gen) -> Self {
        Self(Vec::arbitrary(source))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Self))
    }
}

impl Choices {
    pub fn below(&mut self, bound: usize) -> usize {
        usize::from(self.0.pop().unwrap_or(0)) % bound
    }

    /// A term of the sort, unless it cannot be finished within the depth.
    pub fn term(&mut self, kernel: &mut Kernel, sort: Sort, depth: usize) -> Option<Term> {
        let signature = &kernel.system.signature;
        match signature.sort(sort).kind {
            SortKind::Integer => Some(kernel.store.int(&(self.below(7) as i64 - 2).into())),
            SortKind::Name => Some(kernel.some_name(sort, ["x", "y", "z"][self.below(3)])),
            SortKind::Dictionary(op) | SortKind::Set(op) => {
                let slots = signature.operator(op).slots.repeat(self.below(3));
                self.node(kernel, op, &slots.into_iter().map(Shape::Sort).collect::<Vec<_>>(), depth)
            }
            _ => {
                let shapes = &signature.sort(sort).shapes;
                let first = self.below(shapes.len());
                (0..shapes.len()).find_map(|offset| self.shape(kernel, &shapes[(first + offset) % shapes.len()], depth))
            }
        }
    }

    fn shape(&mut self, kernel: &mut Kernel, shape: &Shape, depth: usize) -> Option<Term> {
        match shape {
            Shape::Any => None,
            Shape::Sort(sort) => self.term(kernel, *sort, depth),
            Shape::Node(op, shapes) => self.node(kernel, *op, shapes, depth),
        }
    }

    fn node(&mut self, kernel: &mut Kernel, op: Op, shapes: &[Shape], depth: usize) -> Option<Term> {
        let parts: Option<Vec<Term>> =
            shapes.iter().map(|shape| self.shape(kernel, shape, depth.checked_sub(1)?)).collect();
        kernel.store.make(op, &parts?)
    }
}
