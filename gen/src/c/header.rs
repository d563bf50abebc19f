//! `NAME_model.h`, and the names of the classes and features.

use std::fmt::Write;

use glyphwalk_hdl::fill;
use glyphwalk_model::ensemble::{Feature, InputType, IntegerFeature, Precision, Scaling};
use glyphwalk_model::{Input, Model};

use super::listing::{REJECTED, VOTED};
use super::text::{Source, list, literal};
use crate::features::scale_of;
use crate::framing::Framing;
use crate::layout::Layout;
use crate::text::lines;

pub(super) fn write(model: &Model, name: &str, layout: &Layout, declarations: &str) -> String {
    let mut source = Source::new(name, model);
    source.template(&opening("MODEL", "#include <float.h>\n#include <stdint.h>"));
    source.template(need_of_doubles(model, layout));
    source.defines(&[
        ("GLYPHWALK_CLASSES", &model.classes().len(), "or a regressor's outputs"),
        ("GLYPHWALK_FEATURES", &layout.count, "the elements of a sample"),
        ("GLYPHWALK_SAMPLE_WORDS", &layout.words(), "the 32-bit words that they take"),
    ]);
    if let Input::Features(tests) = model.input() {
        source.push(&describe(&tests.describe(), layout));
        source.template(
            "/* In UTF-8, and empty where the model does not know them. */\n\
             extern const char *const glyphwalk_feature_names[GLYPHWALK_FEATURES];",
        );
    } else {
        source.template(
            "/* A sample is a frame of pixels. Pixel p = y * WIDTH + x is bit p % 32 of element p / 32,\n \
             * and 1 is black. */",
        );
        let frame = model.frame();
        source.defines(&[("GLYPHWALK_WIDTH", &frame.width, ""), ("GLYPHWALK_HEIGHT", &frame.height, "")]);
        Framing::of(model).into_iter().for_each(|framing| describe_framing(&framing, &mut source));
    }
    source.template(&format!("typedef {} glyphwalk_feature;", layout.element));
    source.defines(&[
        ("GLYPHWALK_CLASS(verdict)", &"((int32_t)((verdict) & 0xffffu))", "for a reject, the best guess"),
        (
            "GLYPHWALK_REJECTED",
            &format_args!("{REJECTED:#x}u"),
            "in a verdict: the class is not to be trusted",
        ),
        ("GLYPHWALK_VOTED", &format_args!("{VOTED:#x}u"), "in a verdict: the second stage decided"),
    ]);
    source.template(&include_str!("model.h").replace("ELEMENT", layout.element));
    source.push(declarations);
    source.template(&model.integer().map_or(String::new(), |integer| encoder(&integer.features, layout)));
    source.push(CLOSING);
    source.finish()
}

fn describe_framing(framing: &Framing, source: &mut Source<'_>) {
    source.push(&format!(
        "/* How a glyph must stand in its frame.\n{} */",
        lines(&framing.rule, |text, rule| write!(text, " *   {rule}"))
    ));
    if let Some(registration) = framing.registration {
        source.defines(&[
            ("GLYPHWALK_PITCH", &registration.pitch, "the width of a character's cell"),
            ("GLYPHWALK_BASELINE", &registration.baseline, "the rows above the baseline"),
            ("GLYPHWALK_LETTER_HEIGHT", &registration.letter_height, "that of capitals and ascenders"),
        ]);
    }
}

/// Defines `NAME_encode`.
fn encoder(features: &[IntegerFeature], layout: &Layout) -> String {
    let scales = lines(features, |text, IntegerFeature { encoding, .. }| {
        let kind = match (encoding.input_type, encoding.scaling) {
            (InputType::Float, _) => "float",
            (_, Some(_)) => "scaled",
            (InputType::Fixed { .. }, _) => "fixed",
            _ => "whole",
        };
        let ((step, offset), (least, most)) = (scale_of(*encoding), encoding.input_type.codes().into_inner());
        write!(text, "        {{glyphwalk_{kind}, {offset:?}, {step:?}, {least}.0, {most}.0}},")
    });
    let member = if layout.element == "float" { "value" } else { "bits" };
    fill(include_str!("encode.h"), &[("SCALES", &scales), ("MEMBER", &member)])
}

/// Where a `double` has four bytes, as on an AVR, a model in doubles would compile and be wrong.
fn need_of_doubles(model: &Model, layout: &Layout) -> &'static str {
    if layout.element == "double" {
        "#if DBL_MANT_DIG < 53\n\
         #error \"this model compares doubles of 64 bits, which this compiler lacks; `glyphwalk quantize` makes one without\"\n\
         #endif"
    } else if !model.is_quantized() && model.sum().is_some_and(|sum| sum.precision == Precision::Double) {
        "/* Define GLYPHWALK_SHORT_TOTALS to add in a shorter double, which may change the class near a tie. */\n\
         #if DBL_MANT_DIG < 53 && !defined(GLYPHWALK_SHORT_TOTALS)\n\
         #error \"this model adds doubles of 64 bits, which this compiler lacks; `glyphwalk quantize` makes one without\"\n\
         #endif"
    } else {
        ""
    }
}

/// The start of a header that C++ can include too.
pub(super) fn opening(part: &str, includes: &str) -> String {
    format!(
        "#ifndef GLYPHWALK_{part}_H\n#define GLYPHWALK_{part}_H\n\n{includes}\n\n\
         #ifdef __cplusplus\nextern \"C\" {{\n#endif"
    )
}

pub(super) const CLOSING: &str = "#ifdef __cplusplus\n}\n#endif\n\n#endif";

fn describe(features: &[Feature], layout: &Layout) -> String {
    let mut text = String::from("/* A sample holds these features, in this order.\n");
    for (index, feature) in features.iter().enumerate() {
        let name =
            if feature.name.is_empty() { String::new() } else { format!(" {}", literal(&feature.name)) };
        let words = feature.categories.iter().enumerate();
        let words =
            String::from_iter(words.map(|(code, word)| format!(" *         {code} is {}\n", literal(word))));
        text += &format!(" *   [{index}]{name}: {}\n{words}", how_to_give(feature, layout));
    }
    text + " */"
}

fn how_to_give(feature: &Feature, layout: &Layout) -> String {
    let Some(encoding) = feature.encoding else { return "NaN if it is missing".into() };
    let (kind, codes) = (encoding.input_type, encoding.input_type.codes());
    let range = format!("{} to {}", codes.start(), codes.end());
    match (kind, encoding.scaling) {
        (InputType::Float, _) if layout.element == "float" => "NaN if it is missing".into(),
        (InputType::Float, _) => "the bits of a float, which is NaN if it is missing".into(),
        (_, Some(Scaling { step, offset })) => {
            format!("{kind}, the nearest of {range} to (value - {offset:?}) / {step:?}")
        }
        (InputType::Fixed { fraction, .. }, _) => {
            format!("{kind}, the value times 2^{fraction}, from {range}")
        }
        _ => format!("{kind}, from {range}"),
    }
}

/// The definitions of the arrays of names.
pub(super) fn names(model: &Model, name: &str) -> String {
    let array = |what: &str, texts: &[String]| {
        format!(
            "const char *const {name}_{what}[{}] = {};\n\n",
            texts.len(),
            list(texts.iter().map(|text| literal(text)))
        )
    };
    let mut text = array("labels", model.classes());
    if let Input::Features(tests) = model.input() {
        text += &array(
            "feature_names",
            &Vec::from_iter(tests.describe().into_iter().map(|feature| feature.name)),
        );
    }
    text
}
