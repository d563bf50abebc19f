use glyphwalk_gen::{Bundle, Codec, Interface, Results};
use glyphwalk_hdl::{Images, Simulator};
use glyphwalk_model::Model;

use crate::Error;
use crate::link::{Access, HUNG, Link, Output};

/// The circuit in rust-hdl's own simulator.
pub(crate) struct Rtl {
    core: Simulator,
    interface: Interface,
    /// The walker alone is simulated, so a wider beat is cut into words of this size here.
    word_bytes: usize,
}

impl Rtl {
    pub fn new(model: &Model, bundle: &Bundle, codec: &Codec) -> Result<Self, Error> {
        let rom = codec.table.as_ref().filter(|table| !table.writable).map_or(&[][..], |table| &table.words);
        let (core, word_width) = match (bundle.pixel_sizes(), bundle.row_sizes(), bundle.simulation_top()) {
            (Some(sizes), _, None) => {
                let (votes, mut images) = (codec.votes(model)?, Images { nodes: rom, ..Images::default() });
                if let Some(votes) = &votes {
                    (images.lists, images.votes) = (&votes.lists, &votes.votes);
                }
                (Simulator::new(sizes, votes.as_ref().map(|votes| &votes.sizes), images), sizes.bus_width)
            }
            (_, Some(sizes), None) => (Simulator::for_rows(sizes, rom), sizes.word_width),
            _ => {
                let reason = "rust-hdl simulates only the walker, on streams; use Verilator for this core";
                return Err(glyphwalk_gen::Error::Invalid(reason.into()).into());
            }
        };
        Ok(Self { core, interface: codec.interface.clone(), word_bytes: word_width / 8 })
    }

    /// The words that stand above a verdict in its beat.
    fn score_words(&mut self) -> Vec<u32> {
        let totals = self.core.take_scores();
        let Results::Answer { scores, score_bits } = self.interface.results else { return Vec::new() };
        let words = |total: i64| [total as u32, (total >> 32) as u32].into_iter().take(score_bits / 32);
        totals.into_iter().chain(std::iter::repeat(0)).take(scores).flat_map(words).collect()
    }
}

impl Link for Rtl {
    fn access(&mut self, accesses: &[Access]) -> Result<Vec<u32>, Error> {
        Ok(accesses.iter().map(|&(register, value)| self.core.access(register, value)).collect())
    }

    fn stream(&mut self, input: &[u8]) -> Result<Output, Error> {
        let (each, word_bytes) = (self.interface.sample_bytes(), self.word_bytes);
        let (samples, words) = (input.len() / each, each.div_ceil(word_bytes));
        let lasts = (1..).map(|count| count % words == 0);
        let mut input = input.chunks(each).flat_map(|sample| sample.chunks(word_bytes)).zip(lasts).peekable();
        let (mut output, mut quiet) = (Output::default(), 0);
        while output.ends.len() < samples && output.trouble.is_none() {
            let (taken, result) = self.core.stream(input.peek().copied());
            input.next_if(|_| taken);
            if let Some((word, last)) = result {
                output.words.push(word);
                output.words.extend(self.score_words());
                output.ends.extend(last.then_some(output.words.len() as u32));
            }
            output.cycles += u64::from(taken || output.cycles > 0);
            quiet = if taken || result.is_some() { 0 } else { quiet + 1 };
            output.trouble = (quiet > self.interface.patience).then_some(HUNG);
        }
        Ok(output)
    }
}
