//! The video core, which finds the cells of a screen in a stream of pixels and reads them.

mod datasheet;

use glyphwalk_hdl::bus::VideoWrapper;
use glyphwalk_hdl::video::{InkRule, Layout, ROMS, VideoSizes, core};
use glyphwalk_model::screen::{self, Screen};
use glyphwalk_model::{Model, Node, Tree};

use super::finish::finish;
use super::pixel_walker::Table;
use crate::design::{Design, Memory};
use crate::text::hex_lines;
use crate::video::{Video, screen_of};
use crate::{Backend, Error, Hardware, Interface, Results, TableKind};

const INK: InkRule = InkRule {
    level_bits: screen::LEVEL_BITS,
    least_contrast: screen::LEAST_CONTRAST,
    faint_contrast: screen::FAINT_CONTRAST,
    own_contrast: screen::OWN_CONTRAST,
    sixteenths: screen::SIXTEENTHS,
    fault_weight: screen::FAULT_WEIGHT,
};

pub(super) fn design(model: &Model, hardware: &Hardware, video: Video) -> Result<Design, Error> {
    let screen = screen_of(model)?;
    video.check().map_err(Error::Invalid)?;
    let sizes = &sizes(model, screen, video);
    let timetable = &sizes.timetable().ok_or_else(|| {
        let (frame, clocks) = (video.frame, sizes.budget());
        Error::DoesNotFit(format!(
            "a cell of {frame} can arrive in {clocks} clocks, and the core takes longer to cut it out, so it could \
             stall the source; give fewer --pixels-per-beat"
        ))
    })?;
    let bits = 8 * video.pixels_per_beat;
    let interface =
        Interface { patience: sizes.patience(timetable), ..Interface::new(bits, bits, Results::VERDICT) };
    let mut design = finish(model, hardware, core(sizes, timetable)?, interface)?;
    design.video = Some(video);
    design.files.extend(roms(model, video)?);
    design.memories.extend(sizes.memories(timetable).map(|(name, words, bits, copies)| Memory {
        name,
        words,
        bits,
        copies,
    }));
    let checksum = crc32fast::hash(&model.to_bytes());
    let wrapper = hardware.bus.protocol().map(|protocol| VideoWrapper {
        name: &hardware.name,
        protocol,
        sizes,
        checksum,
    });
    if let Some(wrapper) = &wrapper {
        design.files.push((format!("_{}.v", wrapper.protocol.identifier()), wrapper.verilog()?));
        (design.top, design.simulation_top) = (Some(wrapper.module()), Some(wrapper.host()));
    }
    design.datasheet = datasheet::write(&hardware.name, video, sizes, timetable, wrapper.as_ref());
    Ok(design)
}

/// Refuses the options that mean nothing to a video core.
pub(super) fn check(hardware: &Hardware) -> Result<(), Error> {
    let usual = Hardware::default();
    let refusals = [
        (hardware.user_bits > 0, "--user-bits: it has its own tuser, which marks a picture's start"),
        (hardware.backend != Backend::Walker, "--backend unrolled: it walks its trees"),
        (hardware.lanes != usual.lanes, "--lanes: it has as many as it needs to keep up with any picture"),
        (hardware.whole_row || hardware.bus_width != usual.bus_width, "--bus-width: give --pixels-per-beat"),
        (
            hardware.table != TableKind::Rom,
            "--table ram: its timetable and its templates are the model's own",
        ),
        (hardware.dma, "--dma: its streams stay ports, also with --bus"),
        (hardware.board.is_some(), "--board: a serial line cannot carry video"),
    ];
    match refusals.into_iter().find(|&(applies, _)| applies) {
        Some((_, reason)) => Err(Error::Invalid(format!("a video core takes no {reason}"))),
        None => Ok(()),
    }
}

fn sizes(model: &Model, screen: &Screen, video: Video) -> VideoSizes {
    let Video { picture, grid, frame, .. } = video;
    let [width, height, cell_width, cell_height, x, y] =
        [picture.width, picture.height, grid.cell.width, grid.cell.height, grid.x, grid.y]
            .map(|side| side as usize);
    VideoSizes {
        layout: Layout { width, height, cell_width, cell_height, x, y },
        is_adjustable: video.adjustable,
        beat_pixels: video.pixels_per_beat,
        frame_width: frame.width as usize,
        frame_height: frame.height as usize,
        ink: INK,
        trees: model.trees().len(),
        // A tree that is one leaf still needs a root to walk from.
        nodes: model.trees().iter().map(|tree| tree.nodes.len().max(1)).sum(),
        depth: model.trees().iter().flat_map(Tree::leaf_depths).fold(1, u32::max) as usize,
        shapes: screen.shapes().len(),
        classes: model.classes().len(),
    }
}

/// The suffix and the text of each ROM's file.
pub(crate) fn roms(model: &Model, video: Video) -> Result<Vec<(String, String)>, Error> {
    let screen = screen_of(model)?;
    let sizes = sizes(model, screen, video);
    let (format, width) = (sizes.format(), video.frame.width);
    let padded = |node: &Node| Node {
        pixel: node.pixel / width * format.frame_width as u32 + node.pixel % width,
        ..*node
    };
    let trees = model
        .trees()
        .iter()
        .map(|tree| Tree { nodes: tree.nodes.iter().map(padded).collect(), ..tree.clone() });
    let table =
        Table::lay_out(&Vec::from_iter(trees), &format, |tree, leaf| screen.proposal(tree, leaf).into());
    // No walk is shifted, and synthesis drops a column that is all 0.
    let edges = 1 << format.fields().leftmost.at | 1 << format.fields().rightmost.at;
    let nodes = table.words.iter().map(|word| word & !edges);
    let rows = screen.shapes().iter().flat_map(|shape| shape.ink.iter().zip(&shape.sure));
    let shapes = screen.shapes().iter().map(|shape| {
        sizes.shape_word(shape.class, [shape.most_faults, shape.most_distance, shape.most_faint_distance])
    });
    let texts = [
        hex_lines(&Vec::from_iter(nodes), format.node_bits()),
        hex_lines(
            &Vec::from_iter(rows.map(|(&ink, &sure)| sizes.template_word(ink, sure))),
            sizes.template_bits(),
        ),
        hex_lines(&Vec::from_iter(shapes), sizes.shape_word_bits()),
    ];
    Ok(ROMS.iter().map(|stem| format!("_{stem}.hex")).zip(texts).collect())
}
