//! From a model and the options to the sizes of its walker, and whether another model fits those.

use glyphwalk_hdl::{RowChoice, RowSizes};
use glyphwalk_model::ensemble::{InputType, IntegerEnsemble, IntegerRule};

use super::layout::Layout;
use crate::hardware::round_up_to_blocks;
use crate::interface::{Results, signed_bits};
use crate::table::TableFormat;
use crate::{Error, Hardware, TableKind};

/// The bits that a table in RAM adds to its leaves' values, so that a retrained model with larger ones still fits.
const SPARE_VALUE_BITS: usize = 1;

pub(super) fn choose(
    model: &IntegerEnsemble<'_>,
    layout: &Layout,
    hardware: &Hardware,
) -> Result<RowSizes, Error> {
    if let Some(TableFormat::RowWalker(sizes)) = hardware.room {
        return check_room(model, layout, &sizes).map(|()| sizes);
    }
    let mut sizes = smallest(model, layout, hardware);
    if hardware.table == TableKind::Ram {
        let (needed, nodes) = (sizes.nodes, hardware.room_for(sizes.nodes)?);
        // Room that the user asks for is shared out as the model shares it. A tree has one leaf more than nodes.
        let scaled = |count: usize| (count * hardware.capacity.unwrap_or(needed)).div_ceil(needed);
        sizes.trees = scaled(sizes.trees).next_power_of_two().min(1 << 16);
        sizes.leaves = round_up_to_blocks(scaled(sizes.leaves))
            .max(hardware.capacity.map_or(0, |_| nodes + sizes.trees));
        sizes.nodes = nodes;
        sizes.value_bits += SPARE_VALUE_BITS;
        let trees_of_total = (sizes.trees / sizes.totals).max(1).ilog2() as usize;
        sizes.total_bits =
            (sizes.total_bits + SPARE_VALUE_BITS).max(sizes.value_bits + trees_of_total).min(63);
    }
    match sizes.node_bits().max(sizes.leaf_bits()) {
        bits @ 65.. => Err(Error::DoesNotFit(format!(
            "a word of the table would take {bits} bits, and 64 is the most. What would fit: \
             a narrower --input-type or fewer --score-bits in `quantize`; or --backend unrolled"
        ))),
        _ => Ok(sizes),
    }
}

fn smallest(model: &IntegerEnsemble<'_>, layout: &Layout, hardware: &Hardware) -> RowSizes {
    let types = || model.features.iter().map(|feature| feature.encoding.input_type);
    let bus_width = hardware.stream_width(model.row_bits());
    let word_width = hardware.word_width(bus_width, RowSizes::WIDEST_WORD);
    let all_widths = types().fold(word_width, |all, input_type| all | input_type.bits() as usize);
    let value_bits = layout.leaves().map(|word| signed_bits(word.value)).max().unwrap_or(1);
    let ends = model.total_ranges().into_iter().flat_map(|range| [*range.start(), *range.end()]);
    RowSizes {
        row_bits: model.row_bits(),
        bus_width,
        word_width,
        alignment: 1 << all_widths.trailing_zeros(),
        key_bits: types().map(InputType::bits).max().unwrap_or(1) as usize,
        has_signed: types().any(InputType::is_signed),
        has_floats: types().any(|input_type| input_type == InputType::Float),
        trees: layout.roots.len(),
        nodes: layout.nodes.len(),
        leaves: layout.leaves().len(),
        totals: model.base.len(),
        has_lists: layout.leaves().any(|word| word.more),
        value_bits,
        total_bits: ends.map(signed_bits).fold(value_bits, usize::max),
        choice: match model.rule {
            IntegerRule::Sign => RowChoice::Sign,
            IntegerRule::Highest => RowChoice::Highest,
            IntegerRule::Values => RowChoice::Values,
        },
        score_bits: match Results::answer(model, hardware.scores) {
            Results::Answer { scores: 1.., score_bits } => score_bits,
            _ => 0,
        },
        lanes: hardware.lanes,
        writable: hardware.table == TableKind::Ram,
        control: hardware.table == TableKind::Ram || hardware.board.is_some(),
    }
}

/// Whether a core can run a model.
pub(super) fn check_room(model: &IntegerEnsemble<'_>, layout: &Layout, core: &RowSizes) -> Result<(), Error> {
    let own = smallest(model, layout, &Hardware { scores: true, ..Hardware::default() });
    let kind = |choice| match choice {
        RowChoice::Sign => "two classes, by the sign of one total",
        RowChoice::Highest => "the class with the highest total",
        RowChoice::Values => "a regressor's values",
    };
    if own.choice != core.choice {
        return Err(Error::mismatch(format!(
            "it gives {}, and the core {}",
            kind(own.choice),
            kind(core.choice)
        )));
    }
    if own.has_lists && !core.has_lists {
        return Err(Error::mismatch("its leaves add to several totals, and the core's to one"));
    }
    let kinds = |sizes: &RowSizes| (sizes.row_bits, sizes.key_bits, sizes.has_signed, sizes.has_floats);
    if kinds(&own) != kinds(core) || own.alignment < core.alignment {
        return Err(Error::mismatch("its features have other types"));
    }
    let (more, fewer_bits) = ("; a larger --capacity makes room", "; quantize it with fewer --score-bits");
    let limits = [
        ("classes or outputs", own.totals, core.totals, ""),
        ("trees", own.trees, core.trees, more),
        ("nodes", own.nodes, core.nodes, more),
        ("words of leaves", own.leaves, core.leaves, more),
        ("bits in a leaf's value", own.value_bits, core.value_bits, fewer_bits),
        ("bits in a total", own.total_bits, core.total_bits, fewer_bits),
        (
            "bits in a score",
            if core.score_bits == 0 { 0 } else { own.score_bits },
            core.score_bits,
            fewer_bits,
        ),
    ];
    match limits.into_iter().find(|&(_, needed, room, _)| needed > room) {
        Some((what, needed, room, advice)) => {
            Err(Error::mismatch(format!("it needs {needed} {what}, and the core has {room}{advice}")))
        }
        None => Ok(()),
    }
}
