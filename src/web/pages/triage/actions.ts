import { mutate } from '../../api/client.js';
import { graphql } from '../../generated/gql.js';
import type { UpdateRegressionInput } from '../../generated/graphql.js';

const Update = graphql(`
  mutation Update($input: UpdateRegressionInput!) {
    updateRegression(input: $input) {
      regression {
        uuid
      }
    }
  }
`);

const Merge = graphql(`
  mutation Merge($input: MergeRegressionsInput!) {
    mergeRegressions(input: $input) {
      regression {
        uuid
      }
    }
  }
`);

const Split = graphql(`
  mutation Split($input: SplitRegressionInput!) {
    splitRegression(input: $input) {
      regression {
        uuid
      }
    }
  }
`);

const Group = graphql(`
  mutation Group($input: CreateRegressionInput!) {
    createRegression(input: $input) {
      regression {
        uuid
      }
    }
  }
`);

const Ignore = graphql(`
  mutation Ignore($input: IgnoreFieldChangeInput!) {
    ignoreFieldChange(input: $input) {
      fieldChange {
        uuid
      }
    }
  }
`);

const Unignore = graphql(`
  mutation Unignore($input: UnignoreFieldChangeInput!) {
    unignoreFieldChange(input: $input) {
      fieldChange {
        uuid
      }
    }
  }
`);

const AddNote = graphql(`
  mutation AddNote($input: AddNoteInput!) {
    addNote(input: $input) {
      note {
        at
      }
    }
  }
`);

export const addNote = (suite: string, uuid: string, text: string): Promise<unknown> =>
  mutate(AddNote, { input: { suite, uuid, text } });

export const update = (input: UpdateRegressionInput): Promise<unknown> => mutate(Update, { input });

export const merge = (suite: string, uuid: string, sourceRegressionUuids: string[]): Promise<unknown> =>
  mutate(Merge, { input: { suite, uuid, sourceRegressionUuids } });

/** Gives the new regression's UUID. */
export const split = async (suite: string, uuid: string, fieldChangeUuids: string[]): Promise<string> =>
  (await mutate(Split, { input: { suite, uuid, fieldChangeUuids } })).splitRegression.regression.uuid;

/** Gives the new regression's UUID. */
export const group = async (suite: string, fieldChangeUuids: string[]): Promise<string> =>
  (await mutate(Group, { input: { suite, fieldChangeUuids } })).createRegression.regression.uuid;

export const setIgnored = (suite: string, uuid: string, isIgnored: boolean): Promise<unknown> =>
  isIgnored ? mutate(Ignore, { input: { suite, uuid } }) : mutate(Unignore, { input: { suite, uuid } });
