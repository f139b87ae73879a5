"""What-if: what would change the answer, and what is worth paying for."""
