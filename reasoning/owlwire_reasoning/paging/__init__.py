"""A knowledge base larger than memory: its facts and rows are in SQLite, and are loaded when something reaches them."""
