"""A bare aiohttp page that commits one row for each post, and redirects as a form does."""

import os
import sqlite3

from aiohttp import web

PAGE = '<form method="post" action="/"><input name="text"></form>'

db = sqlite3.connect("bare.sqlite3")
db.executescript(
    "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE IF NOT EXISTS t (a)"
)


async def show(_):
    return web.Response(text=PAGE, content_type="text/html")


async def post(request):
    db.execute("INSERT INTO t VALUES (?)", [(await request.post())["text"]])
    db.commit()
    raise web.HTTPSeeOther("/")


application = web.Application()
application.add_routes([web.get("/{_:.*}", show), web.post("/", post)])
port = int(os.environ["FERNWAERME_WEB_PORT"])
web.run_app(application, host="127.0.0.1", port=port, access_log=None, print=None)
