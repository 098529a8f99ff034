//! Terms made from a system's grammar alone.

mod enumerate;
mod vocabulary;

pub use enumerate::{Enumeration, FREE_NAMES, LARGEST};
pub use vocabulary::Vocabulary;
