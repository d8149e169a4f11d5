//! The `cpcms` command.

fn main() -> std::process::ExitCode {
    cpcms::main()
}
