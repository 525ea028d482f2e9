-- connection, or one of the requests: question, capacity, termination
ALTER TABLE inquiries ADD COLUMN kind TEXT NOT NULL DEFAULT 'connection';
-- Once staff have corrected it: the answers and the estimate that the owner first saw, as JSON.
ALTER TABLE inquiries ADD COLUMN original_answers TEXT;
ALTER TABLE inquiries ADD COLUMN original_estimate TEXT;
ALTER TABLE inquiries ADD COLUMN reminded_at REAL NOT NULL DEFAULT 0;
-- The building in the federal register, if the owner began with its address. Both go with that.
ALTER TABLE inquiries ADD COLUMN egid INTEGER;
ALTER TABLE inquiries ADD COLUMN place TEXT;  -- JSON
CREATE INDEX inquiries_by_egid ON inquiries (egid) WHERE egid NOTNULL;
DROP INDEX inquiries_figures;
CREATE INDEX inquiries_figures ON inquiries (network, kind, status, kw);

-- A row is written when the offer is sent. What it says never changes.
CREATE TABLE offers (
    inquiry_id INTEGER NOT NULL REFERENCES inquiries ON DELETE CASCADE,
    number INTEGER NOT NULL,  -- the highest supersedes the others
    sent_at REAL NOT NULL,
    sent_by TEXT NOT NULL,
    valid_until TEXT NOT NULL,
    answer TEXT,  -- accepted, declined
    answered_at REAL,
    ended INTEGER NOT NULL DEFAULT 0,  -- by a refusal, or by an offer that staff wrote themselves
    reminded INTEGER NOT NULL DEFAULT 0,
    content TEXT NOT NULL,  -- JSON
    pdf BLOB NOT NULL,
    PRIMARY KEY (inquiry_id, number)
);

-- The forms that clerks are filling in.
CREATE TABLE staff_forms (
    id TEXT PRIMARY KEY,
    chat TEXT NOT NULL,
    user TEXT NOT NULL,  -- the channel's id for the clerk; empty for an anonymous one
    clerk TEXT NOT NULL,
    task TEXT NOT NULL,
    inquiry_id INTEGER REFERENCES inquiries ON DELETE CASCADE,
    state TEXT NOT NULL,  -- JSON
    updated_at REAL NOT NULL
);

ALTER TABLE staff_chats ADD COLUMN may_price INTEGER NOT NULL DEFAULT 0;
ALTER TABLE invitations ADD COLUMN may_price INTEGER NOT NULL DEFAULT 0;

-- The private page of a chat on the web site.
CREATE TABLE pages (
    chat TEXT PRIMARY KEY,
    link TEXT NOT NULL UNIQUE,       -- the secret in its address
    stop_link TEXT NOT NULL UNIQUE,  -- the one that only unsubscribes
    email TEXT NOT NULL DEFAULT '',
    confirmed INTEGER NOT NULL DEFAULT 0,  -- the code has been entered
    code TEXT NOT NULL DEFAULT '',         -- empty while none is on its way
    code_at REAL NOT NULL DEFAULT 0,
    tries INTEGER NOT NULL DEFAULT 0,
    wants_notices INTEGER NOT NULL DEFAULT 1
);

-- What stands on such a page for its owner.
CREATE TABLE letters (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    chat TEXT NOT NULL REFERENCES pages ON DELETE CASCADE,
    inquiry_id INTEGER REFERENCES inquiries ON DELETE CASCADE,
    at REAL NOT NULL,
    payload TEXT NOT NULL,  -- JSON, as in the outbox
    delivered INTEGER NOT NULL DEFAULT 0  -- it was mailed, or the owner has used the page since
);
CREATE INDEX letters_by_chat ON letters (chat);
CREATE INDEX letters_by_inquiry ON letters (inquiry_id) WHERE inquiry_id NOTNULL;

-- The codes that were mailed in the last day, each with a short hash of its address.
CREATE TABLE mailed_codes (address TEXT NOT NULL, at REAL NOT NULL);

ALTER TABLE notices ADD COLUMN waiting INTEGER NOT NULL DEFAULT 0;  -- only on a private page
