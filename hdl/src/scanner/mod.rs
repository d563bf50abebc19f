//! The front end for a page, which a CPU drives. It is the "interface" of Casey and Jih's Figure 1.
//!
//! ```text
//! grey → threshold → page (the band) ─┬→ counter → sums, for the CPU
//!                                     └→ scaler → frames, for a glyph core
//! ```
//!
//! `examples/scanner/firmware/front_end.c` is its driver, and `cpu_alone.c` beside that does the same in software.

mod counter;
mod page;
mod scaler;
mod threshold;

use crate::parts::*;
use counter::Counter;
use page::Page;
use scaler::Scaler;
use threshold::Threshold;

/// A row has at most 4,080 pixels, so that the sums of its last window have places.
const COLUMN_BITS: usize = 12;
const ROW_BITS: usize = 16;
/// The band takes 104 of the ULX3S's 208 block RAMs, which leaves room for the CPU's and for 7,500 nodes with their votes.
const BAND_PIXELS: usize = 104 * 8192;
const PLACE_BITS: usize = 20;
/// A place in 4096ths of a pixel, in two's complement.
const FINE_BITS: usize = PLACE_BITS + 12;
/// The pixels that are read at once.
const WINDOW: usize = 16;
const SUM_BITS: usize = 20;
const TAG_BITS: usize = 18;

circuit! {
    fn new(frame_width: usize, frame_height: usize) {}

    /// Thresholds a page as it is scanned, and holds its latest rows. At a CPU's orders it counts their ink, and
    /// scales cells into frames for a glyph core. The CPU reaches it as it would a RAM of 32-bit words.
    pub(crate) struct FrontEnd {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,

        /// # The scanner. Nothing can hold it up.
        /// A page may begin.
        pub scan_ready: Signal<Out, Bit>,
        /// High from before a page's first pixel until after its last.
        pub scan_page: Signal<In, Bit>,
        /// A pixel comes in.
        pub scan_valid: Signal<In, Bit>,
        /// Its level, with black at 0.
        pub scan_grey: Bus<In> = Bus::new(8),
        /// It ends its row.
        pub scan_ends_row: Signal<In, Bit>,

        /// # The CPU.
        /// A word: from 0 the registers, from 4096 the sums of rows, and from 8192 those of columns.
        pub address: Bus<In> = Bus::new(14),
        /// Store `write_data` in that register.
        pub write: Signal<In, Bit>,
        /// Its new value.
        pub write_data: Bus<In> = Bus::new(32),
        /// Fetch that word.
        pub read: Signal<In, Bit>,
        /// Its value, a clock later.
        pub read_data: Bus<Out> = Bus::new(32),

        /// # The glyph core.
        pub frame_word: Bus<Out> = Bus::new(32),
        pub frame_valid: Signal<Out, Bit>,
        pub frame_last: Signal<Out, Bit>,
        pub frame_ready: Signal<In, Bit>,
        pub verdict: Bus<In> = Bus::new(19),
        pub verdict_valid: Signal<In, Bit>,
        pub verdict_ready: Signal<Out, Bit>,

        threshold: Threshold = Threshold::new(),
        page: Page = Page::new(),
        counter: Counter = Counter::new(),
        scaler: Scaler = Scaler::new(frame_width, frame_height),

        /// # The registers that the CPU writes, in order from word 4. Words 0 to 3 are orders.
        left: Register = Register::new(COLUMN_BITS),
        right: Register = Register::new(COLUMN_BITS),
        top: Register = Register::new(ROW_BITS),
        bottom: Register = Register::new(ROW_BITS),
        first_x: Register = Register::new(FINE_BITS),
        first_y: Register = Register::new(FINE_BITS),
        step_x: Register = Register::new(13),
        step_y: Register = Register::new(16),
        slope: Register = Register::new(FINE_BITS),
        rows: Register = Register::new(8),
        /// The value of the last order: the most that a column counts for, or a frame's threshold.
        operand: Register = Register::new(8),

        /// # The page's progress.
        restarts: Signal<Local, Bit>,
        /// The CPU waits for a page, and none is half way past.
        is_armed: Flag,
        is_scanning: Flag,
        /// The page's end, which moves up a bit each clock until its last row can be read.
        ended: Register = Register::new(6),

        /// # Reading.
        region: Register = Register::new(2),
        status: Register = Register::new(32),
    }
}

impl Logic for FrontEnd {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, left, right, top, bottom, first_x, first_y, step_x, step_y, slope, rows, operand
        );
        dff_setup!(self, clock, is_armed, is_scanning, ended, region, status);
        self.restarts.next = self.rst.val() || self.write.val() && self.address.val() == 0;
        self.counter.count_rows.next = self.write.val() && self.address.val() == 1;
        self.counter.count_columns.next = self.write.val() && self.address.val() == 2;
        self.scaler.start.next = self.write.val() && self.address.val() == 3;
        if self.write.val() {
            match self.address.val() {
                4 => self.left.d.next = self.write_data.val(),
                5 => self.right.d.next = self.write_data.val(),
                6 => self.top.d.next = self.write_data.val(),
                7 => self.bottom.d.next = self.write_data.val(),
                8 => self.first_x.d.next = self.write_data.val(),
                9 => self.first_y.d.next = self.write_data.val(),
                10 => self.step_x.d.next = self.write_data.val(),
                11 => self.step_y.d.next = self.write_data.val(),
                12 => self.slope.d.next = self.write_data.val(),
                13 => self.rows.d.next = self.write_data.val(),
                _ => self.operand.d.next = self.write_data.val(),
            }
        }

        self.scan_ready.next = self.is_armed.q.val();
        self.is_scanning.d.next = self.scan_page.val() && (self.is_armed.q.val() || self.is_scanning.q.val());
        self.is_armed.d.next = !self.scan_page.val() && !self.is_scanning.q.val() && self.ended.q.val() == 0;
        self.ended.d.next = self.ended.q.val()
            | (self.ended.q.val() << 1)
            | (self.is_scanning.q.val() && !self.scan_page.val()).to_bits();
        if self.restarts.val() {
            self.is_armed.d.next = false;
            self.is_scanning.d.next = false;
            self.ended.d.next = 0;
        }

        self.threshold.clock.next = self.clock.val();
        self.threshold.restart.next = self.restarts.val();
        self.threshold.valid.next = self.scan_valid.val() && self.is_scanning.q.val();
        self.threshold.grey.next = self.scan_grey.val();
        self.threshold.ends_row.next = self.scan_ends_row.val();

        self.page.clock.next = self.clock.val();
        self.page.restart.next = self.restarts.val();
        self.page.has_shade.next = self.threshold.has_shade.val();
        self.page.shade.next = self.threshold.shade.val();
        self.page.ends_row.next = self.threshold.shade_ends_row.val();
        self.page.left.next = self.left.q.val();
        self.page.right.next = self.right.q.val();
        self.page.asks.next = self.counter.asks.val() || self.scaler.asks.val();
        if self.scaler.busy.val() {
            self.page.x.next = self.scaler.ask_x.val();
            self.page.y.next = self.scaler.ask_y.val();
            self.page.is_white.next = self.scaler.ask_is_white.val();
            self.page.ask_tag.next = self.scaler.ask_tag.val();
        } else {
            self.page.x.next = self.counter.ask_x.val();
            self.page.y.next = self.counter.ask_y.val();
            self.page.is_white.next = false;
            self.page.ask_tag.next = self.counter.ask_ends.val().to_bits();
        }

        self.counter.clock.next = self.clock.val();
        self.counter.rst.next = self.rst.val();
        self.counter.left.next = self.left.q.val();
        self.counter.right.next = self.right.q.val();
        self.counter.top.next = self.first_y.q.val();
        self.counter.slope.next = self.slope.q.val();
        self.counter.rows.next = self.rows.q.val();
        self.counter.most.next = self.operand.q.val();
        self.counter.arrives.next = self.page.arrives.val();
        self.counter.shades.next = self.page.shades.val();
        self.counter.ends.next = self.page.tag.val().get_bit(0);
        self.counter.read.next = self.read.val();
        self.counter.address.next = self.address.val();

        self.scaler.clock.next = self.clock.val();
        self.scaler.rst.next = self.rst.val();
        self.scaler.first_x.next = self.first_x.q.val();
        self.scaler.first_y.next = self.first_y.q.val();
        self.scaler.step_x.next = self.step_x.q.val();
        self.scaler.step_y.next = self.step_y.q.val();
        self.scaler.top.next = self.top.q.val();
        self.scaler.bottom.next = self.bottom.q.val();
        self.scaler.threshold.next = self.operand.q.val();
        self.scaler.arrives.next = self.page.arrives.val();
        self.scaler.shades.next = self.page.shades.val();
        self.scaler.tag.next = self.page.tag.val();
        self.scaler.word_ready.next = self.frame_ready.val();
        self.frame_word.next = self.scaler.word.val();
        self.frame_valid.next = self.scaler.word_valid.val();
        self.frame_last.next = self.scaler.word_last.val();

        // The words that the CPU reads: busy, the page's rows, its width, a verdict, and whether it was late.
        // They repeat every eight words.
        self.verdict_ready.next = self.read.val() && self.address.val() == 3;
        if self.read.val() {
            self.region.d.next = self.address.val() >> 12;
            match self.address.val() & 7 {
                0 => self.status.d.next = (self.counter.busy.val() || self.scaler.busy.val()).to_bits(),
                1 => self.status.d.next = ((self.ended.q.val() >> 5) << 31) | self.page.rows.val(),
                2 => self.status.d.next = self.page.width.val(),
                3 => self.status.d.next = (self.verdict_valid.val().to_bits() << 31) | self.verdict.val(),
                _ => self.status.d.next = self.page.was_late.val().to_bits(),
            }
        }
        match self.region.q.val() {
            0 => self.read_data.next = self.status.q.val(),
            1 => self.read_data.next = self.counter.row_sum.val(),
            _ => self.read_data.next = self.counter.column_sum.val(),
        }
    }
}
