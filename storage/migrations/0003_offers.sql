-- connection, or one of the requests: question, capacity, termination
ALTER TABLE inquiries ADD COLUMN kind TEXT NOT NULL DEFAULT 'connection';
-- Once staff have corrected it: the answers and the estimate that the owner first saw, as JSON.
ALTER TABLE inquiries ADD COLUMN original_answers TEXT;
ALTER TABLE inquiries ADD COLUMN original_estimate TEXT;
ALTER TABLE inquiries ADD COLUMN reminded_at REAL NOT NULL DEFAULT 0;
DROP INDEX inquiries_figures;
CREATE INDEX inquiries_figures ON inquiries (network, kind, status, kw);

-- A row is written when the offer is sent. Only the answer and the reminder change later.
CREATE TABLE offers (
    inquiry_id INTEGER NOT NULL REFERENCES inquiries ON DELETE CASCADE,
    number INTEGER NOT NULL,  -- the highest supersedes the others
    sent_at REAL NOT NULL,
    sent_by TEXT NOT NULL,
    valid_until TEXT NOT NULL,
    answer TEXT,  -- accepted, declined
    answered_at REAL,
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
