#[global_allocator]
static ALLOCATOR: cortado::cli::Allocator = cortado::cli::Allocator;

fn main() -> std::process::ExitCode {
    cortado::cli::main()
}
