import { builder } from '../../api/builder.js';
import { enumOf } from '../../api/enum.js';
import { OrderType } from '../orders/graphql.js';
import { latestPoint, NEARBY, type NearbyPoint, pointsNear } from '../series/nearby.js';
import { ABOUT_SERIES } from '../series/series.js';
import { FieldChangeType } from './field-changes.graphql.js';

const Side = enumOf('ChangeSide', 'Where an order lies in relation to a field change.', {
  before: 'At its start order, or earlier.',
  within: 'Between its two orders, as in a drift.',
  after: 'At its end order, or later.',
});

const NearbyPointType = builder.objectRef<NearbyPoint>('NearbyPoint').implement({
  description: "The value of a field change's series at one order.",
  fields: (t) => ({
    side: t.expose('side', { type: Side, description: 'Which side of the change it is on.' }),
    order: t.expose('order', { type: OrderType, description: 'The revision that was measured.' }),
    timestamp: t.expose('timestamp', { type: 'DateTime', description: ABOUT_SERIES.timestamp }),
    value: t.exposeFloat('value', {
      description: "The median of the passing samples, in the metric's unit.",
    }),
  }),
});

builder.objectField(FieldChangeType, 'nearby', (t) =>
  t.field({
    type: [NearbyPointType],
    description: `Its series around it, oldest first, with up to ${NEARBY.mostWithin} evenly spread orders from between its own two. An order at which no sample passed is left out.`,
    args: {
      count: t.arg.int({
        description: `How many orders to cover on each side, from 1 to ${NEARBY.most}; ${NEARBY.byDefault} by default.`,
      }),
    },
    resolve: (change, { count }, context) => pointsNear(context, change, count ?? NEARBY.byDefault),
  }),
);

builder.objectField(FieldChangeType, 'latest', (t) =>
  t.field({
    type: NearbyPointType,
    nullable: true,
    description:
      'Where its series stands now. Null if the test has no result from its end order on, or keeps failing.',
    resolve: (change, _args, context) => latestPoint(context, change),
  }),
);
