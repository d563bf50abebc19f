//! What Yosys makes of a core, as Verilog that a simulator can run.

use std::fs;

use glyphwalk_files::Scratch;
use glyphwalk_gen::{Bundle, Device, Error, Family};
use glyphwalk_hdl::fill;

use super::synthesize;
use crate::tool::Tool;

/// The cells of a core for a device, with models of those cells, as one Verilog text.
pub fn netlist(bundle: &Bundle, device: Device) -> Result<String, Error> {
    let models = match device.family() {
        Family::Ice40 => "write_file cells.out.v +/ice40/cells_sim.v",
        // The file of models includes others and has an empty block RAM, so Yosys puts them in place of the cells.
        Family::Ecp5 => {
            "read_verilog -overwrite -nowb -DNO_INCLUDES +/ecp5/cells_sim.v\n\
             hierarchy -top TOP; proc; flatten; hierarchy -top TOP"
        }
        Family::Xc7 | Family::Gowin => {
            return Err(Error::Invalid(format!(
                "a netlist can be simulated for an iCE40 or an ECP5, not for the {device}"
            )));
        }
    };
    let scratch = Scratch::new()?;
    let work = scratch.path();
    bundle.write(work)?;
    let (commands, models) = (synthesize(bundle, device, None), models.replace("TOP", bundle.top()));
    let script =
        format!("{commands}\n{models}\nsplitnets; opt_clean -purge; write_verilog -noattr netlist.out.v\n");
    scratch.write("netlist.ys", script)?;
    Tool::YOSYS.run(work, &["-q", "-s", "netlist.ys"])?;
    let cells = match device.family() {
        Family::Ice40 => {
            format!("`define NO_ICE40_DEFAULT_ASSIGNMENTS\n{}", fs::read_to_string(work.join("cells.out.v"))?)
        }
        _ => block_ram(),
    };
    Ok(format!("{cells}\n{}", fs::read_to_string(work.join("netlist.out.v"))?))
}

/// A model of the ECP5's DP16KD, of which Yosys has none. The cell has a port for each bit.
fn block_ram() -> String {
    let list = |name: &dyn Fn(usize) -> String, count| Vec::from_iter((0..count).rev().map(name)).join(", ");
    let buses = ["DIA", "DIB", "DOA", "DOB", "ADA", "ADB"];
    let bits =
        buses.map(|bus| list(&|bit| format!("{bus}{bit}"), if bus.starts_with("AD") { 14 } else { 18 }));
    let initial = list(&|row| format!("INITVAL_{row:02X}"), 64);
    let defaults = list(&|row| format!("INITVAL_{row:02X} = 320'd0"), 64);
    let mut values: Vec<(&str, &dyn std::fmt::Display)> =
        vec![("INITIAL", &initial), ("DEFAULTS", &defaults)];
    values.extend(buses.iter().zip(&bits).map(|(bus, bits)| (*bus, bits as &dyn std::fmt::Display)));
    fill(include_str!("dp16kd.v"), &values)
}
