// `--create`: making a suite, or what it lacks.
import { quote } from '../../../formats/format-error.js';
import type { MetricDefinition, SuiteDefinition } from '../../../formats/suite/definition.js';
import { findMetric } from '../../../formats/suite/metrics.js';
import { standardSuite } from '../../../formats/suite/standard.js';
import { printMessage } from '../../terminal/output.js';
import type { Server } from '../remote/options.js';
import { isKeyRefused, isNotFound } from '../remote/routes.js';
import { ServerError } from '../remote/server-error.js';
import { fetchSuite, patchGitSettings, postMetrics, postSuite, suiteNameFor } from '../remote/suites.js';
import type { GitSettings } from './main-branch.js';
import type { SuiteFor } from './suite.js';

/** Times and failures can come from any harness at any time, so every suite is ready for them. */
const FIRST_METRICS = ['execution_time', 'execution_status'];

export interface CreateOptions {
  create?: true;
}

/** Nothing is made until `create` is called, so that a file can be read and refused first. */
export class Creator {
  private readonly stored = new Map<string, SuiteDefinition | undefined>();

  constructor(private readonly server: Server) {}

  /** Gives a suite that is missing as it would start. */
  readonly suiteFor: SuiteFor = async (named) => {
    const name = suiteNameFor(this.server, named);
    const standard = standardSuite(name);
    const metrics = standard.metrics.filter((metric) => FIRST_METRICS.includes(metric.name));
    return (await this.find(name)) ?? { ...standard, metrics };
  };

  async find(name: string): Promise<SuiteDefinition | undefined> {
    if (!this.stored.has(name)) {
      const suite = await fetchSuite(this.server, name).catch((error: unknown) => {
        if (!isNotFound(error)) throw error;
        return undefined;
      });
      this.stored.set(name, suite);
    }
    return this.stored.get(name);
  }

  /** Gives the suite as it then is. Git settings fill gaps, and only if the key may set them. */
  async create(wanted: SuiteDefinition, git: GitSettings): Promise<SuiteDefinition> {
    let suite = (await this.find(wanted.name)) ?? (await this.makeSuite({ ...wanted, ...git }));
    this.stored.set(suite.name, suite);
    const lacking = wanted.metrics.filter(({ name }) => !findMetric(suite, name));
    if (lacking.length > 0) suite = await this.addMetrics(suite, lacking);
    suite = await this.fillGitSettings(suite, git);
    this.stored.set(suite.name, suite);
    return suite;
  }

  private async makeSuite(wanted: SuiteDefinition): Promise<SuiteDefinition> {
    const name = quote(wanted.name);
    try {
      const suite = await postSuite(this.server, wanted);
      printMessage(`Made suite ${name}, with ${describeMetrics(suite.metrics)}`);
      sayGitSettings(suite, suite);
      return suite;
    } catch (error) {
      // Another job has just made it.
      if (error instanceof ServerError && error.status === 409) return fetchSuite(this.server, wanted.name);
      throw explained(error, `make suite ${name}`);
    }
  }

  private async addMetrics(suite: SuiteDefinition, metrics: MetricDefinition[]): Promise<SuiteDefinition> {
    const grown = await postMetrics(this.server, suite, metrics).catch((error: unknown) => {
      const names = metrics.map(({ name }) => quote(name)).join(', ');
      throw explained(error, `add ${names} to suite ${quote(suite.name)}`);
    });
    printMessage(`Added to suite ${quote(suite.name)}: ${describeMetrics(metrics)}`);
    return grown;
  }

  private async fillGitSettings(suite: SuiteDefinition, git: GitSettings): Promise<SuiteDefinition> {
    const gaps = {
      ...(suite.main_branch === null && git.main_branch && { main_branch: git.main_branch }),
      ...(suite.repository === null && git.repository && { repository: git.repository }),
    };
    if (Object.keys(gaps).length === 0) return suite;
    try {
      const filled = await patchGitSettings(this.server, suite, gaps);
      sayGitSettings(suite, gaps);
      return filled;
    } catch (error) {
      if (isKeyRefused(error)) return suite;
      throw error;
    }
  }
}

function explained(error: unknown, task: string): unknown {
  if (error instanceof ServerError) error.message = `--create could not ${task}. ${error.message}`;
  return error;
}

/** The direction of a file's own metric may be a guess, so it is always said. */
function describeMetrics(metrics: MetricDefinition[]): string {
  const describe = ({ name, type, unit, bigger_is_better: isRising }: MetricDefinition): string =>
    type === 'Real' ? `${name} (${unit ? `${unit}, ` : ''}${isRising ? 'more' : 'less'} is better)` : name;
  return metrics.map(describe).join(', ');
}

function sayGitSettings({ name }: SuiteDefinition, { main_branch: main, repository }: GitSettings): void {
  const settings = [main && `main_branch ${quote(main)}`, repository && `repository ${repository}`];
  if (main ?? repository)
    printMessage(`Suite ${quote(name)} now has ${settings.filter(Boolean).join(' and ')}`);
}
