"""A store's temperatures: seasons with their durations, monthly means, or a logger's file.

`tables` finds the table, `channels` its temperature columns and `temperatures` their numbers. `dated` and `undated`
say how long each holds, and `files` puts these together.
"""

from daq.services.importer.climate.files import read_climate, read_dated_log, read_history

__all__ = ["read_climate", "read_dated_log", "read_history"]
