"""A short, seeded run of the fuzzer. scripts/fuzz makes the long one."""

import shutil
import subprocess

from tests.firmware.program import ROOT
from tests.support.tools import require


def with_fixed_addresses(command):
    """Turn address randomisation off, because libFuzzer learns from the pointers it compares."""
    prefix = ["setarch", "--addr-no-randomize"]
    # A container may forbid it.
    is_allowed = subprocess.run([*prefix, "true"], capture_output=True, check=False).returncode == 0
    return [*prefix, *command] if is_allowed else command


def test_a_short_run_finds_nothing_and_gets_as_far_as_the_bus(seed):
    require(shutil.which("clang++") is not None, "clang with libFuzzer is needed")
    command = with_fixed_addresses(
        [ROOT / "scripts/fuzz", f"-seed={seed}", "-runs=20000", "-reload=0", "-print_coverage=1"]
    )
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr[-4000:]
    reached = [line for line in result.stderr.splitlines() if line.startswith("COVERED_FUNC")]
    for function in (
        "is_utf8",
        "Session::on_replaced",
        "Transmitter::finish_first_",
        "Pulses::draw_ends",
        "Datagrams::seal",
    ):
        assert any(function in line for line in reached), function
