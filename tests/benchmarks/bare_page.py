"""A bare aiohttp page that commits one row for each post, and redirects as a form does."""

import os

import aiosqlite
from aiohttp import web

PAGE = '<form method="post" action="/"><input name="text"></form>'


async def application():
    db = await aiosqlite.connect("bare.sqlite3")
    await db.executescript(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE IF NOT EXISTS t (a)"
    )

    async def show(_):
        return web.Response(text=PAGE, content_type="text/html")

    async def post(request):
        await db.execute("INSERT INTO t VALUES (?)", [(await request.post())["text"]])
        await db.commit()
        raise web.HTTPSeeOther("/")

    found = web.Application()
    found.add_routes([web.get("/{_:.*}", show), web.post("/", post)])
    return found


port = int(os.environ["FERNWAERME_WEB_PORT"])
web.run_app(application(), host="127.0.0.1", port=port, access_log=None, print=None)
