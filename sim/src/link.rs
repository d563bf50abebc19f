//! The ways to reach a core, and what a host does over any of them.

use glyphwalk_gen::{Codec, TableImage};
use glyphwalk_hdl::protocol::register;

use crate::Error;

/// A register's index, and the value to write if this is not a read.
pub(crate) type Access = (u8, Option<u32>);

pub(crate) trait Link: Send {
    /// Gives a word for each access. A link may run the list again from its start, so it must bear repeating.
    fn access(&mut self, accesses: &[Access]) -> Result<Vec<u32>, Error>;

    /// Sends samples, as [`Codec::input`] lays them out, and collects their results.
    fn stream(&mut self, input: &[u8]) -> Result<Output, Error>;
}

/// What came out of a core.
#[derive(Default)]
pub(crate) struct Output {
    /// The beats, cut into 32-bit words, lowest first.
    pub words: Vec<u32>,
    /// Where each result ends among the words.
    pub ends: Vec<u32>,
    /// From the first beat in to the last beat out; 0 where nobody counts them.
    pub cycles: u64,
    /// The fewest and the most clocks from a sample's last beat to its result's, where they are counted.
    pub latencies: Option<(u32, u32)>,
    /// Why the run stopped short, or what the core did after its last result.
    pub trouble: Option<&'static str>,
}

pub(crate) const HUNG: &str = "the core hung";

impl Output {
    /// Each result's words.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.words[start as usize..end as usize])
    }
}

/// Words in one list of accesses: few, so that a noisy link gets through some lists whole.
const WORDS_AT_ONCE: usize = 32;

/// Does what a core needs before its first sample.
pub(crate) fn prepare(link: &mut dyn Link, codec: &Codec) -> Result<(), Error> {
    match &codec.table {
        Some(table) if table.writable => load_table(link, table),
        Some(_) if codec.interface.registers => await_checksum(link).map(drop),
        _ => Ok(()),
    }
}

/// Loads a table into RAM, and checks it by the core's own checksum.
pub(crate) fn load_table(link: &mut dyn Link, table: &TableImage) -> Result<(), Error> {
    for (address, words) in runs(table) {
        let halves = words.iter().flat_map(|&word| {
            [(register::DATA_LOW, Some(word as u32)), (register::DATA_HIGH, Some((word >> 32) as u32))]
        });
        link.access(&[(register::ADDRESS, Some(address))].into_iter().chain(halves).collect::<Vec<_>>())?;
    }
    link.access(&[(register::RULE, Some(table.rule))])?;
    let (found, due) = (await_checksum(link)?, table.checksum());
    if found != due {
        return Err(Error::Core(format!("the loaded table has the checksum {found:#010x}, not {due:#010x}")));
    }
    Ok(())
}

/// A core with registers starts no walk until it has summed its table, and this read waits for that.
fn await_checksum(link: &mut dyn Link) -> Result<u32, Error> {
    Ok(link.access(&[(register::CHECKSUM, None)])?[0])
}

/// The words that the core holds where this table's belong.
pub(crate) fn read_table(link: &mut dyn Link, table: &TableImage) -> Result<Vec<u64>, Error> {
    let mut found = Vec::new();
    for (address, words) in runs(table) {
        let mut accesses = vec![(register::ADDRESS, Some(address))];
        accesses.extend([(register::DATA_LOW, None), (register::DATA_HIGH, None)].repeat(words.len()));
        found.extend(
            link.access(&accesses)?[1..].chunks(2).map(|half| u64::from(half[1]) << 32 | u64::from(half[0])),
        );
    }
    Ok(found)
}

/// The table in short runs of words, each with the address of its first.
fn runs(table: &TableImage) -> impl Iterator<Item = (u32, &[u64])> {
    table
        .by_part()
        .flat_map(|(part, words)| (part.address..).step_by(WORDS_AT_ONCE).zip(words.chunks(WORDS_AT_ONCE)))
}
