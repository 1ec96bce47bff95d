//! Sums, medians, and how far a power may stray by chance.

const LANES: usize = 8;

/// As far as the shorter goes.
pub fn dot(a: &[f32], b: &[f32]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks(), b[..length].as_chunks());
    let product = |a: &f32, b: &f32| f64::from(*a) * f64::from(*b);
    // Separate sums let the compiler use vectors.
    let mut sums = [0.0; LANES];
    for (a, b) in std::iter::zip::<&[[f32; LANES]], &[[f32; LANES]]>(a, b) {
        sums = std::array::from_fn(|lane| sums[lane] + product(&a[lane], &b[lane]));
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| product(a, b))).sum()
}

pub fn energy(samples: &[f32]) -> f64 {
    dot(samples, samples)
}

pub fn sum(samples: &[f32]) -> f64 {
    samples.chunks(256).map(|chunk| dot(chunk, &[1.0; 256])).sum()
}

pub fn mean(samples: &[f32]) -> f32 {
    (sum(samples) / samples.len().max(1) as f64) as f32
}

/// The value that this share of the values lie under, or 0 if there are none.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f64 * share).round() as usize, f64::total_cmp).1
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// The ratio to its true value that a measured power reaches at this many standard deviations, of
/// either sign. `looks` is bandwidth times duration. After Wilson and Hilferty: the cube root of
/// such a power is close to normal.
pub fn power_ratio_by_chance(looks: f64, deviations: f64) -> f64 {
    let variance = 1.0 / (9.0 * looks);
    (1.0 - variance + deviations * variance.sqrt()).max(0.0).powi(3)
}

/// The value at 0 and the slope of a least-squares line through places, values and weights.
pub fn line(points: impl Iterator<Item = (f64, f64, f64)>) -> Option<(f64, f64)> {
    let [weight, x, y, xx, xy] = points.fold([0.0; 5], |sums, (x, y, weight)| {
        let terms = [1.0, x, y, x * x, x * y];
        std::array::from_fn(|it| sums[it] + weight * terms[it])
    });
    let determinant = weight * xx - x * x;
    (determinant > 1e-6)
        .then(|| ((xx * y - x * xy) / determinant, (weight * xy - x * y) / determinant))
}
