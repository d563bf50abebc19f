//! Version 1 of a model file's body. The order and types of these fields and variants are the format:
//! never change them.

use serde::{Deserialize, Serialize};

use super::stored::{Stored, frozen_enum, frozen_struct};
use crate::{ensemble, preclassifier, preparation, shapes};

frozen_struct!(Body for crate::model::Parts {
    origin: String,
    frame: FrameSize,
    classes: Vec<String>,
    input: Input,
    decision: Decision,
    trees: Vec<Tree>,
});
frozen_struct!(FrameSize for crate::FrameSize { width: u32, height: u32 });

frozen_enum!(Input for crate::Input {
    Print(registration: Registration),
    Image(preparation: Preparation),
    Features(tests: FeatureTests),
    Bits,
});
frozen_struct!(Registration for crate::Registration { pitch: u16, baseline: u16, letter_height: u16 });
frozen_struct!(Preparation for preparation::Preparation {
    size: FrameSize,
    planes: Vec<Plane>,
    centre: bool,
    deslant: bool,
    scale: Scale,
});
frozen_enum!(Plane for preparation::Plane { Threshold(level: u8) });
frozen_enum!(Scale for preparation::Scale { Picture, Ink });
frozen_enum!(Precision for ensemble::Precision { Single, Double });
frozen_struct!(FeatureTest for ensemble::FeatureTest { feature: u32, condition: Condition, if_missing: bool });
frozen_enum!(Condition for ensemble::Condition { Above(threshold: f64), OneOf(members: Vec<f64>) });

frozen_struct!(Tree for crate::Tree { root: Branch, nodes: Vec<Node>, leaves: Vec<Leaf> });
frozen_enum!(Branch for crate::Branch { Node(index: u32), Leaf(index: u32) });
frozen_struct!(Node for crate::Node { pixel: u32, white: Branch, black: Branch });
frozen_struct!(Leaf for crate::Leaf { class: Option<u16>, error: Probability, rivals: [Rival; 3] });
frozen_struct!(Rival for crate::Rival { class: u16, share: Probability });

frozen_enum!(Decision for crate::Decision {
    TwoStage(rule: TwoStage),
    Ensemble(ensemble: Ensemble),
    Preclassifier(preclassifier: Preclassifier),
    Shapes(forest: ShapeForest),
});
frozen_struct!(TwoStage for crate::TwoStage { first: FirstStage, spread: u16, tolerance: u32, every_tree: bool });
frozen_struct!(FirstStage for crate::FirstStage { threshold: Probability, quorum: u16 });
frozen_struct!(Score for ensemble::Score { class: u16, weight: f64 });
frozen_enum!(Choice for ensemble::Choice { Highest, HighestNamed, SecondAbove(limit: f64) });
frozen_enum!(Link for ensemble::Link { Shares, LogOdds });

frozen_struct!(Preclassifier for preclassifier::Preclassifier {
    templates: Vec<Template>,
    owned: Vec<Vec<u16>>,
    tolerance: u32,
});
frozen_struct!(Template for preclassifier::Template { class: u16, bias: i32, weights: Vec<u8> });

frozen_struct!(ShapeForest for shapes::ShapeForest {
    classes: u16,
    tags: TagTree,
    trees: Vec<ShapeTree>,
    poses: Vec<Pose>,
    reject_ratio: u16,
});
frozen_struct!(ShapeTree for shapes::ShapeTree { root: Branch, questions: Vec<Question>, leaves: Vec<Vec<Rival>> });
frozen_struct!(Question for shapes::Question { extension: Extension, absent: Branch, present: Branch });
frozen_enum!(Extension for shapes::Extension {
    Pair { first: u8, relation: Relation, tag: u8 },
    Tag { from: u8, relation: Relation, tag: u8 },
    Relation(link: TagLink),
});
frozen_struct!(TagLink for shapes::Link { from: u8, relation: Relation, to: u8 });
frozen_struct!(Relation for shapes::Relation { heading: u8, range: Range });
frozen_enum!(Range for shapes::Range { Any, Near, Middle, Far });
frozen_struct!(Pose for shapes::Pose { slant: i8, step: (u8, u8) });

#[derive(Serialize, Deserialize)]
pub(super) struct Probability(u16);

impl Stored<crate::Probability> for Probability {
    fn store(value: &crate::Probability) -> Option<Self> {
        Some(Self(value.0))
    }

    fn restore(self) -> crate::Probability {
        crate::Probability(self.0)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct TagTree([u8; 31]);

impl Stored<shapes::TagTree> for TagTree {
    fn store(value: &shapes::TagTree) -> Option<Self> {
        Some(Self(value.0))
    }

    fn restore(self) -> shapes::TagTree {
        shapes::TagTree(self.0)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct FeatureTests {
    features: u32,
    names: Vec<String>,
    precision: Precision,
    tests: Vec<FeatureTest>,
}

impl Stored<ensemble::FeatureTests> for FeatureTests {
    fn store(value: &ensemble::FeatureTests) -> Option<Self> {
        if value.describe().iter().any(|feature| *feature != ensemble::Feature::named(&feature.name)) {
            return None;
        }
        Some(Self {
            features: value.features() as u32,
            names: value.names().to_vec(),
            precision: Stored::store(&value.precision())?,
            tests: value.tests().iter().map(Stored::store).collect::<Option<_>>()?,
        })
    }

    fn restore(self) -> ensemble::FeatureTests {
        ensemble::FeatureTests::sorted(
            self.features,
            self.names,
            self.precision.restore(),
            self.tests.restore(),
        )
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Ensemble {
    leaves: Vec<Vec<Vec<Score>>>,
    base: Vec<f64>,
    divisor: u32,
    precision: Precision,
    choice: Choice,
    link: Link,
}

impl Stored<ensemble::Ensemble> for Ensemble {
    fn store(ensemble::Ensemble { leaves, sum }: &ensemble::Ensemble) -> Option<Self> {
        let ensemble::Sum { base, divisor, precision, choice, link, unit: 1.0 } = sum else { return None };
        Some(Self {
            choice: Stored::store(choice)?,
            link: Stored::store(link)?,
            leaves: Stored::store(leaves)?,
            base: base.clone(),
            divisor: *divisor,
            precision: Stored::store(precision)?,
        })
    }

    fn restore(self) -> ensemble::Ensemble {
        let sum = ensemble::Sum::new(self.base, self.choice.restore(), self.link.restore());
        let sum = ensemble::Sum { divisor: self.divisor, precision: self.precision.restore(), ..sum };
        ensemble::Ensemble { leaves: self.leaves.restore(), sum }
    }
}
