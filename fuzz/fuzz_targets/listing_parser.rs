//! A listing goes on to the type checker, since the parser makes up parts of its tree.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"DTA:") || bytes.starts_with(b"Collection:") {
        dta::fuzzing::check_model(bytes);
    }
});
