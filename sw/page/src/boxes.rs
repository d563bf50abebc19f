//! Upright boxes, as left, top, right and bottom in pixels.

/// The least box that holds both.
pub fn union(a: [f32; 4], b: [f32; 4]) -> [f32; 4] {
    [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]
}

/// The width and the height that two boxes share. Each is negative where there is a gap instead.
pub fn overlap(a: [f32; 4], b: [f32; 4]) -> (f32, f32) {
    (a[2].min(b[2]) - a[0].max(b[0]), a[3].min(b[3]) - a[1].max(b[1]))
}

/// The box with a margin on each side.
pub fn widened([left, top, right, bottom]: [f32; 4], across: f32, down: f32) -> [f32; 4] {
    [left - across, top - down, right + across, bottom + down]
}

/// The share of the lower box's height that lies level with the other box.
pub fn shared_height(a: [f32; 4], b: [f32; 4]) -> f32 {
    overlap(a, b).1 / (a[3] - a[1]).min(b[3] - b[1])
}

/// Whether a place is in a box.
pub fn holds(area: [f32; 4], x: f32, y: f32) -> bool {
    (area[0]..area[2]).contains(&x) && (area[1]..area[3]).contains(&y)
}

/// A box's size and middle.
#[allow(missing_docs)]
pub trait Bounds {
    fn width(&self) -> f32;
    fn height(&self) -> f32;
    fn x(&self) -> f32;
    fn y(&self) -> f32;
}

impl Bounds for [f32; 4] {
    fn width(&self) -> f32 {
        self[2] - self[0]
    }

    fn height(&self) -> f32 {
        self[3] - self[1]
    }

    fn x(&self) -> f32 {
        self[0].midpoint(self[2])
    }

    fn y(&self) -> f32 {
        self[1].midpoint(self[3])
    }
}
