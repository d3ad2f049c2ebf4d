import pytest

from pcfg_tool.files.spool import Spool


@pytest.mark.parametrize("count", [0, 3, 100_000])
def test_all_lines_come_back_in_blocks_of_whole_lines(count):
    lines, spool = [f"é {number}\x85\n".encode() for number in range(count)], Spool()
    for line in lines:
        spool.write(line)
    blocks = list(spool.blocks())
    assert b"".join(blocks) == b"".join(lines)
    assert all(block.endswith(b"\n") and len(block) < 300_000 for block in blocks)
