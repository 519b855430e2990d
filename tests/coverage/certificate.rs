//! Any bytes as a certificate, through the checker and `explain`.

#![no_main]

mod examples;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    cortado::explain_in_every_format(bytes);
    if let Some(example) = examples::named_in(bytes) {
        let _ = cortado::verify(
            example.input,
            example.output,
            Some(bytes),
            &examples::options(),
        );
    }
});
