//! What the head of each Verilog file says of the model.

use glyphwalk_model::Model;

use crate::Hardware;

/// Paragraphs for [`SourceFile::about`](glyphwalk_hdl::netlist::SourceFile::about).
pub(crate) fn about(model: &Model, hardware: &Hardware) -> Vec<String> {
    let (trees, nodes, classes) = (model.trees().len(), model.node_count(), model.classes().len());
    let lines = [
        hardware.model_name.as_ref().map(|name| format!("Model: {name}")),
        (!model.origin().is_empty()).then(|| format!("Origin: {}", model.origin())),
        Some(format!("Trees: {trees}. Nodes: {nodes}. Classes: {classes}.")),
        Some(format!("Datasheet: {}.md", hardware.name)),
    ];
    vec![Vec::from_iter(lines.into_iter().flatten()).join("\n")]
}
