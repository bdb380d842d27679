"""Computer algebra for quaternions, vectors and rotations."""

from quatcli.session import Record, Session

__all__ = ["Record", "Session"]
__version__ = "0.1.0"
