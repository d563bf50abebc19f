//! A new model for a core that has been built.

use glyphwalk_model::Model;

use super::Bundle;
use crate::{Bus, Error, Hardware, TableKind};

impl Hardware {
    /// These options with the name and the sizes of a core whose table is in RAM. A [`Bundle`] made with them
    /// holds the same circuit, and a table for it of the new model. It is an error if the model's features
    /// have other types, names or scales than the core's, or if the core gives totals and they have another unit.
    pub fn for_core(&self, core: &Bundle, model: &Model) -> Result<Self, Error> {
        let (name, room) = (core.name().to_owned(), core.table_format().copied());
        if !room.is_some_and(|format| format.is_writable()) {
            return Err(Error::Invalid(format!(
                "{name} cannot load a model: it was not made with --table ram"
            )));
        }
        if (core.top() == name) != (self.bus == Bus::Axis) {
            return Err(Error::Invalid(format!("give the --bus that {} was made with", core.top())));
        }
        core.check_inputs(model)?;
        // The pixel walker's sizes leave out a beat that is wider than its words.
        let bus_width = core.interface().bus_width;
        let whole_row = core.pixel_sizes().is_none_or(|sizes| sizes.bus_width != bus_width);
        let (scores, user_bits) = (core.interface().results.has_scores(), core.interface().user_bits);
        let (table, wrapper_revision) = (TableKind::Ram, core.manifest.wrapper_revision);
        Ok(Self {
            name,
            bus_width,
            whole_row,
            table,
            scores,
            user_bits,
            room,
            wrapper_revision,
            ..self.clone()
        })
    }
}
