//! A self-checking testbench, and its vectors from the software engine.

use std::collections::HashMap;
use std::fmt::Write;

use glyphwalk_hdl::Sizes;
use glyphwalk_hdl::protocol::register;
use glyphwalk_infer::{Engine, SoftEngine};
use glyphwalk_model::{Model, SHIFTS};

use super::{fill, lines};
use crate::Stimulus;
use crate::table::{Table, frame_bytes};

/// About what Icarus simulates in a few seconds.
const CYCLES: usize = 40_000;

/// The suffix and the text of each file.
pub(super) fn write(model: &Model, name: &str, sizes: &Sizes, table: &Table) -> [(&'static str, String); 3] {
    let format = sizes.format;
    let each_kind = (CYCLES / sizes.frame_words().max(10 * format.walks()) / 3).clamp(1, 40);
    let mut stimulus = Stimulus::new(model, 1);
    let mut frames = stimulus.agreeing(each_kind);
    frames.append(&stimulus.contested(each_kind));
    frames.append(&stimulus.random(each_kind));
    let walks = SoftEngine::new(model).walk(&frames).expect("the frames are the model's size");

    // A tree that is one leaf has two numbers for it, and pixel 0 picks between them.
    let numbers: HashMap<_, _> = table
        .leaves
        .iter()
        .enumerate()
        .rev()
        .filter_map(|(number, leaf)| Some(((*leaf)?, number as u64)))
        .collect();
    let (mut bytes, mut results) = (Vec::new(), Vec::new());
    for (frame, walk) in frames.iter().zip(walks.iter()) {
        frame_bytes(frame, sizes, &mut bytes);
        for (leaves, (dx, dy)) in
            walk.leaves.chunks(model.trees().len()).zip([(0, 0)].into_iter().chain(SHIFTS))
        {
            for ((index, tree), &leaf) in (0..).zip(model.trees()).zip(leaves) {
                results.push(
                    numbers[&(index, leaf)] + u64::from(tree.nodes.is_empty() && frame.is_black_at(dx, dy)),
                );
            }
        }
        results.push(1 << 32 | u64::from(Table::verdict(walk)));
    }

    let (ports, load, prepare) = if sizes.control {
        (include_str!("testbench_ports.v"), include_str!("testbench_load.v"), "\n        prepare_table;")
    } else {
        ("", "", "")
    };
    let address = |register: u8| register * 4;
    let testbench = fill(
        include_str!("testbench.v"),
        &[
            ("REGISTER_PORTS", &ports.trim_end()),
            ("LOAD", &load),
            ("PREPARE", &prepare),
            ("NAME", &name),
            ("BUS_WIDTH", &sizes.bus_width),
            ("FRAMES", &frames.len()),
            ("FRAME_WORDS", &sizes.frame_words()),
            ("RESULT_WORDS", &results.len()),
            ("PATIENCE", &table.patience(sizes)),
            ("WRITABLE", &u8::from(sizes.writable)),
            ("NODES", &format.nodes),
            ("RULE_VALUE", &format_args!("{:08x}", table.rule)),
            ("CHECKSUM_VALUE", &format_args!("{:08x}", table.checksum())),
            ("RULE", &address(register::RULE)),
            ("CHECKSUM", &address(register::CHECKSUM)),
            ("ADDRESS", &address(register::ADDRESS)),
            ("DATA_LOW", &address(register::DATA_LOW)),
            ("DATA_HIGH", &address(register::DATA_HIGH)),
        ],
    );
    let word =
        |text: &mut String, word: &[u8]| word.iter().rev().try_for_each(|byte| write!(text, "{byte:02x}"));
    [
        ("_tb.v", testbench),
        ("_tb_frames.hex", lines(bytes.chunks(sizes.bus_width / 8), word)),
        ("_tb_results.hex", lines(results, |text, word| write!(text, "{word:09x}"))),
    ]
}
