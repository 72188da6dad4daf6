#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| dta::fuzzing::read_pitl(bytes));
