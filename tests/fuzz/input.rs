//! The one fuzz target. `FUZZ_ENDING` says what kind of file the input is.
#![no_main]

use std::sync::LazyLock;

static ENDING: LazyLock<String> = LazyLock::new(|| std::env::var("FUZZ_ENDING").expect("FUZZ_ENDING is set"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hence::fuzz(&ENDING, bytes));
