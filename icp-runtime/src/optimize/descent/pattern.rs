//! Where a block's Newton matrix can have entries: second derivatives among the variables, and first ones
//! between those and the constraints, which are numbered after them.

use super::ldl::Ldl;
use crate::tuning::optimization::descent::{HUB_FACTOR, MOST_ENTRIES};
use icp_core::bound::Block;
use icp_program::{Network, Node, distinct};
use rustc_hash::FxHashSet;

pub(super) struct Pattern {
    /// For each entry of the Jacobian, row by row: its constraint, its variable, and its position in the matrix.
    pub(super) slopes: Vec<(usize, usize, usize)>,
    /// For each variable, those whose second derivative with it comes from moving it, each with its position.
    pub(super) curvatures: Vec<Vec<(usize, usize)>>,
    /// Sets of variables that move no slope in common, so that one difference serves a whole set.
    pub(super) groups: Vec<Vec<usize>>,
}

/// The variables of each outermost nonlinear function, unless they are too many.
fn cliques(network: &Network) -> Option<FxHashSet<Vec<usize>>> {
    let is_curved = |cell: usize| !matches!(network.node(cell), Node::Sum(_));
    let mut is_inside = vec![false; network.cells];
    for cell in (network.first_varying..network.cells).rev() {
        if is_inside[cell] || is_curved(cell) {
            network.node(cell).inputs().for_each(|input| is_inside[input] = true);
        }
    }
    let own = |cell: usize| Vec::from_iter((cell < network.variables).then_some(cell));
    let (mut read, mut entries) = (Vec::from_iter((0..network.cells).map(own)), 0);
    let mut cliques = FxHashSet::default();
    for cell in (network.first_varying..network.cells).filter(|&at| is_inside[at] || is_curved(at))
    {
        let all = distinct(network.node(cell).inputs().flat_map(|at| &read[at]).copied());
        entries += all.len();
        if is_inside[cell] {
            read[cell] = all;
        } else if !cliques.contains(&all) {
            entries = all.len().saturating_pow(2).saturating_add(entries);
            cliques.insert(all);
        }
        (entries <= MOST_ENTRIES).then_some(())?;
    }
    Some(cliques)
}

/// Colours the variables greedily, so that no two of a colour have a neighbour in common.
fn groups(neighbours: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let (mut groups, mut colours_at) =
        (Vec::<Vec<usize>>::new(), vec![Vec::new(); neighbours.len()]);
    let (mut barred_for, curved) =
        (Vec::new(), neighbours.iter().filter(|own| !own.is_empty()).count());
    for (variable, own) in neighbours.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
        let shares_none = own.len() == curved;
        for &other in own.iter().filter(|_| !shares_none) {
            colours_at[other].iter().for_each(|&colour: &usize| barred_for[colour] = variable);
        }
        let free = barred_for.iter().position(|&last| last != variable).filter(|_| !shares_none);
        let colour = free.unwrap_or_else(|| {
            groups.push(Vec::new());
            barred_for.push(variable);
            groups.len() - 1
        });
        groups[colour].push(variable);
        own.iter().for_each(|&other| colours_at[other].push(colour));
    }
    groups
}

/// The pattern and a matrix with room for it, unless they would be too large.
pub(super) fn of(block: &Block) -> Option<(Pattern, Ldl)> {
    let (network, variables) = (block.network(), block.level());
    let mut neighbours = vec![Vec::new(); variables];
    for clique in cliques(network)? {
        clique.iter().for_each(|&variable| neighbours[variable].extend_from_slice(&clique));
    }
    for own in &mut neighbours {
        *own = distinct(own.drain(..));
    }
    // A variable that meets most others would keep them all apart. It is moved alone, and by symmetry
    // that gives their derivatives with it too.
    let entries = neighbours.iter().map(Vec::len).sum::<usize>();
    let curved = neighbours.iter().filter(|own| !own.is_empty()).count();
    let is_hub = Vec::from_iter(
        neighbours.iter().map(|own| own.len().saturating_mul(curved) > HUB_FACTOR * entries),
    );
    let is_hub = &is_hub;
    let earlier = |v: usize| {
        neighbours[v].iter().copied().filter(move |&other| (is_hub[other], other) <= (is_hub[v], v))
    };
    let spokes = |v: usize| {
        neighbours[v].iter().copied().filter(|&other| !is_hub[v] && !is_hub[other]).collect()
    };
    let mut groups = groups(&Vec::from_iter((0..variables).map(spokes)));
    groups.extend((0..variables).filter(|&v| is_hub[v]).map(|v| vec![v]));
    let entries_of = |row: usize| network.dependencies.indices(row).map(move |v| (row, v));
    let slopes = (0..block.objective()).flat_map(entries_of);
    let mut pairs = Vec::from_iter(slopes.clone().map(|(row, v)| (variables + row, v)));
    (0..variables).for_each(|v| pairs.extend(earlier(v).map(|other| (v, other))));
    let ldl = Ldl::new(variables + block.objective(), &pairs)?;
    let positioned = |v: usize| earlier(v).map(|other| (other, ldl.position(v, other))).collect();
    let pattern = Pattern {
        slopes: slopes.map(|(row, v)| (row, v, ldl.position(variables + row, v))).collect(),
        curvatures: (0..variables).map(positioned).collect(),
        groups,
    };
    Some((pattern, ldl))
}
