"""The steps from an analyst's tables to the results of `forecast` and `first_reports`."""
