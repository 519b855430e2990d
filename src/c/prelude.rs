//! The one block of definitions that an optimized file may add, and what its names mean.
//!
//! Stored certificates depend on this text: a change needs a new guard name, with the old text
//! still accepted.

/// Every name that an optimized file adds at file scope starts with this, in either case.
pub const PREFIX: &str = "cortado_";

/// The vector types are aligned only as their elements are, so no access can assume more.
///
/// The tuning is fixed because GCC's tuning for Zen reloads a tile's operands for each multiply-add.
/// `noipa` and the null pointer flag avoid a bug of GCC 12: it can address a table from a null base, take
/// that for a trap, conclude that the helper has no effect, and drop the call.
pub const TEXT: &str = r#"#ifndef CORTADO_PRELUDE_1
#define CORTADO_PRELUDE_1
typedef double cortado_d2 __attribute__((vector_size(16), aligned(8), may_alias));
typedef double cortado_d4 __attribute__((vector_size(32), aligned(8), may_alias));
typedef double cortado_d8 __attribute__((vector_size(64), aligned(8), may_alias));
typedef float cortado_f2 __attribute__((vector_size(8), aligned(4), may_alias));
typedef float cortado_f4 __attribute__((vector_size(16), aligned(4), may_alias));
typedef float cortado_f8 __attribute__((vector_size(32), aligned(4), may_alias));
typedef float cortado_f16 __attribute__((vector_size(64), aligned(4), may_alias));
#if defined(__clang__)
#define CORTADO_PORTABLE __attribute__((unused, noinline))
#define CORTADO_TUNE
#define CORTADO_SHUFFLE(cortado_a, cortado_b, ...) __builtin_shufflevector(cortado_a, cortado_b, __VA_ARGS__)
#else
#define CORTADO_PORTABLE __attribute__((unused, noipa, \
  optimize("O2", "fp-contract=fast", "no-tree-vectorize", "no-tree-pre", "no-delete-null-pointer-checks")))
#define CORTADO_TUNE ",tune=skylake-avx512"
#define CORTADO_SHUFFLE(cortado_a, cortado_b, ...) \
  __builtin_shuffle(cortado_a, cortado_b, (__typeof__(__builtin_choose_expr(sizeof(cortado_a[0]) == 8, 0LL, 0)) \
    __attribute__((vector_size(sizeof(cortado_a))))){__VA_ARGS__})
#endif
#if defined(__x86_64__)
#define CORTADO_AVX512 CORTADO_PORTABLE __attribute__((target("avx512f,avx2,fma" CORTADO_TUNE)))
#define CORTADO_AVX2 CORTADO_PORTABLE __attribute__((target("avx2,fma" CORTADO_TUNE)))
#else
#define CORTADO_AVX512 CORTADO_PORTABLE
#define CORTADO_AVX2 CORTADO_PORTABLE
#endif
#if defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)
#define CORTADO_HAS_AVX2 1
#elif defined(__x86_64__)
#define CORTADO_HAS_AVX2 (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#else
#define CORTADO_HAS_AVX2 0
#endif
#if defined(__x86_64__) && defined(__AVX512F__)
#define CORTADO_HAS_AVX512 CORTADO_HAS_AVX2
#elif defined(__x86_64__)
#define CORTADO_HAS_AVX512 (__builtin_cpu_supports("avx512f") && CORTADO_HAS_AVX2)
#else
#define CORTADO_HAS_AVX512 0
#endif
#endif
"#;

pub const SHUFFLE: &str = "CORTADO_SHUFFLE";

/// What a processor offers. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cpu {
    Portable,
    Avx2,
    Avx512,
}

impl Cpu {
    pub const ALL: [Cpu; 3] = [Cpu::Portable, Cpu::Avx2, Cpu::Avx512];

    pub fn name(self) -> &'static str {
        ["portable", "avx2", "avx512"][self as usize]
    }

    /// Marks a helper that may use this level's instructions.
    pub fn attribute(self) -> &'static str {
        ["CORTADO_PORTABLE", "CORTADO_AVX2", "CORTADO_AVX512"][self as usize]
    }

    /// True at run time on a processor of this level or above.
    pub fn guard(self) -> Option<&'static str> {
        [None, Some("CORTADO_HAS_AVX2"), Some("CORTADO_HAS_AVX512")][self as usize]
    }
}

pub fn is_reserved(name: &str) -> bool {
    name.get(..PREFIX.len()).is_some_and(|start| start.eq_ignore_ascii_case(PREFIX))
}

/// Whether a vector type holds floats, and its number of lanes.
pub fn vector_type(name: &str) -> Option<(bool, u8)> {
    let suffix = name.strip_prefix(PREFIX)?;
    let known = ["d2", "d4", "d8", "f2", "f4", "f8", "f16"].contains(&suffix);
    known.then(|| (suffix.starts_with('f'), suffix[1..].parse().unwrap_or(0)))
}
