use super::VideoSizes;
use super::ring::Ring;
use crate::parts::*;

circuit! {
    fn new(sizes: &VideoSizes) {
        let (band, x_bits, side_bits) = (sizes.band(), sizes.x_bits(), VideoSizes::SIDE_BITS);
        let address_bits = band.address_bits();
    }

    /// Says where the cells are. It steps along each row of cells that has come, and has the framer cut them.
    pub(super) struct Cutter {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// A row of cells is whole.
        pub announces: Signal<In, Bit>,
        /// From the lowest bit: its first cell's place, the pixels from there to the right edge, the picture's
        /// width, a cell's width, and whether it is the picture's first row.
        pub cell_row: Bus<In, Wide> = Bus::new(sizes.cell_row_bits()),
        /// Another may be announced.
        pub has_room: Signal<Out, Bit>,
        /// The band is still to be read from `guard_at` on.
        pub guarded: Signal<Out, Bit>,
        pub guard_at: Bus<Out> = Bus::new(address_bits),
        /// There is room for another frame on the way to the trees.
        pub may_cut: Signal<In, Bit>,
        /// A cut is on offer.
        pub cut_valid: Signal<Out, Bit>,
        /// The framer takes it.
        pub cut_ready: Signal<In, Bit>,
        pub cut_at: Bus<Out> = Bus::new(address_bits),
        pub cut_stride: Bus<Out> = Bus::new(x_bits),
        /// Of the cut that was last taken: in bit 0 that it is a picture's first, and in bit 1 a row's last.
        pub marks: Bus<Out> = Bus::new(2),

        /// # The rows that wait.
        rows: Ring = Ring::new(sizes.waiting_rows(), sizes.cell_row_bits()),
        waiting: Register = Register::new(bits_for(sizes.waiting_rows() + 1)),
        /// The oldest is asked for.
        fetches: Signal<Local, Bit>,
        /// It has come.
        fetched: Flag,

        /// # The row that is being cut.
        busy: Flag,
        /// The number of the word that holds its first cell's first pixel.
        first_word: Register = Register::new(address_bits - bits_for(band.word_pixels())),
        /// The place of the next cell.
        at: Register = Register::new(address_bits),
        /// That of the one after it, unless the ring ends before it.
        beside: Bus<Local> = Bus::new(address_bits + 1),
        /// The pixels from the next cell to the right edge.
        span: Register = Register::new(x_bits),
        stride: Register = Register::new(x_bits),
        pitch: Register = Register::new(side_bits),
        is_first: Flag,
        is_last: Signal<Local, Bit>,
        taken_marks: Register = Register::new(2),

        most_waiting: Param = param(sizes.waiting_rows()),
        span_at: Param = param(address_bits),
        stride_at: Param = param(address_bits + x_bits),
        pitch_at: Param = param(address_bits + 2 * x_bits),
        first_at: Param = param(address_bits + 2 * x_bits + side_bits),
        /// The low bits of a place, which count pixels within a word.
        word_shift: Param = param(bits_for(band.word_pixels())),
        /// The ring's length.
        band_pixels: Param = param(band.pixels),
    }
}

impl Logic for Cutter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            waiting,
            fetched,
            busy,
            first_word,
            at,
            span,
            stride,
            pitch,
            is_first,
            taken_marks
        );
        clock!(self, clock, rows);
        self.guarded.next = self.busy.q.val() || !self.cut_ready.val();
        self.guard_at.next = self.first_word.q.val() << self.word_shift.val();
        self.has_room.next = self.waiting.q.val() != self.most_waiting.val();
        self.fetches.next = self.waiting.q.val() != 0 && !self.guarded.val() && !self.fetched.q.val();
        self.rows.rst.next = self.rst.val();
        self.rows.push.next = self.announces.val();
        self.rows.newest.next = self.cell_row.val();
        self.rows.pop.next = self.fetches.val();
        self.waiting.d.next =
            self.waiting.q.val() + self.announces.val().to_bits() - self.fetches.val().to_bits();
        self.fetched.d.next = self.fetches.val();
        if self.fetched.q.val() {
            self.busy.d.next = true;
            self.at.d.next = self.rows.oldest.val().to_bits();
            self.first_word.d.next = self.rows.oldest.val().to_bits() >> self.word_shift.val();
            self.span.d.next = self.rows.oldest.val().to_bits() >> self.span_at.val();
            self.stride.d.next = self.rows.oldest.val().to_bits() >> self.stride_at.val();
            self.pitch.d.next = self.rows.oldest.val().to_bits() >> self.pitch_at.val();
            self.is_first.d.next = self.rows.oldest.val().to_bits().get_bit(self.first_at.val());
        }

        self.cut_valid.next = self.busy.q.val() && self.may_cut.val();
        self.cut_at.next = self.at.q.val();
        self.cut_stride.next = self.stride.q.val();
        self.marks.next = self.taken_marks.q.val();
        self.beside.next = self.at.q.val() + self.pitch.q.val();
        self.is_last.next = self.span.q.val() >> 1 < self.pitch.q.val();
        if self.cut_valid.val() && self.cut_ready.val() {
            self.busy.d.next = !self.is_last.val();
            self.is_first.d.next = false;
            self.taken_marks.d.next = (self.is_last.val().to_bits() << 1) | self.is_first.q.val().to_bits();
            self.span.d.next = self.span.q.val() - self.pitch.q.val();
            self.at.d.next = self.beside.val();
            if self.beside.val() >= self.band_pixels.val() {
                self.at.d.next = self.beside.val() - self.band_pixels.val();
            }
        }
        if self.rst.val() {
            self.waiting.d.next = 0;
            self.fetched.d.next = false;
            self.busy.d.next = false;
        }
    }
}
