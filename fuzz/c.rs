//! Any bytes through the C reader and lifting.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = cortado::optimize_with(bytes, &cortado::Options::default(), |_| Err(String::new()));
});
