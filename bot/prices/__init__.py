"""All that can be done to prices, and the notices that tell owners of it.

The commands are in `price_commands`, `notice_commands` and `folder_repairs`. Each takes an actor,
checks its rights, makes the change and returns what happened. The front ends only parse and show.
"""
