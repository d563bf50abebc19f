use super::BandSizes;
use crate::parts::*;

circuit! {
    fn new(sizes: &BandSizes) {
        let ((bank_words, word_bits), beats) = (sizes.bank(), sizes.word_pixels() / sizes.beat_pixels);
        let (beat_bits, offset_bits) = (sizes.beat_pixels * sizes.pixel_bits, bits_for(sizes.word_pixels()));
        let number_bits = sizes.address_bits() - offset_bits;
        let steps = || (0..offset_bits).rev().map(|bit| sizes.pixel_bits << bit);
    }

    /// A ring of pixels that is written as a stream, and read a window at a time from any pixel on.
    /// Even and odd words have a memory each, so that the two which hold a window are read at once.
    pub(super) struct Band {
        pub clock: Signal<In, Clock>,
        /// Store `beat`. Beats come in the order of their places.
        pub write: Signal<In, Bit>,
        /// The place of its first pixel.
        pub write_at: Bus<In> = Bus::new(sizes.address_bits()),
        /// Pixels, the leftmost lowest.
        pub beat: Bus<In, Wide> = Bus::new(beat_bits),
        /// Its word is stored, though it is not full.
        pub flush: Signal<In, Bit>,
        /// The reads move on.
        pub moves: Signal<In, Bit>,
        /// The place of a window's first pixel.
        pub read_at: Bus<In> = Bus::new(sizes.address_bits()),
        /// That window, three moves later.
        pub window: Bus<Out, Wide> = Bus::new(sizes.window * sizes.pixel_bits),

        /// # Beats are gathered into a word.
        /// The beat's place in its word.
        place: Bus<Local> = Bus::new(bits_for(beats)),
        part: Vec<Register<Wide>> = many(beats, || Register::new(beat_bits)),
        word: Bus<Local, Wide> = Bus::new(word_bits),
        /// The word is stored now.
        stores: Flag,
        /// Its number.
        stored: Register = Register::new(number_bits),

        /// # Stage 1: read both words.
        /// The number of the word in which the window starts.
        first: Bus<Local> = Bus::new(number_bits),
        even: Memory<Wide> = Memory::with_words(bank_words, word_bits),
        odd: Memory<Wide> = Memory::with_words(bank_words, word_bits),
        /// The window's place in the even word and the odd one after it.
        offset1: Register = Register::new(offset_bits + 1),

        /// # Stage 2: put them in order.
        lower2: Register<Wide> = Register::new(word_bits),
        upper2: Register<Wide> = Register::new(word_bits),
        offset2: Register = Register::new(offset_bits),

        /// # Stage 3: shift the window down, by each bit of its offset in turn.
        high: Vec<Bus<Local, Wide>> = many(offset_bits + 1, || Bus::new(word_bits)),
        low: Vec<Bus<Local, Wide>> = many(offset_bits + 1, || Bus::new(word_bits)),
        window3: Register<Wide> = Register::new(sizes.window * sizes.pixel_bits),

        /// The bits by which this step shifts.
        step: Vec<Param> = steps().map(param).collect(),
        /// The rest of a word.
        rest: Vec<Param> = steps().map(|step| param(word_bits - step)).collect(),
        word_bits: Param = param(word_bits),
        beat_bits: Param = param(beat_bits),
        /// The low bits of a place, which count pixels within a beat.
        beat_shift: Param = param(bits_for(sizes.beat_pixels)),
        /// Those that count them within a word.
        offset_bits: Param = param(offset_bits),
        last_place: Param = param(beats - 1),
        last_word: Param = param(2 * bank_words - 1),
    }
}

impl Logic for Band {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, offset1, lower2, upper2, offset2, window3);
        clock!(self, clock, stores, stored, even, odd);
        self.place.next = self.write_at.val() >> self.beat_shift.val();
        for i in 0..self.part.len() {
            self.part[i].clock.next = self.clock.val();
            self.part[i].d.next = self.part[i].q.val();
            if self.write.val() && self.place.val() == i.to_bits() {
                self.part[i].d.next = self.beat.val();
            }
        }
        self.word.next = self.part[0].q.val();
        for i in 1..self.part.len() {
            self.word.next = self.word.val() | (self.part[i].q.val() << (i.to_bits() * self.beat_bits.val()));
        }
        self.stores.d.next =
            self.write.val() && (self.flush.val() || self.place.val() == self.last_place.val());
        self.stored.d.next = self.write_at.val() >> self.offset_bits.val();
        self.even.write.next = self.stores.q.val() && !self.stored.q.val().get_bit(0);
        self.odd.write.next = self.stores.q.val() && self.stored.q.val().get_bit(0);
        self.even.write_address.next = self.stored.q.val() >> 1;
        self.odd.write_address.next = self.stored.q.val() >> 1;
        self.even.write_data.next = self.word.val();
        self.odd.write_data.next = self.word.val();

        self.first.next = self.read_at.val() >> self.offset_bits.val();
        self.even.read.next = self.moves.val();
        self.odd.read.next = self.moves.val();
        self.odd.read_address.next = self.first.val() >> 1;
        self.even.read_address.next = (self.first.val() >> 1) + (self.first.val() & 1);
        if self.first.val() == self.last_word.val() {
            self.even.read_address.next = 0;
        }

        self.low[0].next = self.lower2.q.val();
        self.high[0].next = self.upper2.q.val();
        for i in 0..self.step.len() {
            self.low[i + 1].next = self.low[i].val();
            self.high[i + 1].next = self.high[i].val();
            if self.offset2.q.val().get_bit(self.offset_bits.val() - 1 - i.to_bits()) {
                self.low[i + 1].next =
                    (self.low[i].val() >> self.step[i].val()) | (self.high[i].val() << self.rest[i].val());
                self.high[i + 1].next = self.high[i].val() >> self.step[i].val();
            }
        }
        if self.moves.val() {
            self.offset1.d.next = self.read_at.val();
            self.offset2.d.next = self.offset1.q.val();
            self.lower2.d.next = self.even.data.val();
            self.upper2.d.next = self.odd.data.val();
            if self.offset1.q.val().get_bit(self.offset_bits.val()) {
                self.lower2.d.next = self.odd.data.val();
                self.upper2.d.next = self.even.data.val();
            }
            // The last step's value stands. A window may be a pixel longer than a word.
            for i in 0..self.step.len() {
                self.window3.d.next =
                    self.low[i + 1].val() | (self.high[i + 1].val() << self.word_bits.val());
            }
        }
        self.window.next = self.window3.q.val();
    }
}
