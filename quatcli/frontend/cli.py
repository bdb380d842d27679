"""The program's entry: sets up the streams, and turns their faults into exit codes."""

from __future__ import annotations

import io
import os
import sys

from quatcli.frontend.batch import evaluate

INTERRUPTED = 130
PIPE_CLOSED = 141  # As a shell reports SIGPIPE.


def main() -> int:
    _prepare_streams()
    try:
        code = _dispatch(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("Interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        _abandon_output()
        return PIPE_CLOSED
    except OSError as error:
        _abandon_output()
        print(f"Error, input or output failed: {error.strerror or error}", file=sys.stderr)
        return 1
    return code


def _dispatch(arguments: list[str]) -> int:
    # Loading click would be a third of the time of a small `eval`.
    if len(arguments) == 2 and arguments[0] == "eval" and not arguments[1].startswith("--"):
        return evaluate(arguments[1])
    from quatcli.frontend.arguments import dispatch

    return dispatch(arguments)


def _prepare_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name)
        if stream is None:  # The caller closed it.
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace" if mode == "r" else "backslashreplace")


def _abandon_output() -> None:
    """Python flushes stdout once more as it exits, and would print that failure too."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
