use super::Cause;

/// The most pixels in a page. A3 at 600 dpi has 70 million.
pub const MAX_PIXELS: usize = 200_000_000;
/// The most pixels along either side of a page.
pub const MAX_SIDE: usize = 65_535;
/// The most pages in a file.
pub const MAX_PAGES: usize = 100_000;

/// Every decoder calls this with the size in the header, before it takes memory.
pub fn check_size(width: usize, height: usize) -> Result<(), Cause> {
    if width == 0 || height == 0 {
        Err(format!("the picture is empty: {width} x {height} pixels"))
    } else if width.max(height) > MAX_SIDE || width * height > MAX_PIXELS {
        Err(format!(
            "the picture is too large: {width} x {height} pixels, and the limit is {} million, or {MAX_SIDE} a side",
            MAX_PIXELS / 1_000_000
        ))
    } else {
        Ok(())
    }
}

pub fn check_page_count(pages: usize) -> Result<(), Cause> {
    match pages {
        0 => Err("it has no pages".into()),
        1..=MAX_PAGES => Ok(()),
        _ => Err(format!("it has more pages than the limit of {MAX_PAGES}")),
    }
}
