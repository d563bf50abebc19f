/// It takes memory in huge pages. Faulting small ones in costs an eighth of the time to read a page.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    glyphwalk_cli::run()
}
