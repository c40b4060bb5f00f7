"""For each paper: its settings, its tables, and its published numbers against recomputed ones."""
