-- What an event of the history has besides its kind and its text, as JSON. Rows of the kind
-- 'event' that lack it were stored as prose, and are shown as they stand.
ALTER TABLE history ADD COLUMN details TEXT;

-- The outbox's two e-mail channels are named after whom they are for.
UPDATE outbox
SET channel = 'staff_mail',
    chat = 'staff_mail:' || substr(chat, length('mail:') + 1),
    recipient = 'staff_mail:' || substr(recipient, length('mail:') + 1)
WHERE channel = 'mail';
UPDATE outbox
SET channel = 'owner_mail',
    chat = 'owner_mail:' || substr(chat, length('post:') + 1),
    recipient = 'owner_mail:' || substr(recipient, length('post:') + 1)
WHERE channel = 'post';

-- A notice's letter has an icon and a heading of its own, and its e-mail takes the subject from
-- there. Format 3 had both in the first line of the text, between the marks for bold, which are
-- char(2) and char(3). This converts the letters on private pages, and those on their way there.
CREATE TEMP TABLE notice_payloads AS
WITH payloads (old) AS (
    SELECT payload FROM letters WHERE inquiry_id IS NULL
    UNION SELECT payload FROM outbox WHERE channel = 'web' AND bulk
), texts (old, text) AS (
    SELECT old, CASE WHEN json_valid(old) THEN json_extract(old, '$.text') END FROM payloads
), notices (old, text, heading_end) AS (
    SELECT old, text, instr(text, char(3, 10, 10)) FROM texts WHERE text GLOB char(2) || '[🔔📣] *'
)
SELECT old, json_set(old,
    '$.icon', substr(text, 2, 1),
    '$.heading', substr(text, 4, heading_end - 4),
    '$.text', '',
    '$.sections', json_array(json_object('text', substr(text, heading_end + 3)))) AS new
FROM notices WHERE heading_end > 0;
CREATE INDEX notice_payloads_by_old ON notice_payloads (old);
UPDATE letters SET payload = new FROM notice_payloads WHERE payload = old;
UPDATE outbox SET payload = new FROM notice_payloads WHERE payload = old AND channel = 'web';
DROP TABLE notice_payloads;
