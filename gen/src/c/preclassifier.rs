//! A preclassifier in C: its tree, and the naive Bayes templates that a leaf owns.

use glyphwalk_model::Model;
use glyphwalk_model::preclassifier::Preclassifier;

use super::branches;
use super::text::{Rule, Source};

pub(super) fn write(model: &Model, name: &str, rule: &Preclassifier) -> Rule {
    let mut header = Source::piece(name);
    header.template(
        "/* For the driver: the verdict on a frame that has reached this leaf. */\n\
         uint32_t glyphwalk_score(const uint32_t *features, uint32_t leaf);",
    );
    let (mut source, templates) = (Source::piece(name), &rule.templates);
    source.defines(&[
        ("PIXELS", &model.frame().bits(), ""),
        ("TEMPLATES", &templates.len(), ""),
        ("TOLERANCE", &format_args!("INT64_C({})", rule.tolerance), "a smaller lead is a reject"),
    ]);
    source.push(&branches::pixel_walk(model));
    let ends = rule.owned.iter().scan(0, |end, owned| {
        *end += owned.len();
        Some(*end)
    });
    source.table("Where each leaf's templates start.", "uint32_t first_owned[]", [0].into_iter().chain(ends));
    source.table("The templates of each leaf in turn.", "uint16_t owned[]", rule.owned.iter().flatten());
    source.table("The class of each template.", "uint16_t classes[]", templates.iter().map(|own| own.class));
    source.table("Its score for a white frame.", "int32_t biases[]", templates.iter().map(|own| own.bias));
    let weights = templates.iter().flat_map(|own| &own.weights);
    source.table("For each template, what each black pixel adds.", "uint8_t weights[]", weights);
    source.template(include_str!("preclassifier.c"));
    source.template(include_str!("predict.c"));
    Rule { declarations: header.finish(), definitions: source.finish() }
}
