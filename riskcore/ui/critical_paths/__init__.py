"""Critical paths: the routes through the tree that matter most."""
