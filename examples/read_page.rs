//! Prints the text of a scan, with the built-in model.
//!
//!     cargo run --example read_page -- page.png

use glyphwalk::{Model, ReadOptions, Reader, SoftEngine, load_pages};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = std::env::args_os().nth(1).ok_or("usage: read_page FILE")?;
    let model = Model::builtin();
    let (reader, mut engine) = (Reader::new(&model, &ReadOptions::default())?, SoftEngine::new(&model));
    for page in load_pages(file)? {
        print!("{}", reader.read(&page, &mut engine)?.to_text(None));
    }
    Ok(())
}
