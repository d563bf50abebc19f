"""A LiteX design with its firmware, and two cores that `gen` wrote into the folders wishbone and axi.

The one argument names the CPU.
"""

import sys
from pathlib import Path

import litex
import steps
from glyphwalk_litex import add_glyphwalk
from litex.build.generic_platform import Pins
from litex.build.io import CRG
from litex.build.lattice import LatticeiCE40Platform
from litex.soc.cores.gpio import GPIOOut
from litex.soc.integration.export import get_csr_csv, get_mem_header, get_soc_header
from litex.soc.integration.soc_core import SoCMini

platform = LatticeiCE40Platform("ice40-up5k-sg48", [("clk", 0, Pins("35")), ("leds", 0, Pins(8))])
soc = SoCMini(platform, clk_freq=12_000_000, cpu_type=sys.argv[1], integrated_rom_size=16384, integrated_rom_mode="rwx")
soc.crg = CRG(platform.request("clk"))
soc.leds = GPIOOut(platform.request("leds"))
add_glyphwalk(soc, "wishbone", "first", origin=0x9000_0000)
add_glyphwalk(soc, "axi", "second")
soc.finalize()

Path("generated").mkdir()
Path("generated/mem.h").write_text(get_mem_header(soc.mem_regions))
Path("generated/soc.h").write_text(get_soc_header(soc.constants))
flags = ["-O1", "-I.", f"-I{Path(litex.__file__).parent}/soc/cores/cpu/{soc.cpu.name}"]
sources = [Path("firmware.c"), *Path("wishbone").glob("*.c"), *Path("axi").glob("*.c")]
steps.call([f"{steps.RISCV}gcc", *steps.TARGET, *flags, f"-DLEDS={soc.csr_regions['leds'].origin}", "-c", *sources])
words = steps.link_firmware(Path.cwd(), [f"{source.stem}.o" for source in sources], 1024)
image = [int(word, 16) for word in Path("firmware.hex").read_text().split()]
soc.init_rom("rom", image + [0] * (words - len(image)))

# The usual form of LiteX's combinational blocks sends Icarus into an endless loop.
soc.build(build_dir="build/gateware", build_name="system", run=False, regular_comb=False)
Path("build/csr.csv").write_text(get_csr_csv(soc.csr_regions, soc.constants, soc.mem_regions))
Path("sources.txt").write_text("\n".join(path for path, *_ in platform.sources if not path.endswith("system.v")))
