"""The parts of the pages under More methods."""
