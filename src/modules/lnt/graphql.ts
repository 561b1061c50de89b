import { builder } from '../../api/builder.js';
import { resolveLntAddress } from './addresses.js';

builder.queryField('lntRedirect', (t) =>
  t.string({
    description:
      "The path and query of the page here that shows what one of LNT v4's pages did. It is an error if that has not been imported.",
    args: {
      address: t.arg.string({
        required: true,
        description:
          "LNT's address, such as `/db_default/v4/nts/regressions/2`. It may have a scheme and a host.",
      }),
    },
    resolve: (_root, { address }, context) => resolveLntAddress(context, address),
  }),
);
