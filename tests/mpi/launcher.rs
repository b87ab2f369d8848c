//! Starts Open MPI jobs that stay on this machine, whoever the user is and however few the cores.

use std::process::Command;

const SETTINGS: [(&str, &str); 8] = [
    ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
    ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
    ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
    // Jobs that run side by side would all be bound to the first cores.
    ("OMPI_MCA_hwloc_base_binding_policy", "none"),
    ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ("OMPI_MCA_pml", "ob1"),
    ("OMPI_MCA_btl", "self,vader"),
    // A container may not let one process read another's memory.
    ("OMPI_MCA_btl_vader_single_copy_mechanism", "none"),
];

/// A job that hangs is ended, and fails.
pub fn mpirun() -> Command {
    let mut command = Command::new("mpirun");
    command.envs(SETTINGS).args(["--timeout", "300"]);
    command
}
