//! The `icp` command, which is all in the library beside this.

fn main() -> std::process::ExitCode {
    icp_cli::main(&Vec::from_iter(std::env::args_os().skip(1))).into()
}
