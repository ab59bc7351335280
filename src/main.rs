//! The `signings` program.

/// A census makes millions of small, short-lived objects, and this allocator halves their cost.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    signings::cli::main()
}
