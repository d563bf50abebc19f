use std::sync::Arc;

use super::*;
use crate::netlist::{self, Contents, Expr, Module};

circuit! {
    /// A memory with one read port. A read takes a clock, and is void if its word is being written.
    pub(crate) struct Memory<V> {
        pub clock: Signal<In, Clock>,
        /// Store `write_data` at `write_address`.
        pub write: Signal<In, Bit>,
        /// The word to write.
        pub write_address: Bus<In>,
        /// Its new value.
        pub write_data: Bus<In, V>,
        /// Fetch the word at `read_address`. Otherwise `data` holds.
        pub read: Signal<In, Bit>,
        /// The word to read.
        pub read_address: Bus<In>,
        /// Its value, a clock later.
        pub data: Bus<Out, V>,
        cells: Plain<Vec<V>>,
        netlist: Plain<Primitive>,
    }
}

impl<V: Value> Memory<V> {
    /// A RAM. Every address has a word, so none is out of range.
    pub fn new(address_bits: usize, bits: usize) -> Self {
        Self::holding(1 << address_bits, bits, Contents::None, false)
    }

    /// A RAM whose addresses stay below `words`.
    pub fn with_words(words: usize, bits: usize) -> Self {
        Self::holding(words, bits, Contents::None, false)
    }

    /// A RAM of so many words whose two addresses are always equal. With `offers_spram` it reads nothing while
    /// it writes, as an iCE40 UltraPlus's large RAMs need.
    pub fn with_one_port(words: usize, bits: usize, offers_spram: bool) -> Self {
        Self::holding(words, bits, Contents::None, offers_spram)
    }

    /// A ROM, whose `write` must be false. In Verilog it holds the file `NAME_stem.hex`, or the one that
    /// the parameter `STEM_FILE` names. In Rust it holds `image`.
    pub fn rom(stem: &str, words: usize, bits: usize, image: &[u64]) -> Self {
        let mut rom = Self::holding(words, bits, file(stem), false);
        (rom.write_address, rom.write_data) = (Bus::new(0), Bus::new(0));
        rom.cells.0.iter_mut().zip(image).for_each(|(cell, &word)| *cell = word.into());
        rom
    }

    fn holding(words: usize, bits: usize, contents: Contents, offers_spram: bool) -> Self {
        let (address_bits, memory) =
            (bits_for(words), netlist::Memory { name: "words".into(), words, bits, contents });
        let build = move |module: &mut Module, port: &dyn Fn(&str) -> Expr| {
            let array = module.memory(memory.clone());
            if memory.contents == Contents::None {
                module.write(array, &port("write_address"), &port("write_data"), &port("write"));
            }
            let mut reads = port("read");
            if offers_spram {
                module.offer_spram(array);
                reads = reads & !port("write");
            }
            let word = module.read(array, "word", &port("read_address"), &reads);
            module.assign(&port("data"), &word);
        };
        Self {
            clock: Signal::default(),
            write: Signal::default(),
            write_address: Bus::new(address_bits),
            write_data: Bus::new(bits),
            read: Signal::default(),
            read_address: Bus::new(address_bits),
            data: Bus::new(bits),
            cells: Plain(vec![V::default(); 1 << address_bits]),
            netlist: Plain(Primitive::Netlist(Arc::new(build))),
        }
    }
}

/// The file `NAME_stem.hex`, unless the parameter `STEM_FILE` names another.
pub(crate) fn file(stem: &str) -> Contents {
    Contents::File { parameter: format!("{}_FILE", stem.to_uppercase()), suffix: format!("_{stem}.hex") }
}

impl<V: Value> Logic for Memory<V> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            if self.read.val() {
                self.data.next = self.cells.0[self.read_address.val() as usize];
            }
            if self.write.val() {
                self.cells.0[self.write_address.val() as usize] = self.write_data.val();
            }
        }
    }

    fn connect(&mut self) {
        self.data.connect();
    }
}
