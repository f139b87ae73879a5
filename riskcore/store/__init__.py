"""What is kept in SQLite in the user's data folder, and the samples."""
