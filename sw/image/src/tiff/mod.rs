//! TIFF as scanners and faxes write it. The codecs are other crates'.

mod blocks;
mod codec;
mod fax;
mod pixels;

use std::collections::HashSet;

use super::limits::{MAX_PAGES, check_size};
use super::page::Stored;
use super::source::Source;
use super::{Cause, jpeg};
use crate::tags::{CUT_SHORT, Directory, File, Tag};

const OLD_JPEG: usize = 6;

/// Where each page's tags stand. Thumbnails and masks are not pages.
pub fn page_starts(source: &Source) -> Result<Vec<Result<usize, Cause>>, Cause> {
    const THUMBNAIL_OR_MASK: usize = 0b101;
    let file = File::new(source.as_ref());
    let first = file.first_directory()?;
    let mut starts = Vec::new();
    let mut seen = HashSet::new();
    let mut start = first;
    // A chain that loops has no more pages to give.
    while start != 0 && starts.len() <= MAX_PAGES && seen.insert(start) {
        match file.directory(start) {
            Ok(tags) => {
                if !tags.or(Tag::NewSubfileType, 0).is_ok_and(|kind| kind & THUMBNAIL_OR_MASK != 0) {
                    starts.push(Ok(start));
                }
                start = tags.next;
            }
            Err(cause) => {
                starts.push(Err(cause));
                break;
            }
        }
        if seen.len().is_multiple_of(32) {
            source.release();
        }
    }
    if starts.is_empty() && first != 0 {
        starts.push(Ok(first));
    }
    Ok(starts)
}

pub fn decode(bytes: &[u8], start: usize) -> Result<Stored, Cause> {
    let tags = File::new(bytes).directory(start)?;
    let (width, height) = (tags.required(Tag::ImageWidth)?, tags.required(Tag::ImageLength)?);
    check_size(width, height)?;
    let grey = match tags.or(Tag::Compression, 1)? {
        OLD_JPEG => jpeg::Jpeg::open(old_jpeg(&tags)?)?.into_grey()?,
        _ => blocks::decode(&tags, width, height)?,
    };
    Ok(Stored { grey, orientation: tags.orientation(), density: tags.density() })
}

/// TIFF 6.0's withdrawn scheme. Most of its writers put a whole JPEG in the file.
fn old_jpeg<'a>(tags: &Directory<'a>) -> Result<&'a [u8], Cause> {
    let start = tags.or(Tag::JpegInterchangeFormat, tags.or(Tag::StripOffsets, 0)?)?;
    match tags.file.bytes.get(start..).ok_or(CUT_SHORT)? {
        stream @ [0xff, 0xd8, ..] => Ok(stream),
        _ => Err("the TIFF holds old-style JPEG without its headers; convert it with tiffcp".into()),
    }
}
