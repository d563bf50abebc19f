//! Python's keywords as the library's options. One that is absent or `None` leaves the library's default.

use std::fmt::Display;
use std::str::FromStr;

use glyphwalk_library::{EngineOptions, FrameSize, Grid, Hardware, Ink, ReadOptions, SetOptions, Spelling};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::invalid;

/// Each is removed as it is taken.
#[derive(FromPyObject)]
pub struct Keywords<'py>(Bound<'py, PyDict>);

#[derive(FromPyObject)]
enum Sides {
    Text(String),
    Pair(u32, u32),
}

/// Sets fields from the keywords of the same names, each got by the method given.
macro_rules! fill {
    ($keywords:ident.$get:ident => $options:expr; $($field:ident),+) => {$(
        if let Some(value) = $keywords.$get(stringify!($field))? {
            $options.$field = value;
        }
    )+};
}
pub(crate) use fill;

impl<'py> Keywords<'py> {
    fn remove(&self, key: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let value = self.0.call_method1("pop", (key, None::<bool>))?;
        Ok((!value.is_none()).then_some(value))
    }

    pub fn take<T: FromPyObjectOwned<'py>>(&self, key: &str) -> PyResult<Option<T>> {
        let extract = |value: Bound<'py, PyAny>| {
            value
                .extract::<T>()
                .map_err(|error| invalid(format!("{key}={value:?}: {}", error.into().value(value.py()))))
        };
        self.remove(key)?.map(extract).transpose()
    }

    /// From the value's text, so that a number may be given either way.
    pub fn parse<T: FromStr<Err: Display>>(&self, key: &str) -> PyResult<Option<T>> {
        let parse = |value: Bound<'py, PyAny>| {
            value.to_string().parse().map_err(|cause| invalid(format!("{key}={value:?}: {cause}")))
        };
        self.remove(key)?.map(parse).transpose()
    }

    /// As [`Keywords::parse`], for a field that is an `Option`.
    pub fn parse_some<T: FromStr<Err: Display>>(&self, key: &str) -> PyResult<Option<Option<T>>> {
        Ok(self.parse(key)?.map(Some))
    }

    pub fn choice<T: Copy>(&self, key: &str, choices: [(&str, T); 2]) -> PyResult<Option<T>> {
        let find = |name: String| {
            let found = choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1);
            found.ok_or_else(|| invalid(format!("{key} is {:?} or {:?}", choices[0].0, choices[1].0)))
        };
        self.take(key)?.map(find).transpose()
    }

    /// From text such as "8x16", or from a width and a height.
    pub fn size(&self, key: &str) -> PyResult<Option<FrameSize>> {
        match self.take(key)? {
            Some(Sides::Text(text)) => {
                text.parse().map(Some).map_err(|cause| invalid(format!("{key}={text:?}: {cause}")))
            }
            Some(Sides::Pair(0, _) | Sides::Pair(_, 0)) => {
                Err(invalid(format!("{key} needs a width and a height above 0")))
            }
            Some(Sides::Pair(width, height)) => Ok(Some(FrameSize::new(width, height))),
            None => Ok(None),
        }
    }

    /// From text such as "8x16+4+2", or from a width and a height.
    pub fn grid(&self, key: &str) -> PyResult<Option<Grid>> {
        let grid = |sides| match sides {
            Sides::Text(text) => text.parse().map_err(|cause| invalid(format!("{key}={text:?}: {cause}"))),
            Sides::Pair(width, height) => Ok(Grid::new(FrameSize::new(width, height), 0, 0)),
        };
        self.take(key)?.map(grid).transpose()
    }

    /// Refuses the keywords that nothing has taken.
    pub fn finish(self) -> PyResult<()> {
        let unknown = self.0.iter().find(|(_, value)| !value.is_none());
        unknown.map_or(Ok(()), |(key, _)| Err(invalid(format!("there is no option {key:?} here"))))
    }

    pub fn hardware(&self) -> PyResult<Hardware> {
        let mut hardware = Hardware::default();
        fill!(self.parse => hardware; name, backend, lanes, bus, table, vote);
        fill!(self.parse_some => hardware; stage_depth, capacity, board);
        (hardware.video, hardware.cell) = (self.size("video")?, self.grid("cell")?);
        fill!(self.take => hardware; dma, scores, user_bits, pixels_per_beat);
        match self.parse::<String>("bus_width")?.as_deref() {
            Some("row") => hardware.whole_row = true,
            Some(bits) => {
                hardware.bus_width = bits.parse().map_err(|_| invalid("bus_width is a number, or \"row\""))?
            }
            None => {}
        }
        Ok(hardware)
    }

    pub fn engine(&self) -> PyResult<EngineOptions> {
        let mut engine = EngineOptions::default();
        (engine.kind, engine.hardware) = (self.parse("engine")?.unwrap_or_default(), self.hardware()?);
        Ok(engine)
    }

    pub fn reading(&self) -> PyResult<ReadOptions> {
        let mut reading = ReadOptions::default();
        (reading.charset, reading.alphabet) = (self.take("charset")?, self.parse("alphabet")?);
        fill!(self.take => reading; rotate, pitch, columns);
        reading.region = self.parse("region")?;
        reading.no_context = self.take("context")? == Some(false);
        Ok(reading)
    }

    pub fn set(&self) -> PyResult<SetOptions> {
        let mut set = SetOptions::default();
        fill!(self.take => set; labels, header, row_names);
        set.empty_rows = self.choice("empty_rows", [("keep", true), ("skip", false)])?;
        set.spelling = self.choice("spelling", [("exact", Spelling::Exact), ("loose", Spelling::Loose)])?;
        (set.label_column, set.shape) = (self.parse("label_column")?, self.size("shape")?);
        set.ink = self.choice("ink", [("dark", Ink::Dark), ("light", Ink::Light)])?;
        Ok(set)
    }
}
