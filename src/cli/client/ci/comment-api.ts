import { isJsonObject } from '../../../formats/syntax/json/read.js';
import { CommandError } from '../../terminal/errors.js';
import { keepSecret } from '../../terminal/output.js';
import { parseOrNothing } from '../remote/json.js';
import { sendTo } from '../remote/redirects.js';
import type { Reply } from '../remote/round-trip.js';
import { ServerError } from '../remote/server-error.js';

// The most that either service gives.
const PAGE_SIZE = 100;
const MAX_PAGES = 100;
const LONGEST_REASON = 300;

export type Comment = Record<string, unknown>;

/** The comments of one pull request. */
export interface Thread {
  /** The length of the longest comment that the service takes, in UTF-8. */
  maxBytes: number;
  /** Oldest first. */
  comments: () => AsyncIterable<Comment>;
  /** Whether a job wrote it, as far as the service can tell. */
  isOurs: (comment: Comment) => Promise<boolean>;
  add: (body: string) => Promise<unknown>;
  edit: (id: number, body: string) => Promise<unknown>;
}

interface Service {
  name: string;
  /** The variables that hold its API's address and the token. */
  variables: { url: string; token: string };
  headers: Record<string, string>;
  /** What to do about a refusal, by its status. */
  cures: Partial<Record<number, string>>;
}

/** What GitHub's and GitLab's REST APIs have in common. */
export class ServiceApi {
  private readonly root: string;
  private readonly headers: Record<string, string>;
  private account: Promise<unknown> | undefined;

  constructor(
    private readonly service: Service,
    private readonly deadline: AbortSignal,
  ) {
    const { variables, headers } = service;
    const token = process.env[variables.token]?.trim() ?? '';
    keepSecret(token);
    if (!/^[!-~]+$/.test(token)) {
      throw new CommandError(
        `${variables.token} has a space or a character outside ASCII; check how it was copied`,
      );
    }
    const address = process.env[variables.url] ?? '';
    const url = URL.canParse(address) ? new URL(address) : undefined;
    if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
      throw new CommandError(`Set ${variables.url} to the address of ${service.name}'s API`);
    }
    this.root = url.origin + url.pathname.replace(/\/+$/, '');
    this.headers = { ...headers, authorization: `Bearer ${token}`, 'user-agent': 'lntq' };
  }

  async write(method: string, path: string, body: string): Promise<void> {
    const answer = parseOrNothing((await this.send(method, path, { body })).text);
    if (!isJsonObject(answer)) throw this.notTheApi('no comment');
  }

  /** It counts the pages itself, so no link in an answer decides where the token goes. */
  async *list(path: string, query: Record<string, string> = {}): AsyncIterable<Comment> {
    for (let page = 1; page <= MAX_PAGES; page++) {
      const search = new URLSearchParams({ ...query, per_page: String(PAGE_SIZE), page: String(page) });
      const { text, headers } = await this.send('GET', `${path}?${search.toString()}`);
      const items = parseOrNothing(text);
      if (!Array.isArray(items)) throw this.notTheApi('no list of comments');
      yield* items.filter(isJsonObject);
      // GitLab drops what the token may not see after it has cut the page, so a short one need not be the last.
      const hasMore = /rel="next"/.test(String(headers.link)) || Boolean(headers['x-next-page']);
      if (!hasMore && items.length !== PAGE_SIZE) return;
    }
    throw new CommandError(`It has more than ${MAX_PAGES} pages of comments`);
  }

  /** Whether `user` is the token's own account. Undefined if the token may not ask, or has no account. */
  async isTokensAccount(user: unknown): Promise<boolean | undefined> {
    this.account ??= this.send('GET', '/user').then(
      ({ text }) => parseOrNothing(text),
      (error: unknown) => {
        if (error instanceof ServerError && (error.status === 403 || error.status === 404)) return undefined;
        throw error;
      },
    );
    const account = await this.account;
    if (!isJsonObject(account)) return undefined;
    const nameOf = (each: Record<string, unknown>): unknown => each.login ?? each.username;
    return isJsonObject(user) && user.id === account.id && nameOf(user) === nameOf(account);
  }

  private async send(method: string, path: string, document?: object): Promise<Reply> {
    const { reply, route, deadEnd } = await sendTo(this.root, path, {
      method,
      headers: { ...this.headers, ...(document && { 'content-type': 'application/json' }) },
      body: document && Buffer.from(JSON.stringify(document)),
      signal: this.deadline,
    }).catch((error: unknown) => {
      if (!this.deadline.aborted) throw error;
      throw new CommandError(`${this.root} took too long to answer; run the job again later`);
    });
    if (deadEnd) throw this.notTheApi(deadEnd);
    if (reply.status >= 300) throw this.refusal(route, reply);
    return reply;
  }

  private refusal(route: string, { status, headers, text }: Reply): ServerError {
    const body = parseOrNothing(text);
    const given = isJsonObject(body) ? (body.message ?? body.error) : undefined;
    const reason = typeof given === 'object' ? JSON.stringify(given) : typeof given === 'string' ? given : '';
    // GitHub answers 403 at a rate limit too.
    const isLimited = status === 429 || 'retry-after' in headers || /rate limit/i.test(reason);
    const cure = isLimited || status >= 500 ? 'Run the job again later' : this.service.cures[status];
    // Cutting could leave a part of a token that was sent back, which the mask would miss.
    const shown = reason && reason.length <= LONGEST_REASON ? ` (${reason})` : '';
    return new ServerError(`${route} answered ${status}${shown}${cure ? `. ${cure}` : ''}`, {
      status: isLimited ? 429 : status,
      mayPass: status >= 500 && !isLimited,
    });
  }

  private notTheApi(found: string): CommandError {
    const { name, variables } = this.service;
    return new CommandError(
      `${this.root} does not answer as ${name} does (${found}); check ${variables.url}`,
    );
  }
}
