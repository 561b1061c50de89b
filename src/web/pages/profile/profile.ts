import { found, querySuite } from '../../api/client.js';
import { allNodes } from '../../api/pages.js';
import { graphql } from '../../generated/gql.js';

const ProfileFunctions = graphql(`
  query ProfileFunctions($suite: String!, $run: String!, $test: String!, $after: String) {
    suite(name: $suite) {
      run(uuid: $run) {
        profile(test: $test) {
          counters
          functions(first: 10000, after: $after) {
            nodes {
              name
              counters
            }
            pageInfo {
              ...NextPage
            }
          }
        }
      }
    }
  }
`);

const ProfileInstructions = graphql(`
  query ProfileInstructions($suite: String!, $run: String!, $test: String!, $name: String!, $after: String) {
    suite(name: $suite) {
      run(uuid: $run) {
        profile(test: $test) {
          function(name: $name) {
            instructions(first: 10000, after: $after) {
              nodes {
                address
                counters
                text
              }
              pageInfo {
                ...NextPage
              }
            }
          }
        }
      }
    }
  }
`);

export interface Address {
  suite: string;
  run: string;
  test: string;
}

export type Counters = Map<string, number>;

export interface Profile extends Address {
  /** Counts of events. */
  totals: Counters;
  /** Each counter in percent of its total, by the function's name. */
  functions: Map<string, Counters>;
}

export interface Instruction {
  address: number | string;
  text: string;
  /** In percent of the function's. */
  counters: Counters;
}

const countersOf = (json: unknown): Counters => new Map(Object.entries(json as Record<string, number>));

export async function readProfile(address: Address, signal: AbortSignal): Promise<Profile> {
  let totals: Counters = new Map();
  const functions = await allNodes(async (after) => {
    const profile = found(
      (await querySuite(ProfileFunctions, { ...address, after }, signal)).run?.profile,
      'profile',
    );
    totals = countersOf(profile.counters);
    return profile.functions;
  });
  return {
    ...address,
    totals,
    functions: new Map(functions.map(({ name, counters }) => [name, countersOf(counters)])),
  };
}

export async function readInstructions(
  { suite, run, test }: Address,
  name: string,
  signal: AbortSignal,
): Promise<Instruction[]> {
  const instructions = await allNodes(async (after) => {
    const answer = await querySuite(ProfileInstructions, { suite, run, test, name, after }, signal);
    return found(answer.run?.profile?.function, 'function').instructions;
  });
  return instructions.map((instruction) => ({ ...instruction, counters: countersOf(instruction.counters) }));
}
