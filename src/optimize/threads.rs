//! The threads that all work runs on. Their stacks hold the deepest expression that the limits admit.

use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::LazyLock;

const STACK_BYTES: usize = 128 << 20;

/// Under a cap on address space, most of it must be left for the heap.
fn most_threads() -> Option<usize> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let cap = limits
        .lines()
        .find_map(|line| line.strip_prefix("Max address space"))?
        .split_whitespace()
        .next()?;
    Some((cap.parse::<usize>().ok()? / (8 * STACK_BYTES)).max(1))
}

static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let cores = std::thread::available_parallelism()
        .map_or(1, usize::from)
        .min(most_threads().unwrap_or(usize::MAX));
    [cores, 1].into_iter().find_map(|threads| {
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .build()
            .ok()
    })
});

pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match &*POOL {
        // A worker of another pool would take up more of that pool's jobs while it waits, all on its own stack.
        Some(pool)
            if pool.current_thread_index().is_none() && rayon::current_thread_index().is_some() =>
        {
            std::thread::scope(|scope| scope.spawn(|| pool.install(work)).join())
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        }
        Some(pool) => pool.install(work),
        None => work(),
    }
}
