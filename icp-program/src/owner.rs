//! Which cells depend on one variable alone.

use super::Network;

/// Whether a cell depends on no variable, on one, or on several.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Nobody,
    One(u32),
    Several,
}

impl Owner {
    pub fn of_cells(network: &Network) -> Vec<Self> {
        let mut owners = Vec::from_iter((0..network.variables as u32).map(Self::One));
        owners.resize(network.first_varying, Self::Nobody);
        for cell in network.first_varying..network.cells {
            let join = |all, input: usize| match (all, owners[input]) {
                (one, Self::Nobody) | (Self::Nobody, one) => one,
                (one, other) if one == other => one,
                _ => Self::Several,
            };
            owners.push(network.node(cell).inputs().fold(Self::Nobody, join));
        }
        owners
    }
}
