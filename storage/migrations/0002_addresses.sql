-- People are known by an address that names its channel, such as telegram:123 or terminal:0.
-- A column `chat` holds one without a topic; `recipient` holds the whole, as in telegram:-100#7.
-- The functions that are called here are in from_format_1.py.

CREATE TABLE new_chats (
    id INTEGER PRIMARY KEY,  -- the order in which notices are prepared
    chat TEXT NOT NULL UNIQUE,
    language TEXT NOT NULL,
    state TEXT NOT NULL,  -- the conversation, as JSON
    network TEXT,         -- with step: where the open form stands, if there is one
    step TEXT,
    has_input INTEGER NOT NULL DEFAULT 0,  -- the state holds something that was typed or sent
    asked INTEGER NOT NULL DEFAULT 0,      -- staff have written since the owner last did
    blocked INTEGER NOT NULL DEFAULT 0,
    updated_at REAL NOT NULL
);
INSERT INTO new_chats
SELECT row_number() OVER (ORDER BY chat_id), address(chat_id), language, conversation(state),
    network, step, 1, 0, blocked, updated_at FROM chats;
UPDATE meta SET key = 'internal_album:' || address(CAST(substr(key, 16) AS INTEGER))
WHERE key LIKE 'internal_album:%';
UPDATE notices SET cursor = (SELECT count(*) FROM chats WHERE chat_id <= cursor)
WHERE cursor NOTNULL;

CREATE TABLE new_inquiries (
    id INTEGER PRIMARY KEY AUTOINCREMENT,  -- see database.fresh_id
    reference TEXT NOT NULL UNIQUE,
    network TEXT NOT NULL,
    chat TEXT,  -- NULL once the personal data is gone
    language TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'new',
    open INTEGER NOT NULL DEFAULT 1,
    clerk TEXT NOT NULL DEFAULT '',
    announced INTEGER NOT NULL DEFAULT 0,  -- whether a staff chat has been sent its card
    created_at REAL NOT NULL,
    status_at REAL NOT NULL,
    name TEXT NOT NULL,
    address TEXT NOT NULL,  -- of the building
    email TEXT NOT NULL,
    phone TEXT NOT NULL,
    remark TEXT NOT NULL,
    attachments TEXT NOT NULL,  -- JSON
    answers TEXT NOT NULL,      -- JSON; about the building only
    kw TEXT,
    consent_at REAL NOT NULL,
    consent_version TEXT NOT NULL,
    search TEXT NOT NULL,
    address_key TEXT NOT NULL,
    talked_at REAL NOT NULL DEFAULT 0  -- when staff or owner last wrote to the other
);
INSERT INTO new_inquiries
SELECT id, reference, network, address(chat_id), language, status, open, clerk, announced,
    created_at, status_at, name, address, email, phone, remark, attachments, answers, kw,
    consent_at, consent_version, search, address_key,
    coalesce((SELECT max(at) FROM history
              WHERE inquiry_id = i.id AND kind != 'note' AND (kind != 'status' OR actor != '')), 0)
FROM inquiries i;

-- The bot's messages about an inquiry: to follow replies to them, and to blank them on deletion.
CREATE TABLE new_posts (
    chat TEXT NOT NULL,
    recipient TEXT NOT NULL,
    message_id INTEGER NOT NULL,
    inquiry_id INTEGER NOT NULL REFERENCES inquiries ON DELETE CASCADE,
    role TEXT NOT NULL,  -- card, to_staff, to_owner, paper, list
    is_file INTEGER NOT NULL,
    entry_id INTEGER,  -- the entry of the history that it passes on
    PRIMARY KEY (chat, message_id, inquiry_id)
);
-- In a clerk's own inquiry one chat has both sides of the talk; the history has them in order.
INSERT INTO new_posts
SELECT address(p.chat_id), address(p.chat_id), message_id, p.inquiry_id,
    CASE
        WHEN p.kind = 'file' THEN 'paper'
        WHEN p.kind IN ('card', 'list') THEN p.kind
        WHEN p.chat_id IS NOT i.chat_id THEN 'to_staff'
        WHEN p.chat_id IN (SELECT chat_id FROM staff_chats) AND 'from_owner' = (
            SELECT kind FROM (
                SELECT kind, row_number() OVER (ORDER BY id) AS n FROM history
                WHERE inquiry_id = i.id AND kind != 'note' AND (kind != 'status' OR actor != ''))
            WHERE n = p.n) THEN 'to_staff'
        ELSE 'to_owner'
    END,
    p.kind IN ('file', 'talk_file'), NULL
FROM (SELECT *, row_number() OVER (
          PARTITION BY chat_id, inquiry_id, kind LIKE 'talk%' ORDER BY message_id) AS n FROM posts) p
JOIN inquiries i ON i.id = p.inquiry_id;

CREATE TABLE new_outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    channel TEXT NOT NULL,
    bulk INTEGER NOT NULL,  -- it waits for all that is not
    chat TEXT NOT NULL,
    recipient TEXT NOT NULL,
    payload TEXT NOT NULL,  -- JSON
    inquiry_id INTEGER REFERENCES inquiries ON DELETE CASCADE,
    notice_id INTEGER REFERENCES notices ON DELETE CASCADE,
    created_at REAL NOT NULL,
    parts_sent INTEGER NOT NULL DEFAULT 0,  -- of a message that its channel has to split
    attempts INTEGER NOT NULL DEFAULT 0,
    not_before REAL NOT NULL DEFAULT 0,
    failure TEXT,  -- why it was set aside
    refusal TEXT,  -- what an admin has to lift before it can go
    passable INTEGER NOT NULL DEFAULT 0  -- while it waits, later ones may go first
);
INSERT INTO new_outbox
SELECT id, iif(queue IN ('live', 'bulk'), 'telegram', queue), queue = 'bulk', chat, chat,
    message(payload, for_owner), inquiry_id, notice_id, created_at, 0, attempts, not_before,
    failure, NULL, 0
FROM (SELECT o.*, iif(queue = 'mail', 'mail:' || i.network, address(o.chat_id)) AS chat,
          o.chat_id IS i.chat_id AS for_owner
      FROM outbox o LEFT JOIN inquiries i ON i.id = inquiry_id);

-- Files that the bot holds itself. Those sent in Telegram stay there and are known by their id.
CREATE TABLE new_files (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    chat TEXT NOT NULL,
    inquiry_id INTEGER REFERENCES inquiries ON DELETE CASCADE,  -- NULL while it is in a form
    content BLOB NOT NULL
);
INSERT INTO new_files
SELECT id, address(chat_id),
    (SELECT i.id FROM inquiries i, json_each(attachments) a
     WHERE i.chat_id = f.chat_id AND json_extract(a.value, '$.file_id') = 'local:' || f.id),
    content FROM files f;

CREATE TABLE new_staff_chats (
    chat TEXT NOT NULL,
    recipient TEXT NOT NULL,
    network TEXT NOT NULL,
    title TEXT NOT NULL,
    language TEXT NOT NULL,
    bound_at REAL NOT NULL,
    PRIMARY KEY (chat, network)
);
INSERT INTO new_staff_chats
SELECT address(chat_id), address(chat_id), network, title, language, bound_at FROM staff_chats;

CREATE TABLE new_wrong_codes (chat TEXT NOT NULL, at REAL NOT NULL);
INSERT INTO new_wrong_codes SELECT address(chat_id), at FROM wrong_codes;

CREATE TABLE new_subscriptions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,  -- see database.fresh_id
    chat TEXT NOT NULL,
    network TEXT NOT NULL,
    building TEXT NOT NULL,  -- JSON; empty for a network as a whole
    created_at REAL NOT NULL,
    UNIQUE (chat, network, building)
);
INSERT INTO new_subscriptions
SELECT id, address(chat_id), network, building, created_at FROM subscriptions;

-- Who has been told of a change, so that a correction reaches them.
CREATE TABLE new_told (
    chat TEXT NOT NULL,
    network TEXT NOT NULL,
    valid_from TEXT NOT NULL,
    PRIMARY KEY (chat, network, valid_from)
) WITHOUT ROWID;
INSERT INTO new_told SELECT address(chat_id), network, valid_from FROM told;

-- The message that an entry came from, as its chat and its id there: an edit of it corrects this.
ALTER TABLE history ADD COLUMN origin TEXT;
ALTER TABLE history ADD COLUMN album TEXT;
CREATE INDEX history_by_origin ON history (origin) WHERE origin NOTNULL;

-- Checksums of each message that came in, and of its content.
CREATE TABLE seen_messages (message TEXT PRIMARY KEY, content TEXT NOT NULL, at REAL NOT NULL)
WITHOUT ROWID;

CREATE TABLE moved_chats (old TEXT PRIMARY KEY, new TEXT NOT NULL);

-- What was deleted on purpose, so that a restore does not bring it back. No personal data:
-- the key is an inquiry's or subscription's id, a staff chat's bound_at, or a chat's short hash.
CREATE TABLE gone (kind TEXT NOT NULL, key NOT NULL, at REAL, PRIMARY KEY (kind, key));
WITH RECURSIVE given (name, id) AS (
    SELECT name, seq FROM sqlite_sequence WHERE name IN ('inquiries', 'subscriptions')
    UNION ALL SELECT name, id - 1 FROM given WHERE id > 1)
INSERT INTO gone SELECT name, id, NULL FROM given
WHERE iif(name = 'inquiries', id NOT IN (SELECT id FROM inquiries),
          id NOT IN (SELECT id FROM subscriptions));

-- It tells a backup of this installation from another's. Format 1 had none, so all of it is one.
INSERT INTO meta SELECT 'installation',
    iif(EXISTS (SELECT 1 FROM meta UNION SELECT 1 FROM chats), 'format 1', hex(randomblob(8)));

-- Format 1 noted no deletions: a chat from before this time that is not here has been deleted.
INSERT INTO meta SELECT 'unrecorded_until', coalesce(max(at), 0)
FROM (SELECT at FROM seen_updates UNION ALL SELECT updated_at FROM chats);

-- Marks are made in another way now. An empty one matches whatever comes with its update id.
UPDATE OR REPLACE seen_updates SET mark = '';

DROP TABLE chats;
DROP TABLE inquiries;
DROP TABLE posts;
DROP TABLE outbox;
DROP TABLE files;
DROP TABLE staff_chats;
DROP TABLE wrong_codes;
DROP TABLE subscriptions;
DROP TABLE told;
ALTER TABLE new_chats RENAME TO chats;
ALTER TABLE new_inquiries RENAME TO inquiries;
ALTER TABLE new_posts RENAME TO posts;
ALTER TABLE new_outbox RENAME TO outbox;
ALTER TABLE new_files RENAME TO files;
ALTER TABLE new_staff_chats RENAME TO staff_chats;
ALTER TABLE new_wrong_codes RENAME TO wrong_codes;
ALTER TABLE new_subscriptions RENAME TO subscriptions;
ALTER TABLE new_told RENAME TO told;

CREATE INDEX inquiries_by_chat ON inquiries (chat);
CREATE INDEX inquiries_open ON inquiries (network, id) WHERE open;
CREATE INDEX inquiries_unannounced ON inquiries (network, id) WHERE NOT announced;
CREATE INDEX inquiries_by_address ON inquiries (network, address_key);
CREATE INDEX inquiries_search ON inquiries (network, id, search);
CREATE INDEX inquiries_figures ON inquiries (network, status, kw);
CREATE INDEX inquiries_expiry ON inquiries (status_at) WHERE NOT open AND chat IS NOT NULL;
CREATE INDEX posts_by_inquiry ON posts (inquiry_id);
CREATE INDEX subscriptions_by_network ON subscriptions (network, chat);
CREATE INDEX outbox_lanes ON outbox (channel, bulk, recipient, id) WHERE failure IS NULL;
CREATE INDEX outbox_by_chat ON outbox (chat);
CREATE INDEX outbox_by_inquiry ON outbox (inquiry_id) WHERE inquiry_id IS NOT NULL;
CREATE INDEX outbox_by_notice ON outbox (notice_id) WHERE notice_id IS NOT NULL;

CREATE TRIGGER inquiry_gone AFTER DELETE ON inquiries
BEGIN INSERT OR IGNORE INTO gone VALUES ('inquiries', old.id, NULL); END;
CREATE TRIGGER subscription_gone AFTER DELETE ON subscriptions
BEGIN INSERT OR IGNORE INTO gone VALUES ('subscriptions', old.id, NULL); END;
CREATE TRIGGER staff_chat_gone AFTER DELETE ON staff_chats
BEGIN INSERT OR IGNORE INTO gone VALUES ('staff_chats', old.bound_at, NULL); END;
