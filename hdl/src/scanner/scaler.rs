use super::{FINE_BITS, PLACE_BITS, ROW_BITS, TAG_BITS, WINDOW};
use crate::parts::*;

circuit! {
    /// For frames whose width is a multiple of 4 up to 64, and whose pixels fill whole words of 32 bits.
    fn new(width: usize, height: usize) {
        let (groups, words) = (width / 4, width * height / 32);
    }

    /// Scales a cell into a frame, and sends it to the core. The cell is sampled twice for each pixel, across
    /// and down, and a pixel is the sum of the 16 samples round it. That is the page reader's box filter,
    /// which joins broken strokes. A window of the page holds the ten samples of a group of four pixels.
    pub(super) struct Scaler {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// Make a frame.
        pub start: Signal<In, Bit>,
        /// One is under way. What follows must hold still meanwhile.
        pub busy: Signal<Out, Bit>,
        /// The first sample's column, in 4096ths.
        pub first_x: Bus<In> = Bus::new(FINE_BITS),
        /// Its row.
        pub first_y: Bus<In> = Bus::new(FINE_BITS),
        /// From one sample to the next across, at most 5/3 of a pixel.
        pub step_x: Bus<In> = Bus::new(13),
        /// From one to the next down.
        pub step_y: Bus<In> = Bus::new(16),
        /// The cell's first row.
        pub top: Bus<In> = Bus::new(ROW_BITS),
        /// The row after its last.
        pub bottom: Bus<In> = Bus::new(ROW_BITS),
        /// A pixel is black if its samples add up to more.
        pub threshold: Bus<In> = Bus::new(6),

        /// # The page.
        /// Ask for a window.
        pub asks: Signal<Out, Bit>,
        /// Its first column.
        pub ask_x: Bus<Out> = Bus::new(PLACE_BITS),
        /// Its row.
        pub ask_y: Bus<Out> = Bus::new(PLACE_BITS),
        /// The row is outside the cell.
        pub ask_is_white: Signal<Out, Bit>,
        /// Where in its pixel the first sample lies; a flag for a lower row; one for all but the first pair; the group.
        pub ask_tag: Bus<Out> = Bus::new(TAG_BITS),
        /// A window comes.
        pub arrives: Signal<In, Bit>,
        /// Its pixels.
        pub shades: Bus<In> = Bus::new(2 * WINDOW),
        /// Its `ask_tag`.
        pub tag: Bus<In> = Bus::new(TAG_BITS),

        /// # The core's input.
        pub word: Bus<Out> = Bus::new(32),
        pub word_valid: Signal<Out, Bit>,
        pub word_last: Signal<Out, Bit>,
        pub word_ready: Signal<In, Bit>,

        /// # Asking: for each pair of rows of samples, for each group, the upper row and then the lower.
        is_busy: Flag,
        is_asking: Flag,
        is_lower: Flag,
        group: Register = Register::new(bits_for(groups)),
        pair: Register = Register::new(bits_for(height + 1)),
        x: Register = Register::new(FINE_BITS),
        upper_y: Register = Register::new(FINE_BITS),
        row: Bus<Local> = Bus::new(PLACE_BITS),

        /// # Sampling.
        samples: Vec<Register> = many(10, || Register::new(2)),
        has_samples: Flag,
        /// The tag's flags and group.
        marks: Register = Register::new(TAG_BITS - 12),

        /// # Adding up. Each of a group's pixels has six bits of a word.
        across: Bus<Local> = Bus::new(24),
        upper: Register = Register::new(24),
        /// The last pair of rows, a word for each group.
        above: Memory = Memory::new(bits_for(groups), 24),
        totals: Bus<Local> = Bus::new(24),
        blacks: Bus<Local> = Bus::new(4),

        /// # The frame, which waits here so that the core never holds up the page's port.
        gathered: Register = Register::new(28),
        groups_done: Register = Register::new(bits_for(words) + 3),
        frame: Memory = Memory::new(bits_for(words), 32),
        is_sending: Flag,
        next_word: Register = Register::new(bits_for(words)),
        offers: Flag,
        offers_last: Flag,
        fetches: Signal<Local, Bit>,

        last_group: Param = param(groups - 1),
        last_pair: Param = param(height),
        last_word: Param = param(words - 1),
    }
}

impl Logic for Scaler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_busy, is_asking, is_lower, group, pair, x, upper_y, has_samples, marks);
        dff_setup!(self, clock, upper, gathered, groups_done, is_sending, next_word, offers, offers_last);
        self.busy.next = self.is_busy.q.val();
        self.row.next = self.upper_y.q.val() >> 12;
        if self.is_lower.q.val() {
            self.row.next = (self.upper_y.q.val() + self.step_y.val()) >> 12;
        }
        self.asks.next = self.is_asking.q.val();
        self.ask_x.next = self.x.q.val() >> 12;
        self.ask_y.next = self.row.val();
        self.ask_is_white.next = self.row.val() < self.top.val() || self.row.val() >= self.bottom.val();
        self.ask_tag.next = (self.x.q.val() & 0xfff)
            | (self.is_lower.q.val().to_bits() << 12)
            | ((self.pair.q.val() != 0).to_bits() << 13)
            | (self.group.q.val() << 14);
        if self.is_asking.q.val() {
            self.is_lower.d.next = !self.is_lower.q.val();
            if self.is_lower.q.val() && self.group.q.val() == self.last_group.val() {
                self.group.d.next = 0;
                self.x.d.next = self.first_x.val();
                self.pair.d.next = self.pair.q.val() + 1;
                self.upper_y.d.next = self.upper_y.q.val() + (self.step_y.val() << 1);
                self.is_asking.d.next = self.pair.q.val() != self.last_pair.val();
            } else if self.is_lower.q.val() {
                self.group.d.next = self.group.q.val() + 1;
                self.x.d.next = self.x.q.val() + (self.step_x.val() << 3);
            }
        }

        self.has_samples.d.next = self.arrives.val() && self.is_busy.q.val();
        self.marks.d.next = self.tag.val() >> 12;
        for i in 0..self.samples.len() {
            self.samples[i].clock.next = self.clock.val();
            self.samples[i].d.next = self.samples[i].q.val();
            if self.arrives.val() {
                self.samples[i].d.next = self.shades.val()
                    >> ((((self.tag.val() & 0xfff) + i.to_bits() * self.step_x.val()) >> 11) & 30);
            }
        }

        self.across.next = 0;
        for i in 0..4 {
            self.across.next = self.across.val()
                | ((self.samples[i + i].q.val()
                    + self.samples[i + i + 1].q.val()
                    + self.samples[i + i + 2].q.val()
                    + self.samples[i + i + 3].q.val())
                    << (6 * i.to_bits()));
        }
        self.totals.next = self.above.data.val() + self.upper.q.val() + self.across.val();
        self.blacks.next = 0;
        for i in 0..4 {
            self.blacks.next = self.blacks.val()
                | (((self.totals.val() >> (6 * i.to_bits())) & 63 > self.threshold.val()).to_bits()
                    << i.to_bits());
        }
        self.upper.d.next = self.across.val();
        self.above.clock.next = self.clock.val();
        self.above.read.next = self.arrives.val() && self.tag.val().get_bit(12);
        self.above.read_address.next = self.tag.val() >> 14;
        self.above.write.next = self.has_samples.q.val() && self.marks.q.val().get_bit(0);
        self.above.write_address.next = self.marks.q.val() >> 2;
        self.above.write_data.next = self.upper.q.val() + self.across.val();

        self.frame.clock.next = self.clock.val();
        self.frame.write.next = false;
        self.frame.write_address.next = self.groups_done.q.val() >> 3;
        self.frame.write_data.next = (self.blacks.val() << 28) | self.gathered.q.val();
        self.fetches.next = self.is_sending.q.val() && (!self.offers.q.val() || self.word_ready.val());
        self.frame.read.next = self.fetches.val();
        self.frame.read_address.next = self.next_word.q.val();
        if self.has_samples.q.val() && self.marks.q.val() & 3 == 3 {
            self.gathered.d.next = (self.blacks.val() << 24) | (self.gathered.q.val() >> 4);
            self.groups_done.d.next = self.groups_done.q.val() + 1;
            self.frame.write.next = self.groups_done.q.val() & 7 == 7;
            self.is_sending.d.next = self.groups_done.q.val() == (self.last_word.val() << 3) | 7;
        }

        self.word.next = self.frame.data.val();
        self.word_valid.next = self.offers.q.val();
        self.word_last.next = self.offers_last.q.val();
        self.offers.d.next = self.fetches.val() || self.offers.q.val() && !self.word_ready.val();
        if self.fetches.val() {
            self.next_word.d.next = self.next_word.q.val() + 1;
            self.offers_last.d.next = self.next_word.q.val() == self.last_word.val();
            self.is_sending.d.next = self.next_word.q.val() != self.last_word.val();
        }
        if self.offers.q.val() && self.offers_last.q.val() && self.word_ready.val() {
            self.is_busy.d.next = false;
        }

        if self.start.val() {
            self.is_busy.d.next = true;
            self.is_asking.d.next = true;
            self.is_lower.d.next = false;
            self.group.d.next = 0;
            self.pair.d.next = 0;
            self.x.d.next = self.first_x.val();
            self.upper_y.d.next = self.first_y.val();
            self.groups_done.d.next = 0;
            self.next_word.d.next = 0;
        }
        if self.rst.val() {
            self.is_busy.d.next = false;
            self.is_asking.d.next = false;
            self.is_sending.d.next = false;
            self.offers.d.next = false;
        }
    }
}
