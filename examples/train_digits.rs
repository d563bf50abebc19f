//! Trains trees that read a font's digits, as large as an iCE40 UP5K holds.
//!
//!     cargo run --release --example train_digits -- FONT MODEL

use glyphwalk::{Device, Font, Progress, TrainOptions, TrainingData, train};

struct Log;

impl Progress for Log {
    fn begin(&self, phase: &str, _steps: u64) {
        eprintln!("{phase}");
    }

    fn warn(&self, warning: &str) {
        eprintln!("warning: {warning}");
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let args = Vec::from_iter(std::env::args_os().skip(1));
    let [font, output] = &args[..] else { return Err("usage: train_digits FONT MODEL".into()) };

    let mut options = TrainOptions::default();
    options.charset = Some("0123456789".into());
    options.fit = Some(Device::Up5k);
    let model = train(TrainingData::Fonts(&[Font::load(font)?]), &options, &Log)?;
    model.save(output)?;
    println!("{} classes, {} nodes", model.classes().len(), model.node_count());
    Ok(())
}
