//! The host's end of the pipes to `harness.cpp`, which describes the messages.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use glyphwalk_files::Scratch;
use glyphwalk_gen::{Bundle, Interface};

use crate::Error;
use crate::link::{Access, HUNG, Link, Output};

const ACCESS: u32 = 0;
const STREAM: u32 = 1;
/// By the harness's codes, from 1.
const TROUBLES: [&str; 6] = [
    HUNG,
    "the core changed or withdrew a word that was not yet taken",
    "the core gave a result without an end",
    "the core gave more results than there were samples",
    "the core did not answer a misplaced tlast with status 2",
    "the core gave a result with another tuser than its sample's",
];

#[derive(Clone, Copy, Default)]
pub(crate) struct Conditions {
    /// By this seed: stall both streams, leave long gaps, reset the core and misplace `tlast`. 0 is none of that.
    /// It also picks the noise that the registers start from.
    pub stalls: u32,
    /// In a build with a trace, record the cycles that lead up to this result, and stop there.
    pub traced_result: Option<usize>,
}

pub(crate) struct Simulation {
    conditions: Conditions,
    process: Child,
    input: BufWriter<ChildStdin>,
    output: ChildStdout,
    folder: Scratch,
    interface: Interface,
    patience: u32,
    /// A bus wrapper makes its own `tlast`.
    takes_tlast: bool,
}

impl Simulation {
    pub fn start(
        executable: &Path,
        bundle: &Bundle,
        interface: &Interface,
        conditions: Conditions,
    ) -> Result<Self, Error> {
        let folder = Scratch::new()?;
        for (name, text) in bundle.sources(".hex") {
            // Verilator drops a last word that no line end follows.
            folder.write(name, [text, "\n"].concat())?;
        }
        let mut process = Command::new(executable)
            .arg(conditions.stalls.to_string())
            .current_dir(folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(File::create(folder.path().join("log"))?)
            .spawn()
            .map_err(|error| Error::Link(format!("cannot run {}: {error}", executable.display())))?;
        Ok(Self {
            conditions,
            takes_tlast: bundle.simulation_top().is_none(),
            input: BufWriter::with_capacity(1 << 16, process.stdin.take().expect("it was piped")),
            output: process.stdout.take().expect("it was piped"),
            process,
            folder,
            interface: interface.clone(),
            patience: interface.patience.try_into().unwrap_or(u32::MAX),
        })
    }

    pub fn waveform(&self) -> PathBuf {
        self.folder.path().join("core.vcd")
    }

    fn send(&mut self, words: &[u32]) -> io::Result<()> {
        words.iter().try_for_each(|word| self.input.write_all(&word.to_le_bytes()))
    }

    fn receive(&mut self, count: u32) -> io::Result<Vec<u32>> {
        self.input.flush()?;
        let mut bytes = vec![0; count as usize * 4];
        self.output.read_exact(&mut bytes)?;
        Ok(bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect())
    }

    fn exchange_accesses(&mut self, accesses: &[Access]) -> io::Result<Vec<u32>> {
        self.send(&[ACCESS, accesses.len() as u32, self.patience])?;
        for &(register, value) in accesses {
            self.send(&[register.into(), value.is_some().into(), value.unwrap_or(0)])?;
        }
        let answered = self.receive(1)?[0];
        self.receive(answered)
    }

    fn exchange_samples(&mut self, input: &[u8]) -> io::Result<Output> {
        let (interface, samples) = (&self.interface, input.len() / self.interface.sample_bytes());
        let last_traced = self.conditions.traced_result.unwrap_or(samples);
        let first_traced = last_traced.saturating_sub(interface.in_flight);
        let header = [samples, interface.beats(), interface.longest_result(), first_traced, last_traced];
        self.send(&[STREAM, self.patience, self.conditions.stalls, self.takes_tlast.into()])?;
        self.send(&header.map(|count| count as u32))?;
        self.input.write_all(input)?;
        let reply = self.receive(7)?;
        Ok(Output {
            latencies: (self.conditions.stalls == 0 && reply[4] > 0).then_some((reply[5], reply[6])),
            trouble: reply[0].checked_sub(1).map(|code| TROUBLES[code as usize]),
            cycles: u64::from(reply[2]) << 32 | u64::from(reply[1]),
            words: self.receive(reply[3])?,
            ends: self.receive(reply[4])?,
        })
    }

    fn died(&self, error: io::Error) -> Error {
        let log = fs::read_to_string(self.folder.path().join("log")).unwrap_or_default();
        let cause = log.lines().find(|line| line.contains("Error")).map_or(error.to_string(), str::to_owned);
        Error::Link(format!("the simulation stopped: {cause}"))
    }
}

impl Link for Simulation {
    fn access(&mut self, accesses: &[Access]) -> Result<Vec<u32>, Error> {
        let answers = self.exchange_accesses(accesses).map_err(|error| self.died(error))?;
        if answers.len() < accesses.len() {
            return Err(Error::Core(format!("{HUNG} on its register port")));
        }
        Ok(answers)
    }

    fn stream(&mut self, input: &[u8]) -> Result<Output, Error> {
        self.exchange_samples(input).map_err(|error| self.died(error))
    }
}

impl Drop for Simulation {
    fn drop(&mut self) {
        // Either fails only if the process has ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
