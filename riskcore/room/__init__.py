"""The experts-only server that phones connect to. It holds nothing of the dashboard."""
