import { graphql } from '../generated/gql.js';

export const IDS = graphql(`
  query EveryId {
    suites {
      nodes {
        id
        runs {
          nodes {
            id
            machine {
              id
            }
            order {
              id
            }
            samples {
              nodes {
                id
                test {
                  id
                }
              }
            }
          }
        }
      }
    }
  }
`);

/** Shapes of query that could cost a statement for each row. */
export const QUERIES = {
  'nested lists': graphql(`
    query CountNested {
      suites(first: 4) {
        nodes {
          machines {
            nodes {
              runs {
                nodes {
                  order {
                    value
                  }
                  samples {
                    nodes {
                      metrics
                      test {
                        name
                        suite {
                          name
                        }
                      }
                    }
                  }
                }
              }
            }
          }
        }
      }
    }
  `),
  'neighbours and ordinals': graphql(`
    query CountNeighbours {
      suites {
        nodes {
          orders {
            nodes {
              ordinal
              previous {
                ordinal
                next {
                  value
                }
              }
              runs(last: 2) {
                nodes {
                  machine {
                    name
                  }
                }
              }
            }
          }
        }
      }
    }
  `),
  'total counts': graphql(`
    query CountTotals {
      suites {
        totalCount
        nodes {
          tests {
            totalCount
          }
          machines {
            totalCount
            nodes {
              runs {
                totalCount
                nodes {
                  samples {
                    totalCount
                  }
                }
              }
            }
          }
        }
      }
    }
  `),
  'lookups under lists': graphql(`
    query CountLookups($uuid: String!) {
      suites {
        nodes {
          runs {
            nodes {
              suite {
                machine(name: "m1") {
                  name
                }
                order(value: "1") {
                  ordinal
                }
                test(name: "t1") {
                  name
                }
                run(uuid: $uuid) {
                  machine {
                    name
                  }
                }
              }
            }
          }
        }
      }
    }
  `),
  'whole reports': graphql(`
    query CountReports {
      suites(first: 4) {
        nodes {
          runs(first: 16) {
            nodes {
              report
            }
          }
        }
      }
    }
  `),
  'nodes by id': graphql(`
    query CountNodes($ids: [ID!]!) {
      nodes(ids: $ids) {
        ... on Suite {
          metrics {
            name
          }
        }
        ... on Machine {
          suite {
            name
          }
          runs(first: 1) {
            totalCount
          }
        }
        ... on Order {
          ordinal
        }
        ... on Run {
          machine {
            name
          }
          order {
            value
          }
        }
        ... on Test {
          suite {
            name
          }
        }
        ... on Sample {
          repetition
          run {
            order {
              value
            }
          }
        }
      }
    }
  `),
  points: graphql(`
    query CountPoints($name: String!) {
      suite(name: $name) {
        points(metric: "time", first: 1000) {
          totalCount
          nodes {
            value
            test {
              name
            }
            machine {
              name
            }
            order {
              ordinal
            }
            run {
              suite {
                name
              }
              machine {
                name
              }
            }
          }
        }
      }
    }
  `),
};
