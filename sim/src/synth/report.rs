//! A core's size and clock.

use std::path::PathBuf;

use glyphwalk_gen::{Device, Family};
use serde::Serialize;

use super::cells::Cells;

/// A synthesized design. If it was routed, the counts include the board's bridge, or the wrapper that stands in for pins.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Routed {
    /// The name of the [`Device`].
    pub device: &'static str,
    /// Whether it was placed and routed. If not, the counts are Yosys's, of the core alone, and there is no clock.
    pub post_route: bool,
    /// LUTs of four inputs, or of six in the 7-series. Those in carry chains and small memories are included.
    pub luts: usize,
    /// For a quantized model on an ECP5 without a board: the count by which to compare the core with other tools'
    /// circuits. It is LUT4 + 2 × CCU2C of the core alone after `synth_ecp5 -nowidelut`, the lesser of the runs with
    /// and without `-noccu2`.
    pub core_luts: Option<usize>,
    /// Those in block RAMs are not counted.
    pub flip_flops: usize,
    /// On an iCE40: the cells, each of a LUT and a flip-flop, of which either is in use.
    pub logic_cells: Option<usize>,
    /// Of 4 kbit on an iCE40, and else of 18 kbit.
    pub block_rams: usize,
    /// The UP5K's large single-port RAMs.
    pub sprams: usize,
    /// The fastest clock that the routed design allows. It is NaN, and `null` in JSON, unless `post_route`.
    pub fmax_mhz: f64,
    /// The file to load into a board.
    pub bitstream: Option<PathBuf>,
}

impl Routed {
    /// The figures before placing. A cell that is built from LUTs counts as that many.
    pub(super) fn counted(cells: &Cells, device: Device) -> Self {
        let total =
            |kinds: &[(usize, &[&str])]| kinds.iter().map(|(each, kinds)| each * cells.count(kinds)).sum();
        let (luts, flip_flops, block_rams) = match device.family() {
            Family::Ice40 => {
                (cells.count(&["SB_LUT4"]), cells.count(&["SB_DFF"]), cells.count(&["SB_RAM40"]))
            }
            Family::Ecp5 => (
                total(&[(1, &["LUT4"]), (2, &["CCU2C"]), (6, &["TRELLIS_DPR16X4"])]),
                cells.count(&["TRELLIS_FF"]),
                cells.count(&["DP16KD", "PDPW16KD"]),
            ),
            Family::Xc7 => (
                total(&[
                    (1, &["LUT", "INV", "SRL", "RAM32X1S", "RAM64X1S"]),
                    (2, &["RAM32X1D", "RAM64X1D", "RAM128X1S"]),
                    (4, &["RAM32M", "RAM64M", "RAM128X1D", "RAM256X1S"]),
                ]),
                cells.count(&["FD"]),
                total(&[(1, &["RAMB18"]), (2, &["RAMB36"])]),
            ),
            Family::Gowin => (
                total(&[(1, &["LUT", "ALU"]), (6, &["RAM16S"])]),
                cells.count(&["DFF"]),
                cells.count(&["SP", "SDP", "DP", "pROM", "ROM"]),
            ),
        };
        Self {
            device: device.name(),
            post_route: false,
            luts,
            core_luts: None,
            flip_flops,
            logic_cells: None,
            block_rams,
            sprams: cells.count(&["SB_SPRAM"]),
            fmax_mhz: f64::NAN,
            bitstream: None,
        }
    }
}
