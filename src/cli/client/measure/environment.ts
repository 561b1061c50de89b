// What the measured code may know. It may be a stranger's pull request.

const TOKENS =
  /^(?:LNTQ_\w*TOKEN|(?:GITHUB|GH|GH_ENTERPRISE|GITLAB)_TOKEN|ACTIONS_\w*TOKEN|CI_\w*(?:TOKEN|PASSWORD|JWT\w*))$/;
/** These would lead git in a checkout back to the user's own files and index. */
const REPOSITORY = /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX|IMPLICIT_WORK_TREE)$/;
/** A shorter value may be part of an ordinary variable by chance. */
const SHORTEST_TOKEN = 8;

/** It also leaves out whatever holds a token, as GitLab's address of the repository does. */
export function environmentIn(folder: string): NodeJS.ProcessEnv {
  const all = Object.entries(process.env).map(([name, value = '']) => [name, value] as const);
  const tokens = all.flatMap(([name, value]) =>
    TOKENS.test(name) && value.trim().length >= SHORTEST_TOKEN ? value.trim() : [],
  );
  const kept = all.filter(
    ([name, value]) =>
      !name.startsWith('LNTQ_') &&
      !TOKENS.test(name) &&
      !REPOSITORY.test(name) &&
      !tokens.some((token) => value.includes(token)),
  );
  return { ...Object.fromEntries(kept), PWD: folder };
}
