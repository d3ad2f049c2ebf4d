"""A model of which next to nothing is left."""

import pytest

import pcfg_tool as pcfg
from pcfg_tool.files.decoding import STORED_MAGIC
from support import run


@pytest.mark.parametrize("size", [0, 1, 5])
def test_it_is_called_damaged(tmp_path, size):
    (tmp_path / "m").write_bytes(STORED_MAGIC[:size])
    assert "damaged or cut short" in run("parse", tmp_path / "m", status=1).err
    with pytest.raises(pcfg.InputError, match="damaged or cut short"):
        pcfg.load(tmp_path / "m")
