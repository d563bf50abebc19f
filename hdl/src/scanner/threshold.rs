//! The limits were set by hand, on the training pages of docs/accuracy.md.

use super::COLUMN_BITS;
use crate::parts::*;

circuit! {
    fn new() {}

    /// Turns grey into four shades: paper, a stroke's soft edge, ink, and dark ink. It follows the paper down
    /// each column, so that stains, shadows and black borders come out white. It follows the ink across the page.
    pub(super) struct Threshold {
        pub clock: Signal<In, Clock>,
        /// Forget the last page.
        pub restart: Signal<In, Bit>,
        /// A pixel comes in.
        pub valid: Signal<In, Bit>,
        /// Its level, with black at 0.
        pub grey: Bus<In> = Bus::new(8),
        /// It ends its row.
        pub ends_row: Signal<In, Bit>,
        /// Two clocks later, its shade comes out.
        pub has_shade: Signal<Out, Bit>,
        /// From 0 for paper to 3.
        pub shade: Bus<Out> = Bus::new(2),
        /// It ends its row.
        pub shade_ends_row: Signal<Out, Bit>,

        /// # Fetching the pixel's column.
        /// For each column, its paper in sixteenths of a level, and above that the rows since it last showed paper.
        columns: Memory = Memory::new(COLUMN_BITS, 19),
        next_x: Register = Register::new(COLUMN_BITS),
        x: Register = Register::new(COLUMN_BITS),
        is_pixel: Flag,
        level: Register = Register::new(8),
        is_last: Flag,
        past_first_row: Flag,

        /// # The shade.
        paper: Bus<Local> = Bus::new(12),
        light: Bus<Local> = Bus::new(8),
        /// How much darker than the paper the pixel is, and how much lighter.
        depth: Bus<Local> = Bus::new(8),
        glare: Bus<Local> = Bus::new(8),
        /// The depth of a usual stroke; and that with a floor, which keeps the grain of dark paper out.
        usual: Bus<Local> = Bus::new(8),
        full: Bus<Local> = Bus::new(8),
        ink_depth: Bus<Local> = Bus::new(8),
        found: Bus<Local> = Bus::new(2),
        run: Bus<Local> = Bus::new(7),
        out_valid: Flag,
        out_shade: Register = Register::new(2),
        out_last: Flag,

        /// # The ink. Each stroke that a row crosses moves the contrast towards its own.
        /// The share of the paper's light that a usual stroke takes, in 16384ths.
        contrast: Register = Register::new(14),
        new_contrast: Bus<Local> = Bus::new(14),
        /// The same in 256ths, as it was at the start of the row.
        share: Register = Register::new(8),
        /// The page's first strokes take long steps.
        strokes: Register = Register::new(11),
        step: Bus<Local> = Bus::new(5),
        is_stroke: Flag,
        is_deep: Flag,
    }
}

impl Logic for Threshold {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, next_x, x, is_pixel, level, is_last, past_first_row);
        dff_setup!(self, clock, out_valid, out_shade, out_last, contrast, share, strokes, is_stroke, is_deep);
        self.columns.clock.next = self.clock.val();
        self.columns.read.next = self.valid.val();
        self.columns.read_address.next = self.next_x.q.val();
        self.is_pixel.d.next = self.valid.val();
        if self.valid.val() {
            self.x.d.next = self.next_x.q.val();
            self.level.d.next = self.grey.val();
            self.is_last.d.next = self.ends_row.val();
            self.next_x.d.next = self.next_x.q.val() + 1;
            if self.ends_row.val() {
                self.next_x.d.next = 0;
            }
        }

        self.paper.next = self.level.q.val() << 4;
        if self.past_first_row.q.val() {
            self.paper.next = self.columns.data.val();
        }
        self.light.next = self.paper.val() >> 4;
        self.depth.next = 0;
        self.glare.next = 0;
        if self.light.val() > self.level.q.val() {
            self.depth.next = self.light.val() - self.level.q.val();
        } else {
            self.glare.next = self.level.q.val() - self.light.val();
        }
        self.usual.next = (self.light.val() * self.share.q.val()) >> 8;
        self.full.next = self.usual.val();
        if self.usual.val() < 40 {
            self.full.next = 40;
        }
        self.ink_depth.next = (self.full.val() * 14) >> 5;
        self.found.next = 0;
        // Anything darker is the scanner's lid, and no paper.
        if self.light.val() >= 40 {
            self.found.next = (self.depth.val() > (self.full.val() * 7) >> 5).to_bits()
                + (self.depth.val() > self.ink_depth.val()).to_bits()
                + (self.depth.val() > (self.full.val() * 22) >> 5).to_bits();
        }

        self.run.next = (self.columns.data.val() >> 12) + 1;
        self.columns.write.next = self.is_pixel.q.val();
        self.columns.write_address.next = self.x.q.val();
        if self.found.val() == 0 {
            self.columns.write_data.next = self.paper.val() + self.level.q.val() - self.light.val();
            if self.glare.val() > self.ink_depth.val() {
                self.columns.write_data.next = (self.paper.val() >> 1) + (self.level.q.val() << 3);
            }
        } else if self.run.val() == 0 {
            // No letter is 128 rows tall, so this is the paper now.
            self.columns.write_data.next = self.level.q.val() << 4;
        } else {
            self.columns.write_data.next = (self.run.val() << 12) | (self.paper.val() - 2);
        }

        self.step.next = 16;
        if self.strokes.q.val() == 2047 {
            self.step.next = 1;
        }
        self.new_contrast.next = self.contrast.q.val();
        if self.is_pixel.q.val() && self.found.val() == 0 && self.is_stroke.q.val() {
            self.strokes.d.next = self.strokes.q.val() + (self.strokes.q.val() != 2047).to_bits();
            if self.is_deep.q.val() && self.contrast.q.val() < 232 << 6 {
                self.new_contrast.next = self.contrast.q.val() + 2 * self.step.val();
            } else if !self.is_deep.q.val() && self.contrast.q.val() > 48 << 6 {
                self.new_contrast.next = self.contrast.q.val() - self.step.val();
            }
        }
        self.contrast.d.next = self.new_contrast.val();
        if self.is_pixel.q.val() {
            self.is_stroke.d.next = self.is_stroke.q.val()
                || self.found.val() >= 2 && self.depth.val() > (self.light.val() * 3) >> 4;
            self.is_deep.d.next = self.is_deep.q.val() || self.depth.val() > self.full.val();
            if self.found.val() == 0 || self.is_last.q.val() {
                self.is_stroke.d.next = false;
                self.is_deep.d.next = false;
            }
            if self.is_last.q.val() {
                self.past_first_row.d.next = true;
                self.share.d.next = self.new_contrast.val() >> 6;
            }
        }

        self.out_valid.d.next = self.is_pixel.q.val();
        self.out_shade.d.next = self.found.val();
        self.out_last.d.next = self.is_last.q.val();
        self.has_shade.next = self.out_valid.q.val();
        self.shade.next = self.out_shade.q.val();
        self.shade_ends_row.next = self.out_last.q.val();

        if self.restart.val() {
            self.next_x.d.next = 0;
            self.is_pixel.d.next = false;
            self.out_valid.d.next = false;
            self.past_first_row.d.next = false;
            self.contrast.d.next = 128 << 6;
            self.share.d.next = 128;
            self.strokes.d.next = 0;
            self.is_stroke.d.next = false;
            self.is_deep.d.next = false;
        }
    }
}
