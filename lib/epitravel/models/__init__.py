"""The methods as pure functions: tables in and out, with no files, plots or place names."""
