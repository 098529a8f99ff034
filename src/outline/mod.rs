//! Annotated programs. Only the triple that `program` reads from the text is trusted. All else proposes a derivation,
//! and the kernel checks each step of it.
//!
//! `program` gives each statement the rule that concludes it, `flow` plans how assertions pass through that rule, and
//! `elaborate` computes them. `trail` remembers which written assertion a computed one came from.

mod elaborate;
mod flow;
mod program;
mod trail;
mod values;

pub use elaborate::{Elaboration, Halt, Obligation, Origin, Start, elaborate};
pub use flow::Consequence;
pub use program::{Program, of_triple, read};
pub use trail::{Role, Target};
pub use values::{Values, conjuncts};
