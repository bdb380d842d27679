"""The program on a pseudo-terminal, seen through a terminal emulator."""

import os
import sys
import time

import pexpect
import pyte

PATIENCE = 30
CTRL_C, CTRL_D, CTRL_R, UP = "\x03", "\x04", "\x12", "\x1b[A"


class Screen:
    def __init__(self, arguments, folder, columns, rows, environment):
        self.child = pexpect.spawn(
            sys.executable,
            ["-m", "quatcli", *arguments],
            cwd=folder,
            env={**os.environ, "TERM": "xterm", "PYTHONIOENCODING": "utf-8", **environment},
            dimensions=(rows, columns),
        )
        self.child.delaybeforesend = None
        self.emulator = pyte.Screen(columns, rows)
        # The editor asks where the cursor is.
        self.emulator.write_process_input = self.child.send
        self.stream = pyte.ByteStream(self.emulator)
        self.raw = b""

    @property
    def lines(self):
        return [line.rstrip() for line in self.emulator.display]

    @property
    def text(self):
        return "\n".join(self.lines).rstrip()

    @property
    def cursor_line(self):
        return self.lines[self.emulator.cursor.y]

    def type(self, keys):
        self.child.send(keys)

    def paste(self, text):
        self.type("\x1b[200~" + text.replace("\n", "\r") + "\x1b[201~")

    def enter(self, text=""):
        """Types a line, and waits for the next prompt."""
        seen = len(self.raw)
        self.type(text + "\r")
        self.wait_until(lambda: b"\n" in self.raw[seen:] and self._shows(text.strip()))

    def _shows(self, typed):
        """An empty prompt that was only drawn again has no typed text above it."""
        above = "".join("".join(self.lines[: self.emulator.cursor.y]).split())
        return self.cursor_line == ">" and "".join(typed.split()) in above

    def wait_for(self, text):
        self.wait_until(lambda: text in self.text)

    def wait_for_line(self, text):
        self.wait_until(lambda: text in map(str.strip, self.lines))

    def wait_for_prompt(self):
        self.wait_until(lambda: self.cursor_line == ">")

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, f"gave up waiting at:\n{self.text}"
            assert self._read(), f"the program ended at:\n{self.text}"

    def exit_code(self):
        deadline = time.monotonic() + PATIENCE
        while self._read():
            assert time.monotonic() < deadline, f"still running at:\n{self.text}"
        return self.child.wait()

    def resize(self, columns, rows):
        self.emulator.resize(rows, columns)
        self.child.setwinsize(rows, columns)

    def close(self):
        self.child.close(force=True)

    def _read(self):
        try:
            data = self.child.read_nonblocking(65536, timeout=0.2)
        except pexpect.TIMEOUT:
            return True
        except pexpect.EOF:
            return False
        self.raw += data
        self.stream.feed(data)
        return True
