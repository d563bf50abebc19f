use super::BandSizes;
use super::band::Band;
use crate::parts::*;

circuit! {
    /// For cuts of up to `most_rows`.
    fn new(sizes: &BandSizes, most_rows: usize) {
        let address_bits = sizes.address_bits();
    }

    /// Holds a band of a picture's rows, and gives the rows of each rectangle that it is told to cut, a row a clock.
    /// The first comes four clocks after the cut is taken. Nothing here keeps a row from being overwritten.
    pub(crate) struct Framer {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// Store `beat`. Beats come in the order of their places.
        pub write: Signal<In, Bit>,
        /// The place of its first pixel.
        pub write_at: Bus<In> = Bus::new(address_bits),
        /// Pixels, the leftmost lowest.
        pub beat: Bus<In, Wide> = Bus::new(sizes.beat_pixels * sizes.pixel_bits),
        /// Its word is stored, though it is not full. The next beat must start a word.
        pub flush: Signal<In, Bit>,
        /// A cut is on offer.
        pub cut_valid: Signal<In, Bit>,
        /// It is taken. The band is then read no more for earlier cuts.
        pub cut_ready: Signal<Out, Bit>,
        /// The place of its upper left pixel.
        pub cut_at: Bus<In> = Bus::new(address_bits),
        /// From one of its rows to the next.
        pub cut_stride: Bus<In> = Bus::new(address_bits),
        /// Its rows, less one.
        pub cut_last_row: Bus<In> = Bus::new(bits_for(most_rows)),
        /// A row of a cut, the leftmost pixel lowest.
        pub row: Bus<Out, Wide> = Bus::new(sizes.window * sizes.pixel_bits),
        /// It is on offer.
        pub row_valid: Signal<Out, Bit>,
        /// It is the cut's last.
        pub row_last: Signal<Out, Bit>,
        /// It is taken. Otherwise every stage waits.
        pub row_ready: Signal<In, Bit>,

        /// The place of the row that is read now.
        at: Register = Register::new(address_bits),
        stride: Register = Register::new(address_bits),
        /// The cut's rows after this one.
        rows_left: Register = Register::new(bits_for(most_rows)),
        /// The place of the next row, unless the ring ends before it.
        below: Bus<Local> = Bus::new(address_bits + 1),
        /// For each stage from the lowest bit, whether it holds a row.
        valid: Register = Register::new(4),
        /// For the three after the first, whether that row is a cut's last.
        last: Register = Register::new(3),
        /// The next clock reads another row of this cut.
        goes_on: Signal<Local, Bit>,
        band: Band = Band::new(sizes),
        /// The ring's length.
        pixels: Param = param(sizes.pixels),
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, at, stride, rows_left, valid, last);
        clock!(self, clock, band);
        self.band.write.next = self.write.val();
        self.band.write_at.next = self.write_at.val();
        self.band.beat.next = self.beat.val();
        self.band.flush.next = self.flush.val();
        self.band.moves.next = self.row_ready.val();
        self.band.read_at.next = self.at.q.val();
        self.row.next = self.band.window.val();
        self.row_valid.next = self.valid.q.val().get_bit(3);
        self.row_last.next = self.last.q.val().get_bit(2);

        self.goes_on.next = self.valid.q.val().get_bit(0) && self.rows_left.q.val() != 0;
        self.cut_ready.next = self.row_ready.val() && !self.goes_on.val();
        self.below.next = self.at.q.val() + self.stride.q.val();
        if self.row_ready.val() {
            self.valid.d.next =
                (self.valid.q.val() << 1) | (self.goes_on.val() || self.cut_valid.val()).to_bits();
            self.last.d.next = (self.last.q.val() << 1) | (self.rows_left.q.val() == 0).to_bits();
            if self.goes_on.val() {
                self.rows_left.d.next = self.rows_left.q.val() - 1;
                self.at.d.next = self.below.val();
                if self.below.val() >= self.pixels.val() {
                    self.at.d.next = self.below.val() - self.pixels.val();
                }
            } else {
                self.at.d.next = self.cut_at.val();
                self.stride.d.next = self.cut_stride.val();
                self.rows_left.d.next = self.cut_last_row.val();
            }
        }
        if self.rst.val() {
            self.valid.d.next = 0;
        }
    }
}
