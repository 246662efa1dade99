-- 1 for prices that the ISO has yet to make final.
ALTER TABLE imports ADD COLUMN preliminary INTEGER NOT NULL DEFAULT 0;
