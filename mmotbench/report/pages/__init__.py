"""The HTML pages, and the scorecard."""
