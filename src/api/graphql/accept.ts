/** One entry of an Accept header, in small letters. */
interface MediaRange {
  type: string;
  parameters: Map<string, string>;
}

/** A form that an answer can take. */
export interface Offer {
  type: string;
  /** A parameter that the client must have added to the type, in small letters. */
  needs?: string;
}

/** The offer that the client likes best. Where a wildcard covers several, it is the first of them. */
export function negotiate<T extends Offer>(accept: string | undefined, offers: readonly T[]): T | undefined {
  const ranges = (accept?.trim() ? accept : '*/*').split(',').map(parseRange);
  return ranges
    .filter((range) => weightOf(range) > 0)
    .sort((a, b) => weightOf(b) - weightOf(a))
    .flatMap((range) => offers.filter((offer) => covers(range, offer)))[0];
}

function parseRange(text: string): MediaRange {
  const [type = '', ...parameters] = text.toLowerCase().replace(/\s/g, '').split(';');
  return { type, parameters: new Map(parameters.map((each) => each.split('=') as [string, string])) };
}

const weightOf = ({ parameters }: MediaRange): number => Number(parameters.get('q') ?? 1);

function covers({ type, parameters }: MediaRange, offer: Offer): boolean {
  const names = [offer.type, offer.type.replace(/\/.*/, '/*'), '*/*'];
  return names.includes(type) && (offer.needs === undefined || parameters.has(offer.needs));
}
