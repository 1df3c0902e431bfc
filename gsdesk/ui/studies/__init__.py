"""The studies, as a tab of the Localize step."""
