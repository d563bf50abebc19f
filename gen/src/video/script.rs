//! What a simulation sends through a video core, and what software says must come out.

use glyphwalk_hdl::bus::VIDEO_REGISTERS;
use glyphwalk_infer::ScreenReader;
use glyphwalk_model::screen::Grid;
use glyphwalk_model::{FrameSize, Grey, Model};
use rand::Rng;

use super::{Painter, Video};
use crate::Error;

/// The kinds of step. The testbench and the Verilator harness know them by these numbers.
#[derive(Clone, Copy)]
enum Step {
    /// Offers the value. Its flags are `tuser` and `tlast`, from the lowest bit.
    Beat = 0,
    /// Offers nothing for so many clocks.
    Idle = 1,
    /// Waits until no more characters come.
    Drain = 2,
    /// Resets the core. Whatever has come out since the last drain does not count.
    Reset = 3,
    /// Writes the value to the register whose index is in the flags.
    Write = 4,
}

/// A beat that must come out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CharacterBeat {
    /// `tdata`, with `tuser` in bit 32 and `tlast` in bit 33.
    pub bits: u64,
    /// The picture, counted from 0.
    pub picture: usize,
    /// The cell's column and row in it.
    pub cell: (usize, usize),
    /// The beats that go in up to the last of its row of cells.
    pub beats_before: usize,
}

/// A run of pictures.
pub struct Script<'m> {
    model: &'m Model,
    video: Video,
    /// The picture's size and the grid, as the registers now stand.
    layout: (FrameSize, Grid),
    painter: Painter<'m>,
    /// The malformed pictures so far.
    faults: usize,
    /// Whether the source pauses at random: between pictures, between rows and within them.
    pub has_blanking: bool,
    /// A value in bits 31:0, flags in 35:32, and the kind of step in 39:36.
    pub steps: Vec<u64>,
    /// In order.
    pub due: Vec<CharacterBeat>,
    /// The pictures so far.
    pub pictures: usize,
    /// Their beats.
    pub beats: usize,
    /// For each tree and leaf, the walks that end there.
    pub walks: Vec<Vec<u64>>,
}

impl<'m> Script<'m> {
    /// An empty one. It is an error if the model is not for this core.
    pub fn new(model: &'m Model, video: Video, seed: u64) -> Result<Self, Error> {
        let painter = Painter::new(model, seed)?;
        if model.frame() != video.frame {
            return Err(Error::mismatch(format!(
                "its cells are {}, and the core's are {}",
                model.frame(),
                video.frame
            )));
        }
        let (layout, walks) = (
            (video.picture, video.grid),
            model.trees().iter().map(|tree| vec![0; tree.leaves.len()]).collect(),
        );
        let (steps, due) = Default::default();
        Ok(Self {
            model,
            video,
            layout,
            painter,
            faults: 0,
            has_blanking: false,
            steps,
            due,
            pictures: 0,
            beats: 0,
            walks,
        })
    }

    fn step(&mut self, kind: Step, flags: usize, value: u32) {
        self.steps.push((kind as u64) << 36 | (flags as u64) << 32 | u64::from(value));
    }

    /// Adds a picture. Pixels at the right that fill no beat are left out.
    pub fn send(&mut self, picture: &Grey) {
        self.send_rows(picture, &vec![picture.width() / self.video.pixels_per_beat; picture.height()], 0);
    }

    /// Adds a picture whose rows have so many beats, and then `unended` beats of a row that has no end.
    fn send_rows(&mut self, picture: &Grey, lengths: &[usize], unended: usize) {
        let (each, (largest, grid)) = (self.video.pixels_per_beat, self.layout);
        let mut ends = Vec::new();
        for (y, &length) in lengths.iter().chain([&unended]).enumerate() {
            for beat in 0..length {
                self.pause(beat == 0, picture.width() as u32);
                let pixel = |x: usize| u32::from(picture.at(x % picture.width(), y % picture.height()));
                let pixels = (0..each).map(|place| pixel(beat * each + place) << (8 * place)).sum();
                let (is_first, is_last) = (y + beat == 0, beat + 1 == length && y < lengths.len());
                self.step(Step::Beat, usize::from(is_first) | usize::from(is_last) << 1, pixels);
            }
            self.beats += length;
            ends.push(self.beats);
        }

        // The core reads as much as lies within its largest picture, up to a row that is not as long as the first.
        let widths = lengths
            .iter()
            .take(largest.height as usize)
            .map(|&beats| (beats * each).min(largest.width as usize));
        let width = widths.clone().next().unwrap_or(0);
        let height = widths.take_while(|&own| own == width).count();
        let seen = Grey::from_fn(width, height, |x, y| picture.at(x % picture.width(), y % picture.height()));
        let reader =
            ScreenReader::new(self.model, Some(grid)).expect("the model and the grid have been checked");
        for (row, characters) in
            reader.trace(&seen, |tree, leaf| self.walks[tree][leaf as usize] += 1).iter().enumerate()
        {
            self.due.extend(characters.iter().enumerate().map(|(column, character)| {
                let flags = u64::from(row + column == 0) | u64::from(column + 1 == characters.len()) << 1;
                let (bits, beats_before) =
                    (flags << 32 | u64::from(character.to_word()), ends[grid.corner(0, row + 1).1 - 1]);
                CharacterBeat { bits, picture: self.pictures, cell: (column, row), beats_before }
            }));
        }
        self.pictures += 1;
    }

    fn pause(&mut self, is_between_rows: bool, picture_width: u32) {
        let random = &mut self.painter.random;
        if self.has_blanking && random.random_ratio(1, if is_between_rows { 2 } else { 16 }) {
            // Now and then a pause is long enough for all that is under way to come out.
            let is_long = is_between_rows && random.random_ratio(1, 32);
            let longest = if is_long { 2 * picture_width * self.video.frame.height } else { 8 };
            let clocks = random.random_range(1..=longest);
            self.step(Step::Idle, 0, clocks);
        }
    }

    /// A picture of up to three rows of cells. Many are the widest, and the others down to less than a cell.
    fn small_picture(&mut self, widest: u32) -> Grey {
        let ((largest, grid), each, random) =
            (self.layout, self.video.pixels_per_beat as u32, &mut self.painter.random);
        let limit = if random.random_ratio(1, 4) { grid.corner(2, 0).0 as u32 } else { widest };
        let widest = limit.min(widest).min(largest.width);
        let width =
            if random.random() { widest } else { random.random_range(1..=widest) }.next_multiple_of(each);
        let height = random.random_range(grid.corner(0, 1).1..=grid.corner(0, 3).1) as u32;
        self.painter.paint(FrameSize::new(width, height), grid)
    }

    /// Adds `count` pairs of pictures of all widths up to `widest`. The first of each has one of eight faults in turn, and the second is sound.
    pub fn send_malformed(&mut self, count: usize, widest: u32) {
        for fault in self.faults..self.faults + count {
            let (picture, most) = (self.small_picture(widest), widest as usize / self.video.pixels_per_beat);
            let (beats, random) = (picture.width() / self.video.pixels_per_beat, &mut self.painter.random);
            let (mut lengths, row) =
                (vec![beats; picture.height()], random.random_range(0..picture.height()));
            let (shorter, longer) =
                (random.random_range(1..=beats), random.random_range(beats + 1..=most + 3));
            let (start, mut unended) = (self.steps.len(), 0);
            match fault % 8 {
                0 => lengths[row] = shorter,
                1 => lengths[row] = longer,
                2 => lengths[0] = if row.is_multiple_of(2) { shorter } else { longer },
                3 => lengths.truncate(row),
                4 => (lengths, unended) = (lengths[..row].into(), shorter),
                5 => lengths.fill(longer),
                _ => {}
            }
            let due = self.due.len();
            self.send_rows(&picture, &lengths, unended);
            if fault % 8 >= 6 {
                // A reset comes in the middle of the picture, or just before it. Nothing counts until the next begins.
                let is_early = fault % 8 == 7;
                let place = self.painter.random.random_range(start..self.steps.len());
                let first = (start..)
                    .find(|&step| self.steps[step] >> 36 == Step::Beat as u64)
                    .expect("it has a beat");
                self.steps.insert(
                    if is_early { first + 1 } else { place.max(first + 1) },
                    (Step::Reset as u64) << 36,
                );
                self.steps.insert(start, (Step::Drain as u64) << 36);
                self.due.truncate(due);
                self.layout = (self.video.picture, self.video.grid);
            }
            let sound = self.small_picture(widest);
            self.send(&sound);
        }
        self.faults += count;
    }

    /// Adds `count` pictures of this width, each with another size and grid in the registers. Those are written while the picture
    /// before is still inside. A value that is not allowed follows each, and must change nothing.
    pub fn send_other_grids(&mut self, count: usize, width: u32) {
        let Video { picture: largest, frame, pixels_per_beat: each, .. } = self.video;
        for _ in 0..count {
            let mut up_to = |most: u32| self.painter.random.random_range(0..=most);
            let less = up_to(largest.width / 2) / each as u32 * each as u32;
            let picture = FrameSize::new(
                largest.width - less * up_to(1),
                largest.height - up_to(largest.height - 1) * up_to(1),
            );
            let cell = FrameSize::new(frame.width + up_to(1) * up_to(9), frame.height + up_to(1) * up_to(9));
            let grid = Grid::new(
                cell,
                up_to(cell.width.min(largest.width - 1)),
                up_to(cell.height.min(largest.height - 1)),
            );
            let writes = [
                ("PICTURE", (picture.width, picture.height), (largest.width + each as u32, 1)),
                ("CELL", (cell.width, cell.height), (frame.width, frame.height - 1)),
                ("ORIGIN", (grid.x, grid.y), (0, largest.height)),
            ];
            for (name, allowed, refused) in writes {
                let index = VIDEO_REGISTERS.iter().position(|own| *own == name).expect("it is a register");
                [allowed, refused]
                    .iter()
                    .for_each(|(low, high)| self.step(Step::Write, index, high << 16 | low));
            }
            self.layout = (picture, grid);
            let picture = self.painter.paint(FrameSize::new(width, grid.corner(0, 2).1 as u32 + 1), grid);
            self.send(&picture);
        }
    }
}
