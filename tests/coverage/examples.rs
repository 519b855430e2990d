//! Stored proofs that together use every rule. A target replaces one of the three files.

#[allow(dead_code)]
pub struct Example {
    name: &'static str,
    pub input: &'static [u8],
    pub output: &'static [u8],
    pub certificate: &'static [u8],
}

macro_rules! example {
    ($inputs:literal, $outputs:literal, $name:literal) => {
        Example {
            name: $name,
            input: include_bytes!(concat!("../../", $inputs, "/", $name, ".c")),
            output: include_bytes!(concat!("../../", $outputs, "/", $name, ".c")),
            certificate: include_bytes!(concat!("../../", $outputs, "/", $name, ".cert.json")),
        }
    };
}

static EXAMPLES: [Example; 6] = [
    example!("corpus/paper", "proofs/examples", "reduction"),
    example!("corpus/paper", "proofs/examples", "shared_symbol"),
    example!("corpus/written", "corpus/certified", "zero_columns"),
    example!("corpus/paper", "corpus/certified", "poisson_2d"),
    example!("corpus/ffcx", "corpus/certified", "boundary_flux"),
    example!("corpus/ffcx", "corpus/certified", "helmholtz_q2_nf2"),
];

pub fn named_in(bytes: &[u8]) -> Option<&'static Example> {
    let text = String::from_utf8_lossy(bytes);
    EXAMPLES.iter().find(|example| text.contains(example.name))
}

pub fn options() -> cortado::VerifyOptions {
    let mut options = cortado::VerifyOptions::default();
    options.seed = Some(1);
    options
}
