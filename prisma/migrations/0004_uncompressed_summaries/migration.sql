-- Summaries are read at every examination, and compress too little to be worth unpacking each time.
ALTER TABLE summary ALTER COLUMN packed SET STORAGE EXTERNAL;
