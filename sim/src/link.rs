//! The ways to reach a core, and what a host does over any of them.

use glyphwalk_hdl::protocol::{checksum, register};
use glyphwalk_model::Frames;

use crate::Error;

/// A register's index, and the value to write if this is not a read.
pub(crate) type Access = (u8, Option<u32>);

pub(crate) trait Link: Send {
    /// Gives a word for each access. A link may run the list again from its start, so it must bear repeating.
    fn access(&mut self, accesses: &[Access]) -> Result<Vec<u32>, Error>;

    fn stream(&mut self, frames: &Frames) -> Result<Results, Error>;
}

/// What came out of a core.
#[derive(Default)]
pub(crate) struct Results {
    pub words: Vec<u32>,
    /// Where each result ends among the words.
    pub ends: Vec<u32>,
    /// From the first word in to the last word out; 0 where nobody counts them.
    pub cycles: u64,
    /// Why the run stopped short, or what the core did after its last result.
    pub trouble: Option<&'static str>,
}

pub(crate) const HUNG: &str = "the core hung";

impl Results {
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.words[start as usize..end as usize])
    }
}

/// Nodes in one list of accesses: few, so that a noisy link gets through some lists whole.
const NODES_AT_ONCE: usize = 32;

/// Loads a table into RAM, and checks it by the core's own checksum.
pub(crate) fn load_table(link: &mut dyn Link, words: &[u64], rule: u32) -> Result<(), Error> {
    for (start, words) in (0..).step_by(NODES_AT_ONCE).zip(words.chunks(NODES_AT_ONCE)) {
        let halves = words.iter().flat_map(|&word| {
            [(register::DATA_LOW, Some(word as u32)), (register::DATA_HIGH, Some((word >> 32) as u32))]
        });
        link.access(&[(register::ADDRESS, Some(start))].into_iter().chain(halves).collect::<Vec<_>>())?;
    }
    link.access(&[(register::RULE, Some(rule))])?;
    let (found, due) = (await_checksum(link)?, checksum(words));
    if found != due {
        return Err(Error::Core(format!("the loaded table has the checksum {found:#010x}, not {due:#010x}")));
    }
    Ok(())
}

/// A core with registers starts no walk until it has summed its table, and this read waits for that.
pub(crate) fn await_checksum(link: &mut dyn Link) -> Result<u32, Error> {
    Ok(link.access(&[(register::CHECKSUM, None)])?[0])
}

pub(crate) fn read_table(link: &mut dyn Link, nodes: usize) -> Result<Vec<u64>, Error> {
    let mut words = Vec::new();
    while words.len() < nodes {
        let mut accesses = vec![(register::ADDRESS, Some(words.len() as u32))];
        let count = NODES_AT_ONCE.min(nodes - words.len());
        accesses.extend([(register::DATA_LOW, None), (register::DATA_HIGH, None)].repeat(count));
        words.extend(
            link.access(&accesses)?[1..].chunks(2).map(|half| u64::from(half[1]) << 32 | u64::from(half[0])),
        );
    }
    Ok(words)
}
