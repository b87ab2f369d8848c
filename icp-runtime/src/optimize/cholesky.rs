//! Small symmetric systems in floats. They only guide the local solver.

/// Solves `(matrix + damping·I)·x = b` in place of `b`, from the matrix's lower triangle. Returns
/// false unless that is positive definite.
pub(super) fn solve(matrix: &[f64], damping: f64, b: &mut [f64], factor: &mut Vec<f64>) -> bool {
    let size = b.len();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    factor.clear();
    factor.extend_from_slice(matrix);
    for row in 0..size {
        let (above, line) = factor.split_at_mut(row * size);
        for (column, other) in above.chunks_exact(size).enumerate() {
            line[column] = (line[column] - dot(&line[..column], other)) / other[column];
        }
        line[row] = (line[row] + damping - dot(&line[..row], line)).sqrt();
        if !line[row].is_normal() {
            return false;
        }
        b[row] = (b[row] - dot(&line[..row], b)) / line[row];
    }
    for (row, line) in factor.chunks_exact(size.max(1)).enumerate().rev() {
        let (earlier, own) = b.split_at_mut(row);
        own[0] /= line[row];
        earlier.iter_mut().zip(line).for_each(|(b, entry)| *b -= own[0] * entry);
    }
    b.iter().all(|x| x.is_finite())
}
