"""A LiteX design with a PicoRV32, its firmware, and two cores that `gen` wrote into the folders wishbone and axi."""

from pathlib import Path

import steps
from glyphwalk_litex import add_glyphwalk
from litex.build.generic_platform import Pins
from litex.build.io import CRG
from litex.build.lattice import LatticeiCE40Platform
from litex.soc.cores.gpio import GPIOOut
from litex.soc.integration.export import get_csr_csv, get_mem_header
from litex.soc.integration.soc_core import SoCMini

platform = LatticeiCE40Platform("ice40-up5k-sg48", [("clk", 0, Pins("35")), ("leds", 0, Pins(8))])
soc = SoCMini(platform, clk_freq=12_000_000, cpu_type="picorv32", integrated_rom_size=16384, integrated_rom_mode="rwx")
soc.crg = CRG(platform.request("clk"))
soc.leds = GPIOOut(platform.request("leds"))
add_glyphwalk(soc, "wishbone", "first", origin=0x9000_0000)
add_glyphwalk(soc, "axi", "second")
soc.finalize()

Path("mem.h").write_text(get_mem_header(soc.mem_regions))
sources = [Path("firmware.c"), *Path("wishbone").glob("*.c"), *Path("axi").glob("*.c")]
steps.call([f"{steps.RISCV}gcc", *steps.TARGET, "-O1", f"-DLEDS={soc.csr_regions['leds'].origin}", "-c", *sources])
words = steps.link_firmware(Path.cwd(), [f"{source.stem}.o" for source in sources], 1024)
image = [int(word, 16) for word in Path("firmware.hex").read_text().split()]
soc.init_rom("rom", image + [0] * (words - len(image)))

# The usual form of LiteX's combinational blocks sends Icarus into an endless loop.
soc.build(build_dir="build/gateware", build_name="system", run=False, regular_comb=False)
Path("build/csr.csv").write_text(get_csr_csv(soc.csr_regions, soc.constants, soc.mem_regions))
Path("sources.txt").write_text("\n".join(path for path, *_ in platform.sources if not path.endswith("system.v")))
