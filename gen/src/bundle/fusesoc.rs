//! NAME.core: the bundle for FuseSoC.

use glyphwalk_hdl::fill;

use super::{Bundle, SIMULATION_TOP};

pub(super) fn write(bundle: &Bundle) -> String {
    let list = |suffixes: &[&str]| {
        let entry = |suffix: &&str| {
            let file = format!("{}{suffix}", bundle.name());
            match file.ends_with(".v") {
                true => format!("      - \"{file}\": {{file_type: verilogSource-2005}}"),
                false => format!("      - \"{file}\": {{file_type: user, copyto: \"{file}\"}}"),
            }
        };
        Vec::from_iter(suffixes.iter().filter(|suffix| !suffix.ends_with(".json")).map(entry)).join("\n")
    };
    let mut testbench = vec!["_tb.v", "_tb_frames.hex", "_tb_results.hex"];
    testbench.extend(bundle.simulation_top().map(|_| SIMULATION_TOP));
    fill(
        include_str!("fusesoc.core"),
        &[
            ("NAME", &bundle.name()),
            ("TOP", &bundle.top()),
            ("DESIGN", &list(&bundle.manifest.sources())),
            ("TESTBENCH", &list(&testbench)),
        ],
    )
}
