"""One function a command: short sequences of steps."""
