//! Labels a set in software, or in the simulated core.
//!
//!     cargo run --example classify -- MODEL SET [verilator]

use glyphwalk::{CoreEngine, Engine, Hardware, Model, Set, SoftEngine};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [model, set, engine @ ..] = &args[..] else {
        return Err("usage: classify MODEL SET [verilator]".into());
    };

    let model = Model::load(model)?;
    let mut engine: Box<dyn Engine> = if engine == ["verilator"] {
        Box::new(CoreEngine::verilator(&model, &Hardware::default())?)
    } else {
        Box::new(SoftEngine::new(&model))
    };
    for verdict in Set::open_for(set, &model)?.classify(&model, engine.as_mut())? {
        println!("{}", model.label(verdict.class));
    }
    Ok(())
}
