"""The running process: its tasks, housekeeping and logs."""
