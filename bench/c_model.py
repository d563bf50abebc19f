"""Times the C of `gen --c` beside emlearn's and m2cgen's, on this CPU and on the PicoRV32 of examples/soc.

Usage: python bench/c_model.py DATA [TABLE...]   (DATA holds tables/; pip install emlearn==0.23.2 m2cgen==0.10.0)

Each program gets the rows in the type that it takes, and is compiled with -O2 unless its title says -Os.
This CPU's figure is the best of five passes over the test rows, in CPU time. The PicoRV32's is simulated, on the
first thirty.
"""

import copy
import os
import re
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import emlearn
import m2cgen
import numpy as np
import skl2onnx
import xgboost
from harness import GLYPHWALK, ROOT, table
from sklearn.ensemble import RandomForestClassifier

sys.path.append(str(ROOT / "examples" / "soc"))
import steps

SIMULATED_ROWS = 30
# The PicoRV32 has no C library, and m2cgen's code calls these. Only the order of the scores matters here,
# so a rising function that is cheaper stands in for exp.
LIBRARY = """#include <stddef.h>
#define memcpy __builtin_memcpy
static inline double exp(double x) { return x < 0 ? 1 / (1 - x) : 1 + x; }
"""
PROGRAM = """#include <stdint.h>
extern const ELEMENT rows[][FEATURES];
int predict(const ELEMENT *row);
#ifdef __riscv
__asm__(".section .start, \\"ax\\"\\n.global _start\\n_start: la sp, stack_top\\ncall main\\nebreak\\n.text");
static uint64_t now(void) { uint32_t cycles; __asm__ volatile("rdcycle %0" : "=r"(cycles) : : "memory"); return cycles; }
static void putchar(int c) { *(volatile int *)0x40000000 = c; }
/* The programs copy and clear only whole words. */
void *memcpy(void *to, const void *from, unsigned n) { for (n /= 4; n--;) ((int *)to)[n] = ((int *)from)[n]; return to; }
void *memset(void *to, int c, unsigned n) { for (int *w = to; n >= 4; n -= 4) *w++ = c; return to; }
#else
#include <stdio.h>
#include <time.h>
static uint64_t now(void) { struct timespec t; clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t); return t.tv_sec * 1000000000ull + t.tv_nsec; }
#endif
static void print(uint64_t n) { if (n > 9) print(n / 10); putchar('0' + n % 10); }
int classes[ROWS];
int main(void) {
    uint64_t best = UINT64_MAX;
    for (int pass = 0; pass < PASSES; pass++) {
        const uint64_t start = now();
        for (int i = 0; i < ROWS; i++) classes[i] = predict(rows[i]);
        const uint64_t time = now() - start;
        if (time < best) best = time;
    }
    print(best);
    for (int i = 0; i < ROWS; i++) putchar(' '), print(classes[i]);
    return 0;
}
"""


def ours(folder: Path, source: Path, quantized: bool) -> tuple[str, str]:
    """The element type and the C that defines `predict`."""
    steps.call([GLYPHWALK, "import", source, "-o", "m.gwm"], folder)
    if quantized:
        steps.call([GLYPHWALK, "quantize", "m.gwm", "-o", "q.gwm", "--input-type", "u8"], folder)
    steps.call([GLYPHWALK, "gen", "-m", "q.gwm" if quantized else "m.gwm", "-o", "c", "--c"], folder)
    code = '#include "c/glyphwalk_model.c"\nint predict(const ELEMENT *row) { return glyphwalk_predict(row); }\n'
    return "uint8_t" if quantized else "float", code


def by_emlearn(model: Any) -> tuple[str, str]:
    # emlearn cuts a threshold down to a whole number and asks `<`. Rounded up first, it decides as scikit-learn does.
    model = copy.deepcopy(model)
    for tree in model.estimators_:
        tree.tree_.threshold[:] = np.floor(tree.tree_.threshold) + 1
    code = emlearn.convert(model, method="inline", dtype="int16_t").save(name="peer")
    return "int16_t", code + "\nint predict(const ELEMENT *row) { return peer_predict(row, FEATURES); }\n"


def by_m2cgen(model: Any, classes: int) -> tuple[str, str]:
    code = LIBRARY + re.sub(r"#include <\w+\.h>", "", m2cgen.export_to_c(model))
    choice = f"int best = 0; for (int i = 1; i < {classes}; i++) if (s[i] > s[best]) best = i; return best;"
    return (
        "double",
        code + f"int predict(const double *row) {{ double s[{classes}]; score((double *)row, s); {choice} }}\n",
    )


def measure(folder: Path, program: tuple[str, str], level: str, rows: Any, due: Any, simulator: Path) -> list[str]:
    """Nanoseconds a row here, cycles a row and bytes on the PicoRV32, and the labels that differ from the library's."""
    element, code = program
    (folder / "model.c").write_text(code)
    (folder / "main.c").write_text(PROGRAM)

    def arguments(count: int, passes: int) -> list[str]:
        values = ",\n".join("{" + ",".join(str(int(value)) for value in row) + "}" for row in rows[:count])
        (folder / "rows.c").write_text(f"#include <stdint.h>\nconst ELEMENT rows[][FEATURES] = {{{values}}};\n")
        return f"{level} -DELEMENT={element} -DFEATURES={rows.shape[1]} -DROWS={count} -DPASSES={passes}".split()

    steps.call(["gcc", *arguments(len(rows), 5), "main.c", "model.c", "rows.c", "-o", "program"], folder)
    nanoseconds, *labels = map(int, steps.call([folder / "program"]).split())

    compiler = [f"{steps.RISCV}gcc", *steps.TARGET, "-ffunction-sections", *arguments(SIMULATED_ROWS, 1)]
    steps.call([*compiler, "-c", "main.c", "model.c", "rows.c"], folder)
    steps.link_firmware(folder, ["main.o", "model.o", "rows.o"], 1 << 16)
    cycles, *simulated = map(int, steps.call([simulator, str(10**9)], folder).split())
    if simulated != labels[:SIMULATED_ROWS]:
        sys.exit("the two CPUs gave different labels")
    size = int(steps.call([f"{steps.RISCV}size", "model.o"], folder).split()[6])
    differing = int((np.array(labels) != due).sum())
    return [f"{nanoseconds / len(rows):,.0f}", f"{cycles / SIMULATED_ROWS:,.0f}", f"{size / 1024:,.0f}", str(differing)]


def main() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    tables, results = Path(sys.argv[1]).resolve() / "tables", []
    with tempfile.TemporaryDirectory(prefix="glyphwalk-") as work:
        folder = Path(work)
        small = ROOT / "tests" / "manual" / "version-1" / "pictures.gwm"
        steps.call([GLYPHWALK, "gen", "-m", small, "-o", ".", "--bus", "wishbone"], folder)
        simulator = steps.build_simulator(folder, steps.gather_verilog(folder, "wishbone", False), 1 << 18)
        for name in sys.argv[2:] or ["magic", "pendigits"]:
            train, test = (
                np.loadtxt(tables / name / f"{part}.csv", delimiter=",", skiprows=1) for part in ("train", "test")
            )
            rows, classes = test[:, :-1].astype(np.float32), len(set(train[:, -1]))
            # emlearn counts the trees' votes, which equals scikit-learn's mean only if every leaf is pure.
            forest = RandomForestClassifier(15, max_samples=1000, random_state=1)
            forest.fit(train[:, :-1], train[:, -1].astype(int))
            exported = skl2onnx.to_onnx(forest, rows[:1], options={"zipmap": False})
            (folder / "forest.onnx").write_bytes(exported.SerializeToString())
            boosted: Any = xgboost.XGBClassifier()
            boosted.load_model(tables / name / "xgboost.json")
            for kind, model, source in [
                ("random forest", forest, folder / "forest.onnx"),
                ("XGBoost", boosted, tables / name / "xgboost.json"),
            ]:
                due = model.predict(rows)
                programs = {
                    "glyphwalk, u8": partial(ours, folder, source, True),
                    "glyphwalk, u8, -Os": partial(ours, folder, source, True),
                    "glyphwalk, float": partial(ours, folder, source, False),
                    "m2cgen": partial(by_m2cgen, model, classes),
                }
                if model is forest:
                    programs["emlearn"] = partial(by_emlearn, model)
                else:
                    # m2cgen knows one base score, where XGBoost 3 has one for each class. Some labels then differ.
                    model.base_score, model.num_parallel_tree = float(np.mean(model.base_score)), 1
                for title, make in programs.items():
                    level = "-Os" if title.endswith("-Os") else "-O2"
                    results.append([name, kind, title, *measure(folder, make(), level, rows, due, simulator)])
                    print(*results[-1], sep="\t", file=sys.stderr)
    table(["Table", "Model", "C", "This CPU, ns", "PicoRV32, cycles", "KiB", "Labels that differ"], results)


if __name__ == "__main__":
    main()
