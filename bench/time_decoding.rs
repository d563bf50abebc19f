//! Prints the seconds that it takes to decode a file. The benchmark sets this beside a whole `read`.

use std::error::Error;
use std::path::PathBuf;
use std::time::Instant;

/// The allocator of the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<(), Box<dyn Error>> {
    let path = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: time-decoding FILE")?);
    let start = Instant::now();
    let _pages = glyphwalk_image::load_pages(&path)?;
    println!("{}", start.elapsed().as_secs_f64());
    Ok(())
}
