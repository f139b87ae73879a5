"""The reliability of a staged system whose demand may exceed its capacity."""
