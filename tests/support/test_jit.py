"""Compiled code is shared safely."""

import os
import subprocess
import sys

CALL = """
from scatterbuf.model.paths import latest_starts
from scatterbuf.model.project import make_project
starts = latest_starts(make_project([0, 2, 0], []).network, 5)
print(starts, sum(latest_starts.stats.cache_misses.values()))
"""
COMPILED, LOADED = "[3 3 5] 1", "[3 3 5] 0"


def call(cache, processes=1, **environment):
    environment = os.environ | {"SCATTERBUF_CACHE": str(cache)} | environment
    command = [sys.executable, "-c", CALL]
    running = [
        subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)
        for _ in range(processes)
    ]
    return sorted(process.communicate()[0].strip() for process in running)


def test_one_process_compiles_for_all_with_its_cpu_and_a_damaged_cache_heals(tmp_path):
    assert call(tmp_path, processes=3) == [LOADED, LOADED, COMPILED]
    assert call(tmp_path, NUMBA_CPU_NAME="generic") == [COMPILED]
    assert len(list(tmp_path.iterdir())) == 2
    for path in tmp_path.rglob("*.nb?"):
        path.write_bytes(path.read_bytes()[:20])
    assert call(tmp_path) + call(tmp_path) == [COMPILED, LOADED]


def test_finished_code_runs_without_the_compiler(tmp_path):
    code = f"{CALL}import sys; print('numba.np.linalg' in sys.modules)"
    environment = os.environ | {"SCATTERBUF_CACHE": str(tmp_path)}
    first, later = (
        subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
        for _ in range(2)
    )
    assert (first, later) == (f"{COMPILED}\nTrue\n", f"{LOADED}\nFalse\n")


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "a file").touch()
    assert call(tmp_path / "a file" / "cache") == [COMPILED]
