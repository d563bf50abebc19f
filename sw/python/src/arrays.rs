//! NumPy's arrays through the buffer protocol, so that no version of NumPy is built in.

use pyo3::buffer::{Element, PyBuffer};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::errors::invalid;

/// A matrix in C order.
#[derive(FromPyObject)]
pub enum Rows {
    Single(PyBuffer<f32>),
    Double(PyBuffer<f64>),
}

impl Rows {
    pub fn to_doubles(&self) -> PyResult<Vec<f64>> {
        Ok(match self {
            Self::Single(rows) => elements(rows)?.iter().map(|&value| value.into()).collect(),
            Self::Double(rows) => elements(rows)?.to_vec(),
        })
    }
}

/// The array's own memory, uncopied. As with NumPy's functions, no other thread may write to it meanwhile.
pub fn elements<T: Element>(array: &PyBuffer<T>) -> PyResult<&[T]> {
    match array.item_count() {
        0 => Ok(&[]),
        // SAFETY: the buffer has checked the elements' type and alignment, and keeps them alive and in place.
        count if array.is_c_contiguous() => {
            Ok(unsafe { std::slice::from_raw_parts(array.buf_ptr().cast(), count) })
        }
        _ => Err(invalid("the array is not in C order")),
    }
}

/// For `numpy.frombuffer`. An array made from `bytes` could not be written to.
pub fn to_buffer<'py, T: Copy, const N: usize>(
    python: Python<'py>,
    values: &[T],
    bytes_of: fn(T) -> [u8; N],
) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(python, values.len() * N, |bytes| {
        bytes.as_chunks_mut().0.iter_mut().zip(values).for_each(|(place, &value)| *place = bytes_of(value));
        Ok(())
    })
}
