//! Any bytes as an input, through the C reader and lifting, and as an output, through the checker's interpreter.

#![no_main]

mod examples;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = cortado::optimize_with(bytes, &cortado::Options::default(), |_| Err(String::new()));
    if let Some(example) = examples::named_in(bytes) {
        let _ = cortado::verify(
            example.input,
            bytes,
            Some(example.certificate),
            &examples::options(),
        );
    }
});
