use glyphwalk_gen::internal::{Table, frame_bytes};
use glyphwalk_hdl::{Simulator, Sizes};
use glyphwalk_model::Frames;

use crate::Error;
use crate::link::{Access, HUNG, Link, Results};

/// The circuit in rust-hdl's own simulator.
pub(crate) struct Rtl {
    core: Simulator,
    sizes: Sizes,
    patience: usize,
}

impl Rtl {
    pub fn new(sizes: &Sizes, table: &Table) -> Self {
        let rom = if sizes.writable { &[][..] } else { &table.words };
        Self { core: Simulator::new(sizes, rom), sizes: *sizes, patience: table.patience(sizes) }
    }
}

impl Link for Rtl {
    fn access(&mut self, accesses: &[Access]) -> Result<Vec<u32>, Error> {
        Ok(accesses.iter().map(|&(register, value)| self.core.access(register, value)).collect())
    }

    fn stream(&mut self, frames: &Frames) -> Result<Results, Error> {
        let mut bytes = Vec::new();
        frames.iter().for_each(|frame| frame_bytes(frame, &self.sizes, &mut bytes));
        let lasts = (1..).map(|count| count % self.sizes.frame_words() == 0);
        let mut input = bytes.chunks(self.sizes.bus_width / 8).zip(lasts).peekable();
        let (mut results, mut quiet) = (Results::default(), 0);
        while results.ends.len() < frames.len() && results.trouble.is_none() {
            let (taken, result) = self.core.stream(input.peek().copied());
            input.next_if(|_| taken);
            if let Some((word, last)) = result {
                results.words.push(word);
                results.ends.extend(last.then_some(results.words.len() as u32));
            }
            results.cycles += u64::from(taken || results.cycles > 0);
            quiet = if taken || result.is_some() { 0 } else { quiet + 1 };
            results.trouble = (quiet > self.patience).then_some(HUNG);
        }
        Ok(results)
    }
}
