//! The numbers that trade the speed of the output against the optimizer's time. None bears on soundness.
//!
//! Other numbers stand beside what they are facts of: a processor's in `machine`, the time model's own counts in
//! `emit::model`, those that guard accuracy in `ir` and `algebra`, and the limits that keep hostile input from running
//! for ever beside the loop that each ends.

/// T_H when none is given, and what `fast` may then use where it predicts a gain.
pub const MEMORY_LIMIT: u64 = 256 << 10;
pub const FAST_MEMORY_LIMIT: u64 = 1 << 20;
/// The most bytes of tables, and the most terms, that pre-evaluation may make when no cost model holds it back.
pub const TENSOR_BYTES: u64 = 8 << 20;
pub const TENSOR_TERMS: u64 = 10_000;

/// Finding monomials.
pub mod form {
    /// An expression that would expand past this many terms stays one symbol.
    pub const MOST_TERMS: usize = 1024;
    /// The most point factors in a scalar that is split, and the most atoms in one of them.
    pub const MOST_PARTS: usize = 32;
    pub const MOST_ATOMS: usize = 12;
    /// The most terms of a coefficient that is written out.
    pub const MOST_FIELD_TERMS: u32 = 256;
    /// The checker's solver must see that two cell factors are equal, which it can for ones this shallow.
    pub const SHALLOW: u32 = 12;
    /// Output loops this short, beyond the test and trial loops, run over the components of a vector.
    pub const MOST_COMPONENTS: usize = 4;
    /// The most entries that a table may grow to when two loops become one.
    pub const MOST_FUSED_ENTRIES: usize = 1 << 18;
    /// The most basis functions of a field whose conditioning is examined.
    pub const MOST_EXAMINED: usize = 128;
}

pub mod passes {
    /// The longest sum over a cell's vertices or degrees of freedom that is written out.
    pub const SHORT_SUM: usize = 12;
    /// The shortest run of zero columns that splits a loop, in scalars and in vectors.
    pub const ZERO_RUN: usize = 2;
    pub const ZERO_RUN_IN_VECTORS: usize = 4;
    /// Below this extent a triangle saves no vector.
    pub const LEAST_TRIANGLE: usize = 7;
    /// The most terms that Z3 should have to expand to show two values or two blocks equal.
    pub const EQUALITY_TERMS: f64 = 2e4;
    /// With fewer functions in its largest basis, no grid is looked for: the dense sums are as short.
    pub const LEAST_GRID_MEMBERS: usize = 8;
    /// A table is read through its modes if that takes at most this share of the operations. They share more loads.
    pub const MODES_BREAK_EVEN: f64 = 1.05;
    /// A basis of low rank has at most this share of the points.
    pub const RANK_OF_POINTS: f64 = 0.75;
    /// The most multiply-adds spent on factoring one set of tables.
    pub const FACTORING_WORK: usize = 1 << 28;
    /// From this many quotients on, they share a reciprocal. One in a loop that its divisor is outside of counts as that many.
    pub const SHARED_QUOTIENTS: usize = 3;
}

/// The budgets of equality saturation.
pub mod saturation {
    pub const MOST_LEAVES: usize = 12;
    pub const NODES: usize = 300;
    pub const ITERATIONS: usize = 5;
    /// The most regions of different shapes that one kernel may saturate.
    pub const SHAPES: usize = 200;
}

pub mod search {
    /// Up to this many candidates, every bipartition is costed. Past that, at most `GREEDY_BUDGET` are.
    pub const EXHAUSTIVE: usize = 16;
    pub const GREEDY_BUDGET: usize = 2048;
    /// Loops up to this long may be written out, so that the zeros and ones of their tables fold away.
    pub const SHORT_LOOP: usize = 6;
    /// The most rows or entries that writing out may make. Each is code of its own for the C compiler.
    pub const MOST_WRITTEN_OUT: u64 = 256;
    /// With more monomials than this, only plans that treat them alike are timed.
    pub const FEW_MONOMIALS: usize = 6;
    /// The most γ that a plan may compute in straight-line code.
    pub const LONGEST_EXPANSION: u64 = 512;
    /// The most table entries times points that a plan may compute and check, since `fast` runs in the user's JIT.
    pub const TABULATION_WORK: u64 = 1 << 25;
    /// The most memory limits that `explain` tries. Each takes as long as deciding did.
    pub const MOST_LIMITS_TRIED: usize = 2;
}

pub mod emit {
    /// The most bytes of buffers. With spills, a kernel then fits a thread's stack of 128 KiB.
    pub const STACK_BYTES: usize = 100 << 10;
    pub const MOST_PARTS: usize = 64;
    /// The bytes of temporaries for one strip of rows, where the whole matrix's do not fit.
    pub const STRIP_BYTES: usize = 32 << 10;
    /// The bytes of temporaries for one chunk of points, and the fewest points in one.
    pub const CHUNK_BYTES: usize = 14 << 10;
    pub const LEAST_CHUNK: usize = 20;
    /// The bytes of one slab of a factorized matrix.
    pub const SLAB_BYTES: usize = 10 << 10;
    /// Tables this large come from far away, and are read fastest in order. A chunk is then about one tile wide.
    pub const STREAMED_BYTES: u64 = 96 << 10;
    pub const STREAMED_CHUNK: usize = 16;
    /// A sum this short is written out when it has too few accumulators to hide the latency of addition.
    pub const UNROLLED_SUM: usize = 36;
    /// A tile of a sum factorization is written out if it has at most this many products.
    pub const UNROLLED_TILE: usize = 64;
    /// The most vectors in a row of a tile.
    pub const WIDEST_TILE: usize = 12;
    /// The most vectors in a row of a matrix's tile, and of a small triangle's.
    pub const MOST_TILE_COLUMNS: usize = 6;
    pub const TRIANGLE_COLUMNS: usize = 3;
    /// The steps in which a large triangle is computed. Each is code of its own.
    pub const TRIANGLE_BANDS: usize = 3;
    pub const TRIANGLE_BANDS_IN_FALLBACK: usize = 2;
    /// The most products in a triangle whose tiles are written out one by one.
    pub const SMALL_TRIANGLE: usize = 300;
    /// A sum of this many scalars times tables becomes a loop.
    pub const LONG_CHAIN: usize = 10;
    /// With fewer points, sums across lanes cost more than they save. With fewer rows, vectors are not full.
    pub const DOT_POINTS: usize = 32;
    pub const DOT_ROWS: usize = 9;
    /// The widest stride in the output that shuffles can interleave.
    pub const INTERLEAVE: i64 = 4;
    /// Building a wider vector from scalars costs more than it saves.
    pub const PACKED_LANES: usize = 4;
    /// A loop with fewer instructions in it would spend its time on counting.
    pub const SHORT_BODY: usize = 64;
    /// A short row with at most this many nodes costs less written out than as a loop.
    pub const WRITTEN_OUT_ROW: usize = 120;
    /// The most vectors in such a row, and in one step of a loop that adds to the output.
    pub const WRITTEN_OUT_VECTORS: usize = 5;
    pub const MOST_UNROLLED_VECTORS: usize = 8;
    /// A product of more values than this gets a name, so that no line grows long.
    pub const MOST_INLINE_READS: usize = 10;
    /// A gather of more entries goes through a table. It runs as fast, and compiles much faster.
    pub const WRITTEN_OUT_GATHER: usize = 100;
    /// With more tasks than this, those over a block become helpers, unless they would take too many parameters.
    pub const MOST_INLINE_TASKS: usize = 64;
    pub const MOST_OUTLINED_NODES: usize = 64;
    /// GCC searches a visible initializer for each vector that is read from it. Longer tables are hidden from it.
    pub const MOST_VISIBLE_ENTRIES: usize = 2048;
    /// The most operations in an expression that must stay in one piece. Nodes that are used twice are written twice.
    pub const LONGEST_GUARDED: u64 = 4096;
}

pub mod mesh_loop {
    /// What one call of a kernel costs the loop, whatever its lanes hold.
    pub const CALL_CYCLES: u64 = 40;
    /// How often a batch's tensor and temporaries move between two caches: to be written and to be read.
    pub const PASSES_OVER_A_BATCH: f64 = 2.0;
}
