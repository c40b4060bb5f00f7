"""The count regressions behind `lag` and `risk_checks`."""
