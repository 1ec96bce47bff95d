//! A small dense least-squares solver, for filter design at activation.

/// The weights that bring the sum of `columns` closest to `target` (modified Gram-Schmidt).
pub fn solve(mut columns: Vec<Vec<f64>>, mut target: Vec<f64>) -> Vec<f64> {
    let count = columns.len();
    let mut upper = vec![vec![0.0; count]; count];
    let mut weights = vec![0.0; count];
    for row in 0..count {
        let (done, later) = columns.split_at_mut(row + 1);
        let axis = &done[row];
        let length_squared = dot(axis, axis);
        let remove_from = |vector: &mut [f64]| {
            let share = dot(axis, vector) / length_squared;
            vector.iter_mut().zip(axis).for_each(|(value, axis)| *value -= share * axis);
            share
        };
        for (share, column) in upper[row][row + 1..].iter_mut().zip(later) {
            *share = remove_from(column);
        }
        weights[row] = remove_from(&mut target);
    }
    for row in (0..count).rev() {
        weights[row] -= dot(&upper[row][row + 1..], &weights[row + 1..]);
    }
    weights
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
