"""The runner's control of one chamber. `loop.ChamberLoop` is the way in."""
