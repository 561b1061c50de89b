import { Scope } from '../db/generated/enums.js';
import { quote } from '../formats/format-error.js';
import type { Caller, Context } from './context.js';
import { ApiError } from './errors.js';

/** Lowest first. Each allows what those before it do. */
export const SCOPES = Object.values(Scope);

export function allows({ scope }: Caller, needed: Scope): boolean {
  return scope !== null && SCOPES.indexOf(scope) >= SCOPES.indexOf(needed);
}

const unauthorized = (message: string): ApiError =>
  new ApiError(401, message, { 'www-authenticate': 'Bearer realm="lntq"' });

export const expired = (at: Date): ApiError =>
  unauthorized(`The key expired at ${at.toISOString()}; ask the server's operator for a new one`);

export function authorize(caller: Caller, needed: Scope): void {
  if (allows(caller, needed)) return;
  if (caller.token === 'valid') {
    throw new ApiError(403, `This needs the '${needed}' scope, and the key has '${String(caller.scope)}'`);
  }
  if (caller.expiresAt) throw expired(caller.expiresAt);
  const message = {
    invalid:
      "The token is wrong or has been revoked; the server's operator can make a key with 'lntq key create'",
    empty: "The token after 'Bearer' is empty; if it comes from a variable, check that that is set",
    absent: `This needs a key with the '${needed}' scope; send its token as 'Authorization: Bearer <token>'`,
  }[caller.token];
  throw unauthorized(message);
}

/** A suite that a caller cannot see must be treated just as one that is not there. */
export function seesSuite({ visibleSuites }: Caller, name: string): boolean {
  return visibleSuites?.includes(name) ?? true;
}

/** Refuses to make or change a suite that is not the caller's own. It does not ask whether there is one. */
export function authorizeSuite({ ownSuites }: Caller, name: string): void {
  if (!ownSuites || ownSuites.includes(name)) return;
  throw new ApiError(
    403,
    `The key cannot make or change suite ${quote(name)}; it is limited to ${ownSuites.map(quote).join(', ')}`,
  );
}

export type Guarded<Args extends unknown[], Result> = ((
  context: Context,
  ...args: Args
) => Promise<Result>) & {
  scope: Scope;
};

/** A service function that first checks the caller's scope. Routes and documents read the scope from it. */
export function requires<Args extends unknown[], Result>(
  scope: Scope,
  action: (context: Context, ...args: Args) => Result | Promise<Result>,
): Guarded<Args, Result> {
  const guarded = async (context: Context, ...args: Args): Promise<Result> => {
    authorize(context.caller, scope);
    return action(context, ...args);
  };
  return Object.assign(guarded, { scope });
}

/** A description that ends with the scope that the service asks for. */
export function withScope(service: { scope: Scope }, description: string): string {
  return `${description} Needs the \`${service.scope}\` scope.`.trim();
}
