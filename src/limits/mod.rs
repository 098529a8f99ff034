//! The limits on size and work. Steps are counted, never seconds, so results repeat.

mod fuel;
mod max;
mod stack;

pub use fuel::{Fuel, Limit, Watcher};
pub use max::{Max, Setting};
pub use stack::{deep, on_new_segment};

/// The most megabytes in a file.
const FILE_MEGABYTES: usize = 256;
/// The most sorts in a system.
pub const SORTS: usize = 64;
/// The most digits in an integer, written or computed.
const DIGITS: usize = 100_000;
/// The most terms alive in one run. At about 100 bytes each, this caps memory.
const TERMS: usize = 25_000_000;
/// The tallest derivation, or the deepest recursion of a function, that a search follows.
const DEPTH: u32 = 400_000;
/// The steps of work that one search, or the checking of one file, gets by default.
pub const FUEL: u64 = 30_000_000;
/// The steps that a file gets beside `FUEL`, for each of its bytes.
pub const FUEL_PER_BYTE: u64 = 20;
/// The most terms visited to settle one `→*`.
const REACHED_TERMS: usize = 200_000;
/// The most terms in a graph, unless `--limit` says otherwise.
pub const GRAPH_NODES: usize = 1_000_000;
/// The most edges in a graph. Each takes 12 bytes while the graph is built, and 4 afterwards.
const GRAPH_EDGES: usize = 20_000_000;
/// The steps of work that a graph gets by default.
pub const GRAPH_FUEL: u64 = 100_000_000;
/// The most parts of an assertion, written out, that is decided.
pub const ASSERTION_NODES: usize = 500_000;
/// The most paths through a program's branches between two written assertions.
pub const PATHS: usize = 1 << 14;
/// The prover's steps for a condition that is met in a search, and for a comparison of arbitrary integers.
pub const QUICK_PROOF_STEPS: usize = 200_000;
/// The seconds that an outside solver gets for one condition by default.
pub const SOLVER_SECONDS: u64 = 5;
/// The distinct cases that `refute` tries for one property by default.
pub const CASES: u64 = 100_000;
/// With this many cases, `refute` stops at a quarter of its fuel.
pub const ENOUGH_CASES: u64 = 1_000;
/// The largest size that random cases can be aimed at.
pub const CASE_SIZE: u16 = 1_000;
/// The most nodes in a property that `refute` tests.
pub const PROPERTY_NODES: usize = 500;
/// The small terms that are tried for a witness against the confluence of a whole system.
pub const SMALL_TERMS: usize = 20_000;
/// The most characters of one term in a message.
pub const SHOWN_CHARACTERS: usize = 160;
/// The most characters of one printed term.
pub const PRINTED_CHARACTERS: usize = 50_000_000;
