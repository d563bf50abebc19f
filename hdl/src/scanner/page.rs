use super::{BAND_PIXELS, COLUMN_BITS, PLACE_BITS, ROW_BITS, TAG_BITS, WINDOW};
use crate::front_end::{BandSizes, Framer};
use crate::parts::*;

/// The clocks from a cut to its row.
const LATENCY: usize = 4;

circuit! {
    fn new() {
        let sizes = BandSizes { pixel_bits: 2, beat_pixels: 1, window: WINDOW, pixels: BAND_PIXELS };
    }

    /// The page's latest rows, as many as the band holds at the width of its first row. It gives a window of
    /// them each clock, from anywhere. What lies outside the cell, or has not been scanned, is white.
    pub(super) struct Page {
        pub clock: Signal<In, Clock>,
        /// Forget the last page.
        pub restart: Signal<In, Bit>,
        /// A pixel comes in.
        pub has_shade: Signal<In, Bit>,
        /// Its shade.
        pub shade: Bus<In> = Bus::new(2),
        /// It ends its row.
        pub ends_row: Signal<In, Bit>,
        /// The pixels of a row.
        pub width: Bus<Out> = Bus::new(COLUMN_BITS),
        /// The whole rows so far.
        pub rows: Bus<Out> = Bus::new(ROW_BITS),
        /// A row was asked for after it had left the band.
        pub was_late: Signal<Out, Bit>,

        /// # Reading.
        /// The cell's first column.
        pub left: Bus<In> = Bus::new(COLUMN_BITS),
        /// The column after its last.
        pub right: Bus<In> = Bus::new(COLUMN_BITS),
        /// Ask for a window.
        pub asks: Signal<In, Bit>,
        /// Its first column, in two's complement.
        pub x: Bus<In> = Bus::new(PLACE_BITS),
        /// Its row, in two's complement.
        pub y: Bus<In> = Bus::new(PLACE_BITS),
        /// Make all of it white.
        pub is_white: Signal<In, Bit>,
        /// Bits that travel with it.
        pub ask_tag: Bus<In> = Bus::new(TAG_BITS),
        /// A window comes.
        pub arrives: Signal<Out, Bit>,
        /// Its pixels, the leftmost lowest.
        pub shades: Bus<Out> = Bus::new(2 * WINDOW),
        /// Its `ask_tag`.
        pub tag: Bus<Out> = Bus::new(TAG_BITS),

        framer: Framer = Framer::new(&sizes, 1),
        /// # Writing. Each row starts a word of the band.
        place: Register = Register::new(PLACE_BITS),
        last_filled: Bus<Local> = Bus::new(PLACE_BITS),
        next_place: Bus<Local> = Bus::new(PLACE_BITS),
        /// The place of the row that is being scanned.
        row_start: Register = Register::new(PLACE_BITS),
        first_width: Register = Register::new(COLUMN_BITS),
        words_a_row: Register = Register::new(COLUMN_BITS - 4),
        row_count: Register = Register::new(ROW_BITS),

        /// # The window that was asked for a clock ago.
        asked: Flag,
        /// Its column plus 4096, which is never negative.
        column: Register = Register::new(PLACE_BITS),
        row: Register = Register::new(ROW_BITS),
        is_scanned: Flag,
        asked_tag: Register = Register::new(TAG_BITS),
        /// How far back in the band its row starts.
        back: Bus<Local> = Bus::new(ROW_BITS + COLUMN_BITS),
        /// Its place, or that plus the band's length.
        unwrapped: Bus<Local> = Bus::new(PLACE_BITS + 1),
        /// Its pixels before the cell, and those before the cell's end.
        skipped: Bus<Local> = Bus::new(5),
        kept: Bus<Local> = Bus::new(5),
        /// Those two and the tag, while the band is read.
        waiting: Vec<Register> = many(LATENCY, || Register::new(TAG_BITS + 10)),
        late: Flag,
        band_pixels: Param = param(BAND_PIXELS),
        all_bits: Param = param(0xffff_ffff),
    }
}

impl Logic for Page {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, row_start, first_width, words_a_row, row_count);
        dff_setup!(self, clock, asked, column, row, is_scanned, asked_tag, late);
        self.framer.clock.next = self.clock.val();
        self.framer.rst.next = self.restart.val();
        self.framer.write.next = self.has_shade.val();
        self.framer.write_at.next = self.place.q.val();
        self.framer.beat.next = self.shade.val().into();
        self.framer.flush.next = self.ends_row.val();
        self.last_filled.next = self.place.q.val();
        if self.ends_row.val() {
            self.last_filled.next = self.place.q.val() | 15;
        }
        self.next_place.next = self.last_filled.val() + 1;
        if self.last_filled.val() + 1 == self.band_pixels.val() {
            self.next_place.next = 0;
        }
        if self.has_shade.val() {
            self.place.d.next = self.next_place.val();
            if self.ends_row.val() {
                self.row_start.d.next = self.next_place.val();
                self.row_count.d.next = self.row_count.q.val() + 1;
                if self.row_count.q.val() == 0 {
                    self.first_width.d.next = self.place.q.val() + 1;
                    self.words_a_row.d.next = (self.place.q.val() >> 4) + 1;
                }
            }
        }
        self.width.next = self.first_width.q.val();
        self.rows.next = self.row_count.q.val();
        self.was_late.next = self.late.q.val();

        self.asked.d.next = self.asks.val();
        self.column.d.next = self.x.val() + 4096;
        self.row.d.next = self.y.val();
        self.is_scanned.d.next = self.y.val() < self.row_count.q.val() && !self.is_white.val();
        self.asked_tag.d.next = self.ask_tag.val();

        self.framer.cut_valid.next = self.asked.q.val();
        self.back.next = (((self.row_count.q.val() + 0x10000 - self.row.q.val()) & 0xffff)
            * self.words_a_row.q.val())
            << 4;
        // The constant takes off the column's 4096, and keeps the difference above zero.
        self.unwrapped.next =
            self.row_start.q.val() + self.column.q.val() + self.band_pixels.val() + 0x1fff_f000
                - self.back.val();
        self.framer.cut_at.next = self.unwrapped.val();
        if self.unwrapped.val() >= self.band_pixels.val() {
            self.framer.cut_at.next = self.unwrapped.val() - self.band_pixels.val();
        }
        self.framer.cut_stride.next = 0;
        self.framer.cut_last_row.next = 0;
        self.framer.row_ready.next = true;
        self.skipped.next = 0;
        if self.left.val() + 4096 > self.column.q.val() + 16 {
            self.skipped.next = 16;
        } else if self.left.val() + 4096 > self.column.q.val() {
            self.skipped.next = self.left.val() + 4096 - self.column.q.val();
        }
        self.kept.next = 0;
        if self.is_scanned.q.val() && self.right.val() + 4096 > self.column.q.val() + 16 {
            self.kept.next = 16;
        } else if self.is_scanned.q.val() && self.right.val() + 4096 > self.column.q.val() {
            self.kept.next = self.right.val() + 4096 - self.column.q.val();
        }
        // The row that is being scanned takes room too.
        if self.asked.q.val()
            && self.is_scanned.q.val()
            && self.back.val() + (self.words_a_row.q.val() << 4) > self.band_pixels.val()
        {
            self.late.d.next = true;
        }

        for i in 0..self.waiting.len() {
            self.waiting[i].clock.next = self.clock.val();
        }
        self.waiting[0].d.next = (self.asked_tag.q.val() << 10) | (self.kept.val() << 5) | self.skipped.val();
        for i in 0..3 {
            self.waiting[i + 1].d.next = self.waiting[i].q.val();
        }
        self.arrives.next = self.framer.row_valid.val();
        self.tag.next = self.waiting[3].q.val() >> 10;
        self.shades.next = self.framer.row.val().to_bits()
            & (self.all_bits.val() << ((self.waiting[3].q.val() & 31) << 1))
            & !(self.all_bits.val() << ((self.waiting[3].q.val() >> 4) & 62));

        if self.restart.val() {
            self.place.d.next = 0;
            self.row_start.d.next = 0;
            self.first_width.d.next = 0;
            self.row_count.d.next = 0;
            self.asked.d.next = false;
            self.late.d.next = false;
        }
    }
}
