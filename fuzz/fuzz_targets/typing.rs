#![no_main]

use rocsmith_oracles::FuzzTarget;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| rocsmith_fuzz::run(FuzzTarget::Typing, bytes));
