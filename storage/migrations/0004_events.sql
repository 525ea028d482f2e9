-- What an event of the history has besides its kind and its text, as JSON. Rows of the kind
-- 'event' that lack it were stored as prose, and are shown as they stand.
ALTER TABLE history ADD COLUMN details TEXT;
