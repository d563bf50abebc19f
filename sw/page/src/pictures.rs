//! What each stage saw.

use glyphwalk_model::{FrameSize, Frames, Registration};
use image::{Rgb, RgbImage};

use crate::text_line::Part;
use crate::{Cutter, Layout, Nudge};

const WHITE: Rgb<u8> = Rgb([255; 3]);
const BLACK: Rgb<u8> = Rgb([0; 3]);
const RED: Rgb<u8> = Rgb([220, 30, 30]);
const BLUE: Rgb<u8> = Rgb([30, 90, 230]);
const PALE: Rgb<u8> = Rgb([225, 232, 245]);

/// A stage's name, and its picture.
pub type Picture = (&'static str, RgbImage);

impl Layout {
    /// The ink that lines claimed, their baselines, the cuts, and the frames that the trees see.
    pub fn pictures(&self, size: FrameSize, registration: Registration) -> Vec<Picture> {
        let ink = self.draw_ink();
        let (mut baselines, mut cuts) = (ink.clone(), ink.clone());
        for line in &self.lines {
            for cell in &line.cells {
                let Part { strip, gauge, .. } = line.part(cell);
                let dot = |picture: &mut RgbImage, x: usize, y: usize, colour| {
                    if let Some(pixel) =
                        picture.get_pixel_mut_checked((strip.left + x) as u32, (strip.top + y) as u32)
                    {
                        *pixel = colour;
                    }
                };
                for x in cell.cuts[0].at(0)..cell.cuts[1].at(0) {
                    dot(&mut baselines, x, cell.baseline as usize, if cell.underlined { BLUE } else { RED });
                }
                for y in (cell.baseline - 1.1 * gauge.height) as usize
                    ..(cell.baseline + 0.3 * gauge.height) as usize
                {
                    cell.cuts.iter().for_each(|cut| dot(&mut cuts, cut.at(y), y, RED));
                }
            }
        }
        vec![
            ("ink", ink),
            ("baselines", baselines),
            ("cuts", cuts),
            ("frames", self.draw_frames(size, registration)),
        ]
    }

    fn draw_ink(&self) -> RgbImage {
        let (width, height) = self.pose.level_size;
        let mut picture = RgbImage::from_pixel(width as u32, height as u32, WHITE);
        for (line, cell) in self.lines.iter().flat_map(|line| line.cells.iter().map(move |cell| (line, cell)))
        {
            let (strip, [left, top, right, bottom]) = (&line.part(cell).strip, cell.bounds);
            for y in top..bottom {
                for x in (left..right).filter(|&x| strip.solid.at(x, y) == 1) {
                    picture.put_pixel((strip.left + x) as u32, (strip.top + y) as u32, BLACK);
                }
            }
        }
        picture
    }

    fn draw_frames(&self, size: FrameSize, registration: Registration) -> RgbImage {
        let longest = self.lines.iter().map(|line| line.cells.len()).max().unwrap_or(1) as u32;
        let (across, down) = (size.width + 1, size.height + 1);
        let mut picture = RgbImage::from_pixel(longest * across, self.lines.len().max(1) as u32 * down, PALE);
        let mut cutter = Cutter::new(self, size, registration);
        for (row, line) in (0..).zip(&self.lines) {
            let mut frames = Frames::new(size);
            line.cells.iter().for_each(|cell| cutter.push(line, cell, Nudge::default(), &mut frames));
            for (column, frame) in (0..).zip(frames.iter()) {
                for (pixel, black) in (0..).zip(frame.bits()) {
                    let (x, y) = (column * across + pixel % size.width, row * down + pixel / size.width);
                    picture.put_pixel(x, y, if *black { BLACK } else { WHITE });
                }
            }
        }
        picture
    }
}
