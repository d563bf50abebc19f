//! Imports an ONNX classifier, and labels a row of numbers that the program holds.
//!
//!     cargo run --example one_row -- forest.onnx 5.1 3.5 1.4 0.2

use glyphwalk::{Classifier, Frames, ImportOptions, Input, SoftEngine, import};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut args = std::env::args().skip(1);
    let model = import(args.next().ok_or("usage: one_row ONNX NUMBER...")?, &ImportOptions::default())?.model;
    let row = args.map(|number| number.parse()).collect::<Result<Vec<f64>, _>>()?;

    let Input::Features(tests) = model.input() else { return Err("the model does not take numbers".into()) };
    if row.len() != tests.features() {
        return Err(format!("the model takes {} numbers", tests.features()).into());
    }
    let mut frames = Frames::new(model.frame());
    tests.packer().push(&row, &mut frames);
    let verdicts = Classifier::new(&model).classify(&mut SoftEngine::new(&model), &frames)?;
    println!("{} ({:.2})", model.label(verdicts[0].class), verdicts[0].confidence);
    Ok(())
}
