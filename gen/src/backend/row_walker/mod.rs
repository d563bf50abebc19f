//! The self-contained walker, for a quantized model.

mod datasheet;
mod layout;
mod sizes;
mod table;
mod values;

use glyphwalk_model::Model;
use glyphwalk_model::ensemble::IntegerEnsemble;

use super::finish::finish;
use crate::design::{Design, Memory};
use crate::table::TableFormat;
use crate::{Error, Hardware};
use layout::Layout;
pub(crate) use table::pack;

pub(super) fn design(
    model: &Model,
    integer: &IntegerEnsemble<'_>,
    hardware: &Hardware,
) -> Result<Design, Error> {
    let layout = Layout::new(integer);
    let sizes = sizes::choose(integer, &layout, hardware)?;
    let table = table::encode(integer, &layout, &sizes);
    let format = TableFormat::RowWalker(sizes);
    let mut design = finish(model, hardware, glyphwalk_hdl::row_walker(&sizes)?, format.interface())?;
    let in_lane = |(name, words, bits)| Memory { name, words, bits, copies: sizes.lanes };
    design.memories.extend(sizes.lane_memories().map(in_lane));
    design.datasheet = datasheet::write(&hardware.name, &layout, &sizes, &table);
    design.table = Some((format, table));
    Ok(design)
}
