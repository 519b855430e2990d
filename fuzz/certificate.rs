//! Any bytes as the certificate of a stored example.

#![no_main]

const INPUT: &[u8] = include_bytes!("../corpus/paper/reduction.c");
const OUTPUT: &[u8] = include_bytes!("../proofs/examples/reduction.c");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = cortado::VerifyOptions::default();
    options.seed = Some(1);
    let _ = cortado::verify(INPUT, OUTPUT, Some(bytes), &options);
});
