//! A board at the end of a serial line.

mod packet;
mod port;

use glyphwalk_gen::{Codec, TableFormat};
use glyphwalk_hdl::protocol::{link, register};
use glyphwalk_model::Model;

use crate::Error;
use crate::link::{Access, Link, Output, load_table};
pub(crate) use port::open_line;
use port::{Line, Port, Request};

/// Rounds in a row in which nothing gets through, before the line counts as too noisy.
const ATTEMPTS: usize = 40;

pub(crate) struct Serial {
    port: Port,
    sample_bytes: usize,
    /// What CHECKSUM and RULE must read.
    table: [u32; 2],
}

impl Serial {
    /// Asks the core for its sizes, then loads the model's table, or makes sure that the core has it.
    pub fn open(path: &str, line: Box<dyn Line>, model: &Model) -> Result<(Self, Codec), Error> {
        let mut port = Port::new(path, line);
        let codec = Codec::for_board(model, &ask_format(&mut port)?)?;
        port.expect(&codec.interface);
        let table = codec.table.as_ref().expect("a walker has a table");
        let mut serial = Self {
            port,
            sample_bytes: codec.interface.sample_bytes(),
            table: [table.checksum(), table.rule],
        };
        if !serial.has_table()? {
            if !table.writable {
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

fn ask_format(port: &mut Port) -> Result<TableFormat, Error> {
    let found = access(port, &TableFormat::REGISTERS.map(|index| (index, None)))?;
    found[..].try_into().ok().and_then(TableFormat::from_registers).ok_or_else(|| {
        port.failure(format_args!(
            "this glyphwalk does not know the core, whose identity is {:#010x}",
            found[0]
        ))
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
        let requests: Vec<Request> = input.chunks(self.sample_bytes).map(request).collect();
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
