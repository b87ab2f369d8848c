//! Small symmetric systems in floats, which guide and never prove.

use icp_program::VecExt;

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Writes the lower triangle of the matrix of the products of some `lines` with each other.
pub fn gram<'a>(lines: impl ExactSizeIterator<Item = &'a [f64]> + Clone, matrix: &mut Vec<f64>) {
    let size = lines.len();
    matrix.refill(size * size, 0.0);
    for (row, own) in lines.clone().enumerate() {
        let entries = matrix[row * size..][..=row].iter_mut().zip(lines.clone());
        entries.for_each(|(entry, other)| *entry = dot(own, other));
    }
}

/// Replaces a matrix's lower triangle by its factor. Returns false unless it is positive definite.
pub fn factor(matrix: &mut [f64], size: usize) -> bool {
    (0..size).all(|row| {
        let (above, line) = matrix.split_at_mut(row * size);
        // The zeros with which a row begins stay zeros in its factor.
        let first = line[..row].iter().take_while(|&&entry| entry == 0.0).count();
        let line = &mut line[first..=row];
        for at in 0..row - first {
            let other = &above[(first + at) * size + first..][..=at];
            line[at] = (line[at] - dot(&line[..at], other)) / other[at];
        }
        let (before, diagonal) = line.split_at_mut(row - first);
        diagonal[0] = (diagonal[0] - dot(before, before)).sqrt();
        diagonal[0].is_normal()
    })
}

/// Solves `(matrix + damping·I)·x = b` in place of `b`, from the matrix's lower triangle. Returns
/// false unless that is positive definite.
pub fn solve(matrix: &[f64], damping: f64, b: &mut [f64], room: &mut Vec<f64>) -> bool {
    let size = b.len();
    matrix.clone_into(room);
    room.iter_mut().step_by(size + 1).for_each(|diagonal| *diagonal += damping);
    if !factor(room, size) {
        return false;
    }
    let lines = room.chunks_exact(size.max(1)).enumerate();
    lines.clone().for_each(|(row, line)| b[row] = (b[row] - dot(&line[..row], b)) / line[row]);
    for (row, line) in lines.rev() {
        let (earlier, own) = b.split_at_mut(row);
        own[0] /= line[row];
        earlier.iter_mut().zip(line).for_each(|(b, entry)| *b -= own[0] * entry);
    }
    b.iter().all(|x| x.is_finite())
}

/// Solves `(rows·rowsᵀ + damping·I)·y = b` in place of `b`, as [`solve`] does.
pub fn solve_normal(rows: &[Vec<f64>], damping: f64, b: &mut [f64]) -> bool {
    let mut matrix = Vec::new();
    gram(rows.iter().map(Vec::as_slice), &mut matrix);
    solve(&matrix, damping, b, &mut Vec::new())
}

/// Solves for each column of `sides` in its place, given what [`factor`] left. Whole lines are
/// combined, so the columns do not wait for one another.
pub fn solve_columns(factor: &[f64], size: usize, sides: &mut [f64]) {
    let columns = sides.len() / size;
    let subtract = |line: &mut [f64], times: f64, other: &[f64]| {
        line.iter_mut().zip(other).for_each(|(entry, other)| *entry -= times * other);
    };
    for row in 0..size {
        let (above, own) = sides[..(row + 1) * columns].split_at_mut(row * columns);
        for (&entry, other) in factor[row * size..].iter().zip(above.chunks_exact(columns)) {
            subtract(own, entry, other);
        }
        let reciprocal = factor[row * (size + 1)].recip();
        own.iter_mut().for_each(|entry| *entry *= reciprocal);
    }
    for row in (0..size).rev() {
        let (above, own) = sides[..(row + 1) * columns].split_at_mut(row * columns);
        let reciprocal = factor[row * (size + 1)].recip();
        own.iter_mut().for_each(|entry| *entry *= reciprocal);
        for (&entry, other) in factor[row * size..].iter().zip(above.chunks_exact_mut(columns)) {
            subtract(other, entry, own);
        }
    }
}
