import type { Column } from './setup.js';

export type Field = 'formula' | 'constraint' | { readonly column: Column; readonly variable: number };

/** A message for the visitor, and the fields that it is about. */
export class FieldError extends Error {
  constructor(
    message: string,
    readonly fields: Field[],
  ) {
    super(message);
  }
}
