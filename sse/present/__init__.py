"""Tables, figures, exports and the report."""
