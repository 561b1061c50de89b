import { htmlReply, type Reply } from '../../api/reply.js';

export const WORST_REGRESSIONS = `# Paste your token into the box at the top.
# Ctrl-Enter runs the query.
query WorstRegressions {
  suites(first: 10) {
    nodes {
      name
      regressions(states: [DETECTED, STAGED, ACTIVE], sort: IMPACT_DESC, first: 20) {
        totalCount
        nodes {
          uuid title state assignee worstRatio
          range {
            startOrder { value }
            orders(first: 10) {
              totalCount
              nodes { value commit { subject author url } }
            }
          }
          indicators(sort: IMPACT_DESC, first: 5) {
            totalCount
            nodes {
              test { name } machine { name } metric { name }
              oldValue newValue
              nearby { side order { value } value }
            }
          }
        }
      }
    }
  }
}`;

const EXAMPLES = [
  WORST_REGRESSIONS,
  `query Suites {
  suites {
    nodes {
      name
      metrics { name unit }
      machines { totalCount }
      runs { totalCount }
    }
  }
}`,
  `query LatestRuns {
  suites {
    nodes {
      name
      runs(first: 3, sort: SUBMISSION_DESC) {
        nodes {
          uuid
          machine { name }
          order { value }
          samples(first: 5) {
            totalCount
            nodes { test { name } metrics }
          }
        }
      }
    }
  }
}`,
  `query TimeSeries {
  suite(name: "nts") {
    points(metric: "execution_time", sort: [ORDER_DESC], first: 20) {
      nodes { test { name } machine { name } order { value } value }
      pageInfo { hasNextPage endCursor }
    }
  }
}`,
];

// GraphiQL keeps headers tab by tab. This box gives all the tabs one token, unless their headers have another.
const TOKEN_BAR = `
  <style>
    body { display: flex; flex-direction: column; height: 100vh; }
    #root { flex: 1; min-height: 0; }
    #root .graphiql-container { height: 100%; }
    /* Else a tab that is there from the start jumps aside when it is first pressed, and loses the click. */
    .graphiql-tab { transform: none !important; }
    #token-bar { padding: 6px 16px; font: 13px system-ui, sans-serif; color-scheme: light dark;
      background: Canvas; color: CanvasText; }
    #token { width: min(70ch, 70%); margin-left: 8px; }
  </style>
  <label id="token-bar">Token <input id="token" type="password" autocomplete="off"
    placeholder="The admin token from the first start, or any key's" /></label>
  <script>
    {
      const prefix = location.pathname.replace(/[/]graphql[/]?$/, '');
      const item = 'lntq-token' + prefix;
      const box = document.getElementById('token');
      const given = new URLSearchParams(location.hash.slice(1)).get('token');
      box.value = given ?? localStorage.getItem(item) ?? '';
      if (given) {
        history.replaceState(null, '', location.pathname + location.search);
        // A stale link must not cost the token that is kept.
        fetch(prefix + '/api/v5', { headers: { authorization: 'Bearer ' + given } })
          .then(({ ok }) => ok && localStorage.setItem(item, given));
      }
      box.oninput = () => localStorage.setItem(item, box.value.trim());
      const plainFetch = fetch;
      window.fetch = (url, options) => {
        const headers = new Headers(options?.headers);
        const isOurs = new URL(url, location.href).origin === location.origin;
        if (isOurs && box.value.trim() && !headers.has('authorization')) {
          headers.set('authorization', 'Bearer ' + box.value.trim());
        }
        return plainFetch(url, { ...options, headers });
      };
    }
  </script>`;

/** GraphiQL as one page, which loads nothing from elsewhere. */
export async function graphiql(): Promise<Reply> {
  // Megabytes of script, which most servers are never asked for.
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  const options = {
    title: 'lntq',
    defaultTabs: EXAMPLES.map((query) => ({ query })),
    // The page takes this though the types lack it. Without it, each reload opens another empty tab.
    query: EXAMPLES[0],
  };
  return htmlReply(renderGraphiQL(options).replace('<div id="root">', (root) => TOKEN_BAR + root));
}
