"""The charts of report.html, as plain plotly figures."""
