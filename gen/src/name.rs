//! A core's name goes into Verilog, file names and scripts as it is, so only plain identifiers pass.

use glyphwalk_hdl::netlist::is_keyword;

use crate::Error;

/// The shortest names among the ports.
const PORTS: [&str; 2] = ["clk", "rst"];

pub(crate) fn check(name: &str) -> Result<(), Error> {
    let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && name.len() <= 64;
    let is_port = ["s_axis_t", "m_axis_t", "s_apb_p"].iter().any(|start| name.starts_with(start));
    let fault = if !is_identifier {
        "use a letter, then letters, digits and underscores, 64 at most"
    } else if is_port || PORTS.contains(&name) || is_keyword(name) {
        "Verilog or the core uses that word"
    } else {
        return Ok(());
    };
    Err(Error::Invalid(format!("{name:?} cannot name a core: {fault}")))
}
