"""Tables (CSV, TSV, XLSX) with one row for each gate or event."""
