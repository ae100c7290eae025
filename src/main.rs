//! The `roster` command.

fn main() -> std::process::ExitCode {
    roster::command_line()
}
