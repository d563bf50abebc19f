"""Drives a core with a table in RAM through cocotbext-axi. Run it in a folder that `gen` wrote."""

import itertools
import json
import random
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import ApbBus, ApbMaster, AxiResp, AxiStreamBus, AxiStreamSink, AxiStreamSource

IDENTITY, NODES, READY, CHECKSUM, RULE, ADDRESS, DATA_LOW, DATA_HIGH = 0, 16, 24, 28, 32, 36, 40, 44
BAD_FRAME, BAD_TABLE = 2 << 16, 3 << 16


def read_hex(name: str) -> list[int]:
    return [int(line, 16) for line in Path(name).read_text().split()]


class ApbWithoutStrobes(ApbBus):  # type: ignore[misc]
    _signals = tuple(name for name in ApbBus._signals if name != "pstrb")


class Host:
    def __init__(self, dut: Any) -> None:
        self.dut = dut
        self.manifest = json.loads(Path("glyphwalk.json").read_text())
        self.table = read_hex("glyphwalk_nodes.hex")
        self.results: list[list[int]] = [[]]
        for word in read_hex("glyphwalk_tb_results.hex"):
            self.results[-1].append(word & 0xFFFFFFFF)
            if word >> 32:
                self.results.append([])
        self.results.pop()
        words = read_hex("glyphwalk_tb_frames.hex")
        length = len(words) // len(self.results)
        self.frames = [words[start : start + length] for start in range(0, len(words), length)]

        Clock(dut.clk, 10, "ns").start(start_high=False)
        dut.rst.value = 1
        self.source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, dut.rst, byte_lanes=1)
        self.sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, dut.rst, byte_lanes=1)
        self.apb = ApbMaster(ApbWithoutStrobes.from_prefix(dut, "s_apb"), dut.clk, dut.rst)
        # The model drives strobes even on a bus that has none.
        self.apb.bus.pstrb = SimpleNamespace()
        chance = random.Random(1)
        self.source.set_pause_generator(chance.random() < 0.3 for _ in itertools.count())
        self.sink.set_pause_generator(chance.random() < 0.5 for _ in itertools.count())

    async def reset(self) -> None:
        self.dut.rst.value = 1
        await ClockCycles(self.dut.clk, 2)
        self.dut.rst.value = 0
        await ClockCycles(self.dut.clk, 1)

    async def load(self, table: list[int]) -> None:
        await self.apb.write_dword(ADDRESS, 0)
        for word in table:
            await self.apb.write_dword(DATA_LOW, word & 0xFFFFFFFF)
            await self.apb.write_dword(DATA_HIGH, word >> 32)
        await self.apb.write_dword(RULE, self.manifest["rule"])

    async def exchange(self, packets: list[list[int]], count: int) -> list[list[int]]:
        for packet in packets:
            await self.source.send(packet)
        return [list((await self.sink.recv()).tdata) for _ in range(count)]


async def start(dut: Any) -> Host:
    host = Host(dut)
    await host.reset()
    return host


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def loads_a_table_and_reads_it_back(dut: Any) -> None:
    host = await start(dut)
    assert await host.apb.read_dword(IDENTITY) == 0x67776B01
    assert await host.apb.read_dword(NODES) == len(host.table)
    assert await host.exchange(host.frames[:1], 1) == [[BAD_TABLE]]
    await host.load(host.table)
    assert await host.apb.read_dword(READY) == 0
    assert await host.apb.read_dword(CHECKSUM) == host.manifest["checksum"]
    assert await host.apb.read_dword(READY) == 1
    for word in host.table:
        assert await host.apb.read_dword(DATA_LOW) | await host.apb.read_dword(DATA_HIGH) << 32 == word
    for register, value in [(IDENTITY, 0), (ADDRESS, len(host.table)), (RULE, 3)]:
        assert (await host.apb.write(register, value.to_bytes(4, "little"))).resp == AxiResp.SLVERR


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def equals_software_while_the_host_reads_the_table(dut: Any) -> None:
    host = await start(dut)
    await host.load(host.table)
    results = cocotb.start_soon(host.exchange(host.frames, len(host.frames)))
    for word in host.table[:20]:
        await ClockCycles(dut.clk, 50)
        assert await host.apb.read_dword(DATA_LOW) | await host.apb.read_dword(DATA_HIGH) << 32 == word
    assert await results == host.results


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def a_misplaced_tlast_spoils_one_frame(dut: Any) -> None:
    host = await start(dut)
    await host.load(host.table)
    (a, b, c), (for_a, for_b, for_c) = host.frames[-3:], host.results[-3:]
    for length in range(1, len(b)):
        assert await host.exchange([a, b[:length], c], 3) == [for_a, [BAD_FRAME], for_c]
    assert await host.exchange([a, b + c, b], 4) == [for_a, [BAD_FRAME], for_c, for_b]
    assert await host.exchange([[*b, 0], c], 3) == [[BAD_FRAME], [BAD_FRAME], for_c]


@cocotb.test(timeout_time=5, timeout_unit="ms")
async def a_reset_at_any_moment_recovers_and_keeps_the_table(dut: Any) -> None:
    host = await start(dut)
    await host.load(host.table)
    for delay in [*range(1, 12), *range(12, 400, 23)]:
        for frame in host.frames[-20:]:
            await host.source.send(frame)
        await ClockCycles(dut.clk, delay)
        host.source.clear()
        await host.reset()
        host.sink.clear()
        assert await host.exchange(host.frames[:4], 4) == host.results[:4]


@cocotb.test(timeout_time=5, timeout_unit="ms")
async def a_bad_table_cannot_hang_the_core(dut: Any) -> None:
    host = await start(dut)
    await host.load([0] * len(host.table))
    assert [result[-1] for result in await host.exchange(host.frames[:4], 4)] == [BAD_TABLE] * 4
    chance = random.Random(2)
    for _ in range(3):
        await host.load([chance.getrandbits(64) for _ in host.table])
        await host.exchange(host.frames[:10], 10)
    await host.load(host.table)
    assert await host.exchange(host.frames[:4], 4) == host.results[:4]


if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(sources=["glyphwalk.v"], hdl_toplevel="glyphwalk", timescale=("1ns", "1ps"))
    outcome = runner.test(
        hdl_toplevel="glyphwalk", test_module="bus_model", test_dir=".", extra_env={"PYTHONPATH": "."}
    )
    sys.exit(get_results(outcome)[1])
