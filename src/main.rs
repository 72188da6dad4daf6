fn main() -> std::process::ExitCode {
    dta::main()
}
