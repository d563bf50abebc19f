use crate::parts::*;

circuit! {
    fn new(words: usize, bits: usize) {}

    /// Gives its words back in the order in which they came. Whoever uses it counts them.
    pub(super) struct Ring {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// Store `newest`.
        pub push: Signal<In, Bit>,
        pub newest: Bus<In, Wide> = Bus::new(bits),
        /// Fetch the oldest word.
        pub pop: Signal<In, Bit>,
        /// That word, a clock later.
        pub oldest: Bus<Out, Wide> = Bus::new(bits),

        /// Where the next word goes.
        free: Register = Register::new(bits_for(words)),
        /// Where the oldest is.
        first: Register = Register::new(bits_for(words)),
        ring_memory: Memory<Wide> = Memory::with_words(words, bits),
        last_word: Param = param(words - 1),
    }
}

impl Logic for Ring {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, free, first);
        clock!(self, clock, ring_memory);
        self.ring_memory.write.next = self.push.val();
        self.ring_memory.write_address.next = self.free.q.val();
        self.ring_memory.write_data.next = self.newest.val();
        self.ring_memory.read.next = self.pop.val();
        self.ring_memory.read_address.next = self.first.q.val();
        self.oldest.next = self.ring_memory.data.val();
        if self.push.val() {
            self.free.d.next = self.free.q.val() + 1;
            if self.free.q.val() == self.last_word.val() {
                self.free.d.next = 0;
            }
        }
        if self.pop.val() {
            self.first.d.next = self.first.q.val() + 1;
            if self.first.q.val() == self.last_word.val() {
                self.first.d.next = 0;
            }
        }
        if self.rst.val() {
            self.free.d.next = 0;
            self.first.d.next = 0;
        }
    }
}
