//! What the user can choose.

use crate::c::prelude::Cpu;
use clap::ValueEnum;

/// T_H when none is given.
pub const MEMORY_LIMIT: u64 = 256 << 10;

/// How rewrites are chosen. Every mode is certified.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Mode {
    /// The input, unchanged
    None,
    /// Code motion only (the paper's cfO1)
    Licm,
    /// Sharing elimination, with no pre-evaluation
    Quadrature,
    /// Pre-evaluate all that can be, up to 8 MiB of tables
    Tensor,
    /// The fewest operations under the memory limit (the paper's cfO2)
    Paper,
    /// The least predicted time
    #[default]
    Fast,
}

/// The processors to write code for. Each vector target keeps a portable fallback.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Target {
    /// AVX-512, AVX2 and portable code, chosen at run time
    #[default]
    All,
    /// AVX-512 and portable code
    Avx512,
    /// AVX2 and portable code
    Avx2,
    /// 128-bit vectors for any processor
    Portable,
    /// Plain loops, with exactly the reported operations
    Scalar,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub mode: Mode,
    pub target: Target,
    /// T_H, the most bytes of pre-evaluated tables. With `None` it is 256 KiB, which `fast` may
    /// exceed up to 1 MiB where it predicts a gain.
    pub memory_limit: Option<u64>,
    #[cfg(test)]
    pub(crate) planted: Option<&'static str>,
}

impl Mode {
    pub(crate) fn name(self) -> String {
        self.to_possible_value().map_or_else(String::new, |value| value.get_name().into())
    }
}

impl Target {
    /// From the widest to the narrowest.
    pub(crate) fn cpus(self) -> &'static [Cpu] {
        match self {
            Target::All => &[Cpu::Avx512, Cpu::Avx2, Cpu::Portable],
            Target::Avx512 => &[Cpu::Avx512, Cpu::Portable],
            Target::Avx2 => &[Cpu::Avx2, Cpu::Portable],
            Target::Portable | Target::Scalar => &[Cpu::Portable],
        }
    }

    pub(crate) fn widest(self) -> Cpu {
        self.cpus()[0]
    }
}
