"""From causes to consequences: data models, event trees, evidence and uncertainty."""
