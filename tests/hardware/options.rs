//! Each option works with each back end, in every file that `gen` writes.

use crate::bench::Bench;
use crate::ensembles::Ensemble;
use crate::models::Plan;

const FUSESOC: &str = "XDG_CACHE_HOME=$PWD XDG_DATA_HOME=$PWD fusesoc --cores-root rtl run --target";

#[test]
fn fusesoc_lints_and_tests_each_kind_of_core() {
    let (pixels, rows) = (Plan { nodes: vec![5; 3], ..Plan::small() }.model(), Ensemble::SMALL.model());
    for (model, options, section) in [
        (&pixels, "", "## Latency"),
        (&pixels, "--vote core --bus-width row --lanes 2", "## The vote"),
        (&pixels, "--backend unrolled --vote core --bus wishbone --dma", "## The vote"),
        (&rows, "--scores --bus axi-lite --table ram", "the total for"),
        (&rows, "--backend unrolled --bus-width row --stage-depth 2", "About 2 levels"),
    ] {
        let bench = Bench::new(model);
        bench.run(&format!("gen -m m.gwm -o rtl --name digits {options}"));
        assert!(bench.shell(&format!("{FUSESOC} sim digits")).contains("PASS"), "{options}");
        bench.shell(&format!("{FUSESOC} lint digits"));
        let sheet = bench.read("rtl/digits.md");
        assert!(sheet.contains(section) && !sheet.contains("{{"), "{options}\n{sheet}");
        assert_eq!(sheet.contains("ixel"), !model.is_quantized(), "{options}\n{sheet}");
    }
}
