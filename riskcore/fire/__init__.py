"""A pool fire: its flame, its heat flux, the harm it does, and exchange with FDS."""
