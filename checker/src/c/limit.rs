//! Stated limits on input, all far above real kernels.

pub const FILE_BYTES: usize = 256 << 20;
pub const TOKENS: usize = 1 << 25;
pub const ITEMS: usize = 1 << 20;
pub const NESTING: usize = 1000;
pub const PARAMETERS: usize = 1000;
pub const LOOP_EXTENT: i64 = 1 << 20;
pub const ARRAY_ENTRIES: i64 = 1 << 24;
pub const STATEMENTS: usize = 1 << 21;
pub const UNROLLED_TOKENS: usize = 1 << 23;
pub const STEPS: u64 = 1 << 30;
pub const MACRO_TOKENS: usize = 1 << 20;
pub const RUNTIME_INDEX: i64 = 256;
/// The bytes of local arrays that the second kernel may have beyond those of the first.
pub const STACK_BYTES: u64 = 256 << 10;
