"""The dashboard: a folder for each page, and one for what they share. Only it imports Streamlit."""
