"""How the answer moves when its inputs do."""
