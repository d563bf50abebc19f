"""Adds a glyphwalk core to a LiteX design.

    glyphwalk gen -m model.gwm -o rtl --bus wishbone --dma --c

    from glyphwalk_litex import add_glyphwalk
    add_glyphwalk(soc, "rtl")

The firmware then finds the core at GLYPHWALK_BASE of generated/mem.h, which is what `glyphwalk_probe` takes.
Compile the driver with LiteX's include paths, as its makefiles do, so that it flushes the CPU's data cache.
"""

import json
import re
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from litex.soc.integration.soc import SoCRegion
from litex.soc.interconnect import axi, wishbone
from migen import ClockSignal, Instance, Module, ResetSignal, Signal

# The registers take 64 bytes. A page of their own lets an operating system map them.
REGION_BYTES = 0x1000


def signal_of(bus: Any, name: str) -> Any:
    """LiteX's signal for a port's name after its prefix, such as `cyc` or `awvalid`."""
    if isinstance(bus, wishbone.Interface):
        return getattr(bus, name)
    channel = name[:2] if name.startswith("a") else name[0]
    return getattr(getattr(bus, channel), name.removeprefix(channel))


class Glyphwalk(Module):  # type: ignore[misc]
    """The core that `gen --bus` wrote into a folder. `bus` is its slave, and `dma` its master or None."""

    def __init__(self, platform: Any, folder: str | Path, name: str = "glyphwalk") -> None:
        folder = Path(folder).resolve()
        top = json.loads((folder / f"{name}.json").read_bytes()).get("top")
        if not top:
            raise ValueError(f"the core in {folder} has no bus; generate it with --bus wishbone or --bus axi-lite")
        heading = (folder / f"{top}.v").read_text(encoding="utf-8").split(f"module {top} ")[1].split(");")[0]

        def new_bus() -> Any:
            if top.endswith("wishbone"):
                return wishbone.Interface(data_width=32, address_width=32, addressing="word")
            return axi.AXILiteInterface(data_width=32, address_width=32)

        ports = re.findall(r"(input|output) +wire +(?:\[(\d+):0\])? *(([sm])_[a-z]+_(\w+))", heading)
        self.bus = new_bus()
        self.dma = new_bus() if any(end == "m" for *_, end, _ in ports) else None
        self.irq = Signal()
        # LiteX looks for an interrupt here. The core masks and clears it by its own registers.
        self.ev = SimpleNamespace(irq=self.irq)

        connections = {"i_clk": ClockSignal(), "i_rst": ResetSignal(), "o_irq": self.irq}
        for direction, highest, port, end, suffix in ports:
            signal = signal_of(self.bus if end == "s" else self.dma, suffix)
            connections[f"{direction[0]}_{port}"] = (
                signal[: int(highest) + 1] if suffix.endswith(("adr", "addr")) and end == "s" else signal
            )
        if isinstance(self.bus, wishbone.Interface):
            # LiteX's CPUs wait for ACK alone, so its own slaves raise ACK with ERR. STATUS shows the refusal.
            connections["o_s_wb_ack"] = succeeds = Signal()
            self.comb += self.bus.ack.eq(succeeds | self.bus.err)
        # The tools run in another folder, so the tables need their whole paths.
        for parameter, file in re.findall(r'parameter (\w+) = "([^"]+)"', heading):
            connections[f"p_{parameter}"] = (folder / file).as_posix()
        self.specials += Instance(top, **connections)
        for source in (folder / f"{name}.v", folder / f"{top}.v"):
            platform.add_source(str(source))


def add_glyphwalk(soc: Any, folder: str | Path, name: str = "glyphwalk", origin: int | None = None) -> Glyphwalk:
    """Maps the core, uncached, at `origin` or at a free address. Its DMA and its interrupt are joined up too."""
    core = Glyphwalk(soc.platform, folder, name)
    soc.add_module(name=name, module=core)
    soc.bus.add_slave(name=name, slave=core.bus, region=SoCRegion(origin=origin, size=REGION_BYTES, cached=False))
    if core.dma is not None:
        # A design with a coherent port for DMA calls it dma_bus.
        getattr(soc, "dma_bus", soc.bus).add_master(name=name, master=core.dma)
    if soc.irq.enabled:
        soc.irq.add(name, use_loc_if_exists=True)
    return core
