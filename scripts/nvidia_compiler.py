"""The OpenCL compilers of NVIDIA's drivers, which run without a GPU.

    python3 scripts/nvidia_compiler.py fetch FOLDER
    python3 scripts/nvidia_compiler.py compile FOLDER DRIVER KERNEL.cl KERNEL.ptx

They come from the non-free component of the Debian mirror that this system uses. Their packages are
only unpacked, so nothing is installed, and the system's package lists stay as they are.
"""

import ctypes
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Driver:
    suite: str
    package: str
    architecture: str  # the newest that it knows, up to Ada


DRIVERS = {
    "470": Driver("bookworm", "libnvidia-tesla-470-compiler", "sm_86"),
    "525": Driver("bookworm", "libnvidia-tesla-compiler", "sm_89"),
    "535": Driver("bookworm", "libnvidia-nvvm4", "sm_89"),
    "550": Driver("trixie", "libnvidia-nvvm4", "sm_89"),
}


def output_of(command: list[str], folder: Path) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def find_mirror() -> str:
    command = ["apt-get", "indextargets", "--no-release-info", "--format", "$(RELEASE) $(REPO_URI)"]
    for line in output_of(command, Path()).splitlines():
        suite, address = line.split()
        if suite in ("bookworm", "trixie", "forky", "sid", "oldstable", "stable", "testing", "unstable"):
            return address
    sys.exit("apt has no Debian mirror to fetch NVIDIA's compilers from")


def private_apt(suite: str, folder: Path) -> list[str]:
    """The start of an apt-get command that sees only the suite's non-free packages."""
    (folder / "lists/partial").mkdir(parents=True)
    keyring = "/usr/share/keyrings/debian-archive-keyring.gpg"
    (folder / "non-free.list").write_text(f"deb [signed-by={keyring}] {find_mirror()} {suite} non-free\n")
    (folder / "apt.conf").write_text(
        f'Dir::Etc {{ SourceList "{folder}/non-free.list"; SourceParts "-"; }};\n'
        f'Dir::State {{ Lists "{folder}/lists"; Status "/dev/null"; }};\n'
        f'Dir::Cache "{folder}";\n'
        'APT { Default-Release ""; Sandbox::User "root"; };\n'
        "#clear APT::Update;\n"  # Its hooks would act on the system's own cache.
    )
    command = ["apt-get", "-qq", "--config-file", str(folder / "apt.conf")]
    output_of([*command, "update", "--error-on=any"], folder)
    return command


def fetch(destination: Path) -> None:
    destination.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=destination) as scratch:
        folder = Path(scratch).resolve()
        apt = {suite: private_apt(suite, folder / suite) for suite in {d.suite for d in DRIVERS.values()}}
        for name, driver in DRIVERS.items():
            output_of([*apt[driver.suite], "download", driver.package], folder)
            (archive,) = folder.glob("*.deb")
            output_of(["dpkg-deb", "--extract", archive.name, name], folder)
            archive.unlink()
            (library,) = (folder / name).rglob(f"libnvidia-*.so.{name}.*")
            library.rename(destination / library.name)


def compile_to_ptx(folder: Path, name: str, source: bytes) -> bytes:
    """Calls the function that the driver's clBuildProgram() does. Exits with the log if that fails."""
    (library,) = folder.glob(f"libnvidia-*.so.{name}.*")
    options = f"-cl-nv-cstd=CL1.2 -nv-m64 -cl-nv-arch {DRIVERS[name].architecture}"
    texts = (ctypes.c_char_p * 1)(source)
    lengths = (ctypes.c_size_t * 1)(len(source))
    log, ptx = (ctypes.c_char_p * 1)(), (ctypes.c_char_p * 1)()
    if ctypes.CDLL(str(library.resolve())).NvCliCompileProgram(texts, 1, lengths, options.encode(), log, ptx):
        sys.exit((log[0] or b"the compiler gave no log").decode(errors="replace"))
    return ptx[0] or b""


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["fetch", place]:
            fetch(Path(place))
        case ["compile", place, version, kernel, output] if version in DRIVERS:
            Path(output).write_bytes(compile_to_ptx(Path(place), version, Path(kernel).read_bytes()))
        case _:
            sys.exit(__doc__)
