"""Builds the fuzzer, and runs it on each reader in turn. Exits with 1 if anything was found."""

import argparse
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from seeds import LARGEST, READERS, ROOT, Seeds


def build(folder: Path) -> Path:
    manifest = (ROOT / "fuzz/manifest.toml").read_text().replace("@ROOT@", str(ROOT))
    (folder / "Cargo.toml").write_text(manifest)
    shutil.copy(ROOT / "Cargo.lock", folder)
    if subprocess.run(["cargo", "fuzz", "--version"], check=False, capture_output=True).returncode:
        subprocess.run(["cargo", "install", "--locked", "cargo-fuzz"], check=True)
    # The readers hold no unsafe code, and without a sanitizer the stable toolchain will do.
    command = ["cargo", "fuzz", "build", "--dev", "--sanitizer", "none", "--fuzz-dir", str(folder)]
    subprocess.run([*command, "--target-dir", folder / "target"], check=True, cwd=ROOT)
    return next(folder.glob("target/*/debug/readers"))


def fuzz(fuzzer: Path, folder: Path, reader: str, seconds: int, sound: bool) -> None:
    """With `sound`, only inputs that are read without an error are kept and mutated further."""
    corpus = folder / "corpus" / (f"{reader}-sound" if sound else reader)
    findings = folder / "findings" / reader
    for made in (corpus, findings):
        made.mkdir(parents=True, exist_ok=True)
    flags = {
        "dict": folder / f"{reader}.dict",
        "artifact_prefix": f"{findings}/",
        "max_len": LARGEST,
        "timeout": 60,
        "report_slow_units": 60,
        "malloc_limit_mb": 1024,
        "entropic_scale_per_exec_time": 1,
        "mutate_depth": 3,
    }
    settings = {"READER": reader, "CASES": str(folder / "cases"), "FINDINGS": str(findings)}
    settings |= {"SOUND": "1"} if sound else {}
    command = [str(fuzzer), *(f"-{flag}={value}" for flag, value in flags.items())]
    command += [str(corpus), str(folder / "seeds" / reader)]
    # A hang or a stack overflow ends the process, so it is started again. libFuzzer's own fork mode
    # runs most inputs several times over.
    end, restarts = time.monotonic() + seconds, 20
    while (left := int(end - time.monotonic())) > 0 and restarts:
        limited = [*command, f"-max_total_time={left}"]
        if subprocess.run(limited, check=False, env=os.environ | settings).returncode == 0:
            return
        restarts -= 1
    if not restarts:
        sys.exit(f"the fuzzer keeps stopping: see {findings}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("readers", nargs="*", metavar="READER", help=", ".join(READERS))
    parser.add_argument("--target", type=Path, required=True, help="cargo's build folder")
    parser.add_argument("--seconds", type=int, default=60, help="for each reader")
    arguments = parser.parse_args()
    readers = arguments.readers or list(READERS)
    if unknown := set(readers) - set(READERS):
        parser.error(f"there is no reader {min(unknown)}: choose from {', '.join(READERS)}")

    folder = arguments.target.resolve() / "fuzz"
    folder.mkdir(parents=True, exist_ok=True)
    fuzzer = build(folder)
    seeds = Seeds(folder, folder.parent / "release/roster")
    for reader in readers:
        READERS[reader](seeds)
        for sound in (False, True):
            fuzz(fuzzer, folder, reader, arguments.seconds // 2 + 1, sound)
    findings = [it for it in sorted(folder.glob("findings/*/*")) if it.suffix != ".txt"]
    print(*findings, f"{len(findings)} findings", sep="\n")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
