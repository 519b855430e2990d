"""The loop over a mesh, for any host: its C interface, its jobs, and the matrices that it adds to."""


class NotUnderstood(Exception):
    """The host's assembler must do this. The message says why, for the report."""
