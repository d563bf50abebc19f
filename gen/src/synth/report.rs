use std::fs;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::Value;

use crate::{Device, Error};

/// A routed design. The counts include the board's bridge, or the wrapper that stands in for pins.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Routed {
    pub device: &'static str,
    /// Four-input LUTs. On an ECP5 that includes those in carry chains and small memories.
    pub luts: usize,
    pub flip_flops: usize,
    /// On an iCE40: the cells, each of a LUT and a flip-flop, of which either is in use.
    pub logic_cells: Option<usize>,
    pub block_rams: usize,
    pub sprams: usize,
    pub fmax_mhz: f64,
    pub bitstream: Option<PathBuf>,
}

impl Routed {
    pub(super) fn read(work: &Path, top: &str, device: Device) -> Result<Self, Error> {
        let unreadable = |log: String| Error::ToolFailed { name: "nextpnr", log };
        let json = |name: &str| -> Result<Value, Error> {
            serde_json::from_slice(&fs::read(work.join(name))?)
                .map_err(|error| unreadable(format!("{name}: {error}")))
        };
        let (design, report) = (json("design.out.json")?, json("report.out.json")?);
        let cells = |kind: &str| {
            let all =
                design["modules"][top]["cells"].as_object().into_iter().flat_map(|cells| cells.values());
            all.filter(|cell| cell["type"].as_str().is_some_and(|found| found.starts_with(kind))).count()
        };
        let used = |kind: &str| report["utilization"][kind]["used"].as_u64().map(|count| count as usize);
        let clocks = report["fmax"].as_object().into_iter().flat_map(|clocks| clocks.values());
        let fmax = clocks.filter_map(|clock| clock["achieved"].as_f64()).reduce(f64::min);
        let luts = if device.is_ice40() { Some(cells("SB_LUT4")) } else { used("TRELLIS_COMB") };
        Ok(Self {
            device: device.name(),
            luts: luts.ok_or_else(|| unreadable("its report counts no LUTs".into()))?,
            flip_flops: cells("SB_DFF") + cells("TRELLIS_FF"),
            logic_cells: used("ICESTORM_LC"),
            block_rams: used("ICESTORM_RAM").or(used("DP16KD")).unwrap_or(0),
            sprams: cells("SB_SPRAM"),
            fmax_mhz: (fmax.ok_or_else(|| unreadable("its report has no clock".into()))? * 100.0).floor()
                / 100.0,
            bitstream: None,
        })
    }
}
