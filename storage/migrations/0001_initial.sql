-- Times are seconds since 1970. Amounts are decimal text, so that no franc passes through a float.

CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);

-- A set, not a high-water mark: Telegram's update ids can start again at a lower number.
-- The mark, a checksum of the update, tells a repetition from an id that is used anew.
CREATE TABLE seen_updates (
    update_id INTEGER NOT NULL,
    mark TEXT NOT NULL,
    at REAL NOT NULL,
    PRIMARY KEY (update_id, mark)
) WITHOUT ROWID;

CREATE TABLE chats (
    chat_id INTEGER PRIMARY KEY,
    language TEXT NOT NULL,
    state TEXT NOT NULL,  -- the conversation, as JSON
    network TEXT,         -- with step: where the open form stands, if there is one
    step TEXT,
    blocked INTEGER NOT NULL DEFAULT 0,
    updated_at REAL NOT NULL
);

CREATE TABLE dropouts (
    network TEXT NOT NULL,
    step TEXT NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (network, step)
);

-- Files attached in the terminal. Those sent in Telegram stay there and are known by their id.
CREATE TABLE files (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    chat_id INTEGER NOT NULL,
    content BLOB NOT NULL
);

-- Apart from the inquiries, so that a deleted reference is never given out again.
CREATE TABLE counters (series TEXT PRIMARY KEY, last INTEGER NOT NULL);

CREATE TABLE inquiries (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    reference TEXT NOT NULL UNIQUE,
    network TEXT NOT NULL,
    chat_id INTEGER,  -- NULL once the personal data is gone
    language TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'new',
    open INTEGER NOT NULL DEFAULT 1,
    clerk TEXT NOT NULL DEFAULT '',
    announced INTEGER NOT NULL DEFAULT 0,  -- whether a staff chat has been sent its card
    created_at REAL NOT NULL,
    status_at REAL NOT NULL,
    name TEXT NOT NULL,
    address TEXT NOT NULL,
    email TEXT NOT NULL,
    phone TEXT NOT NULL,
    remark TEXT NOT NULL,
    attachments TEXT NOT NULL,  -- JSON
    answers TEXT NOT NULL,      -- JSON; about the building only
    kw TEXT,
    consent_at REAL NOT NULL,
    consent_version TEXT NOT NULL,
    search TEXT NOT NULL,
    address_key TEXT NOT NULL
);
CREATE INDEX inquiries_by_chat ON inquiries (chat_id);
CREATE INDEX inquiries_open ON inquiries (network, id) WHERE open;
CREATE INDEX inquiries_unannounced ON inquiries (network, id) WHERE NOT announced;
CREATE INDEX inquiries_by_address ON inquiries (network, address_key);
CREATE INDEX inquiries_search ON inquiries (network, id, search);
CREATE INDEX inquiries_figures ON inquiries (network, status, kw);
CREATE INDEX inquiries_expiry ON inquiries (status_at) WHERE NOT open AND chat_id IS NOT NULL;

-- The estimate that the owner saw, as JSON. An inquiry without a load has none.
CREATE TABLE estimates (
    inquiry_id INTEGER PRIMARY KEY REFERENCES inquiries ON DELETE CASCADE,
    estimate TEXT NOT NULL
);

CREATE TABLE history (
    id INTEGER PRIMARY KEY,
    inquiry_id INTEGER NOT NULL REFERENCES inquiries ON DELETE CASCADE,
    at REAL NOT NULL,
    kind TEXT NOT NULL,   -- status, note, to_owner, from_owner
    actor TEXT NOT NULL,  -- a clerk's name; empty for the owner
    text TEXT NOT NULL
);
CREATE INDEX history_by_inquiry ON history (inquiry_id);

-- Telegram messages about an inquiry: to follow replies to them, and to blank them on deletion.
CREATE TABLE posts (
    chat_id INTEGER NOT NULL,
    message_id INTEGER NOT NULL,
    inquiry_id INTEGER NOT NULL REFERENCES inquiries ON DELETE CASCADE,
    kind TEXT NOT NULL,  -- card, talk, talk_file, file, list
    PRIMARY KEY (chat_id, message_id, inquiry_id)
);
CREATE INDEX posts_by_inquiry ON posts (inquiry_id);

CREATE TABLE staff_chats (
    chat_id INTEGER NOT NULL,
    network TEXT NOT NULL,
    title TEXT NOT NULL,
    language TEXT NOT NULL,
    bound_at REAL NOT NULL,
    PRIMARY KEY (chat_id, network)
);

CREATE TABLE invitations (
    code_hash TEXT PRIMARY KEY,
    network TEXT NOT NULL,
    language TEXT NOT NULL,
    expires_at REAL NOT NULL
);

CREATE TABLE wrong_codes (chat_id INTEGER NOT NULL, at REAL NOT NULL);

CREATE TABLE subscriptions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    chat_id INTEGER NOT NULL,
    network TEXT NOT NULL,
    building TEXT NOT NULL,  -- JSON; empty for a network as a whole
    created_at REAL NOT NULL,
    UNIQUE (chat_id, network, building)
);
CREATE INDEX subscriptions_by_network ON subscriptions (network, chat_id);

CREATE TABLE notices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    network TEXT NOT NULL,
    valid_from TEXT,  -- with fingerprint: the change; NULL for an announcement
    fingerprint TEXT,
    text TEXT NOT NULL DEFAULT '',
    state TEXT NOT NULL,  -- draft, approved, sending, done, discarded
    previewed TEXT NOT NULL DEFAULT '',  -- a checksum of what the staff were shown
    decided_by TEXT NOT NULL DEFAULT '',
    cursor INTEGER,  -- the last chat whose notice is prepared
    recipients INTEGER NOT NULL DEFAULT 0,
    delivered INTEGER NOT NULL DEFAULT 0,
    blocked INTEGER NOT NULL DEFAULT 0,
    failed INTEGER NOT NULL DEFAULT 0,
    created_at REAL NOT NULL,
    UNIQUE (network, valid_from, fingerprint)
);

-- Who has been told of a change, so that a correction reaches them.
CREATE TABLE told (
    chat_id INTEGER NOT NULL,
    network TEXT NOT NULL,
    valid_from TEXT NOT NULL,
    PRIMARY KEY (chat_id, network, valid_from)
) WITHOUT ROWID;

CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    queue TEXT NOT NULL,  -- live, bulk, mail, terminal
    chat_id INTEGER NOT NULL,
    payload TEXT NOT NULL,  -- JSON
    inquiry_id INTEGER REFERENCES inquiries ON DELETE CASCADE,
    notice_id INTEGER REFERENCES notices ON DELETE CASCADE,
    attempts INTEGER NOT NULL DEFAULT 0,
    not_before REAL NOT NULL DEFAULT 0,
    failure TEXT,  -- why it was set aside
    created_at REAL NOT NULL
);
CREATE INDEX outbox_lanes ON outbox (queue, chat_id, id) WHERE failure IS NULL;
CREATE INDEX outbox_by_inquiry ON outbox (inquiry_id) WHERE inquiry_id IS NOT NULL;
CREATE INDEX outbox_by_notice ON outbox (notice_id) WHERE notice_id IS NOT NULL;
