"""Runs the GPU compilers for check-gpu-builds, on the kernels that standard input lists."""

import hashlib
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import nvidia_compiler

STANDARD = "-cl-std=CL1.2"
CLANG_OPTIONS = ["-x", "cl", STANDARD, "-O3", "-S"]
ROCM_PLACES = ["*/amdgcn/bitcode", "llvm-*/lib/clang/*/amdgcn/bitcode"]
MOST_INSTRUCTIONS_A_STEP = 4
# A CPU's step, whose arrays are meant to stay in memory.
USES_SCRATCH = "7_vectors"
RESULTS = Path(os.environ["ESCAPADE_CHECK_CACHE"]) / "gpu-builds"
# Limits for a kernel with no derivative or statistic, on a cautious model of NVIDIA's sm_89.
MOST_REGISTERS = 80
LEAST_OCCUPANCY = 0.5
MULTIPROCESSOR_BYTES = 96 << 10
MULTIPROCESSOR_GROUPS = 16
CONTRACT_OFF = "#pragma OPENCL FP_CONTRACT OFF"
PAIRS_PROBE = "kernel void probe(global seed *a) { *a = times_plus(square_and_add_pairs(a[1], a[2]), a[3], a[4]); }"
BLOCK_STEPS = 8  # in one trip of the unchecked loop


@dataclass(frozen=True)
class Kernel:
    name: str
    source: str

    def has_switch(self, name: str) -> bool:
        return f"#define {name} 1\n" in self.source

    @property
    def has_limits(self) -> bool:
        """A general formula needs more registers the longer it is and the wider its numbers are, so no limit
        can hold for all. In single floats, ours are small enough to show a fault in the code around them."""
        return not self.has_switch("GENERAL") or not (self.has_switch("NEEDS_FP64") or self.has_switch("PAIRS"))


class Fault(Exception):
    """A build error, or a figure that a GPU kernel must not have."""


def run(command: list[str], folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise Fault(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def figure(pattern: str, text: str) -> int:
    found = re.findall(pattern, text)
    if not found:
        raise Fault(f"the compiler's output has nothing like {pattern!r}")
    return max(map(int, found))


def check_scratch(kernel: Kernel, maker: str, size: int) -> int:
    if size and kernel.has_limits and kernel.name != USES_SCRATCH:
        raise Fault(f"{maker}: {size} bytes of scratch memory")
    return size


def batch_instructions(listing: str) -> float:
    """Vector instructions a step in the unchecked loop: the longest one that compares nothing."""
    loops = re.findall(r"^(\.LBB\w+):((?:(?!^\.LBB).)*?)s_cbranch\w+ \1$", listing, re.M | re.S)
    body = max((text for _, text in loops if "v_cmp" not in text), key=lambda text: text.count("v_fma"))
    return len(re.findall(r"^\s+v_", body, re.M)) / BLOCK_STEPS


def amd_listing(folder: Path) -> str:
    libraries = next(folder for place in ROCM_PLACES for folder in Path("/usr/lib").glob(place))
    target = ["-target", "amdgcn-amd-amdhsa", "-mcpu=gfx1030", f"--rocm-device-lib-path={libraries}"]
    return run([os.environ["AMD_CLANG"], *CLANG_OPTIONS, *target, "k.cl", "-o", "-"], folder)


def check_fusing(kernel: Kernel, folder: Path) -> None:
    """Told to contract, AMD's compiler fuses every product that it can, as Apple's may do untold. It
    must find none in the arithmetic of pairs. A compiler for a CPU fuses too few to show that."""
    counts = []
    for pragma in (CONTRACT_OFF, "#pragma clang fp contract(fast)"):
        arithmetic = kernel.source[: kernel.source.index('#line 1 "strategy/')]
        (folder / "k.cl").write_text(arithmetic.replace(CONTRACT_OFF, pragma) + PAIRS_PROBE)
        counts.append(len(re.findall(r"(?m)^\s+v_fma", amd_listing(folder))))
    (folder / "k.cl").write_text(kernel.source)
    if counts[0] != counts[1]:
        raise Fault(f"AMD: contraction takes pairs of floats from {counts[0]} fused operations to {counts[1]}")


def amd(kernel: Kernel, folder: Path) -> str:
    if kernel.name == "replenish f48":
        check_fusing(kernel, folder)
    listing = amd_listing(folder)
    a_step = ""
    if kernel.name.startswith("replenish f32") and kernel.has_switch("HALVED"):
        count = batch_instructions(listing)
        if count > MOST_INSTRUCTIONS_A_STEP:
            raise Fault(f"AMD: {count} vector instructions an iteration")
        a_step = f"{count:.2f}"
    return "{:>5} {:>7} {:>5} {:>6}".format(
        figure(r"; NumVgprs: (\d+)", listing),
        check_scratch(kernel, "AMD", figure(r"; ScratchSize: (\d+)", listing)),
        figure(r"; Occupancy: (\d+)", listing),
        a_step,
    )


def ptxas_figures(kernel: Kernel, folder: Path, driver: str) -> tuple[int, int]:
    """The registers and the local memory of the kernel, as that driver's compiler builds it."""
    script = str(Path(nvidia_compiler.__file__).resolve())
    run([sys.executable, script, "compile", os.environ["NVIDIA_COMPILERS"], driver, "k.cl", "k.ptx"], folder)
    report = run([os.environ["PTXAS"], "-arch=sm_89", "-v", "k.ptx"], folder)
    check_scratch(kernel, f"NVIDIA {driver}", figure(r"(\d+) bytes stack frame", report))
    return figure(r"Used (\d+) registers", report), figure(r"(\d+) bytes smem", report + " 0 bytes smem")


def occupancy(registers: int, local_bytes: int) -> float:
    """The share of a multiprocessor's 48 warps that can be resident, in groups of two warps. Each
    quarter of it has 512 registers a lane, which go in eights."""
    by_registers = 4 * (512 // (8 * math.ceil(registers / 8))) // 2
    return 2 * min(by_registers, MULTIPROCESSOR_BYTES // max(local_bytes, 1), MULTIPROCESSOR_GROUPS) / 48


def nvidia(kernel: Kernel, folder: Path) -> str:
    if not os.environ["NVIDIA_COMPILERS"]:
        return f"{'skipped':>25}"
    figures = [ptxas_figures(kernel, folder, driver) for driver in nvidia_compiler.DRIVERS]
    most = max(registers for registers, _ in figures)
    least = min(occupancy(*pair) for pair in figures)
    is_plain = not kernel.has_switch("HAS_DERIVATIVE") and "#define STATISTICS 0\n" in kernel.source
    if is_plain and kernel.has_limits and (most > MOST_REGISTERS or least < LEAST_OCCUPANCY):
        raise Fault(f"NVIDIA: {most} registers, and an occupancy of {least:.0%}")
    return " ".join(f"{registers:>3}" for registers, _ in figures) + f" {least:>9.0%}"


def intel(kernel: Kernel, folder: Path) -> str:
    """dg2 rejects any double, so building for it proves that a kernel needs no fp64."""
    if not shutil.which("ocloc"):
        return "no ocloc"
    device = "skl" if kernel.has_switch("NEEDS_FP64") else "dg2"
    run(
        [
            "ocloc",
            "compile",
            "-file",
            "k.cl",
            "-device",
            device,
            "-options",
            STANDARD,
            "--format",
            "zebin",
            "-output",
            "k",
            "-output_no_suffix",
        ],
        folder,
    )
    notes = (folder / "k").read_text("latin-1")  # It holds a description of the kernel as text.
    sizes = re.findall(r"usage: +\w+_space\s+size: +(\d+)", notes)
    scratch = (sum(map(int, sizes)) or 1) if "per_thread_memory_buffers" in notes else 0
    return "{:>6} {:>4} {:>7}".format(
        device, figure(r"simd_size: +(\d+)", notes), check_scratch(kernel, "Intel", scratch)
    )


@cache
def toolchain() -> str:
    """All that a result depends on, beside its kernel."""
    packages = run(["dpkg-query", "-W"], Path())
    packages = "".join(re.findall(r"(?m)^(?:clang-|rocm-|intel-|libigc).*", packages))
    scripts = Path(__file__).read_text() + Path(nvidia_compiler.__file__).read_text()
    compilers = sorted(os.listdir(os.environ["NVIDIA_COMPILERS"])) if os.environ["NVIDIA_COMPILERS"] else []
    return f"{scripts}{packages}{compilers}{run([os.environ['PTXAS'], '--version'], Path())}"


def build(kernel: Kernel) -> tuple[bool, str]:
    code = " ".join(re.sub(r"(?s)/\*.*?\*/|#line [^\n]*", " ", kernel.source).split())
    kept = RESULTS / hashlib.sha256(f"{toolchain()}{kernel.name}{code}".encode()).hexdigest()
    if kept.exists():
        return True, kept.read_text()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "k.cl").write_text(kernel.source)
        try:
            columns = [compiler(kernel, folder) for compiler in (amd, nvidia, intel)]
        except Fault as fault:
            return False, f"{kernel.name:38} FAILED {fault}"
    row = f"{kernel.name:38} " + " | ".join(columns)
    RESULTS.mkdir(parents=True, exist_ok=True)
    kept.write_text(row)
    return True, row


def parse(line: str) -> Kernel:
    name, path = line.rstrip("\n").split("\t")
    return Kernel(name, Path(path).read_text())


def main() -> int:
    kernels = [parse(line) for line in sys.stdin]
    print(f"{'':38} {'AMD gfx1030':26} | {'NVIDIA sm_89: registers':25} | Intel")
    drivers = " ".join(nvidia_compiler.DRIVERS)
    print(f"{'kernel':38} VGPRs scratch waves a step | {drivers} occupancy | device SIMD scratch")
    failed = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for passed, line in pool.map(build, kernels):
            print(line, flush=True)
            failed += not passed
    print(f"{len(kernels) - failed} passed, {failed} failed")
    return int(failed > 0 or not kernels)


if __name__ == "__main__":
    sys.exit(main())
