use glyphwalk::{Classifier, Font, Frames, Model, SoftEngine};

use crate::bench::Bench;

#[test]
fn glyphs_that_are_framed_by_the_stated_rule_are_read() {
    let bench = Bench::new(&Model::builtin());
    crate::common::write_font(bench.path());
    bench.run("train --font mono.ttf --charset 0123456789 --nodes 200 --glyphs 500 -o digits.gwm");
    bench.run("gen -m digits.gwm -o . --c");
    let manifest: serde_json::Value = serde_json::from_str(&bench.read("glyphwalk.json")).unwrap();
    let framing = &manifest["framing"];
    for sentence in framing["rule"].as_array().unwrap().iter().map(|sentence| sentence.as_str().unwrap()) {
        assert!(
            bench.read("glyphwalk.md").contains(sentence)
                && bench.read("glyphwalk_model.h").contains(sentence)
        );
    }
    assert!(
        bench
            .read("glyphwalk_model.h")
            .contains(&format!("#define GLYPHWALK_BASELINE {}", framing["baseline"]))
    );

    const PER_EM: f32 = 200.0;
    let [pitch, baseline, letter_height] =
        ["pitch", "baseline", "letter_height"].map(|key| framing[key].as_f64().unwrap() as f32);
    let (model, font) = (Model::load(bench.file("digits.gwm")).unwrap(), Font::bundled());
    let step = (PER_EM * font.advance('0') / pitch, PER_EM * font.height('H').unwrap() / letter_height);
    let mut frames = Frames::new(model.frame());
    for master in ('0'..='9').map(|digit| font.master(digit, PER_EM).unwrap()) {
        let (origin, middle) = (master.origin(), model.frame().width as f32 / 2.0);
        frames.push_with(|x, y| {
            let (across, down) = (x as f32 + 0.5 - middle, y as f32 + 0.5 - baseline);
            master.ink().sample(origin.0 + across * step.0, origin.1 + down * step.1) > 127.0
        });
    }
    let verdicts = Classifier::new(&model).classify(&mut SoftEngine::new(&model), &frames).unwrap();
    assert!(verdicts.iter().all(|verdict| !verdict.rejected));
    assert_eq!(String::from_iter(verdicts.iter().map(|verdict| model.label(verdict.class))), "0123456789");
}
