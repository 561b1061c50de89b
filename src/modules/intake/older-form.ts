import { invalid } from '../../api/errors.js';
import type { FormField } from '../../api/form.js';
import { quote } from '../../formats/format-error.js';
import { unexpected } from '../../formats/messages.js';
import { decodeText } from '../../formats/syntax/text.js';
import type { SubmitOptions } from './service.js';

const MERGE = { reject: 'reject', replace: 'replace', append: 'create', update: 'update' } as const;
const SELECT_MACHINE = { match: 'reject', update: 'update' } as const;
const OFF = /^(?:0|false|no|off|none)?$/i;

/** Reads the fields of LNT's submission form. */
export function readOlderForm(form: FormField[]): { report: Uint8Array; options: SubmitOptions } {
  // Older clients have only the second field.
  const selectMachine =
    textOf(form, 'select_machine') || (OFF.test(textOf(form, 'update_machine')) ? '' : 'update');
  if (selectMachine === 'split') {
    throw invalid(
      'select_machine=split is not supported, because a name identifies one machine here; ' +
        'use update, or give the changed machine another name',
    );
  }
  const options = {
    onExistingRun: choose('merge', textOf(form, 'merge'), MERGE),
    onMachineConflict: choose('select_machine', selectMachine, SELECT_MACHINE),
    detect: OFF.test(textOf(form, 'ignore_regressions')),
  };
  const report = onlyValue(form, 'input_data', 'file');
  if (!report) throw invalid("The form has no report; send it in the field 'input_data' or 'file'");
  return { report, options };
}

/** An empty field counts as absent, since a browser sends those that were left blank. */
function onlyValue(form: FormField[], ...names: string[]): Uint8Array | undefined {
  const [first, second] = form.filter(([name, value]) => names.includes(name) && value.length > 0);
  if (second) throw invalid(`The form has more than one ${names.map(quote).join(' or ')}; send one`);
  return first?.[1];
}

function textOf(form: FormField[], name: string): string {
  const value = onlyValue(form, name);
  return value ? decodeText(value).trim() : '';
}

function choose<Choice>(name: string, text: string, choices: Record<string, Choice>): Choice | undefined {
  if (text === '') return undefined;
  if (Object.hasOwn(choices, text)) return choices[text];
  throw unexpected(`The form's ${quote(name)}`, text, `one of: ${Object.keys(choices).join(', ')}`);
}
