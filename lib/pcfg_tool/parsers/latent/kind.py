"""The kind `latent` is the span model."""

from pcfg_tool.parsers.span.kind import build, facts

__all__ = ["build", "facts"]
