fn main() -> std::process::ExitCode {
    glyphwalk_cli::run()
}
