//! The processors that code is written for, each described once.

use checker::c::prelude::Cpu;
use checker::c::scalar::Scalar;

pub struct Machine {
    /// Its attribute and its guard, which the checker must know too.
    pub cpu: Cpu,
    vector_bytes: usize,
    pub registers: usize,
    /// Whether one instruction picks any lanes from two vectors.
    pub shuffles_two_vectors: bool,
    /// A fallback seldom runs, so its code is kept short.
    pub is_fallback: bool,
    pub costs: Costs,
    /// From the nearest.
    pub caches: [Cache; 3],
}

/// In cycles, or in instructions where a name says so.
pub struct Costs {
    /// The vector operations or loads issued in one cycle, and the scalar ones.
    pub vector_ports: f64,
    pub scalar_ports: f64,
    /// Before a task's first result can be used, and between two additions to one sum.
    pub task_latency: f64,
    pub add_latency: f64,
    pub division_instructions: f64,
    pub call_instructions: f64,
}

pub struct Cache {
    /// The bytes of tables that it holds beside the kernel's other data.
    pub bytes: f64,
    pub bytes_per_cycle: f64,
}

/// Measured with AVX2. The other machines share them until they are measured too.
const COSTS: Costs = Costs {
    vector_ports: 2.0,
    scalar_ports: 2.0,
    task_latency: 10.0,
    add_latency: 4.0,
    division_instructions: 10.0,
    call_instructions: 40.0,
};

const CACHES: [Cache; 3] = [
    Cache {
        bytes: 32e3,
        bytes_per_cycle: f64::INFINITY,
    },
    Cache {
        bytes: 7e5,
        bytes_per_cycle: 40.0,
    },
    Cache {
        bytes: f64::INFINITY,
        bytes_per_cycle: 16.0,
    },
];

pub const PORTABLE: Machine = Machine {
    cpu: Cpu::Portable,
    vector_bytes: 16,
    registers: 16,
    shuffles_two_vectors: false,
    is_fallback: true,
    costs: COSTS,
    caches: CACHES,
};

pub const AVX2: Machine = Machine {
    cpu: Cpu::Avx2,
    vector_bytes: 32,
    is_fallback: false,
    ..PORTABLE
};

pub const AVX512: Machine = Machine {
    cpu: Cpu::Avx512,
    vector_bytes: 64,
    registers: 32,
    shuffles_two_vectors: true,
    ..AVX2
};

/// 64-bit Arm. Its multiply-add is fused, and `zip` and `ext` pick from two vectors.
pub const NEON: Machine = Machine {
    cpu: Cpu::Neon,
    vector_bytes: 16,
    ..AVX512
};

impl Machine {
    /// The lanes of a full vector.
    pub fn width(&self, scalar: Scalar) -> usize {
        self.vector_bytes / scalar.bytes()
    }

    /// The independent additions that keep its arithmetic units busy.
    pub fn chains(&self) -> usize {
        (self.costs.vector_ports * self.costs.add_latency) as usize
    }

    /// The registers that a tile may keep sums in.
    pub fn accumulators(&self) -> usize {
        self.registers * 3 / 4
    }
}
