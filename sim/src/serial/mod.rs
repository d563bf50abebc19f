//! A board at the end of a serial line.

mod packet;
mod port;

use glyphwalk_gen::internal::Codec;
use glyphwalk_hdl::protocol::{self, link, register};
use glyphwalk_hdl::{Format, Sizes};
use glyphwalk_model::Model;

use crate::Error;
use crate::link::{Access, Link, Output, load_table};
pub(crate) use port::open_line;
use port::{Line, Port, Request};

/// Rounds in a row in which nothing gets through, before the line counts as too noisy.
const ATTEMPTS: usize = 40;

pub(crate) struct Serial {
    port: Port,
    sizes: Sizes,
    /// What CHECKSUM and RULE must read.
    table: [u32; 2],
}

impl Serial {
    /// Asks the core for its sizes, then loads the model's table, or makes sure that the core has it.
    pub fn open(path: &str, line: Box<dyn Line>, model: &Model) -> Result<(Self, Codec), Error> {
        let mut port = Port::new(path, line);
        let sizes = ask_sizes(&mut port)?;
        port.expect(&sizes);
        let codec = Codec::for_board(model, &sizes)?;
        let table = codec.table.as_ref().expect("a walker has a table");
        let mut serial = Self { port, sizes, table: [table.checksum(), table.rule] };
        if !serial.has_table()? {
            if !sizes.writable {
                let fault =
                    format!("the model does not match the core on {path}: its ROM holds another table");
                return Err(glyphwalk_gen::Error::DoesNotFit(fault).into());
            }
            load_table(&mut serial, table)?;
        }
        Ok((serial, codec))
    }

    fn has_table(&mut self) -> Result<bool, Error> {
        let found =
            self.access(&[register::CHECKSUM, register::RULE, register::READY].map(|index| (index, None)))?;
        Ok(found[..2] == self.table && found[2] == 1)
    }
}

fn ask_sizes(port: &mut Port) -> Result<Sizes, Error> {
    let found =
        access(port, &(register::IDENTITY..=register::SHAPE).map(|index| (index, None)).collect::<Vec<_>>())?;
    let number = |index: u8| found[usize::from(index)] as usize;
    let [vote_bits, lanes, bus_bytes, writable] =
        found[usize::from(register::SHAPE)].to_le_bytes().map(usize::from);
    let format = Format {
        frame_width: number(register::FRAME_WIDTH),
        frame_height: number(register::FRAME_HEIGHT),
        trees: number(register::TREES),
        nodes: number(register::NODES),
        vote_bits,
    };
    if found[0] != protocol::IDENTITY || !format.is_possible() || !bus_bytes.is_power_of_two() {
        return Err(port.failure(format_args!(
            "this glyphwalk does not know the core, whose identity is {:#010x}",
            found[0]
        )));
    }
    let slots = Sizes::slots_for(format.trees);
    Ok(Sizes {
        format,
        quorum: 0,
        lanes,
        bus_width: 8 * bus_bytes,
        slots,
        writable: writable == 1,
        control: true,
    })
}

/// A list is run again whole if any of it is lost. Its first access, which may set the address that the
/// others depend on, is answered before they are sent.
fn access(port: &mut Port, accesses: &[Access]) -> Result<Vec<u32>, Error> {
    let request = |&(index, value): &Access| Request {
        command: index | if value.is_some() { link::WRITE } else { 0 },
        payload: value.unwrap_or(0).to_le_bytes().into(),
    };
    let requests: Vec<Request> = accesses.iter().map(request).collect();
    let (first, rest) = requests.split_at(requests.len().min(1));
    for _ in 0..ATTEMPTS {
        let mut replies = port.exchange(first.iter())?;
        if replies.iter().all(Option::is_some) {
            replies.extend(port.exchange(rest.iter())?);
        }
        if let Some(answers) = replies.iter().map(|reply| reply.as_ref()?.first().copied()).collect() {
            return Ok(answers);
        }
    }
    Err(port.failure("the line is too noisy"))
}

impl Link for Serial {
    fn access(&mut self, accesses: &[Access]) -> Result<Vec<u32>, Error> {
        access(&mut self.port, accesses)
    }

    fn stream(&mut self, input: &[u8]) -> Result<Output, Error> {
        let request = |frame: &[u8]| Request { command: link::FRAME, payload: frame.into() };
        let requests: Vec<Request> = input.chunks(self.sizes.frame_bytes()).map(request).collect();
        let mut replies = vec![Vec::new(); requests.len()];
        let (mut missing, mut fruitless): (Vec<usize>, _) = ((0..requests.len()).collect(), 0);
        while !missing.is_empty() {
            let round = self.port.exchange(missing.iter().map(|&index| &requests[index]))?;
            fruitless = if round.iter().any(Option::is_some) { 0 } else { fruitless + 1 };
            if fruitless == ATTEMPTS {
                return Err(self.port.failure("the line is too noisy"));
            }
            let mut round = round.into_iter();
            missing.retain(|&index| round.next().flatten().map(|words| replies[index] = words).is_none());
        }
        // A board that was loaded anew meanwhile would have answered for another model.
        if !self.has_table()? {
            return Err(self.port.failure("the board no longer holds the model's table"));
        }
        let mut results = Output::default();
        for words in replies {
            results.words.extend(words);
            results.ends.push(results.words.len() as u32);
        }
        Ok(results)
    }
}
