//! The proof of a walker, in two halves.
//!
//! A walker is an interpreter. So its `table` is first compared with the model, word by word. Then the theorem is
//! proved of its `engine` with the table left as any function, of which only what that comparison showed is known.
//! Both halves read a word through the same formulas, so they cannot differ on what it means.

mod lanes;
mod pixels;
mod registers;
mod rows;

use glyphwalk_gen::TableFormat;

use super::moment::Setting;
use super::netlist::Rom;
use super::{Prover, Stop};

pub fn prove(prover: &Prover, format: &TableFormat) -> Result<Vec<&'static str>, Stop> {
    let mut parts = vec!["the table is the model's trees", "the loader, the lanes and every step of a walk"];
    parts.extend(match format {
        TableFormat::PixelWalker(sizes) => pixels::prove(prover, sizes)?,
        TableFormat::RowWalker(sizes) => rows::prove(prover, sizes)?,
    });
    Ok(parts)
}

impl Prover<'_> {
    /// The path of the walker inside the core, which may have a level round it to fit its streams.
    fn walker_path(&self) -> Result<&'static str, Stop> {
        let found =
            ["walker.", ""].into_iter().find(|path| self.netlist.has_instance(&format!("{path}lane0")));
        found.ok_or_else(|| {
            Stop::unsuited("it has no instance lane0; if an earlier release wrote it, run gen again")
        })
    }

    /// What each part of the table holds: as Yosys has read it into these ROMs, or as a host loads it into RAM.
    fn table<const N: usize>(&self, memories: [String; N]) -> Result<[Rom; N], Stop> {
        let parts: Option<Vec<Rom>> = match self.codec.table.as_ref().filter(|table| table.writable) {
            Some(table) => {
                let mut table = table.clone();
                if table.checksum() == self.bundle.checksum() {
                    table.words =
                        self.bundle.table_words().map_err(|error| Stop::unsuited(error.to_string()))?;
                }
                table
                    .by_part()
                    .map(|(part, words)| Some(Rom { bits: part.bits, words: words.to_vec() }))
                    .collect()
            }
            None => memories.iter().map(|name| self.netlist.rom(name).cloned()).collect(),
        };
        parts
            .and_then(|parts| parts.try_into().ok())
            .ok_or_else(|| Stop::unsuited("a ROM of its table is gone"))
    }

    /// A walker that stores a beat in several words relies on that beat staying on the bus.
    fn setting(&self, word_width: usize) -> Setting<'_> {
        let interface = self.bundle.interface();
        Setting::new(self.netlist, interface, interface.bus_width > word_width)
    }

    /// The two halves of the RULE register.
    fn rule(&self) -> [usize; 2] {
        let rule = self.codec.table.as_ref().map_or(0, |table| table.rule as usize);
        [rule & 0xffff, rule >> 16]
    }
}
