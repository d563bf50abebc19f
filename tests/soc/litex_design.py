"""A LiteX design with a PicoRV32 and two cores, which `gen` wrote into the folders wishbone and axi."""

from pathlib import Path

from glyphwalk_litex import add_glyphwalk
from litex.build.generic_platform import Pins
from litex.build.io import CRG
from litex.build.lattice import LatticeiCE40Platform
from litex.soc.integration.export import get_csr_csv
from litex.soc.integration.soc_core import SoCMini

platform = LatticeiCE40Platform("ice40-up5k-sg48", [("clk", 0, Pins("35"))])
soc = SoCMini(platform, clk_freq=12_000_000, cpu_type="picorv32", integrated_rom_size=1024, integrated_sram_size=1024)
soc.crg = CRG(platform.request("clk"))
add_glyphwalk(soc, "wishbone", "first", origin=0x9000_0000)
add_glyphwalk(soc, "axi", "second")

soc.build(build_dir="build/gateware", build_name="system", run=False)
Path("build/csr.csv").write_text(get_csr_csv(soc.csr_regions, soc.constants, soc.mem_regions))
Path("sources.txt").write_text("\n".join(path for path, *_ in platform.sources if not path.endswith("system.v")))
