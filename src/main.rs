fn main() -> std::process::ExitCode {
    dta::cli::main()
}
