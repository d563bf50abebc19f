//! What the exporters are known to get wrong.

use super::proto::{Graph, Model};
use crate::converted::Converted;

pub(super) fn report(file: &Model, _graph: &Graph, forest: &mut Converted) {
    if file.producer_name.eq_ignore_ascii_case("OnnxMLTools") {
        forest.notes.push(
            "onnxmltools can lose parts of a model without a trace: import the library's own file from \
             save_model, or compare with --check"
                .into(),
        );
    }
}
