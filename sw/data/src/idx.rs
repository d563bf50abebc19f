//! MNIST's format: two zero bytes, the type, the number of dimensions, their sizes, then the values, big-endian.

use std::path::{Path, PathBuf};

use glyphwalk_model::FrameSize;

use super::{Content, Rows, Set, SetError, SetOptions, Values};

pub(super) fn is_idx(bytes: &[u8]) -> bool {
    matches!(bytes, [0, 0, 0x08 | 0x09 | 0x0b..=0x0e, 1..=8, ..])
}

pub(super) fn read(path: &Path, bytes: Vec<u8>, options: &SetOptions) -> Result<Set, SetError> {
    let (sizes, values) = parse(bytes).map_err(|cause| SetError::at(path, cause))?;
    let (columns, shape) = match sizes[1..] {
        [] => return Err(SetError::at(path, "it holds labels: give the images file")),
        _ if values.len() == 0 => return Err(SetError::at(path, "it holds no samples")),
        [columns] => (columns as usize, None),
        [height, width] | [height, width, 1] | [1, height, width] => {
            (width as usize * height as usize, Some(FrameSize::new(width, height)))
        }
        _ => {
            return Err(SetError::at(
                path,
                format_args!("its sizes {sizes:?} are not those of grey pictures"),
            ));
        }
    };
    let mut set = Set::new(path, Content::Rows(Rows { values, columns, column_names: Vec::new(), shape }));
    if options.labels.is_none()
        && let Some(file) = labels_beside(path)
    {
        set.attach_labels(&file, super::read_file(&file)?)?;
    }
    Ok(set)
}

pub(super) fn labels(bytes: Vec<u8>) -> Result<Vec<String>, String> {
    let (sizes, values) = parse(bytes)?;
    if sizes[1..].iter().any(|&size| size != 1) {
        return Err(format!("its sizes {sizes:?} are not those of a list of labels"));
    }
    Ok(values.range(0..values.len()).map(|label| label.to_string()).collect())
}

/// The file whose name has `labels` for `images` and `idx1` for `idx3`, gzipped or not.
pub fn labels_beside(images: &Path) -> Option<PathBuf> {
    let own = images.file_name()?.to_str()?;
    let own = own.strip_suffix(".gz").unwrap_or(own);
    let worded = own.replace("images", "labels").replace("Images", "Labels").replace("IMAGES", "LABELS");
    let names = [worded.replace("idx3", "idx1").replace("idx2", "idx1"), worded];
    let others = names.into_iter().filter(|name| name != own).flat_map(|name| [format!("{name}.gz"), name]);
    others.map(|name| images.with_file_name(name)).find(|path| path.is_file())
}

fn parse(mut bytes: Vec<u8>) -> Result<(Vec<u32>, Values), String> {
    let (kind, start) = (bytes[2], 4 + 4 * usize::from(bytes[3]));
    let header = bytes.get(4..start).ok_or("it is cut short in its header")?;
    let sizes: Vec<u32> = header.as_chunks().0.iter().map(|&size| u32::from_be_bytes(size)).collect();
    let width: u64 = match kind {
        0x08 | 0x09 => 1,
        0x0b => 2,
        0x0c | 0x0d => 4,
        _ => 8,
    };
    let wanted = sizes.iter().fold(width, |product, &size| product.saturating_mul(size.into()));
    let body = &bytes[start..];
    if body.len() as u64 != wanted {
        let fault = if (body.len() as u64) < wanted { "is cut short" } else { "is too long" };
        return Err(format!(
            "it {fault}: its sizes {sizes:?} need {wanted} bytes, and it has {}",
            body.len()
        ));
    }
    fn reals<const N: usize>(body: &[u8], convert: impl Fn([u8; N]) -> f64) -> Values {
        Values::Reals(body.as_chunks().0.iter().copied().map(convert).collect())
    }
    let values = match kind {
        0x08 => Values::Bytes(bytes.split_off(start)),
        0x09 => reals(body, |value| i8::from_be_bytes(value).into()),
        0x0b => reals(body, |value| i16::from_be_bytes(value).into()),
        0x0c => reals(body, |value| i32::from_be_bytes(value).into()),
        0x0d => Values::Singles(body.as_chunks().0.iter().copied().map(f32::from_be_bytes).collect()),
        _ => reals(body, f64::from_be_bytes),
    };
    Ok((sizes, values))
}
