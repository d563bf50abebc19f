//! Requests and replies, with as many under way as the board can queue.

use std::collections::VecDeque;
use std::fmt::Display;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use glyphwalk_gen::Interface;
use glyphwalk_hdl::protocol::link::{self, HEADER_BYTES};

use super::packet::{self, Decoder};
use crate::Error;

/// For USB and the operating system, on top of the bytes' own time on the line.
const LATENCY: Duration = Duration::from_millis(250);
/// A board that gives no sound reply for this many time-outs in a row is gone.
const SILENCES: usize = 12;

/// How long one read or write of a port may wait.
const POLL: Duration = Duration::from_millis(20);

pub(crate) trait Line: Read + Write + Send {}

impl<T: Read + Write + Send> Line for T {}

pub(crate) fn open_line(path: &str) -> Result<impl Line + use<>, Error> {
    let line = serialport::new(path, link::BAUD).timeout(POLL).open();
    line.map_err(|error| Error::Link(format!("cannot open the serial port {path}: {error}")))
}

pub(super) struct Request {
    pub command: u8,
    pub payload: Vec<u8>,
}

pub(super) struct Port {
    path: String,
    line: Box<dyn Line>,
    decoder: Decoder,
    replies: VecDeque<Vec<u8>>,
    /// Every request, and every repeat of one, has a new tag, so a late reply is never taken for another's.
    tag: u32,
    queue_bytes: usize,
    patience: Duration,
    silences: usize,
}

impl Port {
    pub fn new(path: &str, line: Box<dyn Line>) -> Self {
        Self {
            path: path.into(),
            line,
            decoder: Decoder::default(),
            replies: VecDeque::new(),
            // Replies to an earlier process may still be on their way.
            tag: RandomState::new().hash_one(path) as u32,
            queue_bytes: link::queue_bytes(0),
            patience: LATENCY,
            silences: 0,
        }
    }

    /// Sets the window and the time-out for this core.
    pub fn expect(&mut self, interface: &Interface) {
        self.queue_bytes = link::queue_bytes(interface.sample_bytes());
        // Ten bits a byte, and at worst every byte escaped.
        let bits = 20 * (self.queue_bytes + 4 * interface.longest_result());
        self.patience = LATENCY + Duration::from_secs_f64(bits as f64 / f64::from(link::BAUD));
    }

    /// Sends each request once. Its reply is `None` if either was lost.
    pub fn exchange<'r>(
        &mut self,
        requests: impl Iterator<Item = &'r Request>,
    ) -> Result<Vec<Option<Vec<u32>>>, Error> {
        let mut requests = requests.peekable();
        let (mut replies, mut under_way) = (Vec::new(), VecDeque::<([u8; HEADER_BYTES], usize)>::new());
        while requests.peek().is_some() || !under_way.is_empty() {
            let mut queued: usize = under_way.iter().map(|&(_, bytes)| bytes).sum();
            let mut bytes = Vec::new();
            while let Some(request) =
                requests.next_if(|next| queued + HEADER_BYTES + next.payload.len() <= self.queue_bytes)
            {
                self.tag = self.tag.wrapping_add(1);
                let header = (self.tag << 8 | u32::from(request.command)).to_le_bytes();
                let body = [&header, &request.payload[..]].concat();
                packet::encode(&body, &mut bytes);
                under_way.push_back((header, body.len()));
                queued += body.len();
            }
            self.send(&bytes)?;

            // The board answers in order, so a reply shows that all older requests were lost.
            let answered =
                self.await_reply(|header| under_way.iter().position(|(sent, _)| sent == header))?;
            let lost = answered.as_ref().map_or(under_way.len(), |&(place, _)| place);
            replies.extend(under_way.drain(..lost).map(|_| None));
            if let Some((_, words)) = answered {
                under_way.pop_front();
                replies.push(Some(words));
            }
        }
        Ok(replies)
    }

    fn send(&mut self, mut bytes: &[u8]) -> Result<(), Error> {
        let deadline = Instant::now() + self.patience * SILENCES as u32;
        while !bytes.is_empty() {
            match self.line.write(bytes).and_then(some_bytes) {
                Ok(count) => bytes = &bytes[count..],
                Err(error) if is_passing(&error) && Instant::now() < deadline => {}
                Err(error) => return Err(self.unplugged(error)),
            }
        }
        Ok(())
    }

    /// The next sound reply whose header `place_of` knows, or `None` after a time-out.
    fn await_reply(
        &mut self,
        place_of: impl Fn(&[u8]) -> Option<usize>,
    ) -> Result<Option<(usize, Vec<u32>)>, Error> {
        let deadline = Instant::now() + self.patience;
        let mut buffer = [0; 4096];
        loop {
            while let Some(reply) = self.replies.pop_front() {
                let Some((header, payload)) = reply.split_at_checked(HEADER_BYTES) else { continue };
                if let (Some(place), (words, [])) = (place_of(header), payload.as_chunks()) {
                    self.silences = 0;
                    return Ok(Some((place, words.iter().map(|&word| u32::from_le_bytes(word)).collect())));
                }
            }
            if Instant::now() > deadline {
                break;
            }
            match self.line.read(&mut buffer).and_then(some_bytes) {
                Ok(count) => {
                    self.replies.extend(buffer[..count].iter().filter_map(|&byte| self.decoder.push(byte)))
                }
                Err(error) if is_passing(&error) => {}
                Err(error) => return Err(self.unplugged(error)),
            }
        }
        self.silences += 1;
        if self.silences >= SILENCES {
            return Err(self.failure(
                "no sound answer comes; is the board plugged in, with a bitstream from `glyphwalk synth --board`?",
            ));
        }
        Ok(None)
    }

    fn unplugged(&self, cause: impl Display) -> Error {
        self.failure(format_args!("{cause}; is the board unplugged?"))
    }

    pub fn failure(&self, cause: impl Display) -> Error {
        Error::Link(format!("serial port {}: {cause}", self.path))
    }
}

/// On Windows a read or a write that times out moves no bytes, and is no error. A line that has closed
/// answers so at once, which the pause keeps from filling a processor until the time-outs add up.
fn some_bytes(count: usize) -> io::Result<usize> {
    if count == 0 {
        std::thread::sleep(Duration::from_millis(1));
        return Err(ErrorKind::TimedOut.into());
    }
    Ok(count)
}

fn is_passing(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives back what it is sent, a byte a call. Only one call in `period` moves anything.
    struct Echo {
        bytes: VecDeque<u8>,
        calls: usize,
        period: usize,
    }

    impl Echo {
        fn room(&mut self) -> usize {
            self.calls += 1;
            self.calls.is_multiple_of(self.period).into()
        }
    }

    impl Read for Echo {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let room = self.room();
            self.bytes.read(&mut buffer[..room])
        }
    }

    impl Write for Echo {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let room = self.room();
            self.bytes.write(&bytes[..room])
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    fn exchange(period: usize, patience: Duration) -> Result<Vec<Option<Vec<u32>>>, Error> {
        let line = Box::new(Echo { bytes: VecDeque::new(), calls: 0, period });
        let request = Request { command: 1, payload: vec![7, 0, 0, 0] };
        Port { patience, ..Port::new("COM3", line) }.exchange([&request].into_iter())
    }

    #[test]
    fn moving_no_bytes_is_a_time_out() {
        assert_eq!(exchange(3, Duration::from_secs(60)).unwrap(), [Some(vec![7])]);
        let message = exchange(usize::MAX, Duration::from_millis(1)).unwrap_err().to_string();
        assert!(message.contains("COM3") && message.contains("unplugged"), "{message}");
    }
}
