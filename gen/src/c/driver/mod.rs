//! The driver of a core behind a memory-mapped bus.

use glyphwalk_hdl::bus::{Threshold, Wrapper, map};
use glyphwalk_hdl::protocol::{register, status};
use glyphwalk_model::{Decision, Input, Model, SHIFTS};

use super::branches::first_leaves;
use super::header;
use super::text::{File, Source};
use crate::Error;
use crate::backend::pixel_walker;
use crate::design::Design;
use crate::interface::Results;
use crate::layout::integer_type;
use crate::table::{TableFormat, TableImage};

/// The suffix and the text of `NAME_driver.h` and `NAME_driver.c`.
pub(super) fn files(model: &Model, design: &Design, wrapper: &Wrapper) -> Result<[File; 2], Error> {
    let (name, interface) = (&wrapper.name, &design.interface);
    let table = design.table.as_ref().map(|(_, table)| table).filter(|table| table.writable);
    let packs = matches!(model.input(), Input::Features(_)) && !model.is_quantized();
    let shape =
        wrapper.sample_words as u32 | u32::from(wrapper.dma) << 24 | u32::from(wrapper.has_table) << 25;
    let hex = |value: u32| format!("{value:#010x}u");

    let mut source = Source::new(name, model);
    source.template("#include \"glyphwalk_driver.h\"");
    let registers =
        map::REGISTERS.iter().enumerate().map(|(index, name)| format!("{name} = {:#04x}", 4 * index));
    source.push(&format!("/* The registers' offsets. */\nenum {};", super::text::list(registers)));
    source.defines(&[
        ("IDENTITY_VALUE", &hex(map::IDENTITY), ""),
        ("CHECKSUM_VALUE", &hex(wrapper.checksum), ""),
        ("SHAPE_VALUE", &hex(shape), ""),
        (
            "PATIENCE",
            &format_args!("{}u", interface.patience.min(u32::MAX as usize)),
            "a read takes a clock or more",
        ),
        ("HAS_DMA", &u8::from(wrapper.dma), ""),
        ("PACKS", &u8::from(packs), "whether the CPU compares the features, and sends a bit for each test"),
        ("SELF_CONTAINED", &u8::from(interface.is_self_contained()), "whether the core combines the leaves"),
        ("INPUT_WORDS", &wrapper.sample_words, "of a sample, as the core takes it"),
        ("BEAT_WORDS", &wrapper.result_words, "of one beat of a result"),
        ("MOST_BEATS", &interface.longest_result(), "of a result"),
        (
            "THRESHOLD_BITS",
            &wrapper.threshold.map_or(0, Threshold::bits),
            "of that register, if there is one",
        ),
        ("VOID_VERDICT", &hex(status::BAD_FRAME << status::AT), "set if the core could not answer"),
    ]);
    source.template(include_str!("access.c"));
    if let Some(threshold) = wrapper.threshold {
        source.defines(&[(
            "THRESHOLD_SHIFT",
            &threshold.shift(),
            "the low bits of a lead that it leaves out",
        )]);
        source.template(include_str!("threshold.c"));
    }
    match table {
        Some(table) => add_table(table, &mut source),
        None => source.template(include_str!("no_table.c")),
    }
    let has_totals = match interface.results {
        Results::Answer { scores, score_bits } => {
            source.defines(&[(
                "SCORE_WORDS",
                &if scores == 0 { 0 } else { score_bits / 32 },
                "of each total",
            )]);
            source.template(include_str!("answer.c"));
            scores > 0
        }
        _ => {
            add_leaves(model, design, &mut source)?;
            matches!(model.decision(), Decision::Ensemble(_))
        }
    };
    source.template(include_str!("classify.c"));
    Ok([("_driver.h", header_of(model, wrapper, has_totals)), ("_driver.c", source.finish())])
}

fn header_of(model: &Model, wrapper: &Wrapper, has_totals: bool) -> String {
    let mut source = Source::new(&wrapper.name, model);
    source.template(&header::opening("DRIVER", "#include <stddef.h>\n\n#include \"glyphwalk_model.h\""));
    let totals = if has_totals {
        "    glyphwalk_total totals[GLYPHWALK_TOTALS]; /* as glyphwalk_totals gives */\n"
    } else {
        ""
    };
    source.defines(&[("GLYPHWALK_ANSWER_HAS_TOTALS", &u8::from(has_totals), "")]);
    source.template(&format!(
        "typedef struct {{\n    uint32_t verdict; /* as glyphwalk_verdict gives */\n{totals}}} glyphwalk_answer;"
    ));
    source.template(include_str!("driver.h"));
    wrapper.threshold.iter().for_each(|_| source.template(include_str!("threshold.h")));
    source.push(header::CLOSING);
    source.finish()
}

fn add_table(table: &TableImage, source: &mut Source<'_>) {
    source.defines(&[
        ("CORE_CHECKSUM", &(4 * register::CHECKSUM), "this and the next four: addresses in the core itself"),
        ("CORE_RULE", &(4 * register::RULE), ""),
        ("CORE_ADDRESS", &(4 * register::ADDRESS), ""),
        ("CORE_DATA_LOW", &(4 * register::DATA_LOW), ""),
        ("CORE_DATA_HIGH", &(4 * register::DATA_HIGH), ""),
        ("TABLE_RULE", &format_args!("{:#010x}u", table.rule), ""),
        ("TABLE_CHECKSUM", &format_args!("{:#010x}u", table.checksum()), ""),
    ]);
    let bits = if table.parts.iter().all(|part| part.bits <= 32) { 32 } else { 64 };
    source.push(&format!("typedef uint{bits}_t table_word;"));
    source.table(
        "The model, as the core takes it.",
        "table_word table[]",
        table.words.iter().map(|word| format!("{word:#x}")),
    );
    source.template(include_str!("table.c"));
}

/// Defines `finish` for a core that gives leaves.
fn add_leaves(model: &Model, design: &Design, source: &mut Source<'_>) -> Result<(), Error> {
    let (trees, firsts) = (model.trees(), first_leaves(model));
    let (passes, combine) = match model.decision() {
        Decision::TwoStage(_) => (1 + SHIFTS.len(), "glyphwalk_vote(leaves)"),
        Decision::Ensemble(_) => (1, "glyphwalk_add_leaves(leaves, answer->totals)"),
        _ => (1, "glyphwalk_score(features, leaves[0])"),
    };
    source.defines(&[
        ("TREES", &trees.len(), ""),
        ("WALKS", &(passes * trees.len()), "of a sample that the core does not decide"),
        ("COMBINE", &combine, ""),
    ]);
    match (&design.interface.results, &design.table) {
        (Results::LeafBeats { leaf_bits }, _) => {
            let places =
                leaf_bits.iter().scan(32, |at, bits| Some((std::mem::replace(at, *at + bits), bits)));
            let fields = places.zip(trees).zip(firsts);
            source.table(
                "For each tree: its leaf's place and bits in a beat, its leaves, and those of the trees before it.",
                "uint32_t fields[][4]",
                fields.map(|(((at, bits), tree), first)| format!("{{{at}, {bits}, {}, {first}}}", tree.leaves.len())),
            );
            source.template(include_str!("leaf_beats.c"));
        }
        (_, Some((TableFormat::PixelWalker(sizes), _))) => {
            let numbering = pixel_walker::Table::pack(model, &sizes.format)?.leaves;
            let leaf = |leaf: &Option<(u32, u32)>| {
                leaf.map_or(0, |(tree, leaf)| firsts[tree as usize] + leaf as usize)
            };
            let kind = integer_type(0, (model.node_count() + trees.len()) as i64).0;
            source.table(
                "The model's leaf for each number that the core can give.",
                &format!("{kind} leaf_of_number[]"),
                numbering.iter().map(leaf),
            );
            source.template(include_str!("leaf_words.c"));
        }
        _ => return Err(Error::Invalid("the driver does not know how this core numbers its leaves".into())),
    }
    source.template(include_str!("leaves.c"));
    Ok(())
}
