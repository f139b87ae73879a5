"""Human factors: past accidents coded with HFACS, and set against the panel."""
