//! The threads that all work runs on. Their stacks hold the deepest expression that the limits admit.

use std::sync::LazyLock;

const STACK_BYTES: usize = 128 << 20;
/// Each stack takes address space, which a job's limits may ration.
const MOST_THREADS: usize = 16;

static POOL: LazyLock<Option<rayon::ThreadPool>> = LazyLock::new(|| {
    let cores = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
    [cores, 1]
        .into_iter()
        .find_map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build().ok())
});

pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match &*POOL {
        // A worker of another pool would take up more of that pool's jobs while it waits, all on its own stack.
        Some(pool) if pool.current_thread_index().is_none() && rayon::current_thread_index().is_some() => {
            std::thread::scope(|scope| scope.spawn(|| pool.install(work)).join())
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        }
        Some(pool) => pool.install(work),
        None => work(),
    }
}
