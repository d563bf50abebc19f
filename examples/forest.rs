//! Builds a forest by hand, quantizes it, predicts with it, and walks its nodes.

use glyphwalk::forest::*;
use glyphwalk::{Model, Predictor, QuantizeOptions, quantize};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let leaf = |class| LeafValue::Scores(vec![Score { class, weight: 1.0 }]);
    let node = SplitNode { split: Split::above(0, 37.5, false), no: Branch::Leaf(0), yes: Branch::Leaf(1) };
    let tree = DecisionTree { root: Branch::Node(0), nodes: vec![node], leaves: vec![leaf(0), leaf(1)] };
    let inputs = Inputs::Features(vec![Feature::named("temperature")], Precision::Double);
    let rule = Rule::Sum(Sum::new(vec![0.0; 2], Choice::Highest, Link::Shares));
    let float =
        Model::from_forest(Forest::new(inputs, vec!["well".into(), "fever".into()], vec![tree], rule))?;

    let model = quantize(&float, &QuantizeOptions::new(vec!["uq6.2".parse()?]), None)?.model;
    for class in Predictor::new(&model)?.classes(&[37.5, 37.75])? {
        println!("{}", model.label(class));
    }
    let forest = model.to_forest().ok_or("the model has no plain form")?;
    for node in forest.trees.iter().flat_map(|tree| &tree.nodes) {
        println!("{:?}", node.split);
    }
    Ok(())
}
