"""`python -m pcfg_tool`."""

from pcfg_tool.cli.main import main

main()
