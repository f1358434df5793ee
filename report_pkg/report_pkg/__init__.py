"""Agreement, group and change statistics; plots and reports."""
