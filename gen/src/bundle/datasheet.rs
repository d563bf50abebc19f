//! NAME.md: one page on this core. The back end adds the sections on its insides.

use std::fmt::Write;

use glyphwalk_model::ensemble::{Choice, InputType, IntegerEnsemble, IntegerRule, Link};
use glyphwalk_model::{Input, Model};

use crate::design::{Design, Memory};
use crate::features::scale_of;
use crate::framing::Framing;
use crate::interface::{Interface, Results};
use crate::text::{bit_range, lines, markdown_cell};

/// More labels than this are left to `NAME.json`.
const MOST_LABELS: usize = 32;

pub(super) fn write(model: &Model, name: &str, design: &Design) -> String {
    let sections = match design.video {
        Some(video) => {
            let (trees, nodes, classes) = (model.trees().len(), model.node_count(), model.classes().len());
            let summary = format!(
                "Reads text in video of up to {}. Trees: {trees}. Nodes: {nodes}. Classes: {classes}.",
                video.picture
            );
            vec![
                format!("# {name}\n\n{summary}"),
                design.datasheet.clone(),
                format!("## Classes\n\n{}", labels(model, name)),
            ]
        }
        None => sections_on_samples(model, name, design),
    };
    let sections = [sections, vec![memories(&design.memories)]].concat();
    let sections = sections.iter().map(|section| section.trim()).filter(|section| !section.is_empty());
    Vec::from_iter(sections).join("\n\n") + "\n"
}

fn sections_on_samples(model: &Model, name: &str, design: &Design) -> Vec<String> {
    let (interface, integer) =
        (&design.interface.with_results(design.core_results.as_ref()), model.integer());
    let (input, results) = match &integer {
        Some(integer) => (rows(model, integer, interface), totals(model, name, integer, interface)),
        None => (frames(model, interface), leaves(model, name, interface)),
    };
    let framing = |framing: Framing| {
        format!("## Framing\n\n{}", lines(framing.rule, |text, rule| write!(text, "- {rule}")))
    };
    vec![
        format!("# {name}\n\n{}", summary(model, integer.as_ref())),
        ports(name, interface),
        format!("## Input\n\n{input}"),
        Framing::of(model).map_or(String::new(), framing),
        format!("## Results\n\n{results}\n\n{}", statuses(model, design)),
        link(model, integer.as_ref()),
        design.datasheet.clone(),
    ]
}

fn summary(model: &Model, integer: Option<&IntegerEnsemble<'_>>) -> String {
    let (trees, nodes, classes) = (model.trees().len(), model.node_count(), model.classes().len());
    let (input, output) = match integer {
        Some(integer) => {
            let output = if integer.rule == IntegerRule::Values { "Outputs" } else { "Classes" };
            (format!("rows of {} features", integer.features.len()), output)
        }
        None => (format!("frames of {} bits", model.frame()), "Classes"),
    };
    format!("Decision trees over {input}. Trees: {trees}. Nodes: {nodes}. {output}: {classes}.")
}

fn ports(name: &str, interface: &Interface) -> String {
    let (bus_width, result_bits) = (interface.bus_width, interface.result_bits());
    let (in_flight, user) = match (interface.in_flight, interface.user_bits) {
        (in_flight, 0) => (in_flight, String::new()),
        (in_flight, bits) => (
            in_flight,
            format!(
                "\n| `s_axis_tuser` | in | {bits} | your own bits, read with a sample's last beat |\n\
                 | `m_axis_tuser` | out | {bits} | the same bits, with every beat of that sample's result |"
            ),
        ),
    };
    format!(
        "## Ports\n\n\
         These are the ports of the module `{name}`. A beat is one transfer on a stream.\n\n\
         | Port | Direction | Bits | Meaning |\n|---|---|---|---|\n\
         | `clk` | in | 1 | the one clock |\n\
         | `rst` | in | 1 | synchronous, active high; give one clock of it before use; it drops every sample under way |\n\
         | `s_axis_tdata`, `_tlast`, `_tvalid` | in | {bus_width}, 1, 1 | samples, on AXI4-Stream |\n\
         | `s_axis_tready` | out | 1 | |\n\
         | `m_axis_tdata`, `_tlast`, `_tvalid` | out | {result_bits}, 1, 1 | results, on AXI4-Stream: one for each sample, in order |\n\
         | `m_axis_tready` | in | 1 | |{user}\n\n\
         Samples in flight: at most {in_flight}. No more are ever taken and not yet answered, by the core or a wrapper round it."
    )
}

fn beats(interface: &Interface) -> String {
    match interface.beats() {
        1 => "one beat, with `tlast`".into(),
        beats => format!("{beats} beats, with `tlast` on the last"),
    }
}

fn frames(model: &Model, interface: &Interface) -> String {
    let beats = beats(interface);
    let Input::Features(tests) = model.input() else {
        let width = model.frame().width;
        return format!(
            "A frame is {beats}. Pixel (x, y) is bit y × {width} + x, counted from the lowest bit of the first beat.\n\
             1 is black. Spare bits are ignored."
        );
    };
    let rows = lines(tests.tests().iter().enumerate(), |text, (bit, test)| {
        let feature = feature_name(tests.names().get(test.feature as usize), test.feature as usize);
        write!(text, "| {bit} | {feature} | {} | {} |", test.condition, u8::from(test.if_missing))
    });
    format!(
        "A sample is {beats}. Each of its bits, counted from the lowest of the first beat, is the outcome of a test\n\
         that the host makes. `glyphwalk quantize` makes a model whose core compares the features itself.\n\n\
         | Bit | Feature | 1 if it is | If it is missing |\n|---|---|---|---|\n{rows}"
    )
}

fn feature_name(name: Option<&String>, index: usize) -> String {
    name.filter(|name| !name.is_empty()).map_or(format!("feature {index}"), |name| markdown_cell(name))
}

const SHIFT_RIGHT: &str = ": a shift right by";
const ROUNDING: &str = "\nTo shift a whole number d right by k with that rounding, take (d + 2^(k−1) − 1 + bit k of d) >> k, keeping the sign.";

/// A whole offset and a power of two need only an adder and wires, so they are given as such.
fn scale(step: f64, offset: f64) -> String {
    let moved = match offset {
        0.0 => "value".into(),
        _ => format!("(value {} {})", if offset < 0.0 { '+' } else { '−' }, offset.abs()),
    };
    let shift = step.log2().round() as i32;
    match shift {
        _ if step != 2f64.powi(shift) || offset.fract() != 0.0 => format!("{moved} ÷ {step}"),
        0 => moved.trim_matches(['(', ')']).into(),
        1.. => format!("{moved} ÷ 2^{shift}{SHIFT_RIGHT} {shift}"),
        _ => format!("{moved} × 2^{0}: a shift left by {0}", -shift),
    }
}

fn rows(model: &Model, integer: &IntegerEnsemble<'_>, interface: &Interface) -> String {
    let mut is_used = vec![false; integer.features.len()];
    integer.tests.iter().for_each(|test| is_used[test.feature] = true);
    let rows = lines(integer.features.iter().enumerate(), |text, (index, feature)| {
        let (input_type, name) = (feature.encoding.input_type, feature_name(Some(&feature.name), index));
        let words = if let Input::Features(tests) = model.input() { tests.categories(index) } else { &[] };
        let code = match scale_of(feature.encoding) {
            _ if !is_used[index] => "any: no tree tests it".into(),
            _ if !words.is_empty() => {
                let codes = words
                    .iter()
                    .enumerate()
                    .map(|(code, word)| format!("{code} for {}", markdown_cell(word)));
                let float =
                    if input_type == InputType::Float { ", each as a float; NaN for any other" } else { "" };
                Vec::from_iter(codes).join(", ") + float
            }
            _ if input_type == InputType::Float => "its IEEE 754 bits; any NaN if it is missing".into(),
            (1.0, 0.0) => "the value".into(),
            (step, offset) => scale(step, offset),
        };
        let bits = bit_range(feature.first_bit, input_type.bits() as usize);
        write!(text, "| {bits} | {name} | {input_type} | {code} |")
    });
    let shifts = if rows.contains(SHIFT_RIGHT) { ROUNDING } else { "" };
    format!(
        "A row is {} bits in {}. Bits are counted from the lowest of the first beat, and spare bits are ignored.\n\
         Where a code is a quotient, round it to the nearest whole number, a half to the even one, and clamp it to its\n\
         type's range. A signed code is in two's complement.{shifts}\n\n\
         | Bits | Feature | Type | Code |\n|---|---|---|---|\n{rows}",
        interface.input_bits,
        beats(interface)
    )
}

fn totals(model: &Model, name: &str, integer: &IntegerEnsemble<'_>, interface: &Interface) -> String {
    let class = match integer.rule {
        IntegerRule::Sign => "the class: 1 if the total is above 0, and else 0",
        IntegerRule::Highest => "the class with the highest total; a tie goes to the lower number",
        IntegerRule::Values => "0",
    };
    let mut text = format!(
        "A result is one beat, with `tlast`.\n\n| Bits | Field |\n|---|---|\n| 15:0 | {class} |\n| 17:16 | the status |\n| 31:18 | 0 |\n"
    );
    if let Results::Answer { scores: scores @ 1.., score_bits } = interface.results {
        let first = usize::from(integer.rule == IntegerRule::Sign);
        text += &lines(model.classes()[first..].iter().take(scores).enumerate(), |text, (index, label)| {
            let bits = bit_range(32 + index * score_bits, score_bits);
            write!(text, "| {bits} | the total for {} |", markdown_cell(label))
        });
        text += "\nA total is in two's complement.\n";
    }
    if integer.rule == IntegerRule::Values {
        text.trim_end().into()
    } else {
        format!("{text}\n{}", labels(model, name))
    }
}

/// What is left for a host that wants the library's own values or probabilities.
fn link(model: &Model, integer: Option<&IntegerEnsemble<'_>>) -> String {
    let Some(sum) = model.sum() else { return String::new() };
    let limit = if let Choice::SecondAbove(limit) = sum.choice { Some(limit) } else { None };
    let (name, meaning): (_, String) = match (sum.link, limit) {
        (Link::Shares | Link::Identity, Some(limit)) => {
            let shift = Some(0.5 - limit * sum.unit).filter(|shift| shift.abs() > 1e-9);
            let shift = shift.map_or(String::new(), |shift| format!(" + {shift}"));
            ("the identity", format!("the second class's probability is x{shift}, kept within 0 and 1"))
        }
        (Link::Isolation, _) => ("an isolation forest's", "the anomaly score is 2^−x".into()),
        (_, Some(_)) => (
            "the logit, whose inverse is the sigmoid",
            "the second class's probability is 1 ÷ (1 + exp(−x))".into(),
        ),
        (Link::MultiLabel, _) => (
            "the logit of each output",
            "its label is 1 if x is above 0, and its probability is 1 ÷ (1 + exp(−x))".into(),
        ),
        (Link::LogOdds, _) => {
            ("the softmax", "a class's probability is its exp(x) over the sum of all".into())
        }
        (Link::Shares, _) if sum.choice != Choice::Values => {
            ("the identity", "a class's probability is its x over the sum of all".into())
        }
        (Link::Logistic, _) => {
            ("the logit, whose inverse is the sigmoid", "the model's output is 1 ÷ (1 + exp(−x))".into())
        }
        (Link::Exp, _) => ("the logarithm", "the model's output is exp(x)".into()),
        (Link::Softplus, _) => ("the inverse of softplus", "the model's output is ln(1 + exp(x))".into()),
        (Link::SignedSquare, _) => ("the square root", "the model's output is x × |x|".into()),
        (Link::Sorted, _) => {
            ("the identity", "the model's outputs are all the x, sorted into rising order".into())
        }
        _ => ("the identity", "the model's output is x".into()),
    };
    // Of two classes, the core's total is the lead over the limit.
    let x = match (integer, limit.map_or(0.0, f64::floor)) {
        (None, _) => "a total".into(),
        (Some(integer), 0.0) => format!("a total × {}", integer.unit),
        (Some(integer), limit) => format!("(the total + {limit}) × {}", integer.unit).replace("+ -", "− "),
    };
    format!(
        "## The link function\n\nThe link function is {name}. It is left to the host, and changes no class.\nWith x for {x}, {meaning}."
    )
}

fn labels(model: &Model, name: &str) -> String {
    if model.classes().len() > MOST_LABELS {
        return format!("`{name}.json` lists the classes' labels in order.");
    }
    let rows = model
        .classes()
        .iter()
        .enumerate()
        .map(|(class, label)| format!("\n| {class} | {} |", markdown_cell(label)));
    format!("| Class | Label |\n|---|---|{}", String::from_iter(rows))
}

fn leaves(model: &Model, name: &str, interface: &Interface) -> String {
    let stages = match model.first_stage() {
        Some(rule) => format!(
            "If {} or more of these leaves are sure and all sure ones agree, the frame is decided. If not, the same\n\
             follows for each shift (dx, dy) of (-1,-1), (0,-1), (1,-1), (-1,0), (1,0), (-1,1), (0,1), (1,1), and the host votes.",
            rule.quorum
        ),
        None => {
            "This model has no first stage: the status is never 0, and the host scores the leaves.".into()
        }
    };
    let layout = match &interface.results {
        Results::Answer { .. } => format!(
            "A result is one beat, with `tlast`: a class in bits 15:0 and a status in bits 17:16.\n\
             Bit {} is 1 if the first stage deferred, so that the vote over the shifts gave the class.",
            Results::VOTED_BIT
        ),
        Results::LeafWords { .. } => format!(
            "A result starts with one beat for each tree, the number of the leaf reached.\n{stages}\n\
             The last beat, with `tlast`, is the verdict: a status in bits 17:16, and a class in bits 15:0."
        ),
        Results::LeafBeats { leaf_bits } => format!(
            "A result starts with one beat that holds, from bit 32 up, the index of the leaf reached in each tree.\n\
             The indices have {} bits.\n{stages}\n\
             The last beat has `tlast`, and also the verdict: a status in bits 17:16, and a class in bits 15:0.",
            Vec::from_iter(leaf_bits.iter().map(usize::to_string)).join(", ")
        ),
    };
    format!("{layout}\n\n{}", labels(model, name))
}

fn statuses(model: &Model, design: &Design) -> String {
    let undecided = match design.interface.is_self_contained() {
        true => "rejected: the vote was too close, and the class is the best guess",
        false => "undecided",
    };
    let rows = [
        Some("decided: the result is valid"),
        (!model.is_quantized()).then_some(undecided),
        Some(
            "`tlast` came early or was missing; the rest of the result is void, and the next beat in starts a new sample",
        ),
        design
            .table
            .as_ref()
            .map(|_| "there is no table, or a link in it leads backward or past its end; the rest is void"),
    ];
    let rows =
        rows.iter().enumerate().filter_map(|(status, row)| Some(format!("\n| {status} | {} |", (*row)?)));
    format!("| Status | Meaning |\n|---|---|{}", String::from_iter(rows))
}

fn memories(memories: &[Memory]) -> String {
    if memories.is_empty() {
        return String::new();
    }
    let rows = lines(memories, |text, Memory { name, words, bits, copies }| {
        write!(text, "| {name} | {words} | {bits} | {copies} |")
    });
    format!("## Memory\n\n| Memory | Words | Bits | Copies |\n|---|---|---|---|\n{rows}")
}
