"""The parts of scripts/bench that race against other tools, and those tools' drivers."""
