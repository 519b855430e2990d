fn main() -> std::process::ExitCode {
    cortado::cli::main()
}
