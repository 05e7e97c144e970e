"""The Python side of the scripts, shared with the system tests. None of it is shipped."""
