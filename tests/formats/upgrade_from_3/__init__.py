"""An upgrade in mid-use loses nothing, as seen from chats, browsers, mails and the command line.

The files in ../3-in-use/ were written by commit 8a6d4e4 and never change: its database, its tariff
folder, the messages on people's screens, and the forms in their browsers. Only the path of the
tariff folder was replaced in the database. All people and revised prices are made up.

Endingen's staff chat is `team`, and Rafz's is the private chat `clerk`. In Würenlingen, whose
chat is `late_team`, mail and Telegram were failing when the release stopped.
"""
