use super::VideoSizes;
use crate::parts::*;

circuit! {
    fn new(sizes: &VideoSizes) {
        let (band, x_bits, y_bits) = (sizes.band(), sizes.x_bits(), sizes.y_bits());
        let (address_bits, beat_shift) = (band.address_bits(), bits_for(sizes.beat_pixels));
        let (beat_bits, column_bits) = (sizes.beat_pixels * band.pixel_bits, x_bits - beat_shift);
    }

    /// Follows the video's rows. It writes those of the cells into the band, and announces each row of cells once
    /// all of it has come. A picture is as wide as its first row. From a row of another length on, the rest of the
    /// picture is dropped, and `user` starts afresh whatever came before.
    pub(super) struct Raster {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// A beat is on offer.
        pub valid: Signal<In, Bit>,
        /// It is taken.
        pub ready: Signal<Out, Bit>,
        /// Its pixels.
        pub pixels: Bus<In, Wide> = Bus::new(beat_bits),
        /// It is a picture's first. The layout is read with it.
        pub user: Signal<In, Bit>,
        /// It is a row's last.
        pub last: Signal<In, Bit>,
        /// Pixels beyond so many in a row are ignored.
        pub width: Bus<In> = Bus::new(x_bits),
        /// So are rows beyond so many.
        pub height: Bus<In> = Bus::new(y_bits),
        pub cell_width: Bus<In> = Bus::new(VideoSizes::SIDE_BITS),
        pub cell_height: Bus<In> = Bus::new(VideoSizes::SIDE_BITS),
        /// The pixels to the left of the first cell.
        pub origin_x: Bus<In> = Bus::new(x_bits),
        /// The pixels above it.
        pub origin_y: Bus<In> = Bus::new(y_bits),
        /// The band is still to be read from `guard_at` on.
        pub guarded: Signal<In, Bit>,
        /// The start of a word.
        pub guard_at: Bus<In> = Bus::new(address_bits),
        /// The cutter can be told of another row of cells.
        pub has_room: Signal<In, Bit>,
        /// The band is to store `beat`.
        pub write: Signal<Out, Bit>,
        pub write_at: Bus<Out> = Bus::new(address_bits),
        pub beat: Bus<Out, Wide> = Bus::new(beat_bits),
        /// It is the last of a row of cells.
        pub flush: Signal<Out, Bit>,
        /// A row of cells is whole.
        pub announces: Signal<Out, Bit>,
        /// The place of its first cell.
        pub row_at: Bus<Out> = Bus::new(address_bits),
        /// The pixels from there to the right edge.
        pub row_span: Bus<Out> = Bus::new(x_bits),
        /// The picture's width.
        pub row_stride: Bus<Out> = Bus::new(x_bits),
        /// A cell's.
        pub row_pitch: Bus<Out> = Bus::new(VideoSizes::SIDE_BITS),
        /// It is the picture's first.
        pub row_is_first: Signal<Out, Bit>,

        /// # The beat in hand.
        held: Flag,
        held_pixels: Register<Wide> = Register::new(beat_bits),
        held_last: Flag,
        /// It is dealt with now.
        moves: Signal<Local, Bit>,

        /// # The picture.
        /// It has begun, and has neither ended nor gone wrong.
        alive: Flag,
        /// No row of it has ended.
        is_top: Flag,
        /// No row of cells has.
        is_first: Flag,
        /// The beats of a row that count.
        most_beats: Register = Register::new(column_bits),
        /// Those of the first row.
        row_beats: Register = Register::new(column_bits),
        pitch: Register = Register::new(VideoSizes::SIDE_BITS),
        /// A cell's height, less one.
        last_row: Register = Register::new(VideoSizes::SIDE_BITS),
        margin: Register = Register::new(x_bits),
        /// The pixels from the margin to the right edge.
        span: Register = Register::new(x_bits),
        /// A row holds a whole cell.
        has_cells: Flag,

        /// # The beat's place in it.
        /// The row's beats with this one, as far as they count.
        length: Register = Register::new(column_bits),
        /// This one does.
        counts: Flag,
        /// No later one will.
        is_full: Signal<Local, Bit>,
        /// The rows that may still come, this one included.
        rows_left: Register = Register::new(y_bits),
        /// Those of them above the first cell.
        rows_above: Register = Register::new(y_bits),
        /// The row within its cell.
        row: Register = Register::new(VideoSizes::SIDE_BITS),
        ends_row: Signal<Local, Bit>,
        /// The row is as long as the first.
        is_good: Signal<Local, Bit>,
        /// It is a cell's last.
        ends_cells: Signal<Local, Bit>,

        /// # Its place in the band.
        at: Register = Register::new(address_bits),
        /// The place after it, unless the ring ends there.
        after: Bus<Local> = Bus::new(address_bits + 1),
        next_at: Bus<Local> = Bus::new(address_bits),
        /// Where this row of cells begins. If it is dropped, the next begins there.
        start: Register = Register::new(address_bits),
        next_start: Bus<Local> = Bus::new(address_bits),
        /// The place of its first cell.
        first_at: Register = Register::new(address_bits),

        /// The rows of a cell that are read, less one.
        last_frame_row: Param = param(sizes.frame_height - 1),
        beat_pixels: Param = param(sizes.beat_pixels),
        /// The low bits of a place, which count pixels within a beat.
        beat_shift: Param = param(beat_shift),
        /// Those that count them within a word.
        word_shift: Param = param(bits_for(band.word_pixels())),
        /// The ring's length.
        band_pixels: Param = param(band.pixels),
    }
}

impl Logic for Raster {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, held_pixels, held_last, alive, is_top, is_first, most_beats, row_beats);
        dff_setup!(
            self, clock, pitch, last_row, margin, length, counts, rows_left, rows_above, row, at, start,
            first_at
        );
        dff_setup!(self, clock, span, has_cells);
        self.moves.next = self.held.q.val()
            && self.has_room.val()
            && !(self.guarded.val() && self.at.q.val() == self.guard_at.val());
        self.ready.next = self.moves.val() || !self.held.q.val();

        self.is_full.next = self.length.q.val() == self.most_beats.q.val();
        self.ends_row.next = self.moves.val() && self.alive.q.val() && self.held_last.q.val();
        self.is_good.next = self.is_top.q.val() || self.length.q.val() == self.row_beats.q.val();
        self.ends_cells.next = self.row.q.val() == self.last_row.q.val();
        self.row_stride.next = self.row_beats.q.val() << self.beat_shift.val();
        if self.row_stride.val() >= self.margin.q.val() {
            self.span.d.next = self.row_stride.val() - self.margin.q.val();
        }
        self.has_cells.d.next = self.row_stride.val() >= self.margin.q.val() + self.pitch.q.val();

        self.write.next = self.moves.val()
            && self.alive.q.val()
            && self.counts.q.val()
            && self.rows_above.q.val() == 0
            && self.row.q.val() <= self.last_frame_row.val();
        self.flush.next =
            self.row.q.val() == self.last_frame_row.val() && (self.held_last.q.val() || self.is_full.val());
        self.write_at.next = self.at.q.val();
        self.beat.next = self.held_pixels.q.val();
        self.after.next = self.at.q.val() + self.beat_pixels.val();
        if self.flush.val() {
            self.after.next = ((self.at.q.val() >> self.word_shift.val()) + 1) << self.word_shift.val();
        }
        self.next_at.next = self.at.q.val();
        if self.write.val() {
            self.next_at.next = self.after.val();
            if self.after.val() == self.band_pixels.val() {
                self.next_at.next = 0;
            }
            if self.row.q.val() == 0
                && self.length.q.val() == (self.margin.q.val() >> self.beat_shift.val()) + 1
            {
                self.first_at.d.next = self.at.q.val() | (self.margin.q.val() & (self.beat_pixels.val() - 1));
            }
        }

        self.announces.next =
            self.ends_row.val() && self.ends_cells.val() && self.is_good.val() && self.has_cells.q.val();
        self.row_at.next = self.first_at.q.val();
        self.row_span.next = self.span.q.val();
        self.row_pitch.next = self.pitch.q.val();
        self.row_is_first.next = self.is_first.q.val();
        self.next_start.next = self.start.q.val();
        if self.announces.val() {
            self.next_start.next = self.next_at.val();
            self.is_first.d.next = false;
        }
        self.at.d.next = self.next_at.val();
        self.start.d.next = self.next_start.val();

        if self.moves.val() {
            self.counts.d.next = !self.is_full.val();
            if !self.is_full.val() {
                self.length.d.next = self.length.q.val() + 1;
            }
        }
        if self.ends_row.val() {
            self.length.d.next = 1;
            self.counts.d.next = true;
            self.is_top.d.next = false;
            self.row_beats.d.next = self.length.q.val();
            self.rows_left.d.next = self.rows_left.q.val() - 1;
            self.alive.d.next = self.is_good.val()
                && self.rows_left.q.val() != 1
                && (self.has_cells.q.val() || !self.ends_cells.val());
            if self.rows_above.q.val() != 0 {
                self.rows_above.d.next = self.rows_above.q.val() - 1;
            } else if self.ends_cells.val() {
                self.row.d.next = 0;
            } else {
                self.row.d.next = self.row.q.val() + 1;
            }
        }

        if self.ready.val() {
            self.held.d.next = self.valid.val();
            self.held_pixels.d.next = self.pixels.val();
            self.held_last.d.next = self.last.val();
            if self.valid.val() && self.user.val() {
                self.alive.d.next = true;
                self.is_top.d.next = true;
                self.is_first.d.next = true;
                self.most_beats.d.next = self.width.val() >> self.beat_shift.val();
                self.pitch.d.next = self.cell_width.val();
                self.last_row.d.next = self.cell_height.val() - 1;
                self.margin.d.next = self.origin_x.val();
                self.length.d.next = 1;
                self.counts.d.next = true;
                self.rows_left.d.next = self.height.val();
                self.rows_above.d.next = self.origin_y.val();
                self.row.d.next = 0;
                self.at.d.next = self.next_start.val();
            }
        }
        if self.rst.val() {
            self.held.d.next = false;
            self.alive.d.next = false;
            self.at.d.next = 0;
            self.start.d.next = 0;
        }
    }
}
