//! Recursion as deep as the input.

use std::cell::Cell;

const MARGIN: usize = 128 << 10;
const SEGMENT: usize = 32 << 20;
const UNKNOWN: usize = usize::MAX;

thread_local! {
    /// The stack, which grows downwards, has room above this address.
    static FLOOR: Cell<usize> = const { Cell::new(UNKNOWN) };
}

/// Runs one level of a recursion that may go as deep as the input, on a new stack segment if need be.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    if here() > FLOOR.get() || lower_floor() { level() } else { on_new_segment(SEGMENT, level) }
}

#[inline(always)]
fn here() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

/// Whether there is room after all.
#[cold]
fn lower_floor() -> bool {
    // Asking how large the stack is takes a tenth of a short run, so it waits until some of the stack is used.
    let room = match FLOOR.get() {
        UNKNOWN => Some(MARGIN / 2),
        _ => stacker::remaining_stack().and_then(|left| left.checked_sub(MARGIN)),
    };
    room.map(|room| FLOOR.set(here().saturating_sub(room))).is_some()
}

/// Runs `level` on a stack of its own. Only the part that is used is ever mapped in.
#[cold]
#[inline(never)]
pub fn on_new_segment<T>(bytes: usize, level: impl FnOnce() -> T) -> T {
    /// Holds through a panic too, which a server outlives.
    struct Restore(usize);
    impl Drop for Restore {
        fn drop(&mut self) {
            FLOOR.set(self.0);
        }
    }
    let _outer = Restore(FLOOR.replace(UNKNOWN));
    stacker::grow(bytes, level)
}
