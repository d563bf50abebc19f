//! What each stage saw.

use glyphwalk_model::{FrameSize, Frames, Registration};
use image::{Rgb, RgbImage};

use crate::{Cutter, Edge, Layout};

const RED: Rgb<u8> = Rgb([220, 30, 30]);
const BLUE: Rgb<u8> = Rgb([30, 90, 230]);
const PALE: Rgb<u8> = Rgb([225, 232, 245]);

/// A stage's name, and its picture.
pub type Picture = (&'static str, RgbImage);

impl Layout {
    /// The ink that lines claimed, the glyphs' baselines and boxes, and the frames that the trees saw.
    /// `lines` has the edges that were chosen, each with whether it was taken for dirt, which is drawn in blue.
    pub fn stages(
        &self,
        lines: &[Vec<(&Edge, bool)>],
        size: FrameSize,
        registration: Registration,
    ) -> Vec<Picture> {
        let (width, height) = self.pose.level_size;
        let mut ink = RgbImage::from_pixel(width as u32, height as u32, Rgb([255; 3]));
        let fill = |picture: &mut RgbImage, [left, top, right, bottom]: [f32; 4], colour| {
            for (x, y) in
                (top as u32..bottom as u32).flat_map(|y| (left as u32..right as u32).map(move |x| (x, y)))
            {
                picture.get_pixel_mut_checked(x, y).into_iter().for_each(|pixel| *pixel = colour);
            }
        };
        for &(edge, is_dirt) in lines.iter().flatten() {
            for run in &edge.runs {
                fill(
                    &mut ink,
                    [run.left, run.y, run.right, run.y + 1].map(|edge| edge as f32),
                    if is_dirt { BLUE } else { Rgb([0; 3]) },
                );
            }
        }
        let (mut baselines, mut cuts) = (ink.clone(), ink.clone());
        for (edge, _) in lines.iter().flatten() {
            let (left, right, foot) = (edge.advance.start, edge.advance.end, edge.baseline);
            fill(&mut baselines, [left, foot, right, foot + 1.0], if edge.underlined { BLUE } else { RED });
            [left, right]
                .into_iter()
                .for_each(|x| fill(&mut cuts, [x, foot - edge.height, x + 1.0, foot], RED));
        }

        let longest = lines.iter().map(Vec::len).max().unwrap_or(0).max(1) as u32;
        let (across, down) = (size.width + 1, size.height + 1);
        let mut sheet = RgbImage::from_pixel(longest * across, lines.len().max(1) as u32 * down, PALE);
        let mut cutter = Cutter::new(self, size, registration);
        for (row, line) in (0..).zip(lines) {
            let mut frames = Frames::new(size);
            line.iter().for_each(|(edge, _)| cutter.push(edge, &mut frames));
            for (column, frame) in (0..).zip(frames.iter()) {
                for (pixel, black) in (0..).zip(frame.bits()) {
                    let (x, y) = (column * across + pixel % size.width, row * down + pixel / size.width);
                    sheet.put_pixel(x, y, Rgb([if *black { 0 } else { 255 }; 3]));
                }
            }
        }
        vec![("ink", ink), ("baselines", baselines), ("cuts", cuts), ("frames", sheet)]
    }
}
