import type { ToolAnnotations } from '@modelcontextprotocol/sdk/types.js';
import { z } from 'zod';
import type { Context } from '../../api/context.js';

export interface Call {
  context: Context;
  /** Where people reach this server, without a slash at the end. */
  serverUrl: string;
}

export interface Tool {
  name: string;
  description: string;
  input: z.ZodObject;
  annotations: ToolAnnotations;
  answer: (call: Call, input: unknown) => Promise<object>;
}

/** A tool only reads, unless its annotations say otherwise. */
export function tool<Shape extends z.ZodRawShape>(definition: {
  name: string;
  description: string;
  input: Shape;
  annotations?: ToolAnnotations;
  answer: (call: Call, input: z.output<z.ZodObject<Shape>>) => Promise<object>;
}): Tool {
  return {
    ...definition,
    // Strict, since a misspelt filter would otherwise give a wrong answer that looks right.
    input: z.strictObject(definition.input),
    annotations: { readOnlyHint: true, openWorldHint: false, ...definition.annotations },
    answer: definition.answer as Tool['answer'],
  };
}

/** Bounded, because an answer's `more` repeats it whole. */
export const text = (description: string): z.ZodString => z.string().max(2000).describe(description);

export const SUITE = text("The suite's name, from list_suites.");
export const REGRESSION = { suite: SUITE, uuid: text("The regression's UUID.") };
export const CURSOR = z.string().optional().describe('From the `more` of an earlier answer.');
