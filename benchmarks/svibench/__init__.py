"""The parts of scripts/bench, and the drivers of the tools that it races against."""
