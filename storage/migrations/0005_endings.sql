-- The status 'withdrawn' also stands for an inquiry that staff have closed without a decision.
ALTER TABLE inquiries ADD COLUMN closed_by_staff INTEGER NOT NULL DEFAULT 0;
DROP INDEX inquiries_figures;
CREATE INDEX inquiries_figures ON inquiries (network, kind, status, closed_by_staff, kw);

-- The day until which staff have put an open inquiry aside. It is cleared when they are reminded.
ALTER TABLE inquiries ADD COLUMN postponed_until TEXT;
CREATE INDEX inquiries_postponed ON inquiries (postponed_until) WHERE postponed_until NOTNULL;

-- Why an offer has ended: staff have withdrawn it, and nothing else has ended it since.
ALTER TABLE offers ADD COLUMN withdrawn INTEGER NOT NULL DEFAULT 0;
-- Lists read these from the index, and so never touch an offer's content or PDF.
CREATE INDEX offers_standing ON offers (inquiry_id, number, valid_until, answer, ended, withdrawn);

-- Whether the card has been brought up to date since the offer expired.
ALTER TABLE offers ADD COLUMN expiry_shown INTEGER NOT NULL DEFAULT 0;
CREATE INDEX offers_unanswered ON offers (valid_until)
WHERE answer IS NULL AND NOT ended AND NOT expiry_shown;
