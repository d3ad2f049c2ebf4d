"""Run a command inside the tests' own process, which saves its start."""

import contextlib
import io
import os
import tempfile
from unittest import mock

from pcfg_tool import errors
from pcfg_tool.cli import console, main
from pcfg_tool.cli.options import flag
from support import Result


def call(*arguments, stdin="", status=0):
    """`pcfg_tool ARGUMENTS`, which must end with `status` (None: any)."""
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with contextlib.ExitStack() as stack:
        given = stack.enter_context(tempfile.TemporaryFile())
        given.write(stdin.encode())
        given.seek(0)
        stack.callback(os.close, own := os.dup(0))
        stack.callback(os.dup2, own, 0)
        os.dup2(given.fileno(), 0)
        stack.enter_context(mock.patch.object(errors, "spell_option", flag))
        stack.enter_context(mock.patch.object(console, "stop_at_interrupt", lambda: None))
        stack.enter_context(contextlib.redirect_stdout(out))
        stack.enter_context(contextlib.redirect_stderr(err))
        ended = main._guarded(list(map(str, arguments)))
    result = Result(out.buffer.getvalue().decode(), err.buffer.getvalue().decode(), ended)
    assert status is None or ended == status, result
    return result


def written(folder, text, name="g.txt"):
    """The path of a new file with this text."""
    (path := folder / name).write_text(text)
    return path
