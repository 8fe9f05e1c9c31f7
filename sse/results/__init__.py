"""From arrays to labelled results: selections, tables, checks and exports."""
