//! Turning a page upright, and finding places on it again.

use glyphwalk_model::Grey;

/// How the picture that was segmented came from the one that was given.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pose {
    /// The given picture's.
    pub size: (usize, usize),
    pub quarter_turns: u8,
    /// The angle that was taken out after the turns, in radians.
    pub angle: f32,
}

impl Pose {
    fn turned_size(&self) -> (f32, f32) {
        let (width, height) = (self.size.0 as f32, self.size.1 as f32);
        if self.quarter_turns % 2 == 1 { (height, width) } else { (width, height) }
    }

    /// Large enough that no corner is lost.
    pub(crate) fn level_size(&self) -> (usize, usize) {
        let ((width, height), (sin, cos)) = (self.turned_size(), self.angle.abs().sin_cos());
        ((width * cos + height * sin).round() as usize, (height * cos + width * sin).round() as usize)
    }

    /// From the level picture to the turned one. Pixels' corners lie on whole numbers.
    fn unlevel(&self, x: f32, y: f32) -> (f32, f32) {
        let ((width, height), level, (sin, cos)) =
            (self.turned_size(), self.level_size(), self.angle.sin_cos());
        let (x, y) = (x - level.0 as f32 / 2.0, y - level.1 as f32 / 2.0);
        (width / 2.0 + x * cos - y * sin, height / 2.0 + x * sin + y * cos)
    }

    /// The box, as left, top, right and bottom in the given picture, around one in the level picture.
    pub(crate) fn to_given(self, [left, top, right, bottom]: [f32; 4]) -> [u32; 4] {
        let (width, height) = (self.size.0 as f32, self.size.1 as f32);
        let mut bounds = [width, height, 0.0, 0.0];
        for (x, y) in [(left, top), (right, top), (left, bottom), (right, bottom)] {
            let (x, y) = self.unlevel(x, y);
            let (x, y) = [(x, y), (y, height - x), (width - x, height - y), (width - y, x)]
                [usize::from(self.quarter_turns)];
            bounds = [bounds[0].min(x), bounds[1].min(y), bounds[2].max(x), bounds[3].max(y)];
        }
        let [left, top, right, bottom] = bounds;
        [left.min(width - 1.0), top.min(height - 1.0), right.min(width), bottom.min(height)]
            .map(|edge| edge.round() as u32)
    }

    /// Takes the angle out of the turned picture. Its edges are drawn out to fill the corners.
    pub(crate) fn level(&self, turned: &Grey) -> Grey {
        const ONE: f32 = 65536.0;
        let (width, height) = self.level_size();
        let (sin, cos) = self.angle.sin_cos();
        let step = ((cos * ONE).round() as i64, (sin * ONE).round() as i64);
        let last = |length: usize| ((length as i64 - 1) << 16) - 1;
        let (last_x, last_y) = (last(turned.width()).max(0), last(turned.height()).max(0));
        let (right, down) =
            (usize::from(turned.width() > 1), usize::from(turned.height() > 1) * turned.width());
        let (source, mut level) = (turned.pixels(), Grey::filled(width, height, 0));
        for y in 0..height {
            let start = self.unlevel(0.5, y as f32 + 0.5);
            let (mut u, mut v) = (((start.0 - 0.5) * ONE) as i64, ((start.1 - 0.5) * ONE) as i64);
            for out in level.row_mut(y) {
                let (x, y) = (u.clamp(0, last_x), v.clamp(0, last_y));
                let at = (y >> 16) as usize * turned.width() + (x >> 16) as usize;
                let blend = |a: i64, b: i64, place: i64| (a << 8) + (b - a) * (place >> 8 & 255);
                let row = |at: usize| blend(source[at].into(), source[at + right].into(), x);
                *out = ((blend(row(at), row(at + down), y) + (1 << 15)) >> 16) as u8;
                (u, v) = (u + step.0, v + step.1);
            }
        }
        level
    }
}

/// The picture turned clockwise.
pub(crate) fn turn(page: &Grey, quarter_turns: u8) -> Grey {
    let (width, height) = (page.width(), page.height());
    match quarter_turns {
        1 => Grey::from_fn(height, width, |x, y| page.at(y, height - 1 - x)),
        2 => Grey::new(width, height, page.pixels().iter().rev().copied().collect()),
        3 => Grey::from_fn(height, width, |x, y| page.at(width - 1 - y, x)),
        _ => page.clone(),
    }
}
