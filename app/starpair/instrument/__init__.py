"""The instrument and its observer: directions to circle readings, and their random errors."""
