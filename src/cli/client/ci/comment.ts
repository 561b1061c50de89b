import { createHash } from 'node:crypto';
import { printWarning } from '../../terminal/output.js';
import { withRetries } from '../remote/retry.js';
import type { Thread } from './comment-api.js';
import { githubThread } from './comment-github.js';
import { gitlabThread } from './comment-gitlab.js';

const PATIENCE_MS = 60_000;
const RETRIES = 2;
const CUT_NOTICE = '\n\n*The report is too long for a comment, and was cut here.*';

/**
 * Keeps one comment for each topic on the pull request that this job runs for. Without a pull request or a token it
 * does nothing. It never throws, because a comment that fails must not change a verdict.
 */
export async function postComment(
  topic: string,
  markdown: string,
  deadline = AbortSignal.timeout(PATIENCE_MS),
): Promise<void> {
  // A hash, because a topic's own text could end an HTML comment.
  const marker = `<!-- lntq ${createHash('sha256').update(topic).digest('hex').slice(0, 32)} -->`;
  try {
    // Each attempt looks afresh, so one whose answer was lost leaves no second comment.
    await withRetries(RETRIES, async () => {
      const thread = githubThread(deadline) ?? gitlabThread(deadline);
      if (!thread) return;
      const body = bodyOf(marker, markdown, thread.maxBytes);
      const id = await findComment(thread, marker);
      await (id === undefined ? thread.add(body) : thread.edit(id, body));
    });
  } catch (error) {
    printWarning(`Cannot comment on the pull request: ${(error as Error).message}`);
  }
}

/** The marker stands at both ends, which tells the comment from one that quotes it or adds to it. */
function bodyOf(marker: string, markdown: string, maxBytes: number): string {
  const framed = (text: string): string => `${marker}\n\n${text}\n\n${marker}`;
  // GitLab takes a line that starts with a slash for a command, such as /merge.
  const text = markdown.trim().replace(/^\//gm, ' /');
  if (Buffer.byteLength(framed(text)) <= maxBytes) return framed(text);
  const room = maxBytes - Buffer.byteLength(framed(CUT_NOTICE));
  // Whole lines only: half of one could leave open the code span that keeps a name as text.
  const bytes = Buffer.from(text);
  return framed(bytes.toString('utf8', 0, Math.max(bytes.lastIndexOf('\n', room), 0)) + CUT_NOTICE);
}

async function findComment(thread: Thread, marker: string): Promise<number | undefined> {
  for await (const comment of thread.comments()) {
    const { id, body } = comment;
    if (typeof id !== 'number' || typeof body !== 'string') continue;
    if (body.startsWith(marker) && body.trimEnd().endsWith(marker) && (await thread.isOurs(comment)))
      return id;
  }
  return undefined;
}
