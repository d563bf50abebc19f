use std::fs;

use super::{YOSYS, verilog_files};
use crate::{Bundle, Device, Error};

/// What Yosys makes of a core for the iCE40 family, with its models of the cells, as one Verilog text.
/// Of the families that `synth` knows, only this one has block RAMs that Yosys can simulate.
pub fn netlist(bundle: &Bundle) -> Result<String, Error> {
    let work = tempfile::Builder::new().prefix("glyphwalk-").tempdir()?;
    let (work, top, sources) = (work.path(), bundle.top(), verilog_files(bundle));
    bundle.write(work)?;
    let define = if Device::Up5k.uses_spram(bundle.table_format()) { "-DGLYPHWALK_SPRAM" } else { "" };
    let script = format!(
        "read_verilog -defer {define} {sources}; synth_ice40 -top {top}; splitnets; opt_clean -purge; \
         write_verilog -noattr netlist.out.v; write_file cells.out.v +/ice40/cells_sim.v"
    );
    YOSYS.run(work, &["-q", "-p", &script])?;
    let (cells, netlist) =
        (fs::read_to_string(work.join("cells.out.v"))?, fs::read_to_string(work.join("netlist.out.v"))?);
    Ok(format!("`define NO_ICE40_DEFAULT_ASSIGNMENTS\n{cells}\n{netlist}"))
}
