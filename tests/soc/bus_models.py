"""Drives a wrapper through cocotbext-axi or cocotbext-wishbone, under random stalls.

Run it in a folder that `gen --bus BUS --dma --table ram` wrote for a model of pixels.
"""

import itertools
import json
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiLiteSlave, AxiResp
from cocotbext.wishbone.driver import WBOp, WishboneMaster
from cocotbext.wishbone.monitor import WishboneSlave

IDENTITY, CHECKSUM, SHAPE, STATUS, INTERRUPTS, RESET, INPUT, RESULT = range(8)
SOURCE, FETCH, TARGET, STORE, TABLE_DATA, TABLE_ACCESS, UNMAPPED = range(8, 15)
ROOM, HAS_RESULT, IDLE, REFUSED, MEMORY_FAILED, TABLE_FAILED, NO_ANSWER = 1, 2, 4, 16, 32, 64, 128
CORE_CHECKSUM, CORE_RULE, CORE_ADDRESS, CORE_DATA_LOW, CORE_DATA_HIGH = range(28, 48, 4)
EMPTY, LAST = 1 << 31, 1 << 30
SAMPLES = 12
TOP = next(top for top in ("glyphwalk_axi_lite", "glyphwalk_wishbone") if Path(f"{top}.v").exists())


def read_hex(name: str) -> list[int]:
    return [int(line, 16) for line in Path(name).read_text().split()]


class Memory:
    """Words by their byte address. Reading one that was never written is a bus error."""

    def __init__(self) -> None:
        self.words: dict[int, int] = {}

    async def read(self, address: int, length: int) -> bytes:
        return self.words[address].to_bytes(length, "little")

    async def write(self, address: int, data: bytes) -> None:
        self.words[address] = int.from_bytes(data, "little")


class AxiLite:
    def __init__(self, dut: Any, memory: Memory, chance: random.Random) -> None:
        self.master = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axi"), dut.clk, dut.rst)
        slave = AxiLiteSlave(AxiLiteBus.from_prefix(dut, "m_axi"), dut.clk, dut.rst, target=memory)
        for end in (self.master, slave):
            writes, reads = end.write_if, end.read_if
            for channel in (writes.aw_channel, writes.w_channel, writes.b_channel, reads.ar_channel, reads.r_channel):
                channel.set_pause_generator(chance.random() < 0.4 for _ in itertools.count())

    async def access(self, index: int, value: int | None, size: int) -> int | None:
        if value is not None:
            reply = await self.master.write(4 * index, value.to_bytes(size, "little"))
            return 0 if reply.resp == AxiResp.OKAY else None
        reply = await self.master.read(4 * index, size)
        return int.from_bytes(reply.data, "little") if reply.resp == AxiResp.OKAY else None


class Wishbone:
    def __init__(self, dut: Any, memory: Memory, chance: random.Random) -> None:
        names = {name: name for name in ("cyc", "stb", "we", "adr", "ack")} | {"datwr": "dat_w", "datrd": "dat_r"}
        self.master, self.chance = WishboneMaster(dut, "s_wb", dut.clk, signals_dict=names), chance

        def address() -> int:
            return 4 * int(dut.m_wb_adr.value)

        def replies() -> Iterator[int]:
            while True:
                if dut.m_wb_we.value:
                    memory.words[address()] = int(dut.m_wb_dat_w.value)
                yield 1 if address() in memory.words else 2

        words = (memory.words.get(address(), 0) for _ in itertools.count())
        waits = (chance.randrange(3) for _ in itertools.count())
        WishboneSlave(dut, "m_wb", dut.clk, signals_dict=names, datgen=words, ackgen=replies(), waitreplygen=waits)

    async def access(self, index: int, value: int | None, size: int) -> int | None:
        operation = WBOp(index, value, idle=self.chance.randrange(3), sel=(1 << size) - 1, acktimeout=2)
        [reply] = await self.master.send_cycle([operation])
        return int(reply.datrd) if reply.ack == 1 else None


class Host:
    def __init__(self, dut: Any) -> None:
        self.dut, self.memory = dut, Memory()
        self.bus = (AxiLite if TOP.endswith("axi_lite") else Wishbone)(dut, self.memory, random.Random(1))
        self.manifest = json.loads(Path("glyphwalk.json").read_text())
        beats = read_hex("glyphwalk_tb_results.hex")
        ends = [place for place, beat in enumerate(beats) if beat >> 32]
        self.results = [beat & 0xFFFFFFFF | (LAST if beat >> 32 else 0) for beat in beats[: ends[SAMPLES - 1] + 1]]
        words = read_hex("glyphwalk_tb_frames.hex")
        self.sample_words = len(words) // len(ends)
        self.words = words[: SAMPLES * self.sample_words]

    async def refuses(self, index: int, value: int | None, size: int = 4) -> bool:
        return await self.bus.access(index, value, size) is None

    async def read(self, index: int) -> int:
        value = await self.bus.access(index, None, 4)
        assert value is not None
        return value

    async def write(self, index: int, value: int) -> None:
        assert not await self.refuses(index, value)

    async def wait_for(self, bit: int) -> int:
        while not (status := await self.read(STATUS)) & bit:
            pass
        return status

    async def write_core(self, address: int, value: int) -> None:
        await self.write(TABLE_DATA, value)
        await self.write(TABLE_ACCESS, 0x100 | address)
        await self.wait_for(IDLE)

    async def load(self) -> None:
        await self.write_core(CORE_ADDRESS, 0)
        for word in read_hex("glyphwalk_nodes.hex"):
            await self.write_core(CORE_DATA_LOW, word & 0xFFFFFFFF)
            await self.write_core(CORE_DATA_HIGH, word >> 32)
        await self.write_core(CORE_RULE, self.manifest["rule"])
        await self.write(TABLE_ACCESS, CORE_CHECKSUM)
        assert not await self.wait_for(IDLE) & TABLE_FAILED
        assert await self.read(TABLE_DATA) == self.manifest["checksum"]

    async def classify(self) -> list[int]:
        """Sends a sample whenever there is room, and reads results in between."""
        waiting, results = list(self.words), list[int]()
        while len(results) < len(self.results):
            if waiting and await self.read(STATUS) & ROOM:
                for _ in range(self.sample_words):
                    await self.write(INPUT, waiting.pop(0))
            elif not (word := await self.read(RESULT)) & EMPTY:
                results.append(word)
        return results

    async def start_dma(self) -> None:
        for index, value in [(TARGET, 0x8000_0000), (STORE, SAMPLES), (SOURCE, 0x1000), (FETCH, len(self.words))]:
            await self.write(index, value)


async def start(dut: Any) -> Host:
    Clock(dut.clk, 10, "ns").start(start_high=False)
    dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    host = Host(dut)
    host.memory.words |= {0x1000 + 4 * place: word for place, word in enumerate(host.words)}
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0
    await host.wait_for(IDLE)
    return host


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def loads_a_table_and_classifies(dut: Any) -> None:
    host = await start(dut)
    assert await host.read(IDENTITY) == 0x67776D01
    assert await host.read(SHAPE) == 3 << 24 | host.sample_words
    for word in host.words[: host.sample_words]:
        await host.write(INPUT, word)
    await host.wait_for(NO_ANSWER)
    assert await host.read(RESULT) == LAST | 3 << 16
    await host.write(STATUS, NO_ANSWER)
    await host.load()
    assert await host.classify() == host.results
    assert await host.read(STATUS) == ROOM | IDLE


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def fetches_and_stores_and_then_interrupts(dut: Any) -> None:
    host = await start(dut)
    await host.load()
    await host.start_dma()
    await host.write(INTERRUPTS, IDLE)
    assert await host.refuses(STORE, 1) and await host.read(RESULT) == EMPTY and not dut.irq.value
    await dut.irq.rising_edge
    assert await host.read(TARGET) == 0x8000_0000 + 4 * len(host.results)
    stored = [host.memory.words[0x8000_0000 + 4 * place] for place in range(len(host.results))]
    assert stored == [word & ~LAST for word in host.results]


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def refuses_what_it_cannot_do_and_never_hangs(dut: Any) -> None:
    host = await start(dut)
    await host.load()
    for index, value in [(IDENTITY, 0), (RESULT, 0), (UNMAPPED, 0), (UNMAPPED, None), (SOURCE, 2), (FETCH, 1 << 24)]:
        assert await host.refuses(index, value)
    assert await host.refuses(INPUT, 1, size=1)
    assert await host.read(STATUS) == ROOM | IDLE | REFUSED
    await host.write_core(0, 0)
    assert await host.read(STATUS) & TABLE_FAILED
    # Nobody takes the results, so the core fills up, and then the queue.
    while not await host.refuses(INPUT, 0):
        pass
    await host.write(RESET, 1)
    assert await host.wait_for(IDLE) == ROOM | IDLE
    assert await host.classify() == host.results


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def recovers_from_a_memory_error_and_from_a_reset_during_dma(dut: Any) -> None:
    host = await start(dut)
    await host.load()
    for delay in range(0, 60, 7):
        await host.start_dma()
        await ClockCycles(dut.clk, delay)
        await host.write(RESET, 1)
        assert await host.wait_for(IDLE) == ROOM | IDLE
    del host.memory.words[0x1010]
    await host.start_dma()
    assert await host.wait_for(IDLE) & MEMORY_FAILED
    assert await host.read(SOURCE) == 0x1010
    await host.write(RESET, 1)
    assert await host.classify() == host.results


if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(sources=["glyphwalk.v", f"{TOP}.v"], hdl_toplevel=TOP, timescale=("1ns", "1ps"))
    environment = {"PYTHONPATH": ".", "COCOTB_LOG_LEVEL": "INFO"}
    sys.exit(get_results(runner.test("bus_models", hdl_toplevel=TOP, test_dir=".", extra_env=environment))[1])
