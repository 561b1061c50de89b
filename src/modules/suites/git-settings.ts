import { requires } from '../../api/authorize.js';
import type { OptionalText } from '../../api/filter.js';
import { readSuiteDefinition } from '../../formats/suite/definition.js';
import { alterSuite, noSuchSuite } from './service.js';
import { storeDefinition } from './store-definition.js';
import { definitionOf } from './suite.js';

/** What both APIs say of their fields. */
export const ABOUT = {
  mainBranch: 'The git branch whose commits are the main line.',
  repository: "The repository's web address, from which links to commits are made.",
  changes: 'What is left out stays as it is, and null clears.',
};

export const setGitSettings = requires(
  'manage',
  (
    context,
    name: string,
    { mainBranch, repository }: { mainBranch?: OptionalText; repository?: OptionalText },
  ) =>
    alterSuite(context, name, (tx, stored) => {
      if (!stored) noSuchSuite(name);
      const definition = readSuiteDefinition({
        ...definitionOf(stored),
        ...(mainBranch !== undefined && { main_branch: mainBranch }),
        ...(repository !== undefined && { repository }),
      });
      return storeDefinition(tx, stored, definition);
    }),
);
