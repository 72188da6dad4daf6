//! XML or XTA, and after a line `%%` the queries of a `.q` file.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| dta::fuzzing::read_uppaal(bytes));
