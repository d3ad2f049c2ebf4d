"""One module a command: the only code that knows argv, streams and exit codes."""
