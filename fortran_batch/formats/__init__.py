"""FORMAT: parsed once, then applied to records in either direction under a machine's rules."""
