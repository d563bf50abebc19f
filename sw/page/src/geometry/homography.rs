/// A projective map of the plane, as a 3×3 matrix by rows that acts on the column `(x, y, 1)`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Homography([[f64; 3]; 3]);

impl Default for Homography {
    fn default() -> Self {
        Self::shift(0.0, 0.0)
    }
}

impl Homography {
    pub(crate) fn shift(x: f32, y: f32) -> Self {
        Self([[1.0, 0.0, x.into()], [0.0, 1.0, y.into()], [0.0, 0.0, 1.0]])
    }

    /// Levels lines that fall to the right by `angle` radians.
    pub(crate) fn levelling(angle: f32) -> Self {
        let (sin, cos) = f64::from(angle).sin_cos();
        Self([[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]])
    }

    /// Divides both coordinates by `1 + across * x + down * y`.
    pub(crate) fn keystone(across: f32, down: f32) -> Self {
        Self([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [across.into(), down.into(), 1.0]])
    }

    /// Stands up strokes that move `slant` pixels to the right for each pixel down.
    pub(crate) fn unslanting(slant: f32) -> Self {
        Self([[1.0, (-slant).into(), 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]])
    }

    /// This map, and then `next`.
    pub(crate) fn then(self, next: Self) -> Self {
        let entry = |row: usize, column: usize| (0..3).map(|k| next.0[row][k] * self.0[k][column]).sum();
        Self(std::array::from_fn(|row| std::array::from_fn(|column| entry(row, column))))
    }

    /// By the adjugate, since a common factor changes nothing.
    pub(crate) fn inverse(self) -> Self {
        let at = |row: usize, column: usize| self.0[row % 3][column % 3];
        let cofactor =
            |r: usize, c: usize| at(r + 1, c + 1) * at(r + 2, c + 2) - at(r + 1, c + 2) * at(r + 2, c + 1);
        Self(std::array::from_fn(|row| std::array::from_fn(|column| cofactor(column, row))))
    }

    #[inline]
    pub(crate) fn apply(&self, (x, y): (f32, f32)) -> (f32, f32) {
        let [u, v, w] = self.0.map(|[a, b, c]| a * f64::from(x) + b * f64::from(y) + c);
        ((u / w) as f32, (v / w) as f32)
    }

    /// The upright box around the image of a box. Both are left, top, right and bottom.
    pub(crate) fn around(&self, [left, top, right, bottom]: [f32; 4]) -> [f32; 4] {
        let corners = [(left, top), (right, top), (left, bottom), (right, bottom)].map(|at| self.apply(at));
        corners.map(|(x, y)| [x, y, x, y]).into_iter().reduce(crate::boxes::union).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inverse_leads_back() {
        let map = Homography::shift(-300.0, 20.0)
            .then(Homography::levelling(0.4))
            .then(Homography::keystone(2e-4, -3e-4))
            .then(Homography::unslanting(0.1));
        let there = map.apply((123.0, 456.0));
        let back = map.inverse().apply(there);
        assert!((there.0 - 123.0).abs() > 50.0 && (back.0 - 123.0).hypot(back.1 - 456.0) < 0.01);
    }
}
