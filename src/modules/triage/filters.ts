// What the lists of field changes and of regressions share.
import { invalid } from '../../api/errors.js';
import type { OptionalText } from '../../api/filter.js';
import { allOf, sql, type Sql, timestamptz } from '../../db/sql.js';
import { parseTime } from '../../formats/syntax/time.js';

const MAX_SEARCH_LENGTH = 200;

export interface TimeFilter {
  afterTime?: OptionalText;
  beforeTime?: OptionalText;
}

export function createdWithin({ afterTime, beforeTime }: TimeFilter): Sql {
  return allOf([
    afterTime && sql`created_at > ${timestamptz(parseTime(afterTime, 'The time after'))}`,
    beforeTime && sql`created_at < ${timestamptz(parseTime(beforeTime, 'The time before'))}`,
  ]);
}

/** A regular expression for each word, which matches it in either case. The C collation knows the cases of ASCII only. */
export function patternsOf(search: OptionalText): string[] {
  if (search && search.length > MAX_SEARCH_LENGTH)
    throw invalid(`A search may have up to ${MAX_SEARCH_LENGTH} characters`);
  return [...new Set(search?.match(/\S+/g))].map((word) =>
    word.replace(/[^\d]/gu, (letter) => {
      const cases = new Set([letter, letter.toLowerCase(), letter.toUpperCase()]);
      const single = [...cases].filter((each) => each.length === letter.length);
      return single.length > 1 ? `[${single.join('')}]` : letter.replace(/[!-~]/, '\\$&');
    }),
  );
}
