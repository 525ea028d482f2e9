"""Speed and memory, measured on loopback. Run with `make bench`; pytest does not collect these."""
