//! Recursion as deep as the input.

use std::cell::Cell;

const STACK_MARGIN: usize = 128 << 10;
const STACK_SEGMENT: usize = 32 << 20;

/// Runs one level of a recursion that may go as deep as the input, on a new stack segment if need be.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    // Asking how large the stack is takes a tenth of a short run, so it waits until some of the stack is used.
    thread_local!(static FIRST_LEVEL: Cell<usize> = const { Cell::new(0) });
    let marker = 0_u8;
    let here = (&raw const marker).addr();
    if FIRST_LEVEL.get() == 0 {
        FIRST_LEVEL.set(here);
    }
    let has_room = FIRST_LEVEL.get().abs_diff(here) < STACK_MARGIN / 2
        || stacker::remaining_stack().is_some_and(|left| left > STACK_MARGIN);
    if has_room { level() } else { stacker::grow(STACK_SEGMENT, level) }
}
