//! Finds the cells that are whole at every solution, though they are not declared so.

use icp_interval::{Interval, IntervalExt};
use icp_program::{Addend, Instance, is_integer};

/// For each cell, whether its form makes it whole, or an equation does in which its coefficient is ±1 and
/// all else is whole. With the level among them, a better point must be better by one.
pub(super) fn whole_cells(flat: &Instance) -> Vec<bool> {
    let (network, mut whole) = (&flat.network, flat.whole_cells());
    // The objective is last, and is often a variable that an earlier equation defines.
    for &equation in &network.equations {
        let Some(sum) = network.varying_sum(network.constraints[equation].cell) else { continue };
        let is_whole = |own: &Addend| whole[own.cell as usize] && is_integer(own.coefficient());
        let mut others = sum.addends.iter().filter(|own| !is_whole(own));
        if let (Some(only), None) = (others.next(), others.next())
            && only.coefficient().abs() == Interval::ONE
            && is_integer(sum.constant)
        {
            whole[only.cell as usize] = true;
        }
    }
    whole
}
