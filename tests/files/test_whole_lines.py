"""Several processes that write into one pipe."""

import os
import select
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.files.whole_lines import WholeLines
from support import shell


@given(
    st.lists(st.sampled_from([0, 70, 3000, 4095, 4096, 70_000]), max_size=30),
    st.integers(500, 9999),
)
def test_each_write_to_a_pipe_is_whole_lines_that_fit_or_one_long_line(lengths, step):
    text, writes = b"".join(b"x" * length + b"\n" for length in lengths) + b"end", []
    ends = os.pipe()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "write", lambda _, data: writes.append(bytes(data)) or len(data))
        with WholeLines(ends[1]) as output:
            for start in range(0, len(text), step):
                output.write(text[start : start + step])
    for end in ends:
        os.close(end)
    assert b"".join(writes) == text
    assert all(data.endswith(b"\n") for data in writes[:-1])
    assert all(len(data) <= select.PIPE_BUF or data.count(b"\n") == 1 for data in writes)


@pytest.mark.parametrize("command", ["pcfg-count", "pcfg-binarise"])
def test_filters_under_xargs_tear_no_line(tmp_path, command):
    (tmp_path / "t").write_text("".join(f"(S (A a{n}) (B b) (C c))\n" for n in range(5000)))
    alone = shell(f"{command} t", cwd=tmp_path).out
    # The writers must find the pipe full. dd cannot run with the sanitisers' library loaded.
    slowly = "env -u LD_PRELOAD dd bs=700 2>/dev/null"
    together = shell(f"echo t t t | xargs -P3 -n1 {command} | {slowly}", cwd=tmp_path).out
    assert Counter(together.splitlines()) == Counter(alone.splitlines() * 3)
