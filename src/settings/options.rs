//! What the user can choose.

use crate::ir::Scalar;
use crate::settings::machine::{AVX2, AVX512, Machine, NEON, PORTABLE};
use clap::ValueEnum;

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
    /// NEON for 64-bit Arm, and portable code
    Neon,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub mode: Mode,
    pub target: Target,
    /// T_H, the most bytes of pre-evaluated tables. With `None` it is 256 KiB, which `fast` may
    /// exceed up to 1 MiB where it predicts a gain.
    pub memory_limit: Option<u64>,
    /// Whether to write the loop over a mesh too, and to choose each plan for its time in that loop.
    pub mesh_loop: bool,
    #[cfg(test)]
    pub(crate) planted: Option<&'static str>,
    /// Asks for tiles without vectors, and so without padding.
    #[cfg(test)]
    pub(crate) has_single_lanes: bool,
}

impl Mode {
    pub(crate) fn name(self) -> String {
        self.to_possible_value()
            .map_or_else(String::new, |value| value.get_name().into())
    }
}

impl Target {
    /// From the widest to the narrowest.
    pub(crate) fn machines(self) -> &'static [Machine] {
        match self {
            Target::All => &[AVX512, AVX2, PORTABLE],
            Target::Avx512 => &[AVX512, PORTABLE],
            Target::Avx2 => &[AVX2, PORTABLE],
            Target::Neon => &[NEON, PORTABLE],
            Target::Portable | Target::Scalar => &[PORTABLE],
        }
    }

    /// Those that the target is meant for.
    pub(crate) fn machines_without_fallback(self) -> &'static [Machine] {
        let machines = self.machines();
        &machines[..(machines.len() - 1).max(1)]
    }

    /// The lanes of the vectors in the variant for `machine`.
    pub(crate) fn width(self, machine: &Machine, scalar: Scalar) -> usize {
        if self == Target::Scalar {
            1
        } else {
            machine.width(scalar)
        }
    }
}
