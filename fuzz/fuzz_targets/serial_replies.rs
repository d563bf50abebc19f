//! A board that answers each request as the input says: honestly, with other words, with a stray packet, or with noise.
#![no_main]

use std::collections::VecDeque;
use std::io::{self, Read, Write};

use glyphwalk_gen::TableFormat;
use glyphwalk_hdl::protocol::IDENTITY;
use glyphwalk_hdl::protocol::link::{ESCAPE, FLAG, FLIP, FRAME, HEADER_BYTES};
use glyphwalk_infer::Classifier;
use glyphwalk_model::{
    Branch, Decision, FrameSize, Frames, Input, Leaf, Model, Node, Probability, Tree, TwoStage,
};
use glyphwalk_sim::CoreEngine;

/// The vote's bits, one lane, a bus of four bytes, and a writable table.
const SHAPE: u32 = u32::from_le_bytes([2, 1, 4, 1]);
/// What [`TableFormat::REGISTERS`] hold in a core for frames of 4 by 4, one tree and eight nodes.
const SIZES: [u32; 7] = [IDENTITY, 4, 4, 1, 8, SHAPE, 0];

struct Board {
    script: VecDeque<u8>,
    registers: Vec<u32>,
    replies: VecDeque<u8>,
}

impl Board {
    fn answer(&mut self, header: &[u8]) {
        let Some(step) = self.script.pop_front() else { return };
        let given: Vec<u8> =
            self.script.drain(..self.script.len().min(4 * usize::from(step / 4 % 16))).collect();
        let register = self.registers.get(usize::from(header[0] % 16)).filter(|_| header[0] != FRAME);
        let body = match step % 4 {
            0 => [header, &register.unwrap_or(&0).to_le_bytes()].concat(),
            1 => [header, &given].concat(),
            2 => given,
            _ => return self.replies.extend(given),
        };
        self.replies.push_back(FLAG);
        for &byte in body.iter().chain(&crc32fast::hash(&body).to_le_bytes()) {
            match byte {
                FLAG | ESCAPE => self.replies.extend([ESCAPE, byte ^ FLIP]),
                _ => self.replies.push_back(byte),
            }
        }
        self.replies.push_back(FLAG);
    }
}

impl Write for Board {
    /// The host writes whole packets.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for packet in bytes.split(|&byte| byte == FLAG).filter(|packet| !packet.is_empty()) {
            let mut rest = packet.iter().copied();
            let header = [(); HEADER_BYTES].map(|()| match rest.next().unwrap() {
                ESCAPE => rest.next().unwrap() ^ FLIP,
                byte => byte,
            });
            self.answer(&header);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Board {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.replies.read(buffer)
    }
}

fn model() -> Model {
    let tree = Tree {
        root: Branch::Node(0),
        nodes: vec![Node { pixel: 5, white: Branch::Leaf(0), black: Branch::Leaf(1) }],
        leaves: vec![Leaf::new(0, Probability::from_f64(0.0001)), Leaf::new(1, Probability::from_f64(0.3))],
    };
    let (classes, rule) = (vec!["a".into(), "b".into()], Decision::TwoStage(TwoStage::standard(1, 2)));
    Model::new(FrameSize::new(4, 4), classes, vec![tree], Input::Bits, rule).unwrap()
}

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let model = model();
    let table = TableFormat::from_registers(SIZES).unwrap().pack(&model).unwrap();
    let registers = [&SIZES[..6], &[1, table.checksum(), table.rule]].concat();
    let board = Board { script: script.to_vec().into(), registers, replies: VecDeque::new() };
    let Ok(mut engine) = CoreEngine::over_line(&model, "fuzz", board) else { return };
    let mut frames = Frames::new(model.frame());
    frames.push_with(|x, _| x == 1);
    frames.push_with(|_, _| false);
    if let Ok(verdicts) = Classifier::new(&model).classify(&mut engine, &frames) {
        assert_eq!(verdicts.len(), frames.len());
    }
});
