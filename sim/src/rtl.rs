use glyphwalk_gen::Bundle;
use glyphwalk_gen::internal::{Codec, Interface};
use glyphwalk_hdl::{Images, Simulator};
use glyphwalk_model::Model;

use crate::Error;
use crate::link::{Access, HUNG, Link, Output};

/// The circuit in rust-hdl's own simulator.
pub(crate) struct Rtl {
    core: Simulator,
    interface: Interface,
}

impl Rtl {
    pub fn new(model: &Model, bundle: &Bundle, codec: &Codec) -> Result<Self, Error> {
        let (Some(sizes), Some(table), None) = (bundle.pixel_sizes(), &codec.table, bundle.simulation_top())
        else {
            let reason = "rust-hdl simulates only the walker, on streams; use Verilator for this core";
            return Err(glyphwalk_gen::Error::Invalid(reason.into()).into());
        };
        let mut images =
            Images { nodes: if table.writable { &[] } else { &table.words }, ..Images::default() };
        let votes = codec.votes(model)?;
        if let Some(votes) = &votes {
            (images.lists, images.votes) = (&votes.lists, &votes.votes);
        }
        Ok(Self {
            core: Simulator::new(sizes, votes.as_ref().map(|votes| &votes.sizes), images),
            interface: codec.interface.clone(),
        })
    }
}

impl Link for Rtl {
    fn access(&mut self, accesses: &[Access]) -> Result<Vec<u32>, Error> {
        Ok(accesses.iter().map(|&(register, value)| self.core.access(register, value)).collect())
    }

    fn stream(&mut self, input: &[u8]) -> Result<Output, Error> {
        let (samples, beats) = (input.len() / self.interface.sample_bytes(), self.interface.beats());
        let lasts = (1..).map(|count| count % beats == 0);
        let mut input = input.chunks(self.interface.bus_width / 8).zip(lasts).peekable();
        let (mut output, mut quiet) = (Output::default(), 0);
        while output.ends.len() < samples && output.trouble.is_none() {
            let (taken, result) = self.core.stream(input.peek().copied());
            input.next_if(|_| taken);
            if let Some((word, last)) = result {
                output.words.push(word);
                output.ends.extend(last.then_some(output.words.len() as u32));
            }
            output.cycles += u64::from(taken || output.cycles > 0);
            quiet = if taken || result.is_some() { 0 } else { quiet + 1 };
            output.trouble = (quiet > self.interface.patience).then_some(HUNG);
        }
        Ok(output)
    }
}
