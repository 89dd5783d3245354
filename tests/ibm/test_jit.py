import importlib
import os
import subprocess
import sys
import threading

import pytest

from ibm.sampling.bits import bit_buffer, fill_bits, new_stream

SOURCES = {
    "far": "import collections\nimport numpy as np\nSTEP = 1\nTABLE = np.array([10])\n"
    "Pair = collections.namedtuple('Pair', 'first second')\nUNUSED = 0\n",
    "near": "from ibm.jit import inlined\nimport far\nfrom far import STEP\n"
    "@inlined\ndef inner(x):\n    return x + STEP + far.TABLE[0]\n",
    "mine": "from ibm.jit import compiled\nfrom near import inner\n"
    "@compiled\ndef outer(pair):\n    return inner(pair.first)\n",
}


@pytest.fixture
def restart(tmp_path, monkeypatch):
    """Import the three modules afresh, as a new process would. Gives the result, and whether it came from disk."""
    for name, source in SOURCES.items():
        (tmp_path / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")

    def run(before_the_call=lambda: None):
        try:
            outer = importlib.import_module("mine").outer
            before_the_call()
            return outer(sys.modules["far"].Pair(100, 200)), bool(outer.stats.cache_hits)
        finally:
            for name in SOURCES:
                del sys.modules[name]

    return run


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize(
    ("module", "old", "new", "expected"),
    [
        ("near", "x + STEP", "x - STEP", (109, False)),
        ("far", "STEP = 1", "STEP = 2", (112, False)),
        ("far", "[10]", "[20]", (121, False)),
        ("far", "first second", "second first", (211, False)),
        ("far", "UNUSED = 0", "UNUSED = 1", (111, True)),
    ],
)
def test_only_an_edit_that_matters_compiles_again(restart, tmp_path, module, old, new, expected):
    assert restart() == (111, False)
    edit(tmp_path / f"{module}.py", old, new)
    assert restart() == expected
    assert restart() == (expected[0], True)


def test_an_edit_under_a_running_program_does_not_mislead_the_next(restart, tmp_path):
    assert restart(lambda: edit(tmp_path / "far.py", "STEP = 1", "STEP = 2")) == (111, False)
    assert restart() == (112, False)


def test_an_upgrade_compiles_again(restart, monkeypatch):
    restart()
    monkeypatch.setattr("ibm.jit.fingerprint.VERSIONS", ("newer",))
    assert restart() == (111, False)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_damaged_files_are_replaced(restart, tmp_path, suffix):
    restart()
    for damage in (lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b[:-300] + bytes(200) + b[-100:]):
        for path in tmp_path.glob(f"__pycache__/*.{suffix}"):
            path.write_bytes(damage(path.read_bytes()))
        assert [restart(), restart()] == [(111, False), (111, True)]


def test_old_code_under_a_new_index_is_not_used(restart, tmp_path):
    restart()
    [path] = tmp_path.glob("__pycache__/mine*.nbc")
    old = path.read_bytes()
    edit(tmp_path / "mine.py", "pair.first", "pair.second")
    restart()
    path.write_bytes(old)  # as a kill between the two writes leaves it
    assert restart() == (211, False)


def test_cached_code_does_not_hide_bounds_checks(restart, tmp_path, monkeypatch):
    assert restart() == (111, False)
    monkeypatch.setattr("numba.config.BOUNDSCHECK", 1)
    assert restart() == (111, False)


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.delattr("numba.core.caching.IndexDataCacheFile"),
        lambda patch: patch.delattr("numba.core.caching.Cache._index_key"),
        lambda patch: patch.setattr("numba.core.caching.Cache._index_key", lambda self, a, b, c: None),
        lambda patch: patch.setattr("numba.core.caching.IndexDataCacheFile.__init__", lambda self: None),
    ],
)
def test_a_changed_numba_compiles_plainly_with_one_warning(restart, monkeypatch, change):
    assert restart() == (111, False)
    monkeypatch.setattr("ibm.jit.compiling._has_warned", threading.Event())
    monkeypatch.delitem(sys.modules, "ibm.jit.cache")
    change(monkeypatch)
    with pytest.warns(RuntimeWarning, match="cannot be kept on disk") as caught:
        assert restart() == (111, False)
    assert len(caught) == 1


def test_parts_come_from_disk_and_give_the_same_numbers(tmp_path):
    """The second process needs a new outer loop, for another type, but none of its parts is compiled again."""
    code = """
import numpy as np
from ibm.jit import compiled
from ibm.sampling.bits import bit_buffer, fill_bits, new_stream

@compiled
def last_word(stream, bits, unused):
    fill_bits(stream, bits, 64)
    return bits[63]

print(last_word(new_stream(1, ""), bit_buffer(64), {}), sum(fill_bits.part.stats.cache_hits.values()))
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    said = [
        subprocess.run([sys.executable, "-c", code.format(unused)], env=environment, capture_output=True, text=True)
        for unused in ("1", "1.5")
    ]
    expected = bit_buffer(64)
    fill_bits(new_stream(1, ""), expected, 64)
    assert [each.stdout.split() for each in said] == [[str(expected[63]), "0"], [str(expected[63]), "1"]]


def test_code_is_found_on_disk_whatever_was_compiled_before_it(restart, tmp_path):
    edit(tmp_path / "near.py", "@inlined\n", "@inlined\ndef same(x):\n    return x\n@inlined\n")
    edit(tmp_path / "near.py", "x + STEP", "same(x) + STEP")
    assert restart(lambda: sys.modules["near"].inner(1)) == (111, False)
    assert restart() == (111, True)
