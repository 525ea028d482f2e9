"""The only code that changes an inquiry. Chat and command line call it."""
