"""Workshop: experts rate from their phones, in blind rounds."""
