//! Prints the size and the speed of a model's core. It needs Yosys, and nextpnr for a device that is routed.
//!
//!     cargo run --example synthesize -- MODEL up5k

use glyphwalk::{Model, Silent, SynthesisOptions, synthesize};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let args = Vec::from_iter(std::env::args().skip(1));
    let [model, device] = &args[..] else { return Err("usage: synthesize MODEL DEVICE".into()) };

    let mut options = SynthesisOptions::default();
    options.device = Some(device.parse()?);
    let report = synthesize(&Model::load(model)?, &options, &Silent)?;
    println!("{} LUTs, {} block RAMs", report.routed.luts, report.routed.block_rams);
    if report.routed.post_route {
        println!(
            "{:.1} MHz and {:.0} samples a second, post-route",
            report.routed.fmax_mhz, report.glyphs_per_second
        );
    }
    Ok(())
}
