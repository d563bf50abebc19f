//! Made-up pictures that exercise a video core.

use glyphwalk_model::screen::{Grid, Screen};
use glyphwalk_model::{Branch, FrameSize, Grey, Model, SHIFTS};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::screen_of;
use crate::Error;

/// Paints cells: first one that is steered to each leaf, and then all kinds at random.
pub struct Painter<'m> {
    screen: &'m Screen,
    frame: FrameSize,
    pub(super) random: Xoshiro256PlusPlus,
    /// The ink of each cell that is still to be steered to a leaf.
    steered: Vec<Vec<u32>>,
}

impl<'m> Painter<'m> {
    /// One that paints only at random.
    pub fn new(model: &'m Model, seed: u64) -> Result<Self, Error> {
        let random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Ok(Self { screen: screen_of(model)?, frame: model.frame(), random, steered: Vec::new() })
    }

    /// Pictures of the widest size that hold a cell for each of the model's leaves, and `extra` others.
    pub fn covering(&mut self, model: &Model, largest: FrameSize, grid: Grid, extra: usize) -> Vec<Grey> {
        self.steer(model);
        let (columns, most_rows) = grid.cells_in(largest);
        let rows = (self.steered.len() + extra).div_ceil(columns);
        let heights = (0..rows).step_by(most_rows).map(|done| match rows - done {
            left if left < most_rows => grid.corner(0, left).1 as u32,
            _ => largest.height,
        });
        heights.map(|height| self.paint(FrameSize::new(largest.width, height), grid)).collect()
    }

    /// Each leaf's own shape, with the pixels on the way to the leaf set as its tests want them.
    fn steer(&mut self, model: &Model) {
        let width = self.frame.width;
        for (index, tree) in model.trees().iter().enumerate() {
            let mut pending = vec![(tree.root, Vec::new())];
            while let Some((branch, path)) = pending.pop() {
                match branch {
                    Branch::Node(node) => {
                        let node = tree.nodes[node as usize];
                        let after = |is_black: bool| [&path[..], &[(node.pixel, is_black)]].concat();
                        pending.extend([(node.white, after(false)), (node.black, after(true))]);
                    }
                    Branch::Leaf(leaf) => {
                        let mut ink =
                            self.screen.shapes()[usize::from(self.screen.proposal(index, leaf))].ink.clone();
                        for (pixel, is_black) in path {
                            let (row, x) = (&mut ink[(pixel / width) as usize], pixel % width);
                            *row = *row & !(1 << x) | u32::from(is_black) << x;
                        }
                        self.steered.push(ink);
                    }
                }
            }
        }
    }

    /// Noise alone, so that every cell has as much work in it as any can.
    pub fn noise(&mut self, size: FrameSize) -> Grey {
        let mut picture = Grey::filled(size.width as usize, size.height as usize, 0);
        self.random.fill(picture.pixels_mut());
        picture
    }

    /// What lies outside the cells is noise.
    pub fn paint(&mut self, size: FrameSize, grid: Grid) -> Grey {
        let (mut picture, (columns, rows)) = (self.noise(size), grid.cells_in(size));
        for (left, top) in (0..rows).flat_map(|row| (0..columns).map(move |column| grid.corner(column, row)))
        {
            let cell = self.cell();
            (0..cell.height())
                .for_each(|y| picture.row_mut(top + y)[left..][..cell.width()].copy_from_slice(cell.row(y)));
        }
        picture
    }

    fn cell(&mut self) -> Grey {
        let (width, height, random) =
            (self.frame.width as usize, self.frame.height as usize, &mut self.random);
        if let Some(ink) = self.steered.pop() {
            let flip = if random.random() { u8::MAX } else { 0 };
            return Grey::from_fn(width, height, |x, y| flip ^ if ink[y] >> x & 1 == 1 { 230 } else { 20 });
        }
        let ink = &self.screen.shapes().choose(random).expect("a model has a shape").ink;
        let (dx, dy) = SHIFTS.get(random.random_range(0..2 * SHIFTS.len())).copied().unwrap_or((0, 0));
        // Half of the contrasts are low, where the limits for flat and faint cells lie.
        let most_contrast = if random.random() { 80 } else { 255 };
        let contrast = random.random_range(0..=most_contrast);
        let darkest = random.random_range(0..=255 - contrast);
        let (paper, stroke) =
            if random.random() { (darkest, darkest + contrast) } else { (darkest + contrast, darkest) };
        let (grain, greyed) =
            (*[0, 0, 2, 8, 30, 128].choose(random).unwrap_or(&0), random.random_range(-0.3..0.3));
        let beyond = if random.random() { paper } else { random.random_range(0..=255) };
        Grey::from_fn(width, height, |x, y| {
            let (x, y) = (x.wrapping_add_signed(dx as isize), y.wrapping_add_signed(dy as isize));
            let level: i32 = match ink.get(y).filter(|_| x < width) {
                None => beyond,
                Some(_) if random.random::<f32>() < greyed => darkest + random.random_range(0..=contrast),
                Some(row) if row >> x & 1 == 1 => stroke,
                Some(_) => paper,
            };
            (level + random.random_range(-grain..=grain)).clamp(0, 255) as u8
        })
    }
}
